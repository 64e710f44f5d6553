"""Files kept between a preview and its confirmation, so that both read the same bytes."""

import json
import secrets
import shutil
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from estimation.answers import limits
from estimation.answers.sources import Upload
from estimation.errors import InputError
from surveyapp.studies.models import Study

KEPT_SECONDS = 24 * 3600


def read(files: Sequence[UploadedFile]) -> list[Upload]:
    size = sum(file.size or 0 for file in files)
    limits.check_limit("The upload", size, limits.MAX_BYTES, "bytes", "Send it in parts.")
    return [Upload(str(file.name), file.read()) for file in files]


def keep(request: HttpRequest, study: Study, files: Sequence[Upload], **choices: Any) -> str:
    """Returns the token with which this user can take them, once, for this study and page."""
    token = secrets.token_hex(16)
    folder = _folder(request, study, token)
    folder.mkdir(mode=0o700, parents=True)
    for other in folder.parent.iterdir():
        with suppress(FileNotFoundError):
            if other.stat().st_mtime < time.time() - KEPT_SECONDS:
                shutil.rmtree(other)
    for index, file in enumerate(files):
        (folder / str(index)).write_bytes(file.content)
    about = {"names": [file.name for file in files], "choices": choices, "keys": _keys(study)}
    (folder / "about.json").write_text(json.dumps(about))
    return token


def take(request: HttpRequest, study: Study) -> tuple[list[Upload], dict[str, Any]]:
    token = request.POST.get("token", "")
    is_token = len(token) == 32 and token.isascii() and token.isalnum()
    folder = _folder(request, study, token if is_token else "")
    try:
        about = json.loads((folder / "about.json").read_text())
        names = enumerate(about["names"])
        files = [Upload(name, (folder / str(index)).read_bytes()) for index, name in names]
        shutil.rmtree(folder)
    except FileNotFoundError:
        raise InputError("This preview was already used, or has expired. Upload again.") from None
    if about["keys"] != _keys(study):
        raise InputError("The study's states have changed since this preview. Upload again.")
    return files, about["choices"]


def _folder(request: HttpRequest, study: Study, token: str) -> Path:
    assert request.resolver_match
    name = f"{request.resolver_match.url_name}-{study.pk}-{request.user.pk}-{token}"
    return Path(settings.DATA_FOLDER) / "uploads" / name


def _keys(study: Study) -> list[str]:
    return list(study.states.values_list("key", flat=True))
