import hashlib
import io
import shlex
import zipfile
from datetime import timedelta

import pandas as pd
import pytest
from django.utils import timezone

from estimation.cli import main
from estimation.errors import InputError
from surveyapp.fieldwork.models import Source
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.models import Draws
from surveyapp.results.refit import fit_now
from surveyapp.results.rehearsal import end_rehearsal
from surveyapp.results.releases import release_fit, set_access
from surveyapp.results.thinning import thin
from surveyapp.studies.creation import create_study
from surveyapp.studies.protocol_files import parse_protocol
from tests.support.fits import bad_fit, good_fit
from tests.support.studies import make_study

pytestmark = pytest.mark.django_db

OWN_SET = {f"{code}{n}": -0.03 * n for code in ("MO", "SC", "UA", "PD", "AD") for n in (2, 3, 4, 5)}


def fitted(respondents=60, preset="europe-2015", **analysis):
    protocol = {"extends": preset, "analysis": {"draws": 20, "seed": 7} | analysis}
    if preset == "dutch-1997":
        study = create_study("pilot", parse_protocol(protocol))
    else:
        study = make_study(**protocol)
    simulate(study, respondents)
    (fit,) = fit_now(study)
    assert fit.status == "done", fit.message
    return fit


def opened(release):
    return zipfile.ZipFile(io.BytesIO(release.bundle.archive))


@pytest.mark.parametrize(
    "design",
    [
        {"methods": ["loess"], "by": "sex"},
        {"methods": ["loess"], "intervals": "monte-carlo"},
        {"methods": ["phe"], "respondents": 200},
        {"methods": ["phe"], "respondents": 200, "robust": True},
        {"methods": ["endpoints"], "preset": "korea-2016-web"},
        {"methods": ["sg"], "preset": "korea-2016-household"},
        {"methods": ["eq5d"], "preset": "eq5d-2017", "value_set": OWN_SET, "monotone": True},
        {"methods": ["panel"], "preset": "dutch-1997", "reference": "dutch1997", "respondents": 8},
    ],
    ids=lambda design: design["methods"][0],
)
def test_the_bundles_command_gives_the_released_numbers(design, tmp_path, monkeypatch):
    fit = fitted(**design)
    # Later answers, and a later exclusion, are no part of this fit.
    simulate(fit.study, 3)
    fit.study.respondents.filter(code="simulated-1").update(status="withdrawn")
    release = release_fit(fit, "1.0")
    opened(release).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("estimation.report.page.report_html", lambda *_, **__: "")  # slow to draw

    assert release.command in (tmp_path / "README.txt").read_text()
    assert main(shlex.split(release.command)[1:]) == 0
    again = (tmp_path / "results/weights.csv").read_text()
    assert again == (tmp_path / "released-weights.csv").read_text()
    draws = pd.read_csv("results/draws.csv", dtype={"state": str})
    pd.testing.assert_frame_equal(draws.set_index("state"), fit.draws_table(), check_exact=True)


def test_a_bundle_holds_no_code_or_background_and_its_hash_covers_its_files():
    release = release_fit(fitted(), "1.0", authors="The  study\ngroup")
    archive = opened(release)
    pairs = pd.read_csv(archive.open("pairs.csv"))
    assert pairs["respondent"].str.fullmatch(r"r\d{7}").all()
    assert not {"age", "sex", "education", "income", "sample", "language"} & set(pairs)
    sums = archive.read("SHA256SUMS")
    assert release.input_hash == hashlib.sha256(sums).hexdigest()
    assert f"{hashlib.sha256(archive.read('pairs.csv')).hexdigest()}  pairs.csv" in sums.decode()
    assert release.citation.startswith(f"The study group ({timezone.now().year}). pilot: ")
    assert "from simulated answers, version 1.0" in release.citation


@pytest.mark.parametrize(
    "change",
    [
        lambda study: study.respondents.first().answers.all().delete(),
        lambda study: study.states.filter(key="s3").update(reference_weight=0.5),
        lambda study: study.respondents.update(background={"sex": "male"}),
    ],
)
def test_a_fit_whose_input_has_changed_is_not_released(change):
    fit = fitted(by="sex")
    change(fit.study)
    with pytest.raises(InputError, match="can no longer be reproduced"):
        release_fit(fit, "1.0")
    assert not fit.study.releases.exists()


def test_a_release_outlives_edits_thinning_and_its_answers():
    fit = fitted()
    study, release = fit.study, release_fit(fit, "v1")
    with pytest.raises(InputError, match="already has a release V1"):
        release_fit(fit, "V1")
    with pytest.raises(TypeError, match="never changes"):
        release.save()
    study.states.update(name="Renamed")
    end_rehearsal(study)
    for _ in range(7):
        good_fit(study)
    thin(study, "loess")
    release = study.releases.get()
    assert not study.respondents.filter(source=Source.SIMULATED).exists()
    assert release.states[0]["name"] == "Disease 0"
    assert release.states[0]["description"] == "This person has trouble [s0]."
    assert release.fit.draws_table().shape == (10, 20)


def test_thinning_keeps_the_newest_and_one_a_day_then_one_a_month(study, monkeypatch):
    now = timezone.now().replace(month=6, day=20, hour=12)
    monkeypatch.setattr(timezone, "now", lambda: now)
    hours_ago = [24 * 45, 24 * 44, 24 * 15, 24 * 14, 49, 48, 9, 8, 7, 6, 5, 4, 3]
    for hours in hours_ago:
        fit = good_fit(study, respondents=hours)
        study.fits.filter(pk=fit.pk).update(finished_at=now - timedelta(hours=hours))
        Draws.objects.create(fit=fit, states=[], matrix=b"")
    for _ in range(6):
        bad_fit(study, "failed")
    other, queued = good_fit(study, "phe"), bad_fit(study, "queued")
    thin(study, "loess")
    good = study.fits.filter(method="loess", status="done")
    assert [fit.respondents for fit in good] == [3, 4, 5, 6, 7, 48, 24 * 14, 24 * 44]
    assert Draws.objects.count() == 8
    assert study.fits.filter(status="failed").count() == 5
    assert study.fits.filter(pk__in=[other.pk, queued.pk]).count() == 2


def test_a_long_history_is_thinned_where_it_is_densest(study):
    start = timezone.now()
    for minutes in [0, 5000, *range(10_000, 10_130)]:
        at = start + timedelta(minutes=minutes)
        study.snapshots.create(
            method="loess", simulated=False, respondents=minutes, finished_at=at, weights={}
        )
    thin(study, "loess")
    kept = sorted(study.snapshots.values_list("respondents", flat=True))
    assert (len(kept), kept[:3], kept[-1]) == (120, [0, 5000, 10_000], 10_129)


def test_a_release_names_neither_panellists_nor_interviewers():
    fit = fitted(8, "dutch-1997", methods=["panel"], reference="dutch1997")
    release = release_fit(fit, "1")
    assert "simulated-1" in str(fit.result)
    assert "simulated-" not in str(release.result)
    assert release.result["weights"] == fit.result["weights"]
    fit.settings["by"] = "interviewer"
    with pytest.raises(InputError, match="may name people"):
        set_access(release, "results")
