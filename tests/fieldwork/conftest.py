import sys
from pathlib import Path

import pytest

from tests.support.services import Process


@pytest.fixture
def server(database_env):
    """The address of the real `serve`, with two web processes on this test's database."""
    program = Path(sys.executable).with_name("healthweights")
    env = database_env | {"HEALTHWEIGHTS_REFIT_SECONDS": "3600"}
    with Process([program, "serve", "--port", "0", "--workers", "2"], env=env) as process:
        yield process.address()
        assert "Traceback" not in process.output(), process.output()
