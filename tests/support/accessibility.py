"""What every respondent page must meet: WCAG 2.2 AA, a narrow phone and a slow connection."""

from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe

NARROW = {"width": 320, "height": 640}
MAX_BYTES = 50_000
RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]

_LOADED = """() => ["navigation", "resource"]
    .flatMap(type => performance.getEntriesByType(type))
    .map(entry => [entry.name, entry.decodedBodySize])"""
_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def assert_accessible(page):
    """Check the page that a Playwright tab shows. Leaves the tab 320 px wide."""
    page.set_viewport_size(NARROW)
    page.wait_for_load_state()
    assert page.evaluate(_OVERFLOW) <= 0, f"{page.url} scrolls sideways"

    loaded = dict(page.evaluate(_LOADED))
    hosts = {urlsplit(address).netloc for address in loaded}
    assert hosts == {urlsplit(page.url).netloc}, f"{page.url} loads from another host: {hosts}"
    assert 0 < sum(loaded.values()) < MAX_BYTES, f"{page.url} is too heavy: {loaded}"

    results = Axe().run(page, options={"runOnly": RULES, "resultTypes": ["violations"]})
    assert not results.violations_count, f"axe on {page.url}:\n{results.generate_report()}"
