"""Answers without what could name a person. An imported file may have held anything."""

import re

import pandas as pd
from django.utils.crypto import salted_hmac

from estimation.answers import cells
from estimation.answers.tables import COLUMNS, ORDER_UNKNOWN
from surveyapp.fieldwork.models import Source
from surveyapp.studies.models import Study

_HARMLESS = (
    *("sample", "source", "version", "flags", "interviewer", "language", "survey"),
    *("position", "step", "seconds", "design", ORDER_UNKNOWN),
)
_OUR_CODE = re.compile(r"r[0-9a-f]{12}|i[0-9a-f]{16}")


def public_columns(study: Study, kind: str, columns: list[str]) -> list[str]:
    questions = study.protocol.background
    allowed = {*COLUMNS[kind], *_HARMLESS, study.protocol.analysis.by, *(q.key for q in questions)}
    allowed -= {question.key for question in questions if question.type == "text"}
    return [name for name in columns if name in allowed]


def public_code(study: Study, code: str) -> str:
    """For an imported respondent, whose ID may be a panel's ID or an email address."""
    return code if _OUR_CODE.fullmatch(code) else f"i{_digest(study, code)}"


def disguised(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """With stand-ins for imported IDs, and numbers for interviewers."""
    imported = set(table["respondent"][table["source"] == Source.IMPORTED.value].unique())
    codes = table["respondent"].array
    table = table.assign(
        respondent=cells.convert(codes, lambda c: public_code(study, c) if c in imported else c)
    )
    if "interviewer" in table:
        names = study.interviewers.order_by("pk").values_list("name", flat=True)
        numbers = {"": ""} | {name: str(number) for number, name in enumerate(names, start=1)}
        table["interviewer"] = cells.convert(
            table["interviewer"].array,
            lambda name: numbers.get(name, str(int(_digest(study, name)[:10], 16))),
        )
    return table


def _digest(study: Study, text: str) -> str:
    return salted_hmac(f"export/{study.pk}", text, algorithm="sha256").hexdigest()[:16]
