"""An estimate as the files of `--out`."""

import json
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from estimation.answers.writing import csv_text
from estimation.errors import InputError
from estimation.methods import METHODS
from estimation.output import as_csv, json_text
from estimation.result import Estimate

WEIGHTS_FILE = "weights.csv"
DRAWS_FILE = "draws.csv"
GROUPS_FILE = "groups.csv"
ATTENTION_FILE = "attention.csv"
DIAGNOSTICS_FILE = "diagnostics.json"
REPORT_FILE = "report.html"
FILES = (WEIGHTS_FILE, DRAWS_FILE, GROUPS_FILE, ATTENTION_FILE, DIAGNOSTICS_FILE, REPORT_FILE)
_TABLES = ("weights", "groups")  # parts of the JSON form that have a file of their own


def check_folder(folder: Path, inputs: Iterable[Path], others: Sequence[str] = ()) -> None:
    """Refuse, before the work is done, a folder that cannot take the results."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"--out needs a folder, but {existing} is a file.")
    outputs = [folder / name for name in _replaced(folder, others) if (folder / name).exists()]
    for output in outputs:
        if output.is_dir():
            raise InputError(f"--out would replace {output}, which is a folder. Choose another.")
    for source in inputs:
        if source.exists() and any(source.samefile(output) for output in outputs):
            raise InputError(f"--out would overwrite the input {source}. Choose another folder.")


def write_folder(result: Estimate, folder: Path, others: Sequence[Estimate] = ()) -> None:
    """Replace an earlier run's files with this run's, or on any failure change nothing."""
    texts = _file_texts(result)
    for other in others:
        texts |= {_of(other.method, name): text for name, text in _table_texts(other).items()}
    older = _replaced(folder, [other.method for other in others])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".healthweights-", dir=folder) as scratch:
            _replace_files(texts, older, folder, Path(scratch))
    except OSError as error:
        raise InputError(
            f"The results cannot be written to {folder}: {error.strerror}. No file was changed."
        ) from None


def _of(method: str, name: str) -> str:
    return name.replace(".", f"-{method}.")


def _replaced(folder: Path, others: Sequence[str]) -> list[str]:
    """The files of this run and the last. A user's own weights-vas.csv is not among the last's."""
    earlier = []
    if (folder / DIAGNOSTICS_FILE).is_file():
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((folder / DIAGNOSTICS_FILE).read_bytes())
            earlier = [
                each["method"] for each in stored["diagnostics"]["comparison"]["methods"][1:]
            ]
    methods = [method for method in METHODS if method in (*others, *earlier)]
    tables = (WEIGHTS_FILE, DRAWS_FILE, GROUPS_FILE)
    return [*FILES, *(_of(method, name) for method in methods for name in tables)]


def _file_texts(result: Estimate) -> dict[str, str]:
    from estimation.report.page import report_html  # loads matplotlib, which takes a second
    from estimation.report.summary import describe

    plain = result.as_json()
    names = {state.key: state.name for state in result.states}
    texts = _table_texts(result)
    if result.attentive is not None:
        table = result.attentive.rename_axis("respondent").reset_index(name="attentive")
        texts[ATTENTION_FILE] = csv_text(table)
    return texts | {
        DIAGNOSTICS_FILE: json_text({key: plain[key] for key in plain if key not in _TABLES}),
        REPORT_FILE: report_html(plain, names, settings=describe(result.settings)),
    }


def _table_texts(result: Estimate) -> dict[str, str]:
    texts = {WEIGHTS_FILE: as_csv(result)}
    if result.draws is not None:
        texts[DRAWS_FILE] = csv_text(result.draws.reset_index())
    if result.groups is not None:
        texts[GROUPS_FILE] = csv_text(result.groups)
    return texts


def _replace_files(texts: dict[str, str], older: list[str], folder: Path, scratch: Path) -> None:
    for name, text in texts.items():
        (scratch / name).write_text(text, encoding="utf-8", errors="replace", newline="")
    # Every older file goes before any new one comes, so even a killed run never mixes the two.
    moves = [(folder / name, scratch / f"older-{name}") for name in older]
    moves = [move for move in moves if move[0].is_file()]
    moves += [(scratch / name, folder / name) for name in texts]
    with ExitStack() as undo:
        for source, target in moves:
            source.replace(target)
            undo.callback(target.replace, source)
        undo.pop_all()
