"""A study's report, from the latest good fit of each of its methods."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from estimation.comparison import compare_methods
from estimation.simulated import SIMULATED_WARNING
from surveyapp.results.freshness import is_as_planned
from surveyapp.results.heartbeat import worker_is_running
from surveyapp.results.latest import latest_fit, latest_setback
from surveyapp.results.models import PENDING, Fit
from surveyapp.studies.models import Study

if TYPE_CHECKING:
    from estimation.report.parts import Content

SIMULATED = (
    "Simulated results: these weights come from answers made up by a computer, not from people. "
    "Do not use or cite them as measurements."
)


def report_fits(study: Study) -> list[Fit]:
    """In the protocol's order. Once any is of real answers, simulated ones are left out."""
    latest = (latest_fit(study, method) for method in study.protocol.analysis.methods)
    fits = [fit for fit in latest if fit]
    return [fit for fit in fits if not fit.simulated] or fits


def comparison_of(fits: Sequence[Fit]) -> dict[str, Any] | None:
    return compare_methods([fit.result for fit in fits]) if len(fits) > 1 else None


def study_report(study: Study, fits: Sequence[Fit]) -> str:
    """The first fit's report, with the comparison of them all."""
    from estimation.report.page import report_html  # loads matplotlib, which takes a second

    main = fits[0]
    warnings = [text for text in main.result["warnings"] if text != SIMULATED_WARNING]
    result = main.result | {
        "diagnostics": main.result["diagnostics"] | {"comparison": comparison_of(fits)},
        "warnings": [*cautions(study, fits), *warnings],
    }
    settings = {f"Fit of {fit.method}": _described(fit) for fit in fits}
    if main.wording_notes:
        settings["Wording"] = " ".join(main.wording_notes)
    unmarked = main.simulated and "simulated" not in study.title.lower()
    title = f"{study.title} (simulated)" if unmarked else study.title
    names = dict(study.states.values_list("key", "name"))
    return report_html(result, names, title=title, settings=settings, opening=_paper(main))


def _paper(fit: Fit) -> list[tuple[str, "Content"]]:
    from estimation.report.parts import Content
    from surveyapp.results.paper_methods import methods_paragraph
    from surveyapp.results.paper_tables import respondents_table, weights_tables

    return [
        ("paper-methods", Content("Methods", methods_paragraph(fit))),
        ("paper-respondents", Content("Respondents", tables=[respondents_table(fit)])),
        ("paper-weights", Content("States by category", tables=weights_tables(fit))),
    ]


def cautions(study: Study, fits: Sequence[Fit]) -> list[str]:
    cautions = [SIMULATED] if fits[0].simulated else []
    fitted = [fit.method for fit in fits]
    if missing := [method for method in study.protocol.analysis.methods if method not in fitted]:
        cautions.append(f"These methods have no fit yet, and are left out: {', '.join(missing)}.")
    if len({(fit.last_answer_id, fit.respondents, fit.revision) for fit in fits}) > 1:
        cautions.append("The methods were fitted at different points in the study.")
    return cautions + _outdated(study, fits[0])


def _outdated(study: Study, fit: Fit) -> list[str]:
    if setback := latest_setback(study, fit.method):
        return [f"These results are out of date, as a later fit gave none. {setback.message}"]
    if not is_as_planned(study, fit):
        return ["These results are out of date: the study's settings or exclusions have changed."]
    if study.fits.filter(method=fit.method, status__in=PENDING).exists():
        return ["A newer fit is on its way."]
    if study.status == Study.Status.OPEN and not worker_is_running():
        return ["No worker is running, so these results lack any answers that came since."]
    return []


def _described(fit: Fit) -> str:
    draws = fit.settings.get("draws")
    intervals = f"{draws:,} draws, seed {fit.seed}" if draws else "no intervals"
    robust = "; robust" if fit.settings["robust"] else ""
    return (
        f"Number {fit.pk}, {fit.finished_at:%Y-%m-%d %H:%M %Z}; study respondents: "
        f"{fit.respondents:,}, and {fit.left_out['respondents']:,} more left out; {intervals}"
        f"{robust}"
    )
