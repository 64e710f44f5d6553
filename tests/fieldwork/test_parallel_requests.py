from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from surveyapp.fieldwork.models import Answer, Respondent
from tests.support.visitor import Visitor


def at_once(count, work):
    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(work, range(count)))


def test_every_page_posted_six_times_at_once_is_stored_once(study, live_server):
    page = Visitor(live_server.url).open("/s/pilot/")
    while page.has_form:
        pages = at_once(6, lambda _, page=page: Visitor(live_server.url).submit(page))
        assert {(page.status, page.text) for page in pages} == {(200, pages[0].text)}
        page = pages[0]
    assert Respondent.objects.get().status == "completed"
    assert sorted(Answer.objects.values_list("position", flat=True)) == list(range(1, 16))


def test_twenty_arrivals_at_once_fill_the_versions_exactly(study, live_server):
    pages = at_once(20, lambda _: Visitor(live_server.url).start())
    assert all("Question 1 of" in page.text for page in pages)
    versions = Counter(Respondent.objects.values_list("version", flat=True))
    assert versions == {"chronic": 8, "temporary": 6, "phe": 6}
