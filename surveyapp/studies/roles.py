"""Who may do what in a study."""

from collections.abc import Collection

from django.contrib.auth.models import AnonymousUser, User

from surveyapp.studies.models import Membership, Study

Role = Membership.Role
MEMBERS = tuple(Role)
OWNERS = (Role.OWNER,)
MANAGERS = (Role.OWNER, Role.COORDINATOR)
INTERVIEWERS = (*MANAGERS, Role.INTERVIEWER)
RESULT_READERS = (*MANAGERS, Role.ANALYST)


def has_role(user: User | AnonymousUser, study: Study, roles: Collection[str]) -> bool:
    members = study.memberships.filter(role__in=roles).values_list("user", flat=True)
    return user.is_superuser or user.pk in members
