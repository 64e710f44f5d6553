"""Copying a laptop's data, safely while the server runs."""

import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from django.conf import settings

from estimation.errors import InputError
from surveyapp import environment


def back_up(folder: Path) -> None:
    """Make a new data folder with the database and the secret key. It appears whole or never."""
    if not environment.on_laptop():
        raise InputError("DATABASE_URL is set, so back up with pg_dump: see docs/backups.md.")
    try:
        if folder.exists():
            raise InputError(f"{folder} already exists. Give each backup a new name.")
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=folder.parent) as scratch:
            draft = Path(scratch, "backup")
            draft.mkdir(mode=0o700)
            live = Path(str(settings.DATABASES["default"]["NAME"]))
            snapshot(live, draft / environment.DATABASE_FILE)
            with (draft / "secret-key").open("w") as key:
                key.write(settings.SECRET_KEY)
                key.flush()
                os.fsync(key.fileno())
            for file in draft.iterdir():
                file.chmod(0o600)
            draft.rename(folder)
    except OSError as error:
        raise InputError(f"Cannot write {folder}: {error.strerror}.") from None


def snapshot(source: Path, target: Path) -> None:
    """Copy a SQLite database as it is at one moment, with what is still in its write-ahead log."""
    if not source.is_file():
        raise InputError(f"There is no database at {source}.")
    try:
        with closing(sqlite3.connect(source, 60)) as live, closing(sqlite3.connect(target)) as copy:
            live.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")  # one file, with no log beside it
            (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
            ours = copy.execute("SELECT 1 FROM sqlite_master WHERE name = 'studies_study'")
            if not ours.fetchall():
                raise InputError(f"{source} holds no healthweights data.")
    except sqlite3.Error as error:
        raise InputError(f"Cannot copy {source}: {error}.") from None
    if verdict != "ok":
        raise InputError(f"{source} is damaged: {' '.join(verdict.split())}.")
