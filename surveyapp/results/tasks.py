"""Celery only wakes workers. A lost message is sent again on the next beat."""

from surveyapp.celery import app
from surveyapp.results import refit, running


@app.task
def schedule_refits() -> None:
    for fit_id in refit.queue_due():
        run_fit.delay(fit_id)


@app.task
def start_waiting() -> None:
    for fit_id in refit.waiting():
        run_fit.delay(fit_id)


@app.task
def run_fit(fit_id: int) -> None:
    running.run_fit(fit_id)
