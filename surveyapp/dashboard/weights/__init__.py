"""The weights, a page for each state, and asking for a refit."""

from django.urls import path

from surveyapp.dashboard import chart
from surveyapp.dashboard.weights import state, views

urls = [
    path("", views.weights, name="weights"),
    path("refit/", views.refit, name="refit"),
    path("fits/<int:fit_id>/weights.csv", views.download, name="weights_csv"),
    path("fits/<int:fit_id>/weights.svg", chart.weights_chart, name="weights_chart"),
    path(
        "fits/<int:fit_id>/overview.svg",
        chart.weights_chart,
        {"max_names": chart.OVERVIEW_NAMES},
        name="overview_chart",
    ),
    path("states/<int:state_id>/", state.state_page, name="state_weight"),
    path(
        "fits/<int:fit_id>/states/<int:state_id>/history.svg",
        state.history_chart,
        name="history_chart",
    ),
]
