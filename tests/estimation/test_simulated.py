from estimation.estimate import estimate
from estimation.settings import Settings
from tests.estimation.studies import answers_of, warned, wins

PAIRS = wins((1, "a", "b"), (2, "b", "a"), (3, "a", "b"))


def scored(source):
    return estimate(answers_of(PAIRS.assign(source=source)), Settings("scores", draws=0))


def test_a_file_of_simulated_answers_says_so():
    assert warned(scored("simulated"), "no real person")
    assert not warned(scored("survey"), "simulated")


def test_simulated_answers_are_left_out_beside_real_ones():
    result = scored(["survey", "imported", "simulated"])
    assert result.weights["answers"].tolist() == [2, 2]
    assert warned(result, "simulated (1) are left out")
