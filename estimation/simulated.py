"""Simulated answers are never passed off as real ones, nor pooled with them."""

from dataclasses import replace

import numpy as np

from estimation.answers.tables import Answers

SIMULATED_WARNING = (
    "These answers are simulated: no real person gave them. "
    "Do not report weights from them as findings."
)


def keep_simulated_apart(answers: Answers) -> Answers:
    """Go by the `source` column that a study's export carries."""
    marked = {
        kind: (table["source"] == "simulated").to_numpy(dtype=bool)
        if "source" in table
        else np.zeros(len(table), dtype=bool)
        for kind, table in answers.tables.items()
    }
    simulated = sum(int(rows.sum()) for rows in marked.values())
    if not simulated or SIMULATED_WARNING in answers.notes:
        return answers
    if all(rows.all() for rows in marked.values()):
        return replace(answers, notes=[SIMULATED_WARNING, *answers.notes])
    return replace(
        answers,
        tables={kind: table[~marked[kind]] for kind, table in answers.tables.items()},
        notes=[
            *answers.notes,
            f"Answers marked simulated ({simulated:,}) are left out, because there are real ones.",
        ],
    )
