from estimation.answers.tables import COLUMNS
from estimation.simulated import SIMULATED_WARNING
from surveyapp.results import columnar
from surveyapp.results.answers import read_study
from tests.results.stored import add_pair, add_person, set_analysis
from tests.support.studies import study_answers


def test_an_answer_comes_with_what_is_known_of_its_respondent(study):
    background = {"age": 41, "sex": "female", "conditions": ["asthma", "gout"]}
    person = add_person(study, code="007", version="chronic", background=background, token="t0k")
    add_pair(person, "s3", "s1", choice="b", retest=True, seconds=4.5, language="nl")

    table = study_answers(study).table("pairs")

    assert tuple(table.columns[:6]) == COLUMNS["pairs"]
    assert table.to_dict("records") == [
        {"respondent": "007", "state_a": "s3", "state_b": "s1", "healthier": "b"}
        | {"framing": "chronic", "retest": True, "sample": "main", "source": "survey"}
        | {"version": "chronic", "language": "nl", "position": 1, "step": 1, "seconds": 4.5}
        | {"age": "41", "sex": "female", "conditions": "asthma;gout", "flags": ""}
    ]


def test_previews_and_answers_of_no_kind_never_count(study):
    add_pair(add_person(study, source="preview"))
    add_pair(add_person(study), kind="")
    assert study_answers(study).tables == {}


def test_simulated_answers_count_only_until_there_is_a_real_one(answered):
    add_person(answered)  # has answered nothing
    add_pair(add_person(answered, source="preview"))
    answers, extent = read_study(answered)
    assert (extent.simulated, extent.respondents, answers.notes) == (True, 40, [SIMULATED_WARNING])
    # 16 and 12 people give 15 pairs, and 12 give 5 pairs and 3 bids.
    assert extent.answers == {"pairs": 28 * 15 + 12 * 5, "phe": 12 * 3}

    real = add_pair(add_person(answered))
    answers, extent = read_study(answered)
    assert (extent.simulated, extent.answers, answers.notes) == (False, {"pairs": 1}, [])
    assert extent.last_answer_at == real.answered_at


def test_unfinished_respondents_count_unless_the_protocol_leaves_them_out(study):
    for status in ("completed", "active", "lapsed"):
        add_pair(add_person(study, code=status, status=status))
    assert len(study_answers(study).table("pairs")) == 3
    set_analysis(study, include_unfinished=False)
    assert study_answers(study).table("pairs")["respondent"].tolist() == ["completed"]


def test_reading_in_small_chunks_gives_what_the_models_hold(answered, monkeypatch):
    monkeypatch.setattr(columnar, "CHUNK_ROWS", 7)
    table = study_answers(answered).table("phe")
    stored = answered.answers.filter(kind="phe").order_by("id")
    assert table[["respondent", "state", "cases", "chosen", "deaths", "sex"]].values.tolist() == [
        [a.respondent.code, a.state.key, a.offer, a.choice, 1000, a.respondent.background["sex"]]
        for a in stored
    ]
