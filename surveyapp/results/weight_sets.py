"""Any set of weights by one name: REFERENCE, STUDY, STUDY/fits/ID or STUDY/releases/VERSION."""

import re
from dataclasses import dataclass

import pandas as pd
from django.contrib.auth.models import AnonymousUser, User
from django.db.models import Q, QuerySet

from estimation.errors import InputError
from estimation.published import REFERENCES, published_reference
from surveyapp.results.latest import latest_fit
from surveyapp.results.models import Fit, Release
from surveyapp.results.releases import VERSION
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS

_PUBLISHED = "references/"
_NAME = re.compile(rf"([\w-]{{1,50}})(?:/fits/([0-9]{{1,18}})|/releases/({VERSION}))?", re.ASCII)


class NoSuchWeights(InputError):
    """They may exist, for someone else."""


@dataclass(frozen=True)
class WeightSet:
    name: str  # always means these same figures, unlike a study's bare name
    table: pd.DataFrame  # indexed by state: weight, lower, upper
    fit: Fit | None = None

    @property
    def simulated(self) -> bool:
        return bool(self.fit and self.fit.simulated)


def readable_studies(user: User | AnonymousUser) -> QuerySet[Study]:
    """Those whose results this user may read."""
    if user.is_superuser:
        return Study.objects.all()
    if not user.is_authenticated:
        return Study.objects.none()
    return Study.objects.filter(memberships__user=user, memberships__role__in=RESULT_READERS)


def visible_releases(user: User | AnonymousUser) -> QuerySet[Release]:
    published = ~Q(access=Release.Access.TEAM)
    return Release.objects.filter(published | Q(study__in=readable_studies(user)))


def name_of_reference(user: User | AnonymousUser, reference: str) -> str:
    """Its bare name, unless one of this user's studies has that name too."""
    return _PUBLISHED * readable_studies(user).filter(slug=reference).exists() + reference


def find_weights(user: User | AnonymousUser, name: str) -> WeightSet:
    if (published := name.removeprefix(_PUBLISHED)) in REFERENCES:
        if name == published and name_of_reference(user, name) != name:
            raise InputError(
                f"{name} is both a published reference and one of your studies. Write "
                f"{_PUBLISHED}{name}, or name a fit or release of the study."
            )
        return WeightSet(name, published_reference(published).table)
    if not (match := _NAME.fullmatch(name)):
        raise InputError(
            f"Name the weights as one of {', '.join(REFERENCES)}, or as STUDY, STUDY/fits/ID or "
            "STUDY/releases/VERSION."
        )
    slug, number, version = match.groups()
    fit = None
    if version:
        release = visible_releases(user).filter(study__slug=slug, version=version).first()
        fit = release.fit if release else None
    elif study := readable_studies(user).filter(slug=slug).first():
        good = study.fits.filter(status=Fit.Status.DONE)
        fit = good.filter(pk=number).first() if number else latest_fit(study)
        name = f"{slug}/fits/{fit.pk}" if fit else name
    if fit is None:
        raise NoSuchWeights(f"There are no weights at {name}, or none that you may see.")
    return WeightSet(name, fit.weights_table().set_index("state"), fit)


def cautions_about(*sets: WeightSet) -> list[str]:
    return [f"{each.name} comes from simulated answers." for each in sets if each.simulated]
