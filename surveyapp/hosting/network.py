"""The socket that the server listens on, and the addresses at which people can reach it."""

import errno
import socket
from ipaddress import ip_address

import ifaddr

from estimation.errors import InputError


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port is {port}. Give a number from 0 to 65535.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = f"Port {port} is in use. Stop what is using it, or pick another with --port."
        elif error.errno == errno.EACCES:
            problem = f"This account may not use port {port}. Pick one above 1023 with --port."
        else:
            problem = (
                f"Cannot listen on {host!r}: {error.strerror}. Give --host 127.0.0.1 for this "
                "computer alone, or 0.0.0.0 for the whole network."
            )
        raise InputError(problem) from None


def is_private(listener: socket.socket) -> bool:
    """Whether only this computer can connect."""
    return ip_address(listener.getsockname()[0]).is_loopback


def addresses(listener: socket.socket) -> list[str]:
    """The site's addresses: first the one to use on this computer, then those for other devices."""
    host, port = listener.getsockname()[:2]
    if not ip_address(host).is_unspecified:
        hosts = [f"[{host}]" if ":" in host else host]
    elif listener.family == socket.AF_INET6:
        hosts = ["[::1]"]
    else:
        own = [ip.ip for card in ifaddr.get_adapters() for ip in card.ips if isinstance(ip.ip, str)]
        hosts = ["127.0.0.1", *(ip for ip in own if not ip_address(ip).is_loopback)]
    return [f"http://{host}:{port}" for host in hosts]
