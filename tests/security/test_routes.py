"""Who gets in where: every route, by GET and POST, as everyone, against docs/team.md."""

import pytest
from django.contrib.admin.models import ADDITION, LogEntry

from tests.support.routes import ROLES, routes, undone

pytestmark = [pytest.mark.django_db, pytest.mark.once]

NOBODY = frozenset()  # but administrators
OWNER = {"owner"}
MANAGERS = {"owner", "coordinator"}
READERS = {"owner", "coordinator", "analyst"}
INTERVIEWERS = {"owner", "coordinator", "interviewer"}
MEMBERS = set(ROLES)
SIGNED_IN = {*ROLES, "outsider"}
ANYONE = {*SIGNED_IN, "anonymous"}

# Who may GET, who may POST, and where.
TABLE = [
    (ANYONE, ANYONE, "/ login survey:entry survey:sample survey:invitation survey:interview"),
    (ANYONE, ANYONE, "survey:respond survey:withdraw"),
    (ANYONE, NOBODY, "api:schema api:docs healthz"),
    (SIGNED_IN, SIGNED_IN, "index tokens new_study password_change api:yld"),
    (SIGNED_IN, NOBODY, "password_change_done jsi18n api:references api:reference"),
    (SIGNED_IN, NOBODY, "api:studies api:compare api:map"),
    (NOBODY, SIGNED_IN, "logout"),
    (MEMBERS, MEMBERS, "study states versions samples sample questionnaire interviews"),
    (MEMBERS, MEMBERS, "progress progress_states progress_chart"),
    (MEMBERS, NOBODY, "api:study"),
    (NOBODY, INTERVIEWERS, "interviews_start"),
    (READERS, READERS, "plan quality quality_review quality_respondent weights weights_csv"),
    (READERS, READERS, "weights_chart overview_chart state_weight history_chart figure methods"),
    (READERS, READERS, "diagnostics compare compare_chart publish report paper_table"),
    (READERS, READERS, "data data_zip data_file releases release_bundle plan_chart"),
    (READERS, READERS, "api:fits"),
    (READERS, MANAGERS, "api:releases"),
    (READERS, NOBODY, "api:weights api:answers api:fit api:draws api:release api:release_draws"),
    (READERS, NOBODY, "api:release_states api:release_bundle"),
    (MANAGERS, MANAGERS, "retitle clone state_catalogue upload_states edit_state new_version"),
    (MANAGERS, MANAGERS, "version new_sample edit_sample delete_sample erase_respondent quotas"),
    (MANAGERS, MANAGERS, "consent new_question question languages language language_sheet"),
    (MANAGERS, MANAGERS, "invitations sample_invitations invitation_links imports analysis"),
    (MANAGERS, MANAGERS, "panels panels_written panel_console panel_projector panel_members"),
    (MANAGERS, MANAGERS, "team activity remove_question panels_freeze"),
    (NOBODY, MANAGERS, "limits preview rehearsal"),
    (NOBODY, MANAGERS, "status remove_states restore_state shares adaptive_pairs remove_version"),
    (NOBODY, MANAGERS, "sample_status remove_quotas move_question refit"),
    (NOBODY, MANAGERS, "quality_settings quality_check quality_decide interviews_mode"),
    (NOBODY, MANAGERS, "panels_retest panel_move panel_remove make_release"),
    (NOBODY, OWNER, "team_add team_role team_remove release_access"),
    (NOBODY, OWNER, "revoke_token"),  # the token is the owner's
    (NOBODY, NOBODY, "first_run autocomplete view_on_site app_list /admin/* /api/"),
    (NOBODY, NOBODY, "auth_group_changelist auth_group_add auth_group_history auth_group_delete"),
    (NOBODY, NOBODY, "auth_group_change auth_user_changelist auth_user_add auth_user_history"),
    (NOBODY, NOBODY, "auth_user_delete auth_user_change auth_user_password_change"),
    # These only redirect to the change page.
    (SIGNED_IN, SIGNED_IN, "/admin/auth/group/*/ /admin/auth/user/*/"),
]
ACCESS = {name: {"GET": get, "POST": post} for get, post, names in TABLE for name in names.split()}
FORM = {"action": "close", "role": "owner", "led": "on", "username": "analyst", "set": "sex"}


def is_refusal(response):
    to_sign_in = response.get("Location", "").startswith("/admin/login/")
    return to_sign_in or response.status_code in (401, 403, 404, 405)


def visit(world, who, method, address):
    with undone() as writes:
        if method == "POST" and address.startswith("/api/"):
            response = world.ask(who, method, address, {}, content_type="application/json")
        else:
            response = world.ask(who, method, address, FORM if method == "POST" else None)
    assert response.status_code < 500, (who, method, address)
    return response, writes


def test_the_table_knows_every_route_once():
    assert sorted(name for *_, names in TABLE for name in names.split()) == sorted(routes())


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_only_those_in_the_table_get_in(world, method):
    wrong = []
    for route, access in ACCESS.items():
        address = world.address(route)
        for who in sorted(ANYONE):
            response, writes = visit(world, who, method, address)
            refused = is_refusal(response)
            if route == "logout":  # it sends those who are not signed in to the index
                refused |= response.status_code == 302
            if refused == (who in access[method]):
                wrong.append(f"{route}: {who} gets {response.status_code}")
            may_write = method == "POST" and not refused
            if "/studies/" in address:
                may_write &= who in MANAGERS or route in ("interviews_start", "api:fits")
            if writes and not may_write:
                wrong.append(f"{route}: {who} writes {writes[0][:50]}")
            secret = who not in MEMBERS and not route.startswith("survey:")
            if secret and b"/studies/pilot/states/" in response.body:
                wrong.append(f"{route}: {who} sees the study")
    assert not wrong, "\n".join(wrong)


def test_only_an_owner_may_publish_a_release_through_the_api(world):
    for who in sorted(ANYONE):
        with undone() as writes:
            body, address = {"access": "all"}, world.address("api:release")
            response = world.ask(who, "PATCH", address, body, content_type="application/json")
        assert is_refusal(response) == (not writes) == (who not in OWNER), who


def test_to_an_outsider_a_study_looks_like_one_that_does_not_exist(world):
    for route, pattern in routes().items():
        if "studies/<" in pattern:
            real = world.ask("outsider", "GET", world.address(route))
            assert real.status_code in (404, 405), route
            assert world.study.title.encode() not in real.body, route


def test_another_studys_objects_are_not_found_under_ones_own_address(world):
    for route, pattern in routes().items():
        if "<int:" in pattern or "<version:" in pattern:
            for method in ("GET", "POST"):
                address = world.address(route, slug="elsewhere")
                response, writes = visit(world, "outsider", method, address)
                assert response.status_code in (404, 405), route
                assert not writes, route


def test_an_interviewer_sees_no_weight_on_the_overview(world):
    address = world.address("study")
    assert b"Latest results" in world.ask("analyst", "GET", address).body
    assert b"Latest results" not in world.ask("interviewer", "GET", address).body


def test_djangos_own_pages_show_no_other_study(world):
    world.study.title = "Hidden title"
    world.study.save()
    LogEntry.objects.log_actions(world.users["owner"].pk, [world.study], ADDITION)
    assert b"Hidden title" not in world.ask("outsider", "GET", "/admin/").body
    for field in ("user", "study"):
        query = {"app_label": "studies", "model_name": "membership", "field_name": field}
        assert world.ask("outsider", "GET", "/admin/autocomplete/", query).status_code == 403
