"""Celery only wakes a worker. The database says what is to be sent."""

from surveyapp.celery import app
from surveyapp.fieldwork.invitations.sending import send_due


@app.task
def send_invitations() -> None:
    send_due()
