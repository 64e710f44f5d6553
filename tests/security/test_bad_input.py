"""Bad input stays text or is refused cleanly: no server error, and nothing half-stored.

Each field gets one of the values, in turn. BAD_INPUT=nul,huge gives those to every field,
and BAD_INPUT=all everything, which takes minutes.
"""

import io
import json
import os
import re
from itertools import cycle
from urllib.parse import quote, urlencode, urlsplit

import pytest
import xlsxwriter
from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import resolve

from tests.support.forms import Form, forms_in
from tests.support.routes import routes, undone

pytestmark = pytest.mark.django_db

MARKUP = "\"'><u>x</u>$^${{"
BAD = {
    "markup": MARKUP,
    "formula": "=1+1",
    "nul": "a\0b",
    "surrogate": "a\ud800b",
    "newlines": "a\r\nX-Added: b",
    "long": "x" * 70_000,
    "huge": "9" * 30,
    "digits": "9" * 5000,
    "negative": "-" + "9" * 12,
    "nan": "nan",
    "inf": "1e999",
    "superscript": "²",
}
ASKED = os.environ.get("BAD_INPUT", "").replace("all", " ".join(BAD)).replace(",", " ").split()
# Parameters that links carry, and so no form shows.
LINKED = {
    "study": "method",
    "weights": "method sort",
    "methods": "method",
    "diagnostics": "method",
    "publish": "method",
    "progress": "sample",
    "activity": "page",
    "quality_review": "page",
    "compare_chart": "a b",
    "plan_chart": "points",
    "state_catalogue": "name",
    "login": "next",
    "survey:entry": "lang",
    "auth_user_changelist": "o p is_staff__exact groups__id__exact",
}
# A refusal may still count a failed sign-in, or mark a respondent as seen.
BOOKKEEPING = re.compile(r'"(django_session|axes_\w+)"')


def as_bytes(text):
    return text.encode(errors="surrogatepass")


def trials(fields):
    turns = cycle(BAD)
    return [(field, kind) for field in fields for kind in ASKED or [next(turns)]]


def was_refused(response):
    told = getattr(getattr(response.wsgi_request, "_messages", None), "_queued_messages", [])
    return (
        response.status_code >= 400
        or b"errorlist" in response.body
        or any(message.level == messages.ERROR for message in told)
    )


def fault_in(response):
    if response.status_code >= 500:
        return repr(response.exc_info and response.exc_info[1])[:150]
    if re.search("html|svg", response.get("Content-Type", "")) and b"<u>" in response.body:
        return "markup came through"
    if any(re.search(r"[\r\n\0]", value) for value in response.headers.values()):
        return "a header has a line break"
    return None


def fault(world, method, address, body="", kind="application/x-www-form-urlencoded"):
    """What went wrong with this request, or with the page that it leads to."""
    with undone() as writes:
        options = {"content_type": kind} if kind and method != "GET" else {}
        response = world.ask("administrator", method, address, body or None, **options)
        stored = [sql for sql in writes if not BOOKKEEPING.search(sql)]
        if found := fault_in(response):
            return found
        if stored and was_refused(response):
            return f"refused, but {stored[0][:60]}"
        # Only our own pages: a redirect to a panel provider is never followed.
        if stored and re.match("/(admin|s)/", response.get("Location", "")):
            return fault_in(world.ask("administrator", "GET", response["Location"]))
        if token := re.search(rb'name="token" value="(\w+)"', response.body if not kind else b""):
            return fault(world, "POST", address, f"token={token[1].decode()}")
    return None


def assert_none(faults):
    found = []
    for case, problem in faults:
        if problem:
            found.append(f"{case}: {problem}")
            print(found[-1], flush=True)  # a long run shows its findings as it goes
    assert not found, "\n".join(found)


def route_of(address):
    return resolve(urlsplit(address).path).view_name.removeprefix("admin:")


def rendered_forms(world):
    """From the draft first, where more may be changed than in a study with answers."""
    for route, pattern in routes().items():
        if re.search(r"^api/|\.|chart|report/|^$", pattern):
            continue
        addresses = [world.address(route)]
        if "studies/" in pattern and "<int:" not in pattern:
            addresses.insert(0, addresses[0].replace("/pilot/", "/draft/"))
        for address in addresses:
            page = world.ask("administrator", "GET", address)
            yield from forms_in(page.body.decode(), address)
    for route, names in LINKED.items():
        yield Form("GET", world.address(route).split("?")[0], unsent=set(names.split()))


