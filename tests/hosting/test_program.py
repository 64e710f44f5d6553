import shutil
import sys

import pytest

from estimation.version import __version__
from tests.support.services import CHECKOUT, free_port, postgres, postgres_url, run, user_env

pytestmark = pytest.mark.once


def refusal(result):
    assert (result.returncode, result.stdout) == (1, "")
    assert "Traceback" not in result.stderr
    return result.stderr


def test_help_and_version_need_no_settings_and_make_no_files(tmp_path):
    env = user_env(HEALTHWEIGHTS_DATA=tmp_path / "data", DATABASE_URL="nonsense")
    text = run("healthweights", env=env).stdout
    assert all(f"\n  {name} " in text for name in ("serve", "study", "estimate", "token"))
    assert run(sys.executable, CHECKOUT / "manage.py", "--help", env=env).stdout == text
    assert run("healthweights", "--version", env=env).stdout == f"healthweights {__version__}\n"
    assert not list(tmp_path.iterdir())


def test_a_database_command_works_on_a_fresh_laptop(tmp_path):
    command = ["healthweights", "study", "create", "pilot", "--protocol", "europe-2015"]
    env = user_env(HEALTHWEIGHTS_DATA=tmp_path / "new folder")
    first = run(*command, env=env)
    assert first.returncode == 0, first.stderr
    assert "already exists" in refusal(run(*command, env=env))


def test_a_damaged_database_file_is_explained_and_left_alone(tmp_path):
    file = tmp_path / "healthweights.sqlite3"
    file.write_text("not a database" * 100)
    result = run(
        "healthweights", "token", "create", "me", env=user_env(HEALTHWEIGHTS_DATA=tmp_path)
    )
    assert str(file) in refusal(result)
    assert file.read_text() == "not a database" * 100


def test_an_unreachable_postgresql_is_explained():
    env = user_env(DATABASE_URL=postgres_url(free_port()), SECRET_KEY="tests key" * 6)
    assert "Check DATABASE_URL" in refusal(run("healthweights", "serve", "--port", "0", env=env))


def test_an_unmigrated_postgresql_is_explained():
    with postgres() as port:
        env = user_env(DATABASE_URL=postgres_url(port), SECRET_KEY="tests key" * 6)
        result = run("healthweights", "token", "create", "me", env=env)
    assert "Run `healthweights migrate`" in refusal(result)


def test_the_run_script_explains_an_old_python(tmp_path):
    for name in ("run", "requirements.txt", "pyproject.toml"):
        shutil.copy(CHECKOUT / name, tmp_path)
    old = tmp_path / "python"
    old.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.2\n')
    old.chmod(0o755)
    result = run(tmp_path / "run", env=user_env(PYTHON=old))
    assert "needs Python 3.11 or newer, and found Python 3.9.2" in refusal(result)
