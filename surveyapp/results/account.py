"""Who gave a fit's answers, and how they were collected. It is stored with the fit, as JSON."""

from collections import Counter
from typing import Any

import pandas as pd
from django.db.models import Count, Max, Min

from estimation.answers.tables import Answers
from estimation.methods import METHODS
from estimation.pairs.adaptive import BALANCED
from surveyapp.fieldwork.models import (
    FINISHED,
    REAL_SOURCES,
    UNFINISHED,
    Invitation,
    Source,
    Status,
)
from surveyapp.results.columnar import fetch_columns
from surveyapp.results.mappings import TEXT
from surveyapp.results.models import Fit
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import DECLINED, BackgroundQuestion
from surveyapp.studies.translations import page_lines

AGE_BANDS = {"Under 18": 0, "18 to 34": 18, "35 to 49": 35, "50 to 65": 50, "Over 65": 66}
NOT_RECORDED = "Not recorded"
STAGES = {
    "no_consent": [Status.NO_CONSENT],
    "screened_out": [Status.SCREENED_OUT],
    "quota_full": [Status.QUOTA_FULL],
    "withdrawn": [Status.WITHDRAWN],
    "unfinished": UNFINISHED,
    "finished": FINISHED,
}


def take_account(fit: Fit, answers: Answers) -> dict[str, Any]:
    study, protocol = fit.study, fit.study.protocol
    used = _used_tables(fit.method, answers)
    everyone = _everyone(study, fit.simulated)
    firsts = pd.concat(table.drop_duplicates("respondent").astype(object) for table in used)
    said = firsts.drop_duplicates("respondent").set_index("respondent")
    people = everyone[everyone.index.isin(said.index)]
    said = said.loc[people.index]
    imported = people.index[people["source"] == Source.IMPORTED]
    own = people.drop(imported)
    names = {code: language.name for code, language in languages_of(study).items()}
    spoken = said["language"].map(lambda code: names.get(code, code) or NOT_RECORDED)
    asked_in = sorted(set(said.loc[own.index, "language"]) & set(names))
    return {
        "protocol": {"name": protocol.name, "title": protocol.title},
        "dates": _dates(study),
        "samples": _samples(study, everyone, people, fit.simulated),
        "characteristics": [
            *(
                _characteristic(question, said[question.key], people["sample_id"])
                for question in protocol.background
                if question.key in said and question.type != "text"
            ),
            _tally("Language", spoken.map(lambda name: [name]), people["sample_id"], []),
        ],
        "languages": [names[code] for code in asked_in],
        "model_translated": [
            names[code]
            for code in asked_in
            if any(line.model_translated for line in page_lines(study, code))
        ],
        "versions": _counts(own["version"]),
        "questions": _questions(answers),
        "designs": _designs(answers.table("pairs"), own.index),
        "fitted_answers": sum(map(len, used)),
        "imported_answers": sum(int(table["respondent"].isin(imported).sum()) for table in used),
        "interviewed": int((said["interviewer"] != "").sum()) if "interviewer" in said else 0,
        "unfinished": int(people["status"].isin(UNFINISHED).sum()),
        "states": [[state.key, state.name, state.category or ""] for state in answers.states],
    }


def _used_tables(name: str, answers: Answers) -> list[pd.DataFrame]:
    method = METHODS[name]
    tables = [answers.table(kind) for kind in (*method.kinds, *method.optional)]
    return [
        table[table["task"].isin(method.tasks)] if method.tasks and "task" in table else table
        for table in tables
        if len(table)
    ]


def _everyone(study: Study, simulated: bool) -> pd.DataFrame:
    rows = study.respondents.filter(source__in=[Source.SIMULATED] if simulated else REAL_SOURCES)
    texts = dict.fromkeys(("code", "source", "status", "version"), TEXT)
    columns = fetch_columns(rows, {"sample_id": "int64", **texts})
    return pd.DataFrame(columns).astype(dict.fromkeys(texts, object)).set_index("code")


def _dates(study: Study) -> list[str]:
    surveyed = study.respondents.filter(source=Source.SURVEY)
    span = surveyed.aggregate(first=Min("started_at"), last=Max("last_seen_at"))
    return [time.date().isoformat() for time in span.values() if time]


