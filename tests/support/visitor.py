"""A respondent without a browser: reads each page's one form and posts it, keeping no cookies."""

import http.client
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from html import unescape
from html.parser import HTMLParser
from threading import Barrier
from urllib.parse import urlencode, urlsplit

from django.test import Client


def at_once(work, items):
    """The work's result for each item, in threads that all set off together."""
    items = list(items)
    gate = Barrier(len(items))

    def run(item):
        gate.wait(60)
        return work(item)

    with ThreadPoolExecutor(len(items)) as threads:
        return list(threads.map(run, items))


class _Inputs(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.inputs = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        if tag == "input":
            self.inputs.append(dict(attributes))


@dataclass
class Page:
    address: str
    status: int
    headers: dict
    html: str

    @property
    def text(self):
        return " ".join(unescape(re.sub(r"<[^>]+>", " ", self.html)).split())

    @property
    def states(self):
        """The keys that the test descriptions carry, in the order shown."""
        return re.findall(r"\[([\w-]+)\]", self.html)

    @property
    def exit(self):
        """The panel's address that this page redirects to, if any."""
        return self.headers.get("Location")

    @property
    def has_form(self):
        return "<form" in self.html

    @property
    def action(self):
        stated = re.search(r'<form[^>]* action="([^"]+)"', self.html)
        return unescape(stated[1]) if stated else self.address

    def defaults(self):
        """Hidden fields as they are, the first of each choice, and 40 for a number."""
        values = {}
        for attributes in _Inputs(self.html).inputs:
            fallback = "40" if attributes.get("type") == "number" else ""
            values.setdefault(attributes["name"], attributes.get("value") or fallback)
        return values


@dataclass
class Visitor:
    """Talks to Django's test client, or over HTTP to a `server` address that the test started."""

    server: str = ""
    page: Page = None
    seen: list = field(default_factory=list)

    def open(self, address):
        return self._go(address, None)

    def submit(self, page=None, **answers):
        page = page or self.page
        return self._go(page.action, page.defaults() | answers)

    def start(self, address="/s/pilot/", **background):
        self.open(address)
        self.submit()
        return self.submit(**{f"q_{key}": value for key, value in background.items()})

    def finish(self, reply=lambda page: {}):
        for _ in range(300):
            if not self.page.has_form:
                return self.page
            self.submit(**reply(self.page))
        raise AssertionError(f"The survey does not end: {self.page.text}")

    def _go(self, address, data):
        self.page = self._request(address, data)
        # Only our own pages: a redirect to a panel provider is read, never followed.
        while re.match(r"/s/", self.page.headers.get("Location", "")):
            self.page = self._request(self.page.headers["Location"], None)
        self.seen.append(self.page)
        return self.page

    def _request(self, address, data):
        method = "GET" if data is None else "POST"
        body = urlencode(data or {}, doseq=True)
        form = "application/x-www-form-urlencoded"
        if not self.server:
            reply = Client(enforce_csrf_checks=True).generic(method, address, body, form)
            assert not reply.cookies
            return Page(address, reply.status_code, dict(reply.headers), reply.content.decode())
        connection = http.client.HTTPConnection(urlsplit(self.server).netloc, timeout=120)
        try:
            connection.request(method, address, body or None, {"Content-Type": form})
            reply = connection.getresponse()
            assert not reply.getheader("Set-Cookie")
            return Page(address, reply.status, dict(reply.getheaders()), reply.read().decode())
        finally:
            connection.close()
