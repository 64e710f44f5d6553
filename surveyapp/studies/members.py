"""Giving people a role in a study."""

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from estimation.errors import InputError
from surveyapp.studies.audit import record
from surveyapp.studies.models import Membership, Study


@transaction.atomic
def add_member(study: Study, username: str, role: str, password: str = "") -> Membership:
    """Add an account, which is created if the name is new. No password is ever replaced."""
    _check_role(role)
    username = User.normalize_username(username.strip())
    user = User.objects.filter(username=username).first()
    if user is None:
        user = _new_account(username, password)
    elif password:
        raise InputError(
            f"The account {username} exists. To add it, leave the password empty. "
            "For someone else, choose another username."
        )
    elif not user.is_active:
        raise InputError(f"The account {username} is switched off, so it could not sign in.")
    membership, added = study.memberships.get_or_create(user=user, defaults={"role": role})
    if membership.role != role:
        raise InputError(f"{username} is already a member of this study, as {membership.role}.")
    user.is_staff = True  # the dashboard admits nobody else
    user.save(update_fields=["is_staff"])
    if added:
        record(study, f"Added {username} as {role}.")
    return membership


@transaction.atomic
def change_role(member: Membership, role: str) -> None:
    _check_role(role)
    if role != Membership.Role.OWNER:
        _keep_an_owner(member)
    if Membership.objects.filter(pk=member.pk).exclude(role=role).update(role=role):
        record(member.study, f"Changed the role of {member.user} from {member.role} to {role}.")


@transaction.atomic
def remove_member(member: Membership) -> None:
    _keep_an_owner(member)
    member.delete()
    record(member.study, f"Removed {member.user} from the team.")


def _check_role(role: str) -> None:
    if role not in Membership.Role.values:
        raise InputError(f"The role must be one of {', '.join(Membership.Role.values)}.")


def _keep_an_owner(leaving: Membership) -> None:
    # The lock keeps two owners from removing each other at once.
    study = Study.objects.select_for_update(no_key=True).get(pk=leaving.study_id)
    owners = study.memberships.filter(role=Membership.Role.OWNER)
    others = owners.exclude(pk=leaving.pk).filter(user__is_active=True)
    if owners.filter(pk=leaving.pk).exists() and not others.exists():
        raise InputError("This is the last owner. Make someone else an owner first.")


def _new_account(username: str, password: str) -> User:
    if not password:
        raise InputError(f"There is no account named {username}. Give a password to create it.")
    user = User(username=username)
    try:
        validate_password(password, user)
        user.set_password(password)
        user.full_clean()
        user.save()
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from None
    except IntegrityError:
        raise InputError(f"The account {username} has just been created.") from None
    return user
