"""Simulated respondents: true weights in, answers out, through the real allocation."""

from collections.abc import Mapping, Sequence
from math import exp, log
from random import Random
from typing import Any

from django.db import transaction
from django.utils import timezone

from estimation.answers.tables import DEAD, FULL_HEALTH, StateInfo
from estimation.errors import InputError
from estimation.simulation import Person, Population
from surveyapp.fieldwork.adapting import adapter
from surveyapp.fieldwork.allocation import deal, open_ledger, questions_of
from surveyapp.fieldwork.answering import answer_columns
from surveyapp.fieldwork.bulk import insert_answers, refresh_statistics
from surveyapp.fieldwork.dealer import Dealer, add_holds
from surveyapp.fieldwork.experts.simulation import MAX_PANELLISTS, Panels
from surveyapp.fieldwork.models import Respondent, Source, Status
from surveyapp.fieldwork.quality import Given, find_flags, replace_flags
from surveyapp.fieldwork.questions.base import Item
from surveyapp.studies.audit import record
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.protocol import DECLINED, BackgroundQuestion, Protocol
from surveyapp.studies.readiness import design_problems
from surveyapp.studies.states import known_weights, state_infos

MAX_RESPONDENTS = 1_000_000
BATCH = 500  # small enough that live respondents never wait long for SQLite's write lock
MEDIAN_SECONDS = 14


def simulate(
    study: Study,
    respondents: int,
    seed: int = 1,
    truth: Mapping[str, float] | None = None,
    careless: float = 0,
) -> list[str]:
    """Add people who finish, spread over the samples. Returns notes on what was assumed."""
    meets = any(block.type == "meeting" for block in study.protocol.versions[0].blocks)
    most = MAX_PANELLISTS if meets else MAX_RESPONDENTS
    if not 1 <= respondents <= most:
        raise InputError(f"The number of respondents must be from 1 to {most:,}.")
    if problems := design_problems(study):
        raise InputError(f"{study.slug} cannot be simulated. " + " ".join(problems))
    weights, notes = (
        (dict(truth), []) if truth is not None else assumed_weights(study, state_infos(study))
    )
    codes = study.respondents.filter(code__regex=r"^simulated-[0-9]{1,9}$").values_list("code")
    already = max((int(code.partition("-")[2]) for (code,) in codes), default=0)
    # A second run with the same seed adds new people, not copies of the first.
    rng = Random(f"{seed}/{already}")
    crowd = _Crowd(study, Population(weights, rng, careless=careless), rng)
    kinds = {kind for v in study.protocol.versions for block in v.blocks for kind in block.gives}
    if careless and kinds - {"pairs", "phe"}:
        notes.append("Careless people answer at random only in pairs and PHE questions.")
    samples = list(study.samples.all())
    everyone = range(already + 1, already + respondents + 1)
    if meets:
        crowd.add_panellists(samples, everyone)
        first, *others = study.protocol.versions
        if others or first.blocks[0].type != "meeting":
            notes.append("Only the first version's meeting and written rounds were simulated.")
    else:
        for index, sample in enumerate(samples):
            numbers = everyone[index :: len(samples)]
            for start in range(0, len(numbers), BATCH):
                crowd.add(sample, numbers[start : start + BATCH])
    refresh_statistics()
    record(study, f"Added simulated respondents: {respondents:,}.")
    return notes


def assumed_weights(
    study: Study, states: Sequence[StateInfo]
) -> tuple[dict[str, float], list[str]]:
    """Each state's reference weight, else its original's, else one made up from its key."""
    weights = {FULL_HEALTH: 0.0, DEAD: 1.0} | known_weights(study, states)
    invented = [s.key for s in states if s.key not in weights and not s.variant_of]
    for key in invented:
        weights[key] = exp(Random(key).uniform(log(0.005), log(0.75)))
    note = f"{len(invented)} states have no reference weight, so their true weights were made up."
    return {
        state.key: weights.get(state.key, weights[state.variant_of or state.key])
        for state in states
    }, [note] if invented else []


class _Crowd:
    def __init__(self, study: Study, population: Population, rng: Random) -> None:
        self.study, self.population, self.rng = study, population, rng
        self.protocol = study.protocol
        self.pool, self.adapt = study.pool(), adapter(study, Source.SIMULATED)
        self.keys = {state.id: state.key for state in self.pool.states}

    def add(self, sample: Sample, numbers: range) -> None:
        with open_ledger(sample, Source.SIMULATED) as ledger:
            people, replies, flags = [], [], []
            for number in numbers:
                dealer = Dealer(self.pool, ledger.counts, self.rng, self.adapt)
                version, items = deal(self.protocol, dealer)
                people.append(self._respondent(sample, number, version, len(items)))
                replies.append(self._answer(version, items, self.population.person()))
                flags.append(find_flags([*map(Given.of, replies[-1])], self.protocol.quality))
                if self.protocol.quality.excludes(flags[-1]):
                    people[-1].status = Status.POOR_QUALITY
                    add_holds(ledger.counts, dealer.holds, -1)
            Respondent.objects.bulk_create(people)
            replace_flags({person.pk: own for person, own in zip(people, flags, strict=True)})
            self._store(people, replies)

    def add_panellists(self, samples: list[Sample], numbers: range) -> None:
        """All at once, since the panels' meetings make one scale."""
        replies = Panels(self.study, self.population).answers(len(numbers))
        version = self.protocol.versions[0].name
        people = [
            self._respondent(samples[(number - 1) % len(samples)], number, version, len(rows))
            for number, rows in zip(numbers, replies, strict=True)
        ]
        with transaction.atomic():
            Respondent.objects.bulk_create(people)
            self._store(people, replies)

    def _store(self, people: list[Respondent], replies: list[list[dict[str, Any]]]) -> None:
        insert_answers(
            [
                row | {"study_id": self.study.pk, "respondent_id": person.pk}
                for person, rows in zip(people, replies, strict=True)
                for row in rows
            ]
        )

    def _respondent(self, sample: Sample, number: int, version: str, answered: int) -> Respondent:
        return Respondent(
            study_id=self.study.pk,
            sample_id=sample.pk,
            code=f"simulated-{number}",
            source=Source.SIMULATED,
            status=Status.COMPLETED,
            version=version,
            position=answered,
            finished_at=timezone.now(),
            background={
                question.key: _background_answer(question, self.protocol, self.rng)
                for question in self.protocol.background
            },
        )

    def _answer(self, version: str, items: list[Item], person: Person) -> list[dict[str, Any]]:
        questions = questions_of(self.protocol, version)
        rows = []
        for position, first_step in enumerate(items):
            question = questions[first_step.block]
            item: Item | None = first_step
            while item is not None:
                keys = [self.keys[state] for state in item.states]
                reply = question.read(item, question.simulate(item, keys, person))
                seconds = round(self.rng.lognormvariate(log(MEDIAN_SECONDS), 0.5), 2)
                rows.append(answer_columns(question, item, reply, position) | {"seconds": seconds})
                item = reply.then
        return rows


def _background_answer(question: BackgroundQuestion, protocol: Protocol, rng: Random) -> Any:
    if question.type == "number":
        if question.key == "age":
            youngest = 18 if protocol.min_age is None else protocol.min_age
            return rng.randint(youngest, max(youngest, min(protocol.max_age or 80, 80)))
        return rng.randint(question.minimum, question.maximum)
    if question.type == "text":
        return DECLINED
    code = rng.choice(question.options).code
    return [code] if question.type == "multiple" else code
