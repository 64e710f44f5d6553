"""What the stored dump holds, made through the product's own operations and pages."""

import hashlib
from datetime import UTC, datetime

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import call_command

from estimation.answers.tables import COLUMNS
from surveyapp.api.models import Token
from surveyapp.api.tokens import create_token
from surveyapp.fieldwork import decisions
from surveyapp.fieldwork.entry import new_ticket
from surveyapp.fieldwork.experts import moderating, scale
from surveyapp.fieldwork.interviews import issue_pass
from surveyapp.fieldwork.invitations import inviting
from surveyapp.fieldwork.models import Answer
from surveyapp.fieldwork.questions import QUESTION_TYPES
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results import heartbeat
from surveyapp.results.refit import fit_now
from surveyapp.results.releases import release_fit
from surveyapp.studies import translations
from surveyapp.studies.members import add_member
from tests.support.studies import make_study, one_version, recruit
from tests.support.visitor import Visitor

NO_BACKGROUND = {"background": [], "min_age": None, "max_age": None}


def fill(folder):
    """Fill the database. Returns what must be read back."""
    user = User.objects.create_user("owner")  # no password
    token = create_token(user)
    Token.objects.update(expiry=datetime(2999, 1, 1, tzinfo=UTC))  # outlives every release
    fitted, mixed = _fitted(), _mixed(folder)
    for study in (fitted, mixed, _panel()):
        add_member(study, user.username, "owner")
    fits = fit_now(fitted)
    assert all(fit.status == "done" for fit in fits), [fit.message for fit in fits]
    release = release_fit(fits[0], "1.0", note="Quotes ' \", a backslash \\ and 한글.\nLine two.")
    heartbeat.touch()
    return {
        "token": token,
        "half_finished": _interviews(mixed, user),
        "fit": fits[0].pk,
        "weights": {fit.method: fit.result["weights"] for fit in fits},
        "draws": fits[0].draws_table().T.to_dict("list"),
        "citation": release.citation,
        "bundle_sha256": hashlib.sha256(release.bundle.archive).hexdigest(),
        "rows": {model._meta.label: model.objects.count() for model in (User, *_our_models())},
    }


def missing():
    """The models, kinds of answer and question types that have no row."""
    asked = set(Answer.objects.values_list("question", flat=True))
    asked |= {"meeting"} if {"pto1", "pto2", "rank", "reconcile"} <= asked else set()
    return [
        *(model._meta.label for model in _our_models() if not model.objects.exists()),
        *(kind for kind in COLUMNS if not Answer.objects.filter(kind=kind).exists()),
        *(name for name in QUESTION_TYPES if name not in asked),
    ]


def _our_models():
    return [model for model in apps.get_models() if model.__module__.startswith("surveyapp.")]


def _fitted():
    study = make_study(
        "fitted",
        versions=one_version({"type": "pair", "count": 10}, {"type": "phe", "count": 2}),
        analysis={"methods": ["loess", "phe"], "draws": 20, "robust": True},
        adaptive_pairs=True,
    )
    simulate(study, 60, careless=0.1)
    return study


def _mixed(folder):
    blocks = [{"type": name, "count": 1} for name in ("phe", "eq5d", "vas", "sg", "tto")]
    check = {"type": "check", "count": 1, "mild": ["s0"], "severe": ["s9"]}
    blocks = [check, {"type": "pair", "count": 6}, *blocks]
    study = make_study("mixed", versions=one_version(*blocks), interviewer_led=True)
    translations.add_language(study, "ar", "العربية", right_to_left=True)
    line = translations.Line("next", "Next", text="التالي", source="Next")
    translations.store_page_text(study, "ar", line)
    file = folder / "pairs.csv"
    file.write_text("respondent,state_a,state_b,healthier,region\n007,s1,s8,a,Skåne\n")
    call_command("study", "import", study.slug, str(file))
    return study


def _interviews(study, user):
    """One finished and reviewed, and one left half-way, whose next page is returned."""

    def begin():
        signed = issue_pass(study.samples.get(), user, "en", new_ticket())
        visitor = Visitor()
        visitor.start(f"/s/{study.slug}/interview/{signed}/", age=44)
        return visitor

    begin().finish()
    decisions.restore(study.respondents.get(source="survey"), "A quick reader.")
    visitor = begin()
    for choice in "bab":
        page = visitor.submit(answer=choice)
    person = study.respondents.get(status="active")
    assert len(page.states) == 2
    return {
        "link": f"/s/{study.slug}/r/{person.token}/",
        "code": person.code,
        "choices": ["b", "a", "b"],
        "next_states": page.states,
    }


def _panel():
    blocks = (
        {"type": "meeting", "count": 2, "indicators": ["s7", "s2"]},
        {"type": "placement", "count": 2, "common_core": ["s0"], "placed_by": 1},
    )
    study = make_study("panel", versions=one_version(*blocks), **NO_BACKGROUND)
    sample = recruit(study, entry="invitation")
    inviting.invite(sample, [inviting.Invitee("panellist@example.org")])
    inviting.mark_to_send(sample, "invitation", "https://survey.example.org")
    visitor = Visitor()

    def move(operation, *arguments):
        assert operation(sample, moderating.meeting_of(sample).turn, *arguments)

    def reload():
        visitor.open(visitor.page.address.partition("?")[0])

    visitor.open(inviting.link("", study, sample.invitations.get().token))
    visitor.submit()
    for key, persons in (("s7", 2000), ("s2", 1300)):
        move(moderating.go_to, study.states.get(key=key))
        reload()
        visitor.submit(answer="typed", persons=persons)
        visitor.submit(answer="equal")
        visitor.submit(answer="pto1")
    move(moderating.begin_closing)
    reload()
    for answer in ("2", "40", "70", "finish"):
        visitor.submit(answer=answer)
    move(moderating.end)
    scale.freeze_scale(study)
    reload()
    visitor.finish()
    return study
