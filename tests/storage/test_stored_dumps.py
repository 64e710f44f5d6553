"""Data stored with a released version opens, whole, in every later release."""

import hashlib

import pytest

from tests.storage.dumps import DUMPS, GROWING, assert_usable, expected, load, sqlite_rows, succeed
from tests.support.services import user_env

pytestmark = pytest.mark.once


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_a_stored_database_migrates_and_is_whole(dump, tmp_path):
    assert hashlib.sha256(dump.read_bytes()).hexdigest() == expected(dump)["dump_sha256"]
    file, env = load(tmp_path, dump), user_env(HEALTHWEIGHTS_DATA=tmp_path)
    before = sqlite_rows(file)
    succeed("healthweights", "migrate", "--skip-checks", env=env)
    after = sqlite_rows(file)
    # A migration that renames or converts a column must say here where its values went.
    for table, rows in before.items():
        if rows:
            kept = [{column: row[column] for column in rows[0]} for row in after[table]]
            assert (kept[: len(rows)] if table in GROWING else kept) == rows, table
    assert_usable(env, dump, refit=True)
