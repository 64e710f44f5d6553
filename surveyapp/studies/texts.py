"""Which English texts a study shows its respondents, and which of them a language lacks."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from django.utils.translation import trans_real

from estimation.eq5d.wording import SENTENCES, TITLES
from surveyapp.environment import ASSETS
from surveyapp.studies.languages import SHIPPED
from surveyapp.studies.models import SOURCE_LANGUAGE, Study
from surveyapp.studies.protocol import Block, Protocol
from surveyapp.studies.protocol_files import PRESETS, load_protocol

# A text is one double-quoted literal straight after `say` or `gettext_noop`.
_SAID = re.compile(r'(?:\{% say |\bsay\(\s*|\bgettext_noop\(\s*)"([^"\n]+)"')
_PROJECT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Missing:
    texts: list[str]
    states: list[str]  # keys

    def __bool__(self) -> bool:
        return bool(self.texts or self.states)


def missing_text(study: Study, language: str) -> Missing:
    own = set(study.translations.filter(language=language).values_list("source", flat=True))
    texts = [
        source
        for source in source_texts(study.protocol)
        if source not in own and shipped_translation(source, language) is None
    ]
    unworded = study.states.filter(retired=False).exclude(wordings__language=language)
    return Missing(texts, list(unworded.values_list("key", flat=True)))


def source_texts(protocol: Protocol) -> list[str]:
    """The protocol's own texts, then those of the pages that it uses."""
    texts = protocol_texts(protocol)
    blocks = [block for version in protocol.versions for block in version.blocks]
    used = {block.type for block in blocks}
    optional = {"interview": protocol.interviewer_led, "endpoints": protocol.needs()}
    stepwise = any(getattr(block, "iterative", False) for block in blocks)
    optional |= {"changed": stepwise, "tradeoff": bool(used & {"sg", "tto"})}
    optional["experts"] = bool(used & {"meeting", "placement"})
    unused = (set(Block.types) - used) | {name for name, shown in optional.items() if not shown}
    for owners, found in _page_texts():
        if not owners & unused:
            texts += found
    return list(dict.fromkeys(texts))


def protocol_texts(protocol: Protocol) -> list[str]:
    texts = [protocol.consent]
    for question in protocol.background:
        texts += [question.text, *(option.text for option in question.options)]
    return texts


def shipped_texts() -> list[str]:
    """What each shipped catalogue must translate: the texts of every preset and every page."""
    texts = [text for name in PRESETS for text in protocol_texts(load_protocol(name))]
    return list(dict.fromkeys(texts + [text for _, found in _page_texts() for text in found]))


def shipped_translation(source: str, language: str) -> str | None:
    if language == SOURCE_LANGUAGE:
        return source
    if language.split("-")[0] not in SHIPPED:
        return None
    if language.startswith(f"{SOURCE_LANGUAGE}-"):
        return source
    # gettext alone cannot tell a missing text from one that is the same in both languages.
    return trans_real.translation(language)._catalog.get(source)  # type: ignore[attr-defined]


@cache
def _page_texts() -> list[tuple[set[str], list[str]]]:
    """By their owners: the file's name, which for a question type is the type, and its folder."""
    templates = ASSETS / "templates" / "survey"
    paths = [*sorted(templates.rglob("*.*")), *sorted((_PROJECT / "fieldwork").rglob("*.py"))]
    said = [
        ({path.stem, path.parent.name}, _SAID.findall(path.read_text(encoding="utf-8")))
        for path in paths
    ]
    return [*said, ({"eq5d"}, TITLES + SENTENCES)]
