"""A simulated study with something for every section of the report."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from estimation.answers.tables import Answers
from estimation.published import catalogue, published_reference
from tests.estimation.studies import random_pairs


def full_study(size=30, respondents=300):
    rng = np.random.default_rng(0)
    known = published_reference("gbd2013").table["weight"]
    states = list(catalogue("starter")[:size])
    states += [
        replace(s, key=f"{s.key}-2", name=f"{s.name}, reworded", variant_of=s.key, series="")
        for s in states[:3]
    ]
    truth = {s.key: expit(logit(known[s.variant_of or s.key]) + rng.normal(0, 0.4)) for s in states}

    pairs = random_pairs(truth, respondents)
    again = pairs.drop_duplicates("respondent").assign(retest=True)
    again.loc[rng.random(len(again)) < 0.4, "healthier"] = "a"
    pairs = pd.concat([pairs, again], ignore_index=True)
    person = pairs["respondent"].astype(int)
    pairs["framing"] = np.where(person % 2, "chronic", "temporary")
    pairs["country"] = np.array(["Hungary", "Italy", "Sweden"])[person % 3]

    asked = rng.choice(list(truth)[:: max(1, size // 20)], respondents * 4)
    cases = rng.choice([1500, 2000, 3000, 5000, 10000], len(asked))
    felt = expit(rng.normal(logit([truth[key] for key in asked]), 1.5))
    phe = pd.DataFrame(
        {
            "respondent": np.arange(respondents).repeat(4).astype(str),
            "state": asked,
            "cases": cases,
            "chosen": np.where(felt > 1000 / cases, "cases", "deaths"),
            "deaths": 1000,
        }
    )
    return Answers({"pairs": pairs, "phe": phe}, tuple(states))
