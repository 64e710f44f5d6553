"""Freezing a fit under a version, and choosing who may see it."""

import json
import re
from importlib import metadata

import pandas as pd
from django.db import IntegrityError, transaction
from django.template.loader import render_to_string
from django.utils import timezone

from estimation.answers.tables import Answers
from estimation.answers.writing import csv_text, states_table
from estimation.bundle import Inputs, de_identified, reproduction
from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.result import plain
from estimation.settings import Settings
from surveyapp.results.analysis import estimation_inputs
from surveyapp.results.answers import read_again
from surveyapp.results.fit_input import input_digest
from surveyapp.results.flags import left_out_notes
from surveyapp.results.models import Bundle, Fit, Release
from surveyapp.studies.audit import record
from surveyapp.studies.models import Study

VERSION = r"[A-Za-z0-9][A-Za-z0-9._-]{0,39}"
VERSION_RULE = "Use up to 40 letters, digits, dots, hyphens and underscores, such as 1.0."
LIBRARIES = ("numpy", "scipy", "pandas", "scikit-misc")
MAX_AUTHORS, MAX_NOTE = 500, 5000


def release_fit(fit: Fit, version: str, authors: str = "", note: str = "") -> Release:
    """Freeze a good fit with the very answers that it read. It starts as the team's alone."""
    study = fit.study
    taken = InputError(f"The study already has a release {version}, and a release never changes.")
    if not re.fullmatch(VERSION, version):
        raise InputError(f"That cannot be a version. {VERSION_RULE}")
    if study.releases.filter(version__iexact=version).exists():
        raise taken
    if fit.status != Fit.Status.DONE:
        raise InputError(f"Fit {fit.pk} has no results, so it cannot be released.")
    answers, settings = estimation_inputs(fit, read_again(study, bytes(fit.answer_ids)))
    if input_digest(answers, settings) != fit.input_digest:
        raise InputError(
            f"Fit {fit.pk} can no longer be reproduced: since it was made, someone has withdrawn, "
            "or the states or groups have changed. Refit, and release the new fit."
        )
    value_set = fit.settings.get("value_set")
    inputs = reproduction(answers, settings, value_set if isinstance(value_set, dict) else None)
    release = Release(
        study=study,
        fit=fit,
        version=version,
        title=study.title,
        authors=" ".join(authors.split()),
        note=note,
        result=_anonymous_result(fit, answers, settings),
        states=_rows(states_table(answers.states)),
        protocol=study.protocol_data,
        command=inputs.command,
        input_hash=inputs.hash,
        created_at=timezone.now(),
    )
    release.citation = _citation(release)
    archive = _archive(release, inputs)
    try:
        with transaction.atomic():
            Study.objects.select_for_update(no_key=True).get(pk=study.pk)  # holds off thinning
            if not study.fits.filter(pk=fit.pk).exists():
                raise InputError(f"Fit {fit.pk} has just been thinned out. Release a newer one.")
            release.save()
            Bundle.objects.create(release=release, archive=archive)
            record(study, f"Released fit {fit.pk} as version {version}.")
    except IntegrityError:
        raise taken from None
    return release


def set_access(release: Release, access: str) -> None:
    if access not in Release.Access.values:
        raise InputError(f"Access must be one of {', '.join(Release.Access.values)}.")
    if access != Release.Access.TEAM:
        _require_nameless_groups(release)
    if access != release.access:
        release.access = access
        release.save(update_fields=["access"])
        audience = Release.Access(access).label.lower()
        record(release.study, f"Set release {release.version} to be seen by {audience}.")


def _anonymous_result(fit: Fit, answers: Answers, settings: Settings) -> object:
    """Method panel names its panellists, so it is run again with the bundle's numbers for them."""
    if fit.method != "panel":
        return fit.result
    notes = left_out_notes(fit.left_out)
    renumbered = Answers(de_identified(answers, settings), answers.states, notes)
    return estimate(renumbered, settings).as_json()


def _require_nameless_groups(release: Release) -> None:
    typed = [each["key"] for each in release.protocol["background"] if each["type"] == "text"]
    if (by := release.fit.settings["by"]) in ("interviewer", *typed):
        raise InputError(
            f"This release is grouped by {by}, which may name people, so it cannot be published. "
            "Group by something else under Results > Settings, and release the next fit."
        )


def _rows(table: pd.DataFrame) -> object:
    return plain(table.astype(object).where(table.notna(), None))


def _citation(release: Release) -> str:
    simulated = " from simulated answers" if release.fit.simulated else ""
    title = f"{release.title.rstrip('.')}: disability weights{simulated}"
    year = f"({release.created_at:%Y})"
    start = f"{release.authors} {year}. {title}," if release.authors else f"{title} {year},"
    return (
        f"{start} version {release.version} [data set]. Estimated with healthweights "
        f"{release.fit.software_version}, method {release.fit.method}. "
        f"Input SHA-256 {release.input_hash[:16]}."
    )


def _archive(release: Release, inputs: Inputs) -> bytes:
    about = {
        "version": release.version,
        "citation": release.citation,
        "input_hash": release.input_hash,
        "command": release.command,
        "provenance": release.fit.provenance(),
        "libraries": {name: metadata.version(name) for name in LIBRARIES},
        "protocol": release.protocol,
    }
    return inputs.zipped(
        {
            "README.txt": render_to_string("bundle_readme.txt", {"release": release}),
            "released-weights.csv": csv_text(release.fit.weights_table()),
            "release.json": json.dumps(about, indent=2) + "\n",
        }
    )
