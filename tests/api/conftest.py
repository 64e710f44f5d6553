import pytest
from django.test import Client

from surveyapp.api.tokens import create_token


@pytest.fixture
def api_as(study, django_user_model):
    """A client with the token of someone who has this role in the study, or none."""

    def make(role):
        user = django_user_model.objects.create_user(role or "outsider")
        if role:
            study.memberships.create(user=user, role=role)
        return Client(headers={"Authorization": f"Token {create_token(user)}"})

    return make


@pytest.fixture
def api(api_as):
    return api_as("analyst")
