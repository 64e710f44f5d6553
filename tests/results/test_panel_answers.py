import pytest

from estimation.answers.files import Upload
from estimation.estimate import estimate
from estimation.settings import Settings
from surveyapp.results.importing.operation import import_answers
from tests.support.studies import study_answers

RATINGS = b"""respondent,state,task,value,panel,round
a,s1,pto1,1001,north,1
a,s1,pto1,1250,north,2
a,s2,pto2,2500,north,1
b,s1,pto2,2500,south,1
b,s2,pto1,2500,south,1
"""
PLACEMENTS = b"""respondent,state,milder,worse
a,s3,s1,s2
b,s3,s1,s1
"""


def test_stored_answers_give_the_reports_worked_interpolation(study):
    import_answers(study, [Upload("ratings.csv", RATINGS), Upload("placements.csv", PLACEMENTS)])
    result = estimate(study_answers(study), Settings("panel", draws=0))
    values = 1 - result.weights.set_index("state")["weight"]
    assert values[["s1", "s2", "s3"]].tolist() == pytest.approx([0.7, 0.5, 0.65])
    assert result.diagnostics["between_panels"].groups == ["north", "south"]
