import re
from collections import Counter
from datetime import UTC, datetime, timedelta
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.fieldwork.progress.timing import DropOuts, Progress, quantile
from surveyapp.fieldwork.simulator import simulate
from surveyapp.studies.samples import add_sample, open_sample
from tests.support.studies import recruit
from tests.support.visitor import Visitor

TAB = "/admin/studies/pilot/progress/"
QUOTAS = [{"answers": {"sex": [sex]}, "places": 50} for sex in ("female", "male")]


def arrive(address="/s/pilot/", sex="female"):
    visitor = Visitor()
    visitor.start(address, sex=sex)
    return visitor


def add(study, **fields):
    return study.respondents.create(sample=study.samples.get(slug="main"), **fields)


def charts(page):
    return [unescape(src) for src in re.findall(r'<img src="([^"]+/charts/[^"]+)"', page.text)]


def fill(page):
    [(_, [only])] = page.context["quotas"]
    return [(row["completed"], row["active"]) for row in only["rows"]]


def test_an_empty_study_says_what_to_do(owner):
    page = owner.get(TAB)
    assert "Nobody has started yet" in page.text
    assert 'data-refresh="15"' in page.text
    assert not charts(page)
    for name in ("completes_over_time", "time_taken", "exposure", "finish"):
        assert owner.get(f"{TAB}charts/{name}/").status_code == 404
    assert owner.get(TAB + "?sample=nowhere").status_code == 404


def test_simulated_people_are_labelled_and_give_way_to_the_first_real_one(owner, study):
    recruit(study, quotas=QUOTAS)
    simulate(study, 20)
    page = owner.get(TAB)
    assert "Simulated respondents." in page.text
    assert [row["completed"] for row in page.context["versions"]] == [8, 6, 6]
    sexes = Counter(person.background["sex"] for person in study.respondents.all())
    assert fill(page) == [(sexes["female"], 0), (sexes["male"], 0)]
    [exposure] = charts(page)
    assert "Simulated data" in owner.get(exposure).text

    arrive().submit()
    page = owner.get(TAB)
    assert "Simulated" not in page.text
    assert (page.context["counts"].started, page.context["counts"].answers) == (1, 1)


def test_one_sample_is_shown_alone_and_every_chart_is_drawn(owner, study):
    recruit(study, target=10)
    open_sample(add_sample(study, "north", "North", {"target": 5}))
    arrive().finish()
    add(study, status="lapsed", plan=[{}] * 3, position=1)
    page = owner.get(TAB)
    assert page.context["target"] == 15
    drawn = [owner.get(address) for address in charts(page)]
    assert [each["Content-Type"][:13] for each in drawn] == ["image/svg+xml"] * 4
    assert "Target: 15" in drawn[0].text
    assert "Target: 10" in owner.get(charts(owner.get(TAB + "?sample=main"))[0]).text
    assert "Nobody has started in this sample" in owner.get(TAB + "?sample=north").text

    arrive("/s/pilot/north/").submit()
    assert not set(charts(page)) & set(charts(owner.get(TAB)))
    assert fieldwork_counts(study, study.samples.get(slug="north")).answers == 1
    assert fieldwork_counts(study).answers == study.answers.count()


def test_exposure_is_what_was_answered(owner, study):
    for _ in range(3):
        arrive().finish()
    shown = Counter()
    for answer in study.answers.filter(retest=False):
        title = f"Pairs, {answer.framing}" if answer.question == "pair" else "Population"
        shown.update((title, state.name) for state in (answer.state, answer.second_state) if state)
    context = owner.get(TAB + "states/").context
    listed = {
        (group.title.removesuffix(" health equivalence"), name): count
        for name, counts in context["rows"]
        for group, count in zip(context["groups"], counts, strict=True)
        if count
    }
    assert listed == shown


def test_quota_fill_tells_completes_from_the_active_and_follows_an_edit(owner, study):
    recruit(study, quotas=QUOTAS)
    arrive().finish()
    arrive(sex="male")
    arrive(sex="male")
    silent = study.respondents.filter(pk=study.respondents.latest("pk").pk)
    silent.update(last_seen_at=timezone.now() - timedelta(days=9))
    assert fill(owner.get(TAB)) == [(1, 0), (0, 1)]
    recruit(study, quotas=[{"min_age": 18, "places": 5}])
    assert fill(owner.get(TAB)) == [(1, 1)]


def test_drop_outs_are_counted_at_the_page_left_unanswered(owner, study):
    long_ago, plan = timezone.now() - timedelta(days=9), [{}] * 4
    add(study, status="started", last_seen_at=long_ago)
    add(study, status="active", plan=plan, position=0, last_seen_at=long_ago)
    for position in (2, 2, 4):
        add(study, status="lapsed", plan=plan, position=position)
    add(study, status="active", plan=plan, position=3)
    add(study, status="lapsed", plan=plan, position=3, source="preview")
    for status in ("no_consent", "screened_out", "quota_full", "poor_quality", "completed"):
        add(study, status=status, last_seen_at=long_ago)
    assert Progress(study).drop_outs() == DropOuts(opening=1, questions=[1, 0, 2], closing=1)
    assert [step["people"] for step in owner.get(TAB).context["funnel"]] == [11, 10, 9, 8, 2, 1]


def test_times_come_from_completes_alone(owner, study):
    noon = datetime(2025, 3, 1, 12, tzinfo=UTC)
    for minutes in (4, 6, 9, 25):
        add(
            study,
            status="completed",
            started_at=noon,
            finished_at=noon + timedelta(0, 60 * minutes),
        )
    add(study, status="screened_out", started_at=noon, finished_at=noon)
    start = int(noon.timestamp())
    assert Progress(study).completes_over_time() == [(start, 3), (start + 1200, 1)]
    assert "<strong>7.5 minutes" in owner.get(TAB).text


@pytest.mark.parametrize(("share", "expected"), [(0.25, 1), (0.5, 5), (0.75, 5), (1, 9)])
def test_quantiles_of_a_tally(share, expected):
    assert quantile([(1, 2), (5, 2), (9, 1)], share) == expected


def test_queries_do_not_grow_with_respondents_or_samples(owner, study):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert owner.get(TAB).status_code == 200
        return [query["sql"] for query in captured]

    recruit(study, quotas=QUOTAS)
    arrive().finish()
    few = queries()
    for slug in ("north", "south"):
        open_sample(add_sample(study, slug, slug, {"quotas": QUOTAS}))
        arrive(f"/s/pilot/{slug}/").finish()
        arrive(f"/s/pilot/{slug}/", sex="male")
    assert len(queries()) == len(few) <= 20
    [of_answers] = [sql for sql in few if "fieldwork_answer" in sql]
    assert "JOIN" not in of_answers
