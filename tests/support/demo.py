"""What a working demo must serve.

`python -m tests.support.demo PROGRAM` checks an installed program, as a new user would start it.
"""

import re
import sys
import tempfile
from pathlib import Path
from urllib.parse import urljoin

import requests

from tests.support.services import Process, run, user_env


def web_session():
    session = requests.Session()
    session.trust_env = False  # Never through a proxy.
    return session


def fetch(session, url, **options):
    response = session.get(url, timeout=120, **options)
    assert response.status_code == 200, f"{url}: {response.status_code} {response.text[:300]}"
    return response


def sign_in(address, username, password):
    session = web_session()
    form = fetch(session, address)
    fields = {"username": username, "password": password, "next": "/admin/"}
    fields["csrfmiddlewaretoken"] = session.cookies["csrftoken"]
    assert session.post(form.url, fields, timeout=120).url == f"{address}/admin/"
    return session


def check_page(session, url):
    """The page's text, once every static file that it names has loaded."""
    page = fetch(session, url)
    files = re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text)
    assert files, f"{url} names no static file"
    for file in files:
        fetch(session, urljoin(url, file))
    return page.text


def check_demo(server, program, env, cwd):
    address = server.address()
    username, password = server.printed(r"User name: +(.+)\n"), server.printed(r"Password: +(.+)\n")
    assert "agree" in check_page(web_session(), server.printed(r"Try the survey: +(\S+)\n"))
    check_page(sign_in(address, username, password), f"{address}/admin/")

    token = run(program, "token", "create", username, env=env, cwd=cwd)
    assert token.returncode == 0, token.stderr
    analyst = web_session()
    analyst.headers["Authorization"] = f"Token {token.stdout.strip()}"
    study = f"{address}/api/v1/studies/demo/"
    assert "simulated" in fetch(analyst, study).json()["title"]
    weights = fetch(analyst, f"{study}weights/").json()["weights"]
    assert len(weights) == 235
    assert all(0 < row["lower"] < row["upper"] < 1 and 0 < row["weight"] < 1 for row in weights)


if __name__ == "__main__":
    program = sys.argv[1]
    with tempfile.TemporaryDirectory() as home:
        env = user_env(HOME=home, XDG_DATA_HOME="", PYTHONPATH="")
        with Process([program, "serve", "--demo", "--port", "0"], env=env, cwd=home) as server:
            check_demo(server, program, env, home)
            assert "Traceback" not in server.output(), server.output()
        assert list(Path(home).rglob("healthweights/*.sqlite3")), "no per-user database"
