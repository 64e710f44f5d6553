import gc
import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.core.cache import caches
from django.db import connection

from surveyapp.cli import YOUNG_OBJECTS

pytest_plugins = ["tests.support.browser", "tests.support.studies"]


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("once")
    yield
    # The files with such tests take longest. Begun last, they would leave other cores idle.
    slow = {item.path for item in items if item.get_closest_marker("once")}
    items.sort(key=lambda item: item.path not in slow)


def pytest_configure():
    gc.set_threshold(YOUNG_OBJECTS)


def pytest_collection_finish():
    gc.freeze()  # Spares each later collection a walk through all that was imported.


def refuse_skip(report, config):
    if report.skipped and config.getoption("--no-skips"):
        reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else "expected failure"
        report.outcome = "failed"
        report.longrepr = f"--no-skips forbids this. {reason}"
        vars(report).pop("wasxfail", None)
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return refuse_skip((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return refuse_skip((yield), collector.config)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside reference data that lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return folder


@pytest.fixture(scope="session")
def django_db_modify_db_settings_parallel_suffix():
    """Needs no suffix: tests/settings.py already names a database for each process."""


@pytest.fixture
def database_env(transactional_db):
    """Environment variables that point a `healthweights` subprocess at this test's database."""
    env = os.environ | {"DJANGO_SETTINGS_MODULE": "surveyapp.settings"}
    if connection.vendor == "postgresql":
        url = urlsplit(env["DATABASE_URL"])
        name = connection.settings_dict["NAME"]
        env["DATABASE_URL"] = f"{url.scheme}://{url.netloc}/{name}?{url.query}"
    return env


@pytest.fixture(autouse=True)
def fresh_limits():
    """Every test's requests come from one address, and often from one user id."""
    caches["limits"].clear()
