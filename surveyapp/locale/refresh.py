"""Bring the shipped catalogues up to date with the pages and presets, and compile them.

Run `python -m surveyapp.locale.refresh`, fill in each msgstr that it lists, and run it again.
The .mo files are committed, because users have no gettext.
"""

import os
import sys
from pathlib import Path

import django
import polib


def catalogue_path(code: str) -> Path:
    return Path(__file__).parent / code / "LC_MESSAGES" / "django.po"


def refresh(code: str, sources: list[str]) -> list[str]:
    """Rewrite one language's .po and .mo files, and return the texts that it lacks."""
    path = catalogue_path(code)
    known = {entry.msgid: entry.msgstr for entry in polib.pofile(path)} if path.exists() else {}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.header = "Model-translated from English. No native speaker has checked it."
    catalogue.metadata = {
        "Project-Id-Version": "healthweights",
        "Last-Translator": "model-translated",
        "Language": code,
        "Content-Type": "text/plain; charset=UTF-8",
    }
    catalogue.extend(polib.POEntry(msgid=text, msgstr=known.get(text, "")) for text in sources)
    path.parent.mkdir(parents=True, exist_ok=True)
    catalogue.save(str(path))
    catalogue.save_as_mofile(str(path.with_suffix(".mo")))
    return [entry.msgid for entry in catalogue.untranslated_entries()]


def main() -> int:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveyapp.settings")
    django.setup()
    from surveyapp.studies.languages import SHIPPED
    from surveyapp.studies.models import SOURCE_LANGUAGE
    from surveyapp.studies.texts import shipped_texts

    sources = shipped_texts()
    codes = [code for code in SHIPPED if code != SOURCE_LANGUAGE]
    lacking = [f"{code} lacks: {text}" for code in codes for text in refresh(code, sources)]
    print("\n".join(lacking) or f"{len(sources)} texts are translated into {', '.join(codes)}.")
    return 1 if lacking else 0


if __name__ == "__main__":
    sys.exit(main())
