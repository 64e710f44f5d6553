"""Whom a sample takes, how many, in which languages, and by which way in."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from surveyapp.studies.panels import Panel
from surveyapp.studies.protocol import DECLINED, Age, Column, Name, Part, Protocol

LanguageCode = Annotated[
    str, StringConstraints(pattern=r"^[a-z]{2,3}(-[a-z0-9]{2,8}){0,2}$", max_length=20)
]
Background = Mapping[str, Any]
MAX_PLACES = 10_000_000


class Group(Part):
    """People of some ages who gave certain background answers."""

    min_age: Age | None = None
    max_age: Age | None = None
    answers: dict[Column, Annotated[list[Name], Field(min_length=1)]] = {}  # any of these codes

    @model_validator(mode="after")
    def _ages_in_order(self) -> Self:
        if not self.ages:
            raise ValueError("the youngest age is above the oldest")
        return self

    @property
    def ages(self) -> range:
        return range(self.min_age or 0, 1000 if self.max_age is None else self.max_age + 1)

    @property
    def dimensions(self) -> tuple[str, ...]:
        by_age = self.min_age is not None or self.max_age is not None
        return (*(["age"] if by_age else []), *sorted(self.answers))

    @property
    def label(self) -> str:
        parts = [f"{key} {' or '.join(codes)}" for key, codes in sorted(self.answers.items())]
        if "age" in self.dimensions:
            oldest = "and over" if self.max_age is None else f"to {self.max_age}"
            parts.insert(0, f"age {self.min_age or 0} {oldest}")
        return ", ".join(parts) or "everyone"

    def includes(self, background: Background) -> bool:
        if "age" in self.dimensions and background.get("age") not in self.ages:
            return False
        for key, codes in self.answers.items():
            given = background.get(key)
            if not set(codes).intersection(given if isinstance(given, list) else [given]):
                return False
        return True

    def contains(self, other: "Group") -> bool:
        """Whether everyone in the other group is in this one too."""
        ages = self.ages.start <= other.ages.start and other.ages.stop <= self.ages.stop
        return (
            set(self.dimensions) <= set(other.dimensions)
            and ages
            and all(set(other.answers[key]) <= set(codes) for key, codes in self.answers.items())
        )

    def overlaps(self, other: "Group") -> bool:
        """For two groups on the same dimensions."""
        shared_age = max(self.ages.start, other.ages.start) < min(self.ages.stop, other.ages.stop)
        return shared_age and all(set(c) & set(other.answers[k]) for k, c in self.answers.items())

    def problems(self, protocol: Protocol, types: tuple[str, ...]) -> list[str]:
        """What this group goes by that the protocol's opening questions do not tell."""
        problems = []
        if "age" in self.dimensions and not protocol.asks_age:
            problems.append("age is not asked before the valuation questions.")
        asked = {q.key: q for q in protocol.asked("before") if q.type in types}
        for key, codes in self.answers.items():
            if key not in asked:
                problems.append(f"{key} is not a choice asked before the valuation questions.")
            elif unknown := set(codes) - {DECLINED, *(o.code for o in asked[key].options)}:
                problems.append(f"{key} has no answer {', '.join(sorted(unknown))}.")
        return problems


class Quota(Group):
    """Marginal with one dimension, crossed with more."""

    places: int = Field(ge=0, le=MAX_PLACES)


class Recruitment(Part):
    entry: Literal["open", "panel", "invitation"] = "open"
    panel: Panel | None = None
    languages: list[LanguageCode] = Field(default=["en"], min_length=1, max_length=30)
    eligible: Group = Group()  # within the protocol's ages
    target: int | None = Field(default=None, ge=1, le=MAX_PLACES)  # completes
    quotas: list[Quota] = Field(default=[], max_length=300)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.entry == "panel") != (self.panel is not None):
            raise ValueError("a panel link needs panel settings, and no other way in takes them")
        for dimensions, quotas in self.quota_sets.items():
            if not dimensions:
                raise ValueError(
                    "a quota needs an age band or an answer; for everyone, set a target"
                )
            for one, other in combinations(quotas, 2):
                if one.overlaps(other):
                    raise ValueError(f"the quotas for {one.label} and for {other.label} overlap")
        return self

    @property
    def quota_sets(self) -> dict[tuple[str, ...], list[Quota]]:
        """Quotas on the same dimensions divide the sample between them."""
        sets = defaultdict(list)
        for quota in self.quotas:
            sets[quota.dimensions].append(quota)
        return dict(sets)

    def problems(self, protocol: Protocol) -> list[str]:
        problems = self.eligible.problems(protocol, ("choice", "multiple"))
        for quota in self.quotas:
            problems += quota.problems(protocol, ("choice",))
        return list(dict.fromkeys(problems))

    def admits(self, protocol: Protocol, background: Background) -> bool:
        by_protocol = Group(min_age=protocol.min_age, max_age=protocol.max_age)
        return by_protocol.includes(background) and self.eligible.includes(background)
