"""What a column means, for a codebook and for the labels of Stata and SPSS."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Variable:
    label: str
    type: str = "text"  # text, number, integer, choice, multiple choice or boolean
    codes: Mapping[str, str] = field(default_factory=dict)  # meanings, by what a CSV cell holds

    def numbers(self) -> dict[str, int]:
        """How Stata and SPSS store each code. Empty where they store the text."""
        if self.type == "integer":
            return {code: int(code) for code in self.codes}
        start = {"choice": 1, "boolean": 0}.get(self.type)
        return {} if start is None else {code: n for n, code in enumerate(self.codes, start)}

    def value_labels(self) -> dict[int, str]:
        """The reader takes a label for the text of its cell, so only numbers can show a meaning."""
        return {
            number: self.codes[code] if self.type == "integer" else code
            for code, number in self.numbers().items()
        }


Variables = Mapping[str, Variable]  # by column
