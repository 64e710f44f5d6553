"""Giving people a role in a study."""

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from estimation.errors import InputError
from surveyapp.studies.models import Membership, Study


@transaction.atomic
def add_member(study: Study, username: str, role: str, password: str = "") -> Membership:
    """Add an account, which is created if the name is new. No password is ever replaced."""
    if role not in Membership.Role.values:
        raise InputError(f"The role must be one of {', '.join(Membership.Role.values)}.")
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
    membership, _ = study.memberships.get_or_create(user=user, defaults={"role": role})
    if membership.role != role:
        raise InputError(f"{username} is already a member of this study, as {membership.role}.")
    user.is_staff = True  # the dashboard admits nobody else
    user.save(update_fields=["is_staff"])
    return membership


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
