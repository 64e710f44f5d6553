"""Behind proxies, REMOTE_ADDR becomes the client's address, for every limit that counts by it."""

import re
from functools import lru_cache
from ipaddress import IPv6Address, IPv6Network, ip_address

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse

from surveyapp.hosting.middleware import View

WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([\d.]+):\d+")


def client_address(get_response: View) -> View:
    proxies = settings.TRUSTED_PROXIES
    if not proxies:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        # Each proxy adds its caller at the end. Anything before those is the client's own claim.
        hops = request.META.get("HTTP_X_FORWARDED_FOR", "").rsplit(",", proxies)
        if len(hops) >= proxies and (address := _read(hops[-proxies].strip())):
            request.META["REMOTE_ADDR"] = address
        return get_response(request)

    return middleware


@lru_cache(maxsize=1024)
def _read(text: str) -> str | None:
    if match := WITH_PORT.fullmatch(text):
        text = match[1] or match[2]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    if isinstance(address, IPv6Address):
        # One household holds a whole /64.
        network = IPv6Network((int(address), 64), strict=False)
        return str(address.ipv4_mapped or network.network_address)
    return str(address)
