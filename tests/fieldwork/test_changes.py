import pytest

from estimation.errors import InputError
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.models import Ledger
from surveyapp.fieldwork.preview import start_preview
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from tests.support.studies import make_study, one_version, recruit, study_answers
from tests.support.visitor import Visitor


def without(study, key):
    return [question for question in study.protocol_data["background"] if question["key"] != key]


def test_what_nobody_has_answered_can_be_changed(study):
    change_protocol(
        study,
        background=without(study, "income"),
        versions=one_version({"type": "pair", "count": 3}),
    )
    visitor = Visitor()
    assert "Question 1 of 3" in visitor.start().text
    assert "income" not in visitor.seen[1].text


def test_what_has_been_answered_cannot(study):
    Visitor().start()
    before = study.protocol
    with pytest.raises(InputError, match="answered the question income"):
        change_protocol(study, background=without(study, "income"))
    with pytest.raises(InputError, match="given version chronic"):
        change_protocol(study, versions=one_version({"type": "pair", "count": 3}))
    study.refresh_from_db()
    assert study.protocol == before


def test_a_question_that_a_quota_needs_cannot_be_removed(study):
    recruit(study, quotas=[{"answers": {"sex": ["male"]}, "places": 5}])
    with pytest.raises(InputError, match="would stop working: sex is not"):
        change_protocol(study, background=without(study, "sex"))


def test_a_preview_walks_any_version_of_a_draft_and_counts_toward_nothing(db):
    study = make_study(opened=False)
    before = fieldwork_counts(study)
    person = start_preview(study.samples.get(), "phe", "nl")
    visitor = Visitor()
    visitor.open(f"/s/pilot/r/{person.token}/")
    visitor.finish()
    assert len(visitor.seen) == 1 + 1 + 8 + 1
    assert all('class="preview"' in page.html and 'lang="nl"' in page.html for page in visitor.seen)
    assert fieldwork_counts(study) == before
    assert not Ledger.objects.exists()
    assert study_answers(study).tables == {}
