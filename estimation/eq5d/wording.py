"""Plain words for five dimensions by five levels. They are model-written, and not EuroQol's.

No sentence says "I" or "this person", so each serves both as an answer and in a description.
The words that tell levels apart are **bold** in an answer, and plain in a description.
"""

from typing import NamedTuple


class Dimension(NamedTuple):
    key: str  # its column in answer files
    title: str
    levels: tuple[str, str, str, str, str]  # from level 1, the best


DIMENSIONS = (
    Dimension(
        "mobility",
        "Getting around",
        (
            "Getting around on foot is **easy**.",
            "Getting around on foot is **a little hard**.",
            "Getting around on foot is **fairly hard**.",
            "Getting around on foot is **very hard**.",
            "Getting around on foot is **impossible**.",
        ),
    ),
    Dimension(
        "self_care",
        "Personal care",
        (
            "Bathing and putting on clothes are **easy**.",
            "Bathing and putting on clothes are **a little hard**.",
            "Bathing and putting on clothes are **fairly hard**.",
            "Bathing and putting on clothes are **very hard**.",
            "Bathing and putting on clothes are **impossible without help**.",
        ),
    ),
    Dimension(
        "activities",
        "Daily life",
        (
            "Work, chores and pastimes are **easy**.",
            "Work, chores and pastimes are **a little hard**.",
            "Work, chores and pastimes are **fairly hard**.",
            "Work, chores and pastimes are **very hard**.",
            "Work, chores and pastimes are **impossible**.",
        ),
    ),
    Dimension(
        "pain",
        "How the body feels",
        (
            "The body **does not** hurt or feel unwell.",
            "The body hurts or feels unwell **a little**.",
            "The body hurts or feels unwell **a fair amount**.",
            "The body hurts or feels unwell **a great deal**.",
            "The body hurts or feels unwell **almost beyond bearing**.",
        ),
    ),
    Dimension(
        "anxiety",
        "Worry and mood",
        (
            "There is **no** worry or low mood.",
            "There is **a little** worry or low mood.",
            "There is **a fair amount** of worry or low mood.",
            "There is **a great deal** of worry or low mood.",
            "Worry or low mood is **overwhelming**.",
        ),
    ),
)

TITLES = [dimension.title for dimension in DIMENSIONS]
SENTENCES = [sentence for dimension in DIMENSIONS for sentence in dimension.levels]