def _samples(
    study: Study, everyone: pd.DataFrame, people: pd.DataFrame, simulated: bool
) -> list[dict[str, Any]]:
    invitations = Invitation.objects.filter(sample__study=study).order_by()
    invited = {} if simulated else dict(invitations.values_list("sample").annotate(Count("id")))
    samples = []
    for sample in study.samples.filter(pk__in=everyone["sample_id"].unique().tolist()):
        members = everyone[everyone["sample_id"] == sample.pk]
        statuses = members.loc[members["source"] != Source.IMPORTED, "status"]
        analysed = people.loc[people["sample_id"] == sample.pk, "source"]
        entry = sample.recruitment.entry
        samples.append(
            {
                "id": str(sample.pk),
                "name": sample.name,
                "entry": entry,
                "invited": invited.get(sample.pk, 0) if entry == "invitation" else 0,
                "arrived": len(statuses),
                **{stage: int(statuses.isin(within).sum()) for stage, within in STAGES.items()},
                "imported": int((analysed == Source.IMPORTED).sum()),
                "analysed": len(analysed),
            }
        )
    return samples


def _characteristic(
    question: BackgroundQuestion, given: pd.Series, samples: pd.Series
) -> dict[str, Any]:
    options = {option.code: option.text for option in question.options}
    options |= {DECLINED: "Prefer not to say", "": NOT_RECORDED}
    texts = given.fillna("").astype(str)
    numbers = pd.to_numeric(texts, errors="coerce")
    bands = _bands(question, numbers.dropna()) if question.type == "number" else {}

    def labels(text: str, number: float) -> list[str]:
        if within := [band for band, lowest in bands.items() if number >= lowest]:
            return within[-1:]
        codes = text.split(";") if question.type == "multiple" else [text]
        return [options.get(code, code) for code in codes]

    title = "Age in years" if question.key == "age" else question.text
    chosen = pd.Series(list(map(labels, texts, numbers)), dtype=object)
    return _tally(title, chosen, samples, [*bands, *options.values()])


def _bands(question: BackgroundQuestion, numbers: pd.Series) -> dict[str, int]:
    """Each band's lowest value. Numbers other than age are cut at their quartiles."""
    if question.key == "age" or numbers.empty:
        return AGE_BANDS
    starts = sorted({int(value // 1) for value in numbers.quantile([0, 0.25, 0.5, 0.75])})
    ends = [*(start - 1 for start in starts[1:]), int(numbers.max())]
    return {
        f"{start:,}" if start == end else f"{start:,} to {end:,}": start
        for start, end in zip(starts, ends, strict=True)
    }


def _tally(title: str, chosen: pd.Series, samples: pd.Series, order: list[str]) -> dict[str, Any]:
    counts: dict[str, Counter[str]] = {label: Counter() for label in order}
    for labels, sample in zip(chosen, samples, strict=True):
        for label in labels:
            counts.setdefault(label, Counter())[str(sample)] += 1
    return {"title": title, "rows": [[label, dict(row)] for label, row in counts.items() if row]}


def _questions(answers: Answers) -> list[list[Any]]:
    found: list[list[Any]] = []
    for kind, table in answers.tables.items():
        found += _counts(table["task"]) if kind == "ratings" else [[kind, len(table)]]
    return found


def _designs(pairs: pd.DataFrame, own: pd.Index) -> dict[str, int]:
    """How the study's own pairs were drawn, retests aside. Empty if it never adapted."""
    if "design" not in pairs:
        return {}
    drawn = pairs.loc[pairs["respondent"].isin(own) & ~pairs["retest"], "design"]
    counts = Counter(dict(_counts(drawn)))
    if not counts.keys() - {BALANCED}:
        return {}
    # Pairs dealt while adaptive pairs were off record no design.
    return dict(counts + Counter({BALANCED: len(drawn) - counts.total()}))


def _counts(values: pd.Series) -> list[list[Any]]:
    return [[name, int(many)] for name, many in values.value_counts().items() if name and many]
