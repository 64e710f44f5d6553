"""A methods paragraph that says what was done in one fit. It reads nothing but the fit."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

from estimation.eq5d.value_sets import DEFAULT_VALUE_SET
from estimation.pairs.adaptive import ADAPTIVE, BALANCED, FLOOR, TO_FLOOR, UNIFORM
from estimation.published import REFERENCES
from estimation.report.numbers import percent
from estimation.settings import MONTE_CARLO
from estimation.text import counted
from surveyapp.results.models import Fit
from surveyapp.results.paper_tables import completion_rate, response_rate, total

PAPERS = {
    "europe-2015": "Haagsma et al. 2015, Population Health Metrics 13:10",
    "gbd-2010": "Salomon et al. 2012, Lancet 380:2129",
    "korea-2016-web": "Ock et al. 2016, PLoS ONE 11:e0162478",
    "korea-2016-household": "Ock et al. 2016, PLoS ONE 11:e0162478",
    "eq5d-2017": "Maertens de Noordhout et al. 2017",
    "dutch-1997": "Stouthard et al. 1997, Erasmus University Rotterdam",
}
WAYS_IN = {"open": "an open link", "panel": "a panel provider", "invitation": "personal invitation"}
QUESTIONS = {
    "pairs": "paired comparison",
    "phe": "population health equivalence choice",
    "eq5d": "EQ-5D-5L description",
    "placements": "placement",
    "vas": "visual analogue rating",
    "sg": "standard gamble",
    "tto": "time trade-off",
    "pto1": "first-form person trade-off",
    "pto2": "second-form person trade-off",
}
_PROBIT = "A probit regression of the paired comparisons gave each state a score."
ESTIMATORS = {
    "scores": f"{_PROBIT} The scores were not anchored, so they are not disability weights.",
    "loess": _PROBIT,
    "phe": f"{_PROBIT} Interval regression of the population health equivalence answers valued "
    "some of the states, and a line through those on the logit scale turned scores into weights.",
    "endpoints": "Full health and being dead were compared like any other state, and a probit "
    "regression of the paired comparisons was rescaled to put them at 0 and 1.",
    "hybrid": f"{_PROBIT} Each score was expressed as a chance of being chosen, and a line fitted "
    "to the values from population health equivalence turned those chances into weights.",
    "vas": "Weights came from the visual analogue ratings, rescaled so that being dead weighs 1.",
    "sg": "Each weight is one minus the state's mean utility in the standard gambles.",
    "tto": "Each weight is one minus the state's mean utility in the time trade-offs.",
    "eq5d": "The EQ-5D-5L descriptions were turned into utilities and averaged by state.",
    "panel": "Panellists valued indicator states by person trade-off.",
}
DESIGNS = {
    ADAPTIVE: "adaptively (favouring those that an interim fit expected to reduce the variance "
    "of the scores most)",
    UNIFORM: "uniformly at random",
    TO_FLOOR: f"to bring up states with under {FLOOR:.0%} of the mean exposure",
    BALANCED: "from the states least allocated so far",
}
ROBUST_PAIRS = (
    "Departing from the published procedure, the fit was robust to inattention: the probit was a "
    "mixture in which a share of respondents answered at random and each of the others had their "
    "own lognormally distributed scale, so that a person's comparisons counted as far as they "
    "seemed attentive."
)
ROBUST_PHE = (
    "The population health equivalence answers were modelled as a mixture of respondents who were "
    "attentive, answered at random, or always chose to prevent deaths. An attentive person's logit "
    "weight was normal about a straight line in the score, and that line turned scores into "
    "weights."
)


def methods_paragraph(fit: Fit) -> str:
    parts = (
        _design,
        _recruitment,
        _wording,
        _answers,
        _drawing,
        _exclusions,
        _estimation,
        _intervals,
    )
    sentences = [sentence for part in parts for sentence in part(fit)]
    return " ".join([*sentences, f"The analysis used healthweights {fit.software_version}."])


def _design(fit: Fit) -> Iterator[str]:
    if fit.simulated:
        yield "These data are simulated: a computer made up every answer, and nobody took part."
    protocol, samples = fit.account["protocol"], fit.account["samples"]
    if not _own(fit):
        yield "All answers analysed were collected elsewhere and imported."
        return
    paper = PAPERS.get(protocol["name"])
    source = f", our adaptation of the design of {paper}" if paper else ""
    title = protocol["title"].split(" (")[0] if paper else protocol["title"]  # cited just after
    yield f"The study used the protocol “{title}”{source}."
    if not fit.simulated and total(samples, "arrived") and fit.account["dates"]:
        first, last = (_day(day) for day in fit.account["dates"])
        when = f"on {first}" if first == last else f"from {first} to {last}"
        yield f"Fieldwork took place {when}."


def _recruitment(fit: Fit) -> Iterator[str]:
    samples = [sample for sample in fit.account["samples"] if sample["arrived"]]
    if not _own(fit):
        return
    if len(samples) > 1:
        yield f"There were {len(samples)} samples: {_listed(s['name'] for s in samples)}."
    if fit.simulated:
        return
    interviewed = fit.account["interviewed"]
    if interviewed < _own(fit):
        ways = {
            words: [sample["name"] for sample in samples if sample["entry"] == entry]
            for entry, words in WAYS_IN.items()
        }
        ways = {words: names for words, names in ways.items() if names}
        told = (f"{w} ({_listed(names)})" if len(ways) > 1 else w for w, names in ways.items())
        yield f"People came to the survey through {_listed(told)}."
    if interviewed:
        yield f"An interviewer led {counted(interviewed, 'respondent')} through the questions."
    rates = {"response": response_rate(samples), "completion": completion_rate(samples)}
    known = [f"a {name} rate of {percent(r, 1)}" for name, r in rates.items() if r is not None]
    yield (
        f"Of {total(samples, 'arrived'):,} who reached the survey, {total(samples, 'finished'):,} "
        f"finished{', giving ' + _listed(known) if known else ''}."
    )


def _wording(fit: Fit) -> Iterator[str]:
    if not _own(fit):
        return
    if not fit.simulated and (languages := fit.account["languages"]):
        yield f"Questions were asked in {_listed(languages)}."
        if translated := fit.account["model_translated"]:
            yield f"Page text in {_listed(translated)} was model-translated and not fully verified."
    for note in fit.wording_notes:
        yield f"The study included states from a catalogue of {note[0].lower()}{note[1:]}"


def _answers(fit: Fit) -> Iterator[str]:
    account = fit.account
    analysed = total(account["samples"], "analysed")
    given = _listed(counted(many, QUESTIONS.get(kind, kind)) for kind, many in account["questions"])
    if account["fitted_answers"] == sum(many for _, many in account["questions"]):
        yield f"We analysed {given} from {counted(analysed, 'respondent')}."
    else:
        yield (
            f"The data held {given}; this method drew on {account['fitted_answers']:,} of these "
            f"answers, from {counted(analysed, 'respondent')}."
        )
    if len(account["versions"]) > 1:
        versions = _listed(f"“{name}” ({many:,})" for name, many in account["versions"])
        yield f"The questionnaire versions that they answered were {versions}."
    if _own(fit) and (imported := total(account["samples"], "imported")):
        answers = counted(account["imported_answers"], "answer")
        yield f"The analysis includes {answers} imported for {counted(imported, 'respondent')}."


def _drawing(fit: Fit) -> Iterator[str]:
    if designs := fit.account.get("designs"):
        ways = (f"{designs[name]:,} {how}" for name, how in DESIGNS.items() if name in designs)
        yield (
            "Pairs were not all drawn as in the published designs: of the study's own pairs, "
            f"repeats aside, we drew {_listed(ways)}."
        )


def _exclusions(fit: Fit) -> Iterator[str]:
    if unfinished := fit.account["unfinished"]:
        yield f"We kept the answers of {counted(unfinished, 'respondent')} who did not finish."
    elif not fit.settings["include_unfinished"]:
        yield "Unfinished questionnaires were left out."
    if excluded := fit.left_out["respondents"]:
        why = "; ".join(f"{label.lower()}: {n:,}" for label, n in fit.left_out_by_label().items())
        yield f"We excluded {counted(excluded, 'respondent')}{f' ({why})' if why else ''}."
    else:
        yield "Nobody was excluded for the quality of their answers."
    if kept := fit.left_out.get("kept_on_review"):
        yield f"On review, we kept {counted(kept, 'respondent')} who met a rule for exclusion."
    pairs = fit.result["diagnostics"].get("pairs") or {}
    reasons = {"retests_left_out": "repeated", "unconnected_left_out": "unconnected"}
    unused = [counted(pairs[k], f"{why} comparison") for k, why in reasons.items() if pairs.get(k)]
    if unused:
        yield f"The fit left out {_listed(unused)}."


def _estimation(fit: Fit) -> Iterator[str]:
    diagnostics = fit.result["diagnostics"]
    if fit.settings["robust"]:
        yield from _robust(fit)
    else:
        yield ESTIMATORS[fit.method]
    if fit.method == "panel" and "placements" in fit.answers:
        yield "Other states took their weights from where panellists placed them among those."
    if fit.method == "eq5d":
        value_set = fit.settings.get("value_set") or DEFAULT_VALUE_SET
        named = f"value set {value_set}" if isinstance(value_set, str) else "study's own value set"
        yield f"Utilities came from the {named}."
    if mapping := diagnostics.get("eq5d_mapping"):
        yield _curve(mapping, "mean utility", len(mapping["anchors"]))
        falling = ", and made to fall throughout" if mapping["made_monotone"] else ""
        yield f"It was also given a fixed point at each end of the utility scale{falling}."
    if fit.method == "loess" and (anchoring := diagnostics.get("anchoring")):
        yield _curve(anchoring, "score", anchoring["anchors"])
    if (diagnostics.get("pairs") or {}).get("penalised"):
        yield "The probit was penalised, because the answers alone left some scores unbounded."
    rows = fit.result["weights"]
    if fit.method != "scores":
        weighed = sum(row["weight"] is not None for row in rows)
        yield f"This gave weights for {weighed:,} of {counted(len(rows), 'state')}."


def _robust(fit: Fit) -> Iterator[str]:
    yield _PROBIT if fit.method == "phe" else ESTIMATORS[fit.method]
    yield ROBUST_PAIRS
    yield f"The estimated share of inattentive respondents was {fit.inattentive}."
    if fit.method != "phe":
        return
    kinds = fit.result["diagnostics"].get("phe_mixture")
    if not kinds:
        yield "The population health equivalence answers could not anchor the scores."
        return
    yield ROBUST_PHE
    shares = _listed(percent(kinds[kind], 1) for kind in ("attentive", "random", "always_deaths"))
    yield f"The estimated shares of the three kinds were {shares}."
    if not kinds["identified"]:
        yield f"This mixture was not identified, as {kinds['reason']}: the weights are unreliable."


def _curve(stored: Mapping[str, Any], scale: str, anchors: int) -> str:
    curve = "loess curve" if stored["curve"] == "loess" else "straight line"
    source = REFERENCES.get(stored["reference"], "the study's own reference weights")
    return (
        f"Weights were read from a {curve} of logit weight on {scale}, fitted to "
        f"{counted(anchors, 'anchor state')} of known weight ({source})."
    )


def _intervals(fit: Fit) -> Iterator[str]:
    bounds, made = ("lower", "score_lower"), fit.result["diagnostics"].get("intervals")
    if not made or all(row.get(bound) is None for row in fit.result["weights"] for bound in bounds):
        yield "No uncertainty intervals are reported."
        return
    if made["kind"] == MONTE_CARLO:
        how = f"{made['samples']:,} Monte Carlo samples from {made['replicates']:,} curves"
    else:
        how = f"{made['replicates']:,} bootstrap resamples of respondents"
    how += f", of which {made['failed']:,} could not be fitted" if made["failed"] else ""
    yield f"The 95% uncertainty intervals are percentiles of {how} (seed {fit.seed})."


def _own(fit: Fit) -> int:
    """How many of those analysed answered this study's own questionnaire."""
    return total(fit.account["samples"], "analysed") - total(fit.account["samples"], "imported")


def _day(iso: str) -> str:
    day = date.fromisoformat(iso)
    return f"{day.day} {day:%B %Y}"


def _listed(items: Iterable[str]) -> str:
    words = list(items)
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)
