import pytest

from estimation.answers.files import Upload
from estimation.errors import InputError
from surveyapp.results.importing.operation import import_answers
from tests.results.stored import add_pair, add_person
from tests.support.studies import study_answers

PAIRS = "respondent,state_a,state_b,healthier"


def load(study, *lines, name="file.csv"):
    return import_answers(study, [file(*lines, name=name)])


def file(*lines, name="file.csv"):
    return Upload(name, "\n".join(lines).encode())


def read_back(study, kind, header):
    table = study_answers(study).table(kind)[header.split(",")]
    return [",".join(map(str, row)) for row in table.values.tolist()]


def test_a_file_that_names_no_language_is_not_taken_for_english(study):
    load(study, PAIRS, "1,s1,s2,a")
    load(study, f"{PAIRS},language", "2,s1,s2,a,en", name="other.csv")
    assert read_back(study, "pairs", "respondent,language") == ["1,", "2,en"]


@pytest.mark.parametrize(
    ("kind", "header", "rows", "stored"),
    [
        (
            "pairs",
            f"{PAIRS},framing,retest",
            ["007,s1,s2,b,temporary,True", "007,s1,s3,a,,False"],
            {"second_state__key": "s2", "choice": "b", "detail": {"file": "file"}},
        ),
        (
            "phe",
            "respondent,state,cases,chosen,deaths",
            ["NA,s1,1500,cases,1000", "NA,s1,300,deaths,100"],
            {"offer": 1500, "choice": "cases", "detail": {"file": "file"}},
        ),
        (
            "ratings",
            "respondent,state,task,value,panel,round",
            ["p,s1,tto,-0.25,north,2", "p,s2,vas,70.0,,1"],
            {
                "question": "tto",
                "value": -0.25,
                "round": 2,
                "detail": {"file": "file", "panel": "north"},
            },
        ),
        (
            "placements",
            "respondent,state,milder,worse,round",
            ["p,s4,s3,s6,1", "p,s4,s5,s5,2"],
            {"second_state__key": "s3", "third_state__key": "s6"},
        ),
        (
            "eq5d",
            "respondent,state,mobility,self_care,activities,pain,anxiety",
            ["p,s4,1,2,3,4,5", "p,s5,5,5,1,1,2"],
            {"choice": "12345"},
        ),
    ],
)
def test_each_kind_is_stored_once_and_read_back(study, kind, header, rows, stored):
    assert load(study, header, *rows).answers == {kind: 2}
    assert load(study, header, *reversed(rows), name="copy.csv").skipped == 2
    assert study.answers.order_by("position").values(*stored)[0] == stored
    assert read_back(study, kind, header) == rows


def test_an_unknown_state_is_refused_with_near_matches_and_no_file_is_stored(study):
    files = [file(PAIRS, "1,s1,s2,a"), file(PAIRS, "2,s1,s-2,a", name="typo.csv")]
    with pytest.raises(InputError, match=r"typo.csv: .* no state 's-2' \(did you mean 's2'"):
        import_answers(study, files)
    assert not study.respondents.exists()


def test_a_survey_respondents_id_is_refused_and_earlier_files_are_undone(study):
    add_pair(add_person(study, code="r1"))
    with pytest.raises(InputError, match="'r1' already belongs to a respondent of this study"):
        import_answers(study, [file(PAIRS, "1,s1,s2,a"), file(PAIRS, "r1,s3,s4,a")])
    assert (study.respondents.count(), study.answers.count()) == (1, 1)

    load(study, f"{PAIRS},survey", "r1,s3,s4,a,paper")
    assert read_back(study, "pairs", "respondent,source") == ["r1,survey", "paper:r1,imported"]


def test_a_file_that_has_grown_adds_only_its_new_rows_and_true_repeats_are_kept(study):
    rows = ["1,s1,s2,a", "1,s1,s2,a", "1,s3,s4,b", "2,s1,s2,a"]
    report = import_answers(study, [file(PAIRS, rows[0]), file(PAIRS, *rows)])
    assert (report.answers, report.respondents, report.skipped) == ({"pairs": 4}, 2, 1)
    assert read_back(study, "pairs", PAIRS) == rows


def test_an_id_whose_answers_partly_match_is_refused_rather_than_guessed_at(study):
    load(study, PAIRS, "1,s1,s2,a", "1,s3,s4,a")
    with pytest.raises(InputError, match="'1' are partly those"):
        load(study, PAIRS, "1,s1,s2,a", "1,s3,s4,b")


def test_an_id_in_two_files_is_one_person_with_a_warning(study):
    load(study, PAIRS, "1,s1,s2,a")
    report = load(study, PAIRS, "1,s3,s4,a")
    assert (report.respondents, study.answers.count()) == (0, 2)
    assert "count as the same people" in report.notes[0]


def test_surveys_that_share_ids_stay_apart_however_they_are_filed(study):
    header, rows = f"{PAIRS},survey", ["1,s1,s2,a,north", "1,s1,s2,a,south"]
    for row in rows:
        assert load(study, header, row).respondents == 1
    assert load(study, header, *rows).skipped == 2
    assert study.answers.count() == 2


def test_a_file_without_ids_is_known_again_under_another_name(study):
    load(study, "winner,loser", "s1,s2", "s1,s2", "s3,s4")
    assert load(study, "winner,loser", "s3,s4", "s1,s2", "s1,s2", name="b.csv").skipped == 3
    assert load(study, "winner,loser", "s1,s2", "s5,s6").answers == {"pairs": 2}
    assert study.respondents.count() == 5


def test_further_columns_are_kept_even_under_names_that_exports_use(study):
    extra = "country,mood,sample,language,source,position,seconds"
    rows = ["NL,=1+1,panel,nl,phone,left,2.5", "NL,,panel,nl,web,right,"]
    load(study, f"{PAIRS},{extra}", f"1,s1,s2,a,{rows[0]}", f"1,s1,s3,a,{rows[1]}")
    kept = "country,mood,sample,language,source_in_file,position_in_file,seconds,source"
    assert read_back(study, "pairs", kept) == [f"{rows[0]},imported", f"{rows[1]}nan,imported"]


def test_rows_marked_simulated_stay_out_of_a_study_with_real_ones(study):
    load(study, f"{PAIRS},source", "1,s1,s2,a,simulated", "2,s1,s2,b,survey")
    assert study.respondents.get(code="1").source == "simulated"
    assert read_back(study, "pairs", "respondent,source") == ["2,imported"]
