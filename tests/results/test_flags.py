import pytest

from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.answers import read_study
from surveyapp.results.importing.operation import import_answers
from surveyapp.results.latest import latest_fit
from surveyapp.results.refit import fit_now, refit_due, request_fits
from tests.results.stored import add_pair, add_person
from tests.support.studies import make_study, study_answers


def answer(person, choices, seconds=9):
    for choice in choices:
        add_pair(person, choice=choice, seconds=seconds)
    return person


def test_a_fit_reports_whom_it_left_out_and_follows_the_setting(answered):
    answered.respondents.update(source="survey")
    answer(add_person(answered, status="poor_quality"), "a" * 10, seconds=1)
    change_protocol(answered, quality={"exclude": ["one_sided", "rushing"]})
    refit_due()
    assert request_fits(answered) == []

    answer(add_person(answered, status="lapsed"), "aabab", seconds=1)
    refit_due()
    fit = latest_fit(answered)
    assert fit.respondents == 40
    flags = {"rushing": 2, "one_sided": 1}
    unreviewed = {"excluded_on_review": 0, "kept_on_review": 0}
    assert fit.provenance()["left_out"] == {"respondents": 2, "flags": flags} | unreviewed
    assert "left out 2 respondents (rushing: 2, one_sided: 1)" in fit.result["warnings"][0]

    change_protocol(answered, quality={"exclude": ["rushing"], "rushed_seconds": 0.5})
    refit_due()
    fit = latest_fit(answered)
    assert (fit.respondents, fit.left_out["respondents"]) == (42, 0)


def test_someone_under_way_loses_a_flag_by_breaking_the_run(db):
    study = make_study(quality={"exclude": ["one_sided"]})
    person = answer(add_person(study, status="active"), "a" * 10)
    assert study_answers(study).tables == {}
    answer(person, "b")
    assert read_study(study)[1].answers == {"pairs": 11}


@pytest.mark.parametrize(
    ("header", "end", "flags"),
    [("state_a,state_b,healthier,flags", ",a,rushing", ["one_sided"]), ("winner,loser", "", [])],
)
def test_imported_people_are_judged_where_sides_are_known(study, tmp_path, header, end, flags):
    file = tmp_path / "pairs.csv"
    file.write_text(f"respondent,{header}\n" + f"p1,s0,s1{end}\n" * 10)
    import_answers(study, [file])
    assert [flag.name for flag in study.respondents.get().flags.all()] == flags
    assert set(study_answers(study).table("pairs")["flags"]) == {";".join(flags)}


def test_every_method_compares_the_samples_when_there_are_several(db):
    study = make_study(analysis={"methods": ["loess", "phe"], "draws": 0})
    study.samples.create(slug="north", name="North")
    simulate(study, 200)
    for fit in fit_now(study):
        assert {row["group"] for row in fit.result["groups"]} == {"main", "north"}
