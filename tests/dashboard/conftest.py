import pytest


@pytest.fixture
def sign_in(client, study, django_user_model):
    """Sign the client in as someone who has this role in the study, or none."""

    def as_role(role):
        user = django_user_model.objects.create_user(role or "outsider", is_staff=True)
        if role:
            study.memberships.create(user=user, role=role)
        client.force_login(user)
        return client

    return as_role


@pytest.fixture
def owner(sign_in):
    return sign_in("owner")