def test_in_every_field_of_every_form(world):
    fields = {}
    for form in rendered_forms(world):
        for name in sorted({*form.values, *form.unsent}):
            # Rows of a table of fields are alike.
            fields.setdefault((route_of(form.action), re.sub(r"\d+", "", name)), (form, name))
    assert {("new_study", "slug"), ("edit_state", "name"), ("weights", "q")} <= set(fields)

    def send(form, name, value):
        sent = urlencode(form.values | {name: as_bytes(value)})
        if form.method == "GET":
            return fault(world, "GET", f"{form.action.split('?')[0]}?{sent}")
        return fault(world, "POST", form.action, sent)

    assert_none(((key, kind), send(*fields[key], BAD[kind])) for key, kind in trials(fields))


def test_in_the_search_for_accounts(world):
    assert fault(world, "GET", f"/admin/auth/user/?q={BAD['long']}") is None


def test_in_every_parameter_of_the_api(world):
    schema = json.loads(world.ask("owner", "GET", "/api/v1/schema/?format=json").body)
    by_shape = {re.sub("<.*?>", "", f"/{pattern}"): name for name, pattern in routes().items()}
    needed = {
        "api:compare": {"a": "gbd2010", "b": "gbd2013"},
        "api:yld": {"weights": "pilot", "state": "s1", "prevalence": 1},
    }
    fields = [
        (by_shape[re.sub("{.*?}", "", path)], parameter["name"])
        for path, operations in schema["paths"].items()
        for parameter in operations["get"].get("parameters", [])
        if parameter["in"] == "query"
    ]
    assert ("api:yld", "prevalence") in fields

    def get(route, name, value):
        query = urlencode(needed.get(route, {}) | {name: as_bytes(value)})
        return fault(world, "GET", f"{world.address(route)}?{query}")

    assert_none(((field, kind), get(*field, BAD[kind])) for field, kind in trials(fields))
    release, row = {"fit": world.fit.pk, "version": "2.0"}, {"state": "s1", "prevalence": 1}
    bodies = {
        **dict.fromkeys((*release, "authors", "note"), ("POST", "api:releases", release)),
        **dict.fromkeys((*row, "label"), ("POST", "api:yld", row)),
        "access": ("PATCH", "api:release", {}),
    }

    def send(name, value):
        method, route, body = bodies[name]
        body = body | {name: value}
        body = {"weights": "pilot", "rows": [body]} if route == "api:yld" else body
        return fault(world, method, world.address(route), json.dumps(body), "application/json")

    assert_none(((name, kind), send(name, BAD[kind])) for name, kind in trials(bodies))


def test_in_every_argument_of_every_path(world):
    arguments = [
        (route, name)
        for route in routes()
        for name in world.arguments(route)
        if name != "slug" or route in ("study", "api:study", "api:releases", "survey:entry")
    ]

    def get(route, name, value):
        return fault(world, "GET", world.address(route, **{name: quote(as_bytes(value), safe="")}))

    assert_none(((each, kind), get(*each, BAD[kind])) for each, kind in trials(arguments))


UPLOADS = {
    "upload_states": ("file", {"key": "new", "name": "N", "description": "D", "category": "C"}),
    "imports": (
        "files",
        {"respondent": "1", "state_a": "s1", "state_b": "s2", "healthier": "a", "survey": "x"}
        | {"age": "30", "other": "x"},
    ),
    "sample_invitations": ("file", {"email": "a@example.org", "language": "en"}),
    "language": (
        "file",
        {"key": "s1", "language": "nl", "english": "This person has trouble [s1]."}
        | {"translation": "T", "back_translation": "B", "note": "N"},
    ),
}


def table_file(row, form):
    if form == "csv":
        lines = [",".join('"' + cell.replace('"', '""') + '"' for cell in cells) for cells in row]
        return as_bytes("\n".join(lines))
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate(row):
            # A workbook holds NUL, but no surrogate and no longer text.
            sheet.write_row(number, 0, [cell.replace("\ud800", "?")[:32_000] for cell in cells])
    return file.getvalue()


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_in_the_names_and_cells_of_uploads(world, form):
    world.ask("owner", "POST", world.address("languages"), {"code": "nl", "name": "Nederlands"})

    def upload(route, place, value):
        field, row = UPLOADS[route]
        name = "file"
        if place == "file name":
            name = value.replace("\ud800", "\ufffd")[:300]
        elif place == "header":
            row = row | {value: "x"}
        elif place:
            row = row | {place: value}
        file = SimpleUploadedFile(f"file.{form}", table_file([row, row.values()], form))
        file._name = f"{name}.{form}"  # the setter would tidy it
        body = {field: file, "survey": "other", "action": "list"}
        return fault(world, "POST", world.address(route, code="nl"), body, kind=None)

    places = [
        (route, place)
        for route, (_, row) in UPLOADS.items()
        for place in ("file name", "header", *row)
    ]
    cases = [*trials(places), (("upload_states", "name"), "nul")]
    assert_none(((each, kind), upload(*each, BAD[kind])) for each, kind in cases)
