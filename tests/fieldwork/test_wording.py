from collections import Counter
from dataclasses import replace

import pytest

from estimation.errors import InputError
from estimation.published import published_reference
from surveyapp.fieldwork.editing.wording import reword_all
from surveyapp.fieldwork.models import Respondent
from surveyapp.studies.readiness import check_design
from surveyapp.studies.states import known_weights, state_infos
from tests.support.studies import make_study, one_version, recruit, reword, small_states
from tests.support.visitor import Visitor

NEW = "This person has other trouble [new]."


def pairs(count, **changes):
    return make_study(versions=one_version({"type": "pair", "count": count}), **changes)


def state(study, key="s0"):
    return study.states.get(key=key)


def texts(state):
    return dict(state.wordings.values_list("language", "description"))


def test_an_unseen_description_is_edited_in_place_and_unverifies_its_translations(study):
    first = state(study)
    first.wordings.create(language="nl", description="Last.", verified=True)
    assert reword(first, "en", NEW).variants == {}
    assert texts(first) == {"en": NEW, "nl": "Last."}
    assert not first.wordings.get(language="nl").verified
    assert state(study).study.revision == 1


@pytest.mark.parametrize("finished", [False, True])
def test_a_dealt_or_answered_description_gets_a_variant_in_that_language_only(db, finished):
    study = pairs(5)
    reword_all(study, "nl", dict.fromkeys(study.states.all(), "Last."))
    recruit(study, languages=["en", "nl"])
    visitor = Visitor()
    visitor.start("/s/pilot/?lang=en")
    if finished:
        visitor.finish()
    assert reword(state(study), "nl", "Meer last.").variants == {}
    variant = reword(state(study), "en", NEW).variants["s0"]
    assert (variant.key, variant.variant_of.key, variant.reference_weight) == ("s0_v2", "s0", None)
    assert texts(variant) == {"en": NEW, "nl": "Meer last."}
    assert state(study).retired
    assert check_design(study, live=True).problems == []
    visitor.finish()
    shown = [key for page in visitor.seen for key in page.states]
    assert "s0" in shown
    assert "new" not in shown
    Visitor().start("/s/pilot/?lang=en")
    third = reword(variant, "en", "Third.").variants["s0_v2"]
    assert (third.key, third.variant_of.key) == ("s0_v3", "s0")


def test_simulated_answers_freeze_nothing(db):
    study, visitor = pairs(5), Visitor()
    visitor.start()
    visitor.finish()
    study.respondents.update(source="simulated")
    assert reword(state(study), "en", NEW).variants == {}


@pytest.mark.parametrize("keep_old", [False, True])
def test_a_variant_is_dealt_as_often_as_any_other_state(db, keep_old):
    study = pairs(2)
    for _ in range(15):
        Visitor().start()
    reword(state(study), "en", NEW, keep_old=keep_old)
    for _ in range(11):
        Visitor().start()
    later = Respondent.objects.order_by("-id")[:11]
    dealt = Counter(pk for person in later for item in person.plan for pk in item["states"])
    assert len(dealt) == 10 + keep_old
    assert 3 <= dealt[state(study, "s0_v2").pk] <= 5  # 44 places among 10 or 11 states


@pytest.mark.parametrize("published", [False, True])
def test_variants_take_reference_weights_only_to_keep_the_study_anchored(db, published):
    states = small_states(4)
    if published:
        keys = published_reference("gbd2013").table.index[:4]
        states = [
            replace(each, key=key, reference_weight=None)
            for each, key in zip(states, keys, strict=True)
        ]
    study = pairs(2, states=states)
    before = known_weights(study, state_infos(study))
    Visitor().start()
    first, second, third, _ = study.states.all()
    assert "stays with the old wording" in reword(first, "en", NEW).warnings[0]
    assert known_weights(study, state_infos(study)) == before
    assert "have taken" in reword_all(study, "en", {second: "A.", third: "B."}).warnings[0]
    lent = {f"{each.key}_v2": before[each.key] for each in (second, third)}
    assert known_weights(study, state_infos(study)) == before | lent


def test_a_long_description_is_warned_of_and_an_empty_one_refused(study):
    assert reword(state(study), "en", "word " * 70).warnings == []
    assert "over 70 words" in reword(state(study), "en", "word " * 71).warnings[0]
    with pytest.raises(InputError, match="cannot be emptied"):
        reword(state(study), "en", " ")
