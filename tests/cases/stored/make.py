"""Writes format-1.sql and format-1.json: `python tests/cases/stored/make.py`.

Once a version is released its pair of files never changes. For a later format, raise FORMAT.
Every answer is simulated or scripted, and the tokens open nothing but this dump.
"""

import hashlib
import json
import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

FORMAT = 1
HERE = Path(__file__).resolve().parent
LARGEST_BYTES = 500_000


def main(folder):
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(HEALTHWEIGHTS_DATA=folder, DJANGO_SETTINGS_MODULE="surveyapp.settings")
    sys.path.insert(0, str(HERE.parents[2]))
    import django

    django.setup()
    from django.conf import settings
    from django.core.management import call_command

    from tests.cases.stored import contents

    settings.ALLOWED_HOSTS.append("testserver")
    call_command("migrate", verbosity=0)
    expected = contents.fill(Path(folder))
    if missing := contents.missing():
        sys.exit(f"Nothing is stored for: {', '.join(missing)}. Add them to contents.py.")
    with closing(sqlite3.connect(settings.DATABASES["default"]["NAME"])) as database:
        dump = "".join(f"{line}\n" for line in database.iterdump()).encode()
    if len(dump) >= LARGEST_BYTES:
        sys.exit(f"The dump has {len(dump):,} bytes. Keep it under {LARGEST_BYTES:,}.")
    expected["dump_sha256"] = hashlib.sha256(dump).hexdigest()
    (HERE / f"format-{FORMAT}.sql").write_bytes(dump)
    (HERE / f"format-{FORMAT}.json").write_text(json.dumps(expected, indent=1) + "\n")
    print(f"Stored {sum(expected['rows'].values()):,} rows in {len(dump):,} bytes.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
