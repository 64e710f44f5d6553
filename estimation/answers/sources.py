"""Where a file comes from: a path or a browser upload."""

from dataclasses import dataclass, field
from pathlib import Path

from estimation.answers import limits
from estimation.errors import InputError


@dataclass(frozen=True)
class Upload:
    """A file that is held in memory. Its name serves only for messages and labels."""

    name: str
    content: bytes = field(repr=False)


Source = str | Path | Upload


def load(source: Source) -> Upload:
    upload = source if isinstance(source, Upload) else _read(Path(source))
    _check_size(upload.name, len(upload.content))
    if not upload.content or upload.content.isspace():
        raise InputError(f"{upload.name} is empty. It needs a header row and rows of data.")
    return upload


def _read(path: Path) -> Upload:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the files in it, as in {path / '*.csv'}.")
        _check_size(str(path), path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size to check beforehand.
            content = file.read() if path.is_file() else file.read(limits.MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return Upload(str(path), content)


def _check_size(name: str, size: int) -> None:
    limits.check_limit(name, size, limits.MAX_BYTES, "bytes", "Split the file.")
