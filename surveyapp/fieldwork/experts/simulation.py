"""Simulated panellists: a meeting, a scale of their own, and the two written rounds."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from estimation.answers.tables import DEAD, FULL_HEALTH
from estimation.dutch.indicators import indicator_values
from estimation.dutch.pto import HEALTHY_PEOPLE, PTO1, PTO2, pto2_from_pto1
from estimation.simulation import Person, Population
from surveyapp.fieldwork.answering import answer_columns
from surveyapp.fieldwork.dealer import Counts, Dealer
from surveyapp.fieldwork.questions.base import Item
from surveyapp.fieldwork.questions.meeting import MeetingBlock
from surveyapp.fieldwork.questions.placement import Placement, Steps
from surveyapp.studies.models import Study

MAX_PANELLISTS = 1000
WAVERING = 0.5  # one person's spread between occasions, as a share of that between people

Row = dict[str, Any]


class Panels:
    """Reads no real meeting or scale, and stores nothing."""

    def __init__(self, study: Study, population: Population) -> None:
        self.population = population
        self.pool = study.pool()
        self.keys = {state.id: state.key for state in self.pool.states}
        self.ids = {key: state for state, key in self.keys.items()}
        self.blocks = study.protocol.versions[0].blocks
        meeting = next(block for block in self.blocks if isinstance(block, MeetingBlock))
        agenda = meeting.deal(Dealer(self.pool, {}, population.rng))
        self.indicators = [self.keys[item.states[0]] for item in agenda]

    def answers(self, members: int) -> list[list[Row]]:
        """Each member's answers, by column."""
        people = [self.population.person() for _ in range(members)]
        answers = [list(self._meeting(person)) for person in people]
        if isinstance(block := self.blocks[-1], Placement):
            steps = self._scale(answers)
            counts: Counts = {}
            for person, rows in zip(people, answers, strict=True):
                dealer = Dealer(self.pool, counts, self.population.rng)
                rows.extend(self._written(block, dealer, steps, person))
        return [[row | {"position": n} for n, row in enumerate(rows, 1)] for rows in answers]

    def _meeting(self, person: Person) -> Iterator[Row]:
        """Discussion takes a person from a first impression to their own settled value."""
        impression, rater = (self._another_time(person, self.indicators) for _ in range(2))
        for key in self.indicators:
            for number, mind in enumerate((impression, person), start=1):
                pto1 = HEALTHY_PEOPLE / (1 - mind.weight(key))
                for task, persons in ((PTO1, pto1), (PTO2, pto2_from_pto1(pto1))):
                    if math.isfinite(persons):
                        yield self._rating(key, task, persons, number)
        for key in self.indicators:
            yield self._rating(key, "vas", 100 * (1 - rater.weight(key)), 1)

    def _rating(self, key: str, task: str, value: float, number: int) -> Row:
        row = {"kind": "ratings", "question": task, "value": round(value), "round": number}
        return row | {"state_id": self.ids[key]}

    def _scale(self, answers: list[list[Row]]) -> Steps:
        ratings = [
            (member, self.keys[row["state_id"]], row["question"], row["value"], row["round"])
            for member, rows in enumerate(answers)
            for row in rows
        ]
        table = pd.DataFrame(ratings, columns=["respondent", "state", "task", "value", "round"])
        values = {FULL_HEALTH: 1.0, **indicator_values(table), DEAD: 0.0}
        return [(self.ids[key], 1 - value) for key, value in values.items()]

    def _written(self, block: Placement, dealer: Dealer, steps: Steps, person: Person) -> list[Row]:
        core = {s.id: s.key for s in self.pool.states if s.is_among(block.common_core)}
        first = block.first_round(dealer, steps, len(self.blocks) - 1)
        second = block.second_round(dealer, first, set(core)) if first else []
        later = self._another_time(person, list(core.values()))
        return [
            self._place(block, item, later if item.retest else person) for item in first + second
        ]

    def _place(self, block: Placement, item: Item, person: Person) -> Row:
        posted = block.simulate(item, [self.keys[item.states[0]]], person)
        return answer_columns(block, item, block.read(item, posted), 0)

    def _another_time(self, person: Person, keys: list[str]) -> Person:
        own = {key: person.weight(key) for key in keys}
        return Population(own, self.population.rng, self.population.sigma * WAVERING).person()
