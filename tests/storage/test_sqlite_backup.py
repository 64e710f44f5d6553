import sqlite3
import stat
from contextlib import closing

import pytest

from estimation.errors import InputError
from surveyapp.hosting.backups import back_up
from tests.storage.dumps import expected, load, sqlite_rows, succeed
from tests.storage.manual import documented
from tests.support.services import Process, user_env
from tests.support.visitor import Visitor

pytestmark = pytest.mark.once


def test_a_backup_of_a_running_server_restores_its_newest_answer(tmp_path):
    live = load(tmp_path / "live")
    env = user_env(HEALTHWEIGHTS_DATA=live.parent)
    link, options = expected()["half_finished"]["link"], "--port 0 --workers 1"
    with Process(["healthweights", "serve", *options.split()], env=env) as server:
        visitor = Visitor(server.address())
        visitor.open(link)
        reached = visitor.submit().states
        answers = sqlite_rows(live)["fieldwork_answer"]
        with closing(sqlite3.connect(live, 60)) as writer:
            writer.execute("DELETE FROM fieldwork_answer")  # under way, and never committed
            succeed("sh", "-ec", documented("Back up SQLite"), env=env, cwd=tmp_path)
        assert visitor.submit().states != reached

    backup = tmp_path / "my-backup"
    assert stat.S_IMODE(backup.stat().st_mode) == 0o700
    assert {file.name for file in backup.iterdir()} == {live.name, "secret-key"}
    assert len(answers) == expected()["rows"]["fieldwork.Answer"] + 1
    assert sqlite_rows(backup / live.name)["fieldwork_answer"] == answers

    restore = documented("Restore SQLite").replace("healthweights", "exec healthweights")
    with Process(["bash", "-ec", f"{restore} {options}"], env=env, cwd=tmp_path) as server:
        assert Visitor(server.address()).open(link).states == reached
    assert (tmp_path / "restored/secret-key").read_text() == (
        live.parent / "secret-key"
    ).read_text()


@pytest.fixture
def live(tmp_path, monkeypatch, settings):
    file = load(tmp_path / "live")
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.setitem(settings.DATABASES["default"], "NAME", str(file))
    return file


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda file: file.unlink(), "no database at"),
        (lambda file: file.write_bytes(b""), "no healthweights data"),
        (lambda file: file.write_text("state,weight\n" * 99), "not a database"),
        (lambda file: file.write_bytes(file.read_bytes()[:-8192] + bytes(8192)), "damaged|malform"),
    ],
)
def test_a_bad_database_leaves_no_backup(live, tmp_path, spoil, message):
    spoil(live)
    with pytest.raises(InputError, match=message):
        back_up(tmp_path / "backup")
    assert list(tmp_path.iterdir()) == [live.parent]


def test_a_backup_needs_a_new_folder_and_sqlite(live, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="already exists"):
        back_up(live.parent)
    with pytest.raises(InputError, match=r"Cannot write.*No such file"):
        back_up(tmp_path / "absent/backup")
    monkeypatch.setenv("DATABASE_URL", "postgres:///unused")
    with pytest.raises(InputError, match="pg_dump"):
        back_up(tmp_path / "backup")
