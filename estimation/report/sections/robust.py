"""What a robust fit found out about the respondents."""

from estimation.charts.shares import by_tenths
from estimation.report.numbers import count, percent
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, explained


def attention(check: Json, results: Results) -> Content:
    tenths = check["by_tenth"]
    facts = [
        Fact("Inattentive", percent(check["inattentive"], 1)),
        Fact("95% interval", f"{percent(check['lower'], 1)} to {percent(check['upper'], 1)}"),
        Fact("People probably inattentive", count(sum(tenths[:5]))),
    ]
    chart = Chart(
        "attention",
        "Respondents by their probability of being attentive",
        lambda: by_tenths({"": tenths}, "Probability of being attentive", "Respondents"),
    )
    return explained(check, facts, [chart])


def phe_mixture(kinds: Json, results: Results) -> Content:
    verdict = (
        "The answers tell these kinds apart, and the scale rests on the attentive."
        if kinds["identified"]
        else f"The answers cannot tell these kinds apart, as {kinds['reason']}. "
        "Neither these shares nor the weights are reliable."
    )
    return Content(
        "Kinds of PHE respondent",
        "The robust fit assumes three kinds of respondent to the population health equivalence "
        f"(PHE) questions. {verdict}",
        facts=[
            Fact("Attentive", percent(kinds["attentive"], 1)),
            Fact("Answer at random", percent(kinds["random"], 1)),
            Fact("Always prevent deaths", percent(kinds["always_deaths"], 1)),
            Fact("Identified", "Yes" if kinds["identified"] else "No"),
        ],
        concern=not kinds["identified"],
    )


ATTENTION = Section("attention", attention)
PHE_MIXTURE = Section("phe_mixture", phe_mixture)
