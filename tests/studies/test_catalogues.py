import gettext

import polib
import pytest

from surveyapp.fieldwork.editing.wording import reword_all
from surveyapp.locale.refresh import catalogue_path
from surveyapp.studies.languages import PLACEHOLDER, SHIPPED
from surveyapp.studies.texts import shipped_texts
from tests.support.studies import make_study, one_version, recruit
from tests.support.visitor import Visitor

CODES = [code for code in SHIPPED if code != "en"]


def shape(text):
    return sorted(PLACEHOLDER.findall(text)), text.count("**"), text.count("\n\n")


@pytest.mark.parametrize("code", CODES)
def test_every_shipped_text_is_translated_and_compiled(code):
    path = catalogue_path(code)
    catalogue = polib.pofile(path)
    texts = {entry.msgid: entry.msgstr for entry in catalogue.translated_entries()}
    assert set(texts) == set(shipped_texts()), "Run python -m surveyapp.locale.refresh"
    assert [source for source, text in texts.items() if shape(source) != shape(text)] == []
    assert "Model-translated" in catalogue.header
    with path.with_suffix(".mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    assert {source: compiled.gettext(source) for source in texts} == texts


@pytest.mark.parametrize(
    ("code", "heading", "people"),
    [
        ("nl", "Voordat u begint", "10.000 mensen"),
        ("hu", "Mielőtt elkezdi", "10 000 embert"),
        ("it", "Prima di iniziare", "10.000 persone"),
        ("sv", "Innan du börjar", "10 000 personer"),
        ("fr", "Avant de commencer", "10 000 personnes"),
        ("ko", "시작하기 전에", "10,000명"),
    ],
)
def test_pages_and_numbers_are_in_the_respondents_language(db, code, heading, people):
    study = make_study(versions=one_version({"type": "phe", "count": 1, "bids": [10000]}))
    reword_all(study, code, dict.fromkeys(study.states.all(), "..."))
    recruit(study, languages=[code])
    visitor = Visitor()
    assert people in visitor.start().text
    assert heading in visitor.seen[0].text
    visitor.finish()
    shown = " ".join(page.text for page in visitor.seen)
    assert [text for text in shipped_texts() if len(text) > 8 and text[:40] in shown] == []
