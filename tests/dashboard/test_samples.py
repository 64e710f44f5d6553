import pytest

from surveyapp.studies.samples import add_sample
from tests.support.studies import panel_settings, recruit
from tests.support.visitor import Visitor

TAB = "/admin/studies/pilot/samples/"
BASIC = {"name": "Sweden", "slug": "se", "entry": "open", "languages": "en"}


@pytest.fixture
def main(study):
    return f"{TAB}{study.samples.get().pk}/"


def shown(response):
    return {f.name: f.value() for f in response.context["form"] if f.value() is not None}


def test_a_new_sample_opens_screens_and_closes_itself_when_full(owner, study):
    address = owner.post(TAB + "new/", BASIC | {"target": 1, "eligible_sex": "male"})["Location"]
    assert Visitor().open("/s/pilot/se/").status == 403
    owner.post(address + "status/", {"action": "open"})
    for sex in ("female", "male"):
        visitor = Visitor()
        visitor.start("/s/pilot/se/", sex=sex)
        visitor.finish()
    counts = owner.get(address).context["summary"].counts
    assert (counts.screened_out, counts.completed) == (1, 1)
    for page in (TAB, "/admin/studies/pilot/"):
        assert 'value="http://testserver/s/pilot/se/"' in owner.get(page).text
        assert "Closed: full" in owner.get(page).text
    assert "Close it instead" in owner.post(address + "delete/", follow=True).text


def test_a_taken_address_is_refused_with_the_input_kept(owner, study, main):
    other = add_sample(study, "nl", "Dutch", {})
    for address in (TAB + "new/", main + "edit/"):
        page = owner.post(address, BASIC | {"slug": other.slug}).text
        assert "already has a sample at nl" in page
        assert 'value="Sweden"' in page
    assert [sample.name for sample in study.samples.all()] == ["Main sample", "Dutch"]


def test_an_unused_sample_can_be_deleted_but_never_the_last(owner, study, main):
    assert "at least one sample" in owner.post(main + "delete/", follow=True).text
    study.respondents.create(sample=study.samples.get(), source="preview")
    add_sample(study, "nl", "Dutch", {})
    owner.post(main + "delete/")
    assert study.samples.get().slug == "nl"


def test_a_panels_key_is_kept_when_blank_and_never_shown(owner, study, main):
    form = shown(owner.post(main + "edit/", BASIC | {"entry": "panel", "preset": "dynata"}))
    refused = owner.post(main + "edit/", form | {"key": "66213", "target": -1}).text
    assert "66213" not in refused
    assert "Type the secret key again" in refused
    owner.post(main + "edit/", form | {"key": "66213"})
    page = owner.get(main + "edit/")
    assert "66213" not in page.text
    owner.post(main + "edit/", shown(page) | {"name": "Renamed"})
    sample = study.samples.get()
    assert (sample.name, sample.recruitment.panel.key) == ("Renamed", "66213")
    assert "/s/pilot/se/?psid={psid}&amp;pid={pid}&amp;k2={k2}" in owner.get(main).text
    cint = shown(owner.post(main + "edit/", form | {"preset": "cint"}))
    assert "needs the panel&#x27;s key" in owner.post(main + "edit/", cint).text


def test_marginal_quotas_show_their_fill_and_warn_if_they_miss_the_target(owner, study, main):
    recruit(study, target=10)
    places = {"age.18.to.39": 5, "age.40.and.over": 5, "sex.female": 4, "sex.male": 4}
    owner.post(main + "quotas/?by=age&by=sex&layout=marginal&bands=18-39,40%2B", places)
    visitor = Visitor()
    visitor.start(age=40)
    visitor.finish()
    Visitor().start(age=39)
    page = owner.get(main)
    ages, sexes = page.context["summary"].quota_sets
    assert [(row["completed"], row["active"]) for row in ages["rows"]] == [(0, 1), (1, 0)]
    assert page.text.count("These places add up to") == 1
    assert "add up to 8, but the target is 10" in page.text
    assert shown(owner.get(f"{main}quotas/?{ages['query']}")) == dict(list(places.items())[:2])
    owner.post(main + "quotas/remove/", {"set": sexes["name"]})
    owner.post(main + "edit/", shown(owner.get(main + "edit/")))
    assert list(study.samples.get().recruitment.quota_sets) == [("age",)]


@pytest.mark.parametrize(
    ("bands", "reason"),
    [("18-40,40-65", "overlap"), ("50-20", "not an age band"), ("", "Type the")],
)
def test_bad_age_bands_are_explained(owner, main, bands, reason):
    assert reason in owner.get(f"{main}quotas/?by=age&layout=crossed&bands={bands}").text


def test_the_response_rate_is_of_those_invited(owner, study):
    sample = recruit(study, entry="invitation")
    first, *_ = [sample.invitations.create() for _ in range(4)]
    study.respondents.create(sample=sample, invitation=first, status="completed")
    page = owner.get(TAB).text
    assert "Response rate</dt><dd>25%" in page
    assert "/s/pilot/" not in page


def test_erasing_asks_first(owner, study):
    recruit(study, **panel_settings())
    Visitor().start("/s/pilot/?id=abc")
    assert "Nobody in this study" in owner.post(TAB + "erase/", {"panel_id": "ab"}).text
    assert "cannot be undone" in owner.post(TAB + "erase/", {"panel_id": "abc"}).text
    assert study.respondents.get().panel_id == "abc"
    owner.post(TAB + "erase/", {"panel_id": "abc", "confirmed": "yes"})
    assert study.respondents.values_list("panel_id", "background").get() == ("", {})


@pytest.mark.parametrize(("role", "reading", "changing"), [("analyst", 200, 403), (None, 404, 404)])
def test_only_managers_change_samples(sign_in, main, role, reading, changing):
    client = sign_in(role)
    assert {client.get(address).status_code for address in (TAB, main)} == {reading}
    actions = [main + end for end in ("edit/", "status/", "delete/", "quotas/", "quotas/remove/")]
    actions += [TAB + "new/", TAB + "erase/"]
    assert {client.post(address, BASIC).status_code for address in actions} == {changing}


def test_a_prolific_sample_with_crossed_quotas_is_set_up_in_a_browser(
    owner, study, live_server, browser
):
    with browser.new_context(java_script_enabled=False) as context:
        cookies = [{"name": n, "value": c.value} for n, c in owner.cookies.items()]
        context.add_cookies([cookie | {"url": live_server.url} for cookie in cookies])
        page = context.new_page()
        page.goto(live_server.url + TAB + "new/")
        page.get_by_label("Name", exact=True).fill("Britain")
        page.get_by_label("Panel link").check()
        page.get_by_role("button", name="Prolific").click()
        page.get_by_label("Address", exact=True).fill("uk")
        for field in page.locator("[name^=exit_]").all():
            field.fill(field.input_value().replace("CODE", "C1"))
        page.get_by_label("Address", exact=True).press("Enter")
        assert "/uk/?PROLIFIC_PID={{%PROLIFIC_PID%}}&" in page.locator(".link").input_value()
        page.get_by_text("Add quotas").click()
        for label in ("Age", "Sex"):
            page.get_by_label(label, exact=True).check()
        page.get_by_label("Crossed").check()
        page.get_by_label("Age bands").fill("18-39, 40+")
        page.get_by_text("Show the grid").click()
        page.get_by_label("40+ · Male").fill("7")
        page.get_by_text("Save quotas").click()
        page.get_by_text("The quotas are saved").wait_for()
    [quota] = study.samples.get(slug="uk").recruitment.quotas
    assert (quota.min_age, quota.answers, quota.places) == (40, {"sex": ["male"]}, 7)
