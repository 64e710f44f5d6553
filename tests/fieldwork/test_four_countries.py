"""A whole study over HTTP: four samples, each in its own language, fielded at the same time."""

from collections import Counter
from dataclasses import replace
from itertools import count

from surveyapp.fieldwork.models import Invitation, Respondent
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.studies.lifecycle import open_study
from surveyapp.studies.samples import add_sample, close_sample
from tests.support.studies import make_study, panel_settings, small_states
from tests.support.visitor import Visitor, at_once

WORDS = {"nl": "Heeft last", "hu": "Rosszul érzi magát", "it": "Ha difficoltà", "sv": "Har besvär"}
PAIRS = {"type": "pair", "count": 2}
VERSIONS = [
    {"name": "chronic", "share": 0.4, "blocks": [PAIRS]},
    {"name": "temporary", "share": 0.3, "blocks": [PAIRS | {"framing": "temporary"}]},
    {"name": "phe", "share": 0.3, "blocks": [PAIRS | {"count": 1}, {"type": "phe", "count": 1}]},
]
BANDS = {25: {"max_age": 39}, 55: {"min_age": 40}}
CELLS = {("female", 25): 3, ("male", 55): 3, ("female", 55): 2, ("male", 25): 2}
CROSSED = [
    {"answers": {"sex": [sex]}, **BANDS[age], "places": n} for (sex, age), n in CELLS.items()
]
MARGINAL = [
    *({"answers": {"sex": [sex]}, "places": 5} for sex in ("female", "male")),
    *(band | {"places": 5} for band in BANDS.values()),
]
SAMPLES = {
    "nl": panel_settings() | {"quotas": CROSSED},
    "hu": panel_settings() | {"quotas": MARGINAL},
    "it": {"entry": "open", "quotas": MARGINAL},
    "sv": {"entry": "invitation", "quotas": CROSSED},
}


def four_country_study():
    states = [
        replace(
            state,
            descriptions=state.descriptions
            | {code: f"{words} [{state.key}]." for code, words in WORDS.items()},
        )
        for state in small_states()
    ]
    study = make_study(states=states, opened=False, versions=VERSIONS)
    close_sample(study.samples.get())
    for code, recruitment in SAMPLES.items():
        add_sample(study, code, code, recruitment | {"languages": [code], "target": 10})
    open_study(study)
    return study


def test_four_samples_in_four_languages_end_with_every_quota_met_and_balanced(server):
    study, ids = four_country_study(), count()

    def link(code):
        if SAMPLES[code]["entry"] == "invitation":
            invitation = Invitation.objects.create(sample=study.samples.get(slug=code))
            return f"/s/pilot/i/{invitation.token}/"
        return f"/s/pilot/{code}/" + (f"?id={next(ids)}" if "panel" in SAMPLES[code] else "")

    def wave(cells, then):
        def take_part(person):
            code, address, (sex, age) = person
            visitor = Visitor(server)
            if visitor.open(address).has_form and visitor.submit().has_form:
                visitor.submit(q_sex=sex, q_age=age)
                then(visitor)
            for page in visitor.seen:
                assert page.exit or f'<html lang="{code}"' in page.html
                assert not page.states or WORDS[code] in page.text
            # A personal link leads back to the survey; by an open one, it takes a bookmark.
            return visitor.page.address if SAMPLES[code]["entry"] == "open" else address

        return at_once(take_part, [(code, link(code), cell) for cell in cells for code in SAMPLES])

    def come_back(address):
        visitor = Visitor(server)
        assert visitor.open(address).states
        visitor.finish()

    dropped = wave(CELLS, then=Visitor.submit)
    Respondent.objects.update(last_seen_at="2020-01-01T00:00Z")
    wave([*CELLS, ("male", 17)], then=Visitor.finish)
    assert Respondent.objects.filter(status="lapsed").count() == 16
    at_once(come_back, dropped[:8])  # in time
    wave([*CELLS] * 3, then=Visitor.finish)  # twelve people for each sample's last four places
    at_once(come_back, dropped[8:12])  # too late

    for code, recruitment in SAMPLES.items():
        sample = study.samples.get(slug=code)
        completes = sample.respondents.filter(status="completed")
        cells = Counter((each.background["sex"], each.background["age"]) for each in completes)
        assert Counter(sex for sex, _ in cells.elements()) == {"female": 5, "male": 5}
        assert Counter(age for _, age in cells.elements()) == {25: 5, 55: 5}
        assert recruitment["quotas"] is MARGINAL or cells == CELLS
        for person in completes:
            assert [answer.language for answer in person.answers.all()] == [code] * 2
        counts = fieldwork_counts(study, sample)
        assert counts.versions == {"chronic": 4, "temporary": 3, "phe": 3}
        assert (counts.dropped_out, counts.screened_out, counts.in_progress) == (1, 1, 0)
        assert not Visitor(server).open(link(code)).has_form
