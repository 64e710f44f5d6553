"""The product's settings, on a database that belongs to this process alone."""

import atexit
import os
import secrets
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="healthweights-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ.update(HEALTHWEIGHTS_DATA=_folder, SECRET_KEY=secrets.token_urlsafe(48))
for _name in ("REDIS_URL", "EMAIL_HOST", "ALLOWED_HOSTS", "HEALTHWEIGHTS_REFIT_SECONDS"):
    os.environ.pop(_name, None)

from surveyapp.settings import *  # noqa: E402, F403
from surveyapp.settings import DATABASES  # noqa: E402

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if _database["ENGINE"].endswith("sqlite3"):
    # A real file, so that threads and subprocesses can share it.
    _database["TEST"] = {"NAME": _database["NAME"]}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    _database["TEST"] = {"NAME": f"test_healthweights_{os.getpid()}_{secrets.token_hex(3)}"}
    _database["OPTIONS"]["options"] = "-c synchronous_commit=off"

PASSWORD_HASHERS = [
    "django.contrib.auth.hashers.MD5PasswordHasher",
    "django.contrib.auth.hashers.PBKDF2PasswordHasher",
]

# Otherwise each new test client begins by reading the details of every static file.
WHITENOISE_AUTOREFRESH = True
