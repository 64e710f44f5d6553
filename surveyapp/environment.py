"""Strict reading of the environment variables. An empty variable counts as unset."""

import os
import re
import secrets
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from estimation.errors import InputError

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them at its top.
IN_CHECKOUT = not (PACKAGE / "templates").is_dir()
ASSETS = PACKAGE.parent if IN_CHECKOUT else PACKAGE

DATABASE_FILE = "healthweights.sqlite3"
SQLITE_PRAGMAS = (
    "journal_mode=WAL",
    "synchronous=FULL",
    "fullfsync=ON",  # macOS otherwise leaves a commit in the drive's cache
    f"journal_size_limit={2**24}",  # the log otherwise stays as large as the largest import
)
# By the system's defaults, a query to a host that has vanished waits for up to two hours.
POSTGRES_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,  # milliseconds
}
LONGEST_REFIT_SECONDS = 7 * 24 * 3600
HOST = re.compile(r"\*|\.?[a-z0-9-]+(\.[a-z0-9-]+)*|\[[0-9a-f:.]+\]")
MAIL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_ADDRESS = r"[A-Za-z0-9._+-]+@[A-Za-z0-9.-]+"
SENDER = re.compile(rf"""{_ADDRESS}|([\w .'-]*|"[^"\\\r\n]*" *)<{_ADDRESS}>""")
MAKE_SECRET = "python3 -c 'import secrets; print(secrets.token_urlsafe(48))'"


def _read(name: str) -> str:
    return os.environ.get(name, "").strip()


def data_folder() -> Path:
    if chosen := _read("HEALTHWEIGHTS_DATA"):
        return Path(chosen).expanduser().absolute()
    if IN_CHECKOUT:
        return PACKAGE.parent / "data"
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/healthweights"
    return Path(_read("XDG_DATA_HOME") or Path.home() / ".local/share") / "healthweights"


def on_laptop() -> bool:
    return not _read("DATABASE_URL")


def database() -> dict[str, Any]:
    if on_laptop():
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(_made_data_folder() / DATABASE_FILE),
            "OPTIONS": {
                # Writers queue for the lock up front; a deferred upgrade would fail, not wait.
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,
                "init_command": "; ".join(f"PRAGMA {pragma}" for pragma in SQLITE_PRAGMAS),
            },
        }
    # The message leaves the address out because it holds a password.
    problem = InputError(
        "DATABASE_URL must look like postgres://USER:PASSWORD@HOST:5432/DATABASE, with any "
        "special characters in the password percent-encoded. Unset it to use SQLite."
    )
    try:
        parsed = dict(dj_database_url.parse(_read("DATABASE_URL")))
    except ValueError:
        raise problem from None
    if parsed["ENGINE"] != "django.db.backends.postgresql" or not parsed["NAME"]:
        raise problem
    options: Any = parsed.get("OPTIONS", {})
    return parsed | {"OPTIONS": POSTGRES_TIMEOUTS | options}


def redis_url() -> str:
    url = _read("REDIS_URL")
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("redis", "rediss") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if url and not valid:
        raise InputError(
            "REDIS_URL must look like redis://HOST:6379/0. Unset it to refit without Celery."
        )
    return url


def allowed_hosts() -> list[str]:
    hosts = [host.strip().lower() for host in _read("ALLOWED_HOSTS").split(",") if host.strip()]
    for host in hosts:
        if not HOST.fullmatch(host):
            raise InputError(
                f"ALLOWED_HOSTS holds {host!r}. Give host names alone, with no scheme, port or "
                "path, separated by commas: survey.example.org,www.example.org"
            )
    return hosts


def refit_seconds() -> int:
    text = _read("HEALTHWEIGHTS_REFIT_SECONDS") or "60"
    if not (re.fullmatch(r"[0-9]{1,9}", text) and 1 <= int(text) <= LONGEST_REFIT_SECONDS):
        raise InputError(
            f"HEALTHWEIGHTS_REFIT_SECONDS is {text!r}. Give a whole number of seconds from 1 to "
            f"{LONGEST_REFIT_SECONDS}."
        )
    return int(text)


def trusted_proxies() -> int:
    return _count("HEALTHWEIGHTS_PROXIES", default=0, most=9)


def starts_per_hour() -> int:
    return _count("HEALTHWEIGHTS_STARTS_PER_HOUR", default=2000, most=1_000_000)


def _count(name: str, default: int, most: int) -> int:
    text = _read(name) or str(default)
    if not (re.fullmatch(r"[0-9]{1,9}", text) and int(text) <= most):
        raise InputError(f"{name} is {text!r}. Give a whole number from 0 to {most}.")
    return int(text)


@dataclass(frozen=True)
class MailServer:
    host: str  # empty when email is not set up
    port: int
    security: str
    user: str
    password: str = field(repr=False)
    sender: str


def mail_server() -> MailServer:
    host, sender = _read("EMAIL_HOST").lower(), _read("EMAIL_FROM")
    if host and not re.fullmatch(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*", host):
        raise InputError("EMAIL_HOST must be a host name alone, such as smtp.example.org.")
    security = _read("EMAIL_SECURITY").lower() or "starttls"
    if security not in MAIL_PORTS:
        raise InputError(f"EMAIL_SECURITY is {security!r}. Give one of: {', '.join(MAIL_PORTS)}.")
    port = _read("EMAIL_PORT") or str(MAIL_PORTS[security])
    if not (re.fullmatch(r"[0-9]{1,5}", port) and 1 <= int(port) <= 65535):
        raise InputError(f"EMAIL_PORT is {port!r}. Give a number from 1 to 65535.")
    if host and not SENDER.fullmatch(sender):
        raise InputError(
            f"EMAIL_FROM is {sender!r}. With EMAIL_HOST, give the sender as survey@example.org "
            "or Health survey <survey@example.org>. Put a name with punctuation in double quotes."
        )
    user, password = _read("EMAIL_USER"), _read("EMAIL_PASSWORD")
    if bool(user) != bool(password):
        raise InputError("Set both EMAIL_USER and EMAIL_PASSWORD, or neither.")
    return MailServer(host, int(port), security, user, password, sender)


def secret_key() -> str:
    if chosen := _read("SECRET_KEY"):
        weak = len(chosen) < 50 or len(set(chosen)) < 5 or chosen.startswith("django-insecure-")
        if weak and not on_laptop():
            raise InputError(
                "SECRET_KEY is too easy to guess: it needs at least 50 random characters. "
                f"Make one with: {MAKE_SECRET}"
            )
        return chosen
    if not on_laptop():
        raise InputError(
            "SECRET_KEY must be set when DATABASE_URL is, so that every process shares one. "
            f"Make one with: {MAKE_SECRET}"
        )
    path = _made_data_folder() / "secret-key"
    try:
        if not path.exists():
            _write_once(path, secrets.token_urlsafe(48))
        key = path.read_text().strip()
    except OSError as error:
        raise _unusable_folder(error) from None
    if not key:
        raise InputError(f"{path} is empty. Delete it and a new secret will be made.")
    return key


def _write_once(path: Path, text: str) -> None:
    # Linking a finished file fails if the name is taken, so racing processes agree on one secret
    # and none reads it half written. Temporary files are made with mode 600.
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except OSError:
            if not path.exists():
                raise


def _made_data_folder() -> Path:
    folder = data_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable_folder(error) from None
    return folder


def _unusable_folder(error: OSError) -> InputError:
    return InputError(
        f"Cannot keep data in {data_folder()}: {error.strerror}. "
        "Set HEALTHWEIGHTS_DATA to a folder that you can write to."
    )
