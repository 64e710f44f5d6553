"""IHME's combined rows, from its rows for single states. Matched by name, never by figure."""

import re

import pandas as pd

from estimation.yld import Cases, years_lived_with_disability

FIGURES = ["weight", "lower", "upper"]
JOINTS = {"and", "with", "plus"}
# How the combined rows shorten the single states' names.
SPELLINGS = {
    r" ?/ ?mental retardation": "",
    r"intellectual functioning": "intellectual disability",
    r"servere": "severe",
    r"(urinary )?incontinence": "urinary incontinence",
    r"abdominal pain": "abdominopelvic problem",
    r"(copd and other )?(chronic )?respiratory problems": "copd",
    r"impairments": "impairment",
}


def words(name):
    name = name.lower()
    for pattern, spelling in SPELLINGS.items():
        name = re.sub(pattern, spelling, name)
    return [word for word in re.findall(r"[a-z0-9]+", name) if word not in JOINTS]


def readings(name, singles):
    """Every way to cut the words into runs that each name a single state, in any word order."""
    if not name:
        yield []
    for end in range(1, len(name) + 1):
        if (key := " ".join(sorted(name[:end]))) in singles:
            yield from ([key, *rest] for rest in readings(name[end:], singles))


def test_combined_weights_and_intervals_agree_with_ihme(shared):
    table = pd.read_csv(next((shared / "cases/ihme").glob("*2021*.csv")), encoding="latin-1")
    table.columns = ["sequela", "name", "description", *FIGURES]
    table = table.dropna()
    combined = table["description"].str.contains("combined DW")
    singles = table[~combined & (table["description"].str.len() > 30)]
    singles = singles.groupby([" ".join(sorted(words(n))) for n in singles["name"]])[FIGURES]
    singles = singles.median()
    theirs = table[combined].drop_duplicates(["name", *FIGURES])
    found = [list(readings(words(name), singles.index)) for name in theirs["name"]]
    matched = [len(ways) == 1 and len(ways[0]) > 1 for ways in found]
    cases = [Cases("+".join(ways[0]), 1) for ways, ok in zip(found, matched, strict=True) if ok]
    ours = years_lived_with_disability(cases, singles).rows
    theirs = theirs[matched].reset_index()

    error = (ours[FIGURES] - theirs[FIGURES]).abs()
    same = error["weight"] < 0.01
    width = (ours["upper"] - ours["lower"]) / (theirs["upper"] - theirs["lower"])
    print(f"\n{len(cases)} of {len(found)} matched; {same.sum()} weights within 0.01")
    print(error.median(), error[same].max(), width[same].describe(), sep="\n")
    print(theirs[~same].assign(ours=ours["weight"])[["name", "weight", "ours"]].to_string())
    assert len(cases) >= 200
    assert same.mean() > 0.9  # a few rows have figures that do not fit their names
    assert error[["lower", "upper"]].median().max() < 0.01
    assert width[same].between(0.95, 1.2).all()
