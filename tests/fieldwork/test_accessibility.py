import pytest

from surveyapp.fieldwork.models import Respondent
from surveyapp.fieldwork.preview import start_preview
from surveyapp.studies.lifecycle import close_study, pause_study
from tests.support.accessibility import NARROW, assert_accessible
from tests.support.studies import make_study, one_version, panel_settings, recruit
from tests.support.visitor import Visitor

OPTIONS = [{"code": "one", "text": "One"}, {"code": "two", "text": "Unbreakable" * 8}]
BACKGROUND = [
    {"key": "age", "type": "number", "text": "Your age?", "may_decline": False},
    {"key": "pick", "type": "choice", "text": "Which one?", "options": OPTIONS},
    {"key": "ticks", "type": "multiple", "text": "Which ones?", "options": OPTIONS},
    {"key": "job", "type": "text", "text": "Your job?"},
    {"key": "remark", "type": "text", "text": "Anything else?", "when": "after"},
]


@pytest.fixture
def study(transactional_db):
    blocks = {"type": "pair", "count": 1}, {"type": "phe", "count": 1}
    return make_study(background=BACKGROUND, versions=one_version(*blocks))


@pytest.fixture
def tab(browser, live_server):
    context = browser.new_context(viewport=NARROW, base_url=live_server.url)
    yield context.new_page()
    context.close()


def press(tab, *keys):
    """Keys alone, then Enter. Whatever takes the focus must show it."""
    for key in keys:
        tab.keyboard.press(key)
        assert tab.evaluate("getComputedStyle(document.activeElement).outlineStyle") != "none"
    with tab.expect_navigation():
        tab.keyboard.press("Enter")


def check_with_errors(tab):
    """Check the page, then its errors, as a browser that skips validation would get them."""
    assert_accessible(tab)
    with tab.expect_navigation():
        tab.evaluate("document.forms[0].submit()")
    assert tab.get_by_role("alert").count() == 1
    assert tab.title().startswith("Error")
    assert_accessible(tab)


def test_the_whole_survey_is_accessible_and_works_by_keyboard_alone(study, tab):
    tab.goto("/s/pilot/")
    check_with_errors(tab)
    press(tab, "Tab", "Space", "Tab")
    check_with_errors(tab)
    press(tab, "Tab", "4", "2", "Tab", "ArrowDown", "Tab", "Space", "Tab", "Tab", "Tab", "x", "Tab")
    for _ in ("pair", "phe"):
        check_with_errors(tab)
        press(tab, "Tab", "ArrowDown", "Tab")
    assert_accessible(tab)
    press(tab, "Tab", "y", "Tab")
    assert_accessible(tab)
    person = Respondent.objects.get()
    assert person.status == "completed"
    given = {"age": 42, "pick": "two", "ticks": ["one"], "job": "x", "remark": "y"}
    assert person.background == given
    assert [answer.choice for answer in person.answers.order_by("position")] == ["b", "cases"]

    press(tab, "Tab")
    check_with_errors(tab)
    press(tab, "Tab", "ArrowDown", "Tab")
    assert "You have withdrawn" in tab.inner_text("h1")
    assert_accessible(tab)


def test_every_notice_is_accessible(study, tab):
    def check(address, words):
        tab.goto(address)
        assert words in tab.inner_text("main")
        assert_accessible(tab)

    check("/s/nothing/", "copied the whole address")
    check(Visitor().start(age=12).address, "different group")
    visitor = Visitor()
    visitor.open("/s/pilot/")
    check(visitor.submit(answer="b").address, "chose not to")
    recruit(study, quotas=[{"min_age": 18, "places": 0}])
    check(Visitor().start().address, "Enough people")
    pause_study(study)
    check("/s/pilot/", "not open")
    close_study(study)
    check("/s/pilot/", "has closed")
    recruit(study, **panel_settings())
    check("/s/pilot/", "personal link")


def test_a_choice_of_languages_is_accessible(study, tab):
    pause_study(study)
    recruit(study, languages=["en", "nl", "hu", "it", "sv", "fr", "ko"])
    type(study).objects.update(status="open")  # the consent page needs no descriptions
    tab.goto("/s/pilot/")
    press(tab, *["Tab"] * 7)
    assert tab.get_attribute("html", "lang") == "ko"
    assert_accessible(tab)


def test_a_right_to_left_preview_is_mirrored_and_accessible(study, tab):
    study.languages.create(code="ar", name="العربية", right_to_left=True)
    study.translations.create(language="ar", source="First person", text="الشخص الأول")
    person = start_preview(study.samples.get(), "only", "ar")
    visitor = Visitor()
    for step in (lambda: visitor.open(f"/s/pilot/r/{person.token}/"), *[visitor.submit] * 2):
        tab.goto(step().address)
        assert "Preview" in tab.inner_text("header")
        assert tab.locator("[type=radio]").first.bounding_box()["x"] > NARROW["width"] / 2
        assert_accessible(tab)
    assert "الشخص الأول" in tab.inner_text("main")


@pytest.mark.parametrize(
    ("fault", "complaint"),
    [("<input>", "axe"), ("<canvas width='400'></canvas>", "sideways")],
)
def test_the_check_notices_a_fault(db, tab, fault, complaint):
    tab.goto("/s/nothing/")
    tab.locator("main").evaluate("(main, html) => { main.innerHTML += html }", fault)
    with pytest.raises(AssertionError, match=complaint):
        assert_accessible(tab)
