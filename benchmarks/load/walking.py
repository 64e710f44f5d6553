"""Respondents who never pause. They share the machine with the server, so they are kept light."""

import asyncio
import re
import time
from dataclasses import dataclass, field
from random import Random
from urllib.parse import urlencode, urlsplit

MAX_PAGES = 60
MAX_REDIRECTS = 5
PATIENCE = 120  # seconds
_INPUT = re.compile(r"<input\b[^>]*>")
_ATTRIBUTE = re.compile(r'\b(type|name|value)="([^"]*)"')


@dataclass
class Tally:
    answers: list[float] = field(default_factory=list)  # seconds for a POST and the next page
    entries: list[float] = field(default_factory=list)  # the same for the page that allocates
    finished: int = 0
    errors: list[str] = field(default_factory=list)
    seconds: float = 0

    @property
    def rate(self) -> float:
        return len(self.answers) / self.seconds


class Tab:
    """One connection, kept alive as a browser's is."""

    def __init__(self, port: int) -> None:
        self._port, self.path = port, ""
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def go(self, path: str, form: dict[str, str] | None = None) -> str:
        """The page that this leads to. Of a redirect only the path is used, to stay on loopback."""
        for _ in range(MAX_REDIRECTS):
            status, head, body = await asyncio.wait_for(self._ask(path, form), PATIENCE)
            if not (moved := re.search(r"(?im)^location: *(\S+)", head)):
                if status not in (200, 403):  # 403 says that the sample is full
                    raise ConnectionError(f"status {status}")
                self.path = path
                return body
            path, form = urlsplit(moved[1])._replace(scheme="", netloc="").geturl(), None
        raise ConnectionError("too many redirects")

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None

    async def _ask(self, path: str, form: dict[str, str] | None) -> tuple[int, str, str]:
        body = urlencode(form or {})
        request = (
            f"{'GET' if form is None else 'POST'} {path} HTTP/1.1\r\n"
            f"Host: 127.0.0.1:{self._port}\r\nContent-Length: {len(body)}\r\n"
            f"Content-Type: application/x-www-form-urlencoded\r\n\r\n{body}"
        )
        if self._streams and self._streams[0].at_eof():
            self.close()
        reader, writer = self._streams or await asyncio.open_connection("127.0.0.1", self._port)
        self._streams = reader, writer
        writer.write(request.encode())
        head = (await reader.readuntil(b"\r\n\r\n")).decode()
        if length := re.search(r"(?im)^content-length: *(\d+)", head):
            content = await reader.readexactly(int(length[1]))
        else:
            content = await reader.readuntil(b"0\r\n\r\n")  # chunked
        if "connection: close" in head.lower():
            self.close()
        return int(head[9:12]), head, content.decode()


def filled(page: str, rng: Random) -> dict[str, str]:
    """Hidden fields as they are, any age, and any choice, except that consent is given."""
    options: dict[str, list[str]] = {}
    for tag in _INPUT.findall(page):
        own = dict(_ATTRIBUTE.findall(tag))
        value = str(rng.randint(18, 65)) if own.get("type") == "number" else own.get("value", "")
        if "name" in own:
            options.setdefault(own["name"], []).append(value)
    return {
        name: rng.choice(own[:1] if "ticket" in options else own) for name, own in options.items()
    }


async def _walk(port: int, entry: str, rng: Random, tally: Tally) -> None:
    tab = Tab(port)
    try:
        page = await tab.go(entry)
        for _ in range(MAX_PAGES):
            form = filled(page, rng)
            if "answer" not in form and "q_age" not in form:
                tally.finished += 1
                return
            start = time.perf_counter()
            page = await tab.go(tab.path, form)
            if "ticket" not in form:  # Consent and background pages are work, but not answers.
                (tally.answers if "answer" in form else tally.entries).append(
                    time.perf_counter() - start
                )
        raise ConnectionError("the survey does not end")
    except (OSError, EOFError) as error:
        tally.errors.append(repr(error))
    finally:
        tab.close()


def crowd(port: int, entry: str, at_once: int, each: int) -> Tally:
    """So many at once, each followed by a newcomer, until `each` have gone in turn."""
    tally, start = Tally(), time.perf_counter()

    async def seat(number: int) -> None:
        rng = Random(number)
        for _ in range(each):
            await _walk(port, entry, rng, tally)

    async def everyone() -> None:
        await asyncio.gather(*map(seat, range(at_once)))

    asyncio.run(everyone())
    tally.seconds = time.perf_counter() - start
    return tally
