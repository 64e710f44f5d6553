import pytest

from surveyapp.fieldwork.progress.counts import fieldwork_counts
from tests.support.visitor import Visitor

TAB = "/admin/studies/pilot/questionnaire/"


def edit(client, address, **changes):
    form = client.get(TAB + address).context["form"]
    shown = {field.name: "" if field.value() is None else field.value() for field in form}
    return client.post(TAB + address, shown | changes, follow=True)


def questions(study):
    study.refresh_from_db()
    return {question.key: question for question in study.protocol.background}


def test_each_consent_version_counts_those_who_agreed_to_it(owner, study):
    Visitor().start()
    edit(owner, "consent/", consent="One.\r\n\r\nTwo.")
    Visitor().start()
    Visitor().start()
    refuser = Visitor()
    refuser.open("/s/pilot/")
    refuser.submit(answer="b")
    new, old = owner.get(TAB).context["consents"]
    assert (new.text, new.agreed, old.agreed) == ("One.\n\nTwo.", 2, 1)


def test_a_new_question_gets_its_codes_and_reaches_respondents(owner, study):
    texts = {"option_0": "Café", "option_1": "cafe", "option_2": "Declined", "option_3": "없음"}
    edit(owner, "new-question/", text="2 places?", type="multiple", **texts)
    codes = [option.code for option in questions(study)["q_2_places"].options]
    assert codes == ["cafe", "cafe_2", "declined_2", "option"]
    Visitor().start(q_2_places=["cafe", "option"])
    assert study.respondents.get().background["q_2_places"] == ["cafe", "option"]


def test_codes_survive_rewording_and_reordering(owner, study):
    Visitor().start()
    edit(owner, "questions/sex/", option_1="Man", order_1=1, option_3="Female")
    options = [(option.code, option.text) for option in questions(study)["sex"].options]
    assert options[:2] == [("male", "Man"), ("female", "Female")]
    assert options[3] == ("female_2", "Female")


def test_saving_a_question_untouched_changes_nothing(owner, study):
    before = questions(study)
    for key in ("age", "sex"):
        assert "is saved" in edit(owner, f"questions/{key}/").text
    assert questions(study) == before


def test_a_refusal_and_more_rows_both_keep_what_was_typed(owner, study):
    Visitor().start()
    page = edit(owner, "questions/sex/", text="Your sex?", option_2="").text
    assert "must keep its options" in page
    assert 'value="Your sex?"' in page
    page = edit(owner, "questions/sex/", text="Your sex?", more="yes").text
    assert 'name="option_10"' in page
    assert 'value="Your sex?"' in page
    assert questions(study)["sex"].text == "What is your sex?"


def test_questions_move_and_go_unless_they_are_needed(owner, study):
    owner.post(TAB + "questions/sex/move/", {"up": ""})
    owner.post(TAB + "questions/income/remove/")
    assert "age limit needs" in owner.post(TAB + "questions/age/remove/", follow=True).text
    assert list(questions(study)) == ["sex", "age", "education", "disease_experience"]


def test_new_age_limits_screen_people(owner, study):
    owner.post(TAB + "limits/", {"min_age": 50, "timeout_minutes": 30})
    Visitor().start(age=49)
    Visitor().start(age=90)
    statuses = study.respondents.order_by("id").values_list("status", flat=True)
    assert list(statuses) == ["screened_out", "active"]


def test_a_preview_in_any_language_counts_toward_nothing(owner, study):
    reply = owner.post(TAB + "preview/", {"version": "phe", "language": "nl", "sample": "main"})
    visitor = Visitor()
    assert 'lang="nl"' in visitor.open(reply["Location"]).html
    visitor.finish()
    assert study.respondents.values_list("version", "status").get() == ("phe", "completed")
    assert fieldwork_counts(study).started == 0


@pytest.mark.parametrize(("role", "reading", "changing"), [("analyst", 200, 403), (None, 404, 404)])
def test_only_managers_change_the_questionnaire(sign_in, role, reading, changing):
    client = sign_in(role)
    assert client.get(TAB).status_code == reading
    actions = ["consent/", "limits/", "preview/", "new-question/"]
    actions += [f"questions/sex/{end}" for end in ("", "move/", "remove/")]
    assert {client.post(TAB + action).status_code for action in actions} == {changing}
