"""Respondents and answers put straight into the database."""

from surveyapp.fieldwork.models import Answer, Respondent


def add_person(study, **fields):
    fields = {"status": "completed"} | fields
    return Respondent.objects.create(study=study, sample=study.samples.first(), **fields)


def add_pair(person, first="s0", second="s1", **fields):
    states = person.study.states
    return Answer.objects.create(
        study=person.study,
        respondent=person,
        position=person.answers.count() + 1,
        state=states.get(key=first),
        second_state=states.get(key=second),
        **{"question": "pair", "kind": "pairs", "choice": "a", "framing": "chronic"} | fields,
    )


def set_analysis(study, **changes):
    analysis = study.protocol_data["analysis"] | changes
    study.protocol_data = study.protocol_data | {"analysis": analysis}
    study.save(update_fields=["protocol_data"])
