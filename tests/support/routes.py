"""Every route of the site, and a site with a real object for each argument of each."""

import re
from contextlib import contextmanager
from functools import cache

from django.contrib.auth.models import Group, User
from django.contrib.contenttypes.models import ContentType
from django.core import signing
from django.core.cache import caches
from django.db import connection, transaction
from django.test import Client
from django.urls import get_resolver

from surveyapp.api.tokens import create_token
from surveyapp.dashboard.first_run import set_up_path
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.experts.moderating import meeting_of
from surveyapp.fieldwork.interviews import issue_pass
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from surveyapp.results.releases import release_fit
from surveyapp.studies.models import Sample
from tests.support.studies import make_study, one_version, small_states
from tests.support.visitor import Visitor

ROLES = ("owner", "coordinator", "analyst", "interviewer")
ARGUMENT = re.compile(r"(?:\(\?P)?<(?:\w+:)?(\w+)>(?:[^/<]*\))?")
STUDIES = {"/panels/": "experts", "/invitations/": "experts", "/i/": "experts", "/interview": "led"}
POINTS = signing.dumps(
    [{"design": ["random", "adaptive"], "respondents": [50, 100], "width_90": [0.2, 0.1]}, 0.05],
    salt="surveyapp.dashboard.plan",
)
MEETING = (
    {"type": "meeting", "count": 3, "indicators": ["s7", "s2", "s4"]},
    {"type": "placement", "count": 3, "common_core": ["s0"]},
)


@cache
def routes():
    """Each route's pattern by its name. One without a name goes by its pattern."""

    def walk(urls, prefix="", namespace=""):
        for url in urls:
            pattern = prefix + str(url.pattern).strip("^$")
            if hasattr(url, "url_patterns"):
                yield from walk(url.url_patterns, pattern, url.namespace or namespace)
            elif url.name:
                yield f"{namespace}:{url.name}".removeprefix("admin:").lstrip(":"), pattern
            else:
                yield "/" + ARGUMENT.sub("*", pattern), pattern

    found = list(walk(get_resolver().url_patterns))
    assert len(dict(found)) == len(found), "two routes share a name"
    return dict(found)


@contextmanager
def undone():
    """Gives the statements that wrote to the database, and rolls them back at the end."""
    writes, savepoints = [], {}

    def note(execute, sql, *rest):
        if re.match("INSERT|UPDATE|DELETE", sql):
            writes.append(sql)
        elif sql.startswith("SAVEPOINT"):
            savepoints[sql] = len(writes)
        elif sql.startswith("ROLLBACK TO"):
            del writes[savepoints[sql.removeprefix("ROLLBACK TO ")] :]
        return execute(sql, *rest)

    caches["limits"].clear()
    with transaction.atomic(), connection.execute_wrapper(note):
        yield writes
        transaction.set_rollback(True)


class World:
    """A fitted and released survey, an expert panel, interviews and a draft, with one team."""

    def __init__(self, states=None):
        self.study = study = make_study(states=states)
        self.experts = make_study(
            "experts", states, entry="invitation", versions=one_version(*MEETING)
        )
        self.draft = make_study("draft", small_states(), opened=False)
        self.led = make_study("led", interviewer_led=True)
        self.users = {
            name: User.objects.create_user(name, is_staff=True) for name in (*ROLES, "outsider")
        }
        self.users["administrator"] = User.objects.create_superuser("administrator")
        for each in (study, self.experts, self.draft, self.led):
            for role in ROLES:
                each.memberships.create(user=self.users[role], role=role)
        make_study("elsewhere").memberships.create(user=self.users["outsider"], role="owner")
        change_protocol(study, analysis={"draws": 10})
        simulate(study, 30)
        self.fit = fit_now(study)[0]
        self.release = release_fit(self.fit, "1.0")
        self.sample = study.samples.get(slug=Sample.MAIN)
        self.invitation = self.experts.samples.get().invitations.create(name="Panellist")
        meeting_of(self.invitation.sample)
        self.group = Group.objects.create(name="Group")
        Visitor().start(age=40)
        self.respondent = study.respondents.latest("pk")
        self.signed = issue_pass(self.led.samples.get(), self.users["interviewer"], "en", "ticket")
        self.clients = {"anonymous": Client(raise_request_exception=False)}
        for name, user in self.users.items():
            headers = {"Authorization": f"Token {create_token(user)}"}
            self.clients[name] = Client(headers=headers, raise_request_exception=False)
            self.clients[name].force_login(user)

    def arguments(self, route):
        study, pattern = self.study, routes()[route]
        state = study.states.earliest("pk").pk
        kinds = {
            "/states/": state,
            "/samples/": self.sample.pk,
            "/review/": self.respondent.pk,
            "/panels/": self.invitation.sample_id,
            "/team/": study.memberships.get(role="analyst").pk,
        }
        values = {
            "slug": next((slug for part, slug in STUDIES.items() if part in pattern), "pilot"),
            "pk": next((pk for part, pk in kinds.items() if part in pattern), None),
            "sample": Sample.MAIN,
            "token": self.invitation.token if "/i/" in pattern else self.respondent.token,
            "signed": self.signed,
            "secret": set_up_path().split("/")[-2],
            "digest": self.users["owner"].auth_token_set.get().digest if "revoke" in route else "",
            "id": self.fit.pk if route.startswith("api:") else self.users["owner"].pk,
            "fit_id": self.fit.pk,
            "state_id": state,
            "release_id": self.release.pk,
            "version": "1.0" if route.startswith("api:") else study.protocol.versions[0].name,
            "kind": "pairs",
            "key": "age",
            "code": "en",
            "name": {"api:reference": "gbd2013", "progress_chart": "exposure"}.get(
                route, "weights"
            ),
            "form": "svg" if route == "figure" else "csv",
            "extension": "csv",
            "content_type_id": ContentType.objects.get_for_model(User).pk,
            "object_id": (self.group if "/group/" in pattern else self.users["owner"]).pk,
            "app_label": "auth",
            "url": "nothing/",
        }
        return {name: str(values[name]) for name in ARGUMENT.findall(pattern)}

    def address(self, route, **changes):
        values = self.arguments(route) | changes
        path = ARGUMENT.sub(lambda found: values[found[1]], routes()[route])
        return f"/{path}?points={POINTS}" if route == "plan_chart" else f"/{path}"

    def ask(self, who, method, address, *data, **options):
        """The response, read to its end. Signing out and messages do not outlast it."""
        client = self.clients[who]
        cookies = {name: cookie.value for name, cookie in client.cookies.items()}
        response = getattr(client, method.lower())(address, *data, **options)
        response.body = response.getvalue()
        client.cookies = type(client.cookies)(cookies)
        return response
