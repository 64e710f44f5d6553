"""Storing an uploaded translation sheet, all or nothing."""

from collections.abc import Collection
from dataclasses import dataclass

from estimation.answers.sources import Upload
from surveyapp.fieldwork.editing.guards import nobody_dealt
from surveyapp.fieldwork.editing.wording import is_in_use, reword_all
from surveyapp.studies.audit import record
from surveyapp.studies.models import SOURCE_LANGUAGE, State, Study, Wording
from surveyapp.studies.translation_files import open_sheet, read_changes
from surveyapp.studies.translations import store_page_text


@dataclass(frozen=True)
class Uploaded:
    changed: int  # rows
    variants: dict[str, State]
    warnings: list[str]


def upload_sheet(
    study: Study,
    language: str,
    upload: Upload,
    *,
    confirmed: Collection[str] = (),
    keep_old: bool = False,
) -> Uploaded:
    """Raises NeedsConfirmation if it would make a variant of a key that is not `confirmed`."""
    sheet = open_sheet(upload)
    with nobody_dealt(study):
        lines = read_changes(study, language, sheet, is_in_use(study, language))
        texts = {line.state: line.text for line in lines if line.state}
        reworded = reword_all(study, language, texts, keep_old=keep_old, confirmed=confirmed)
        for line in lines:
            if line.state is None:
                store_page_text(study, language, line)
                continue
            state = reworded.variants.get(line.key, line.state)
            Wording.objects.filter(state=state, language=language).update(
                back_translation=line.back_translation, verified=line.verified
            )
        if lines:
            record(study, f"Uploaded texts in {language}. Rows changed: {len(lines):,}.")
        for key, variant in reworded.variants.items():
            record(study, f"Reworded {key} as the variant {variant.key}.")
    warnings = sheet.notes + reworded.warnings
    if language == SOURCE_LANGUAGE and any(line.text != line.english for line in lines):
        warnings.append(
            "Other languages still follow the earlier English, and the changed rows have lost "
            "their verified marks. Download their sheets to bring them up to date."
        )
    return Uploaded(len(lines), reworded.variants, warnings)
