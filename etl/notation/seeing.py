"""Scales of seeing: how a source grades it, and how its grades map onto our quality of 1 to 5."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from etl.notation.values import is_blank, normalised, number
from etl.notation.vocabulary import ranked, words_of
from etl.wording.reading.cells import CellProblems, Seeing
from store import names
from store.errors import SunspotError
from store.sayings import Saying

LETTERS = "E=5,G=4,F=3,P=2"
"""The AAVSO's excellent, good, fair and poor."""
ANTONIADI = "5..1"
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5}
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d+ ?(?:,|\.\.|$))")  # As in P=1,5,G=4, but not in 1=5,2=4.
# The ends of a scale: `1-5`, `1..10`, `1 bis 4`.
_RANGE = re.compile(r"\b(\d) ?(?:-|–|\.\.+|…|~|to|bis|az) ?(\d\d?)\b")


@dataclass(frozen=True)
class QualityScale:
    """A source's seeing scale: numbers from `worst` to `best`, or named grades. Ours runs from 1 to 5."""

    worst: float = 1
    best: float = 5
    grades: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def parse(cls, text: str | None) -> "QualityScale":
        """`5..1` gives the worst and the best number; `P=2,G=4` gives each grade its place on our scale."""
        if not text:
            return cls()
        text = _DECIMAL_COMMA.sub(".", text)
        try:
            if "=" in text:
                grades = {normalised(name): float(q) for name, q in (grade.split("=") for grade in text.split(","))}
                if all(1 <= quality <= 5 for quality in grades.values()):
                    return cls(grades=grades)
            else:
                worst, best = map(float, text.split(".."))
                if 0 < abs(best - worst) < 1e6:
                    return cls(worst, best)
        except ValueError:
            pass
        raise SunspotError(Seeing.BAD_SCALE())

    @property
    def said(self) -> Saying:
        if self.grades:
            grades = [Seeing.GRADE(grade=grade.upper(), quality=quality) for grade, quality in self.grades.items()]
            return Seeing.GRADES(grades=grades)
        return Seeing.RANGE(worst=self.worst, best=self.best)

    def __str__(self) -> str:
        return self.said

    def quality(self, text: str) -> float | None:
        """A cell's grade on our scale. None for a blank, and for a 0 that is off the source's scale."""
        if normalised(text) in self.grades:
            return self.grades[normalised(text)]
        if is_blank(text):
            return None
        if self.grades:
            raise ValueError(CellProblems.NOT_A_GRADE(grades=[grade.upper() for grade in self.grades]))
        value = roman(text) or number(text) or 0
        position = (value - self.worst) / (self.best - self.worst)
        if 0 <= position <= 1:
            return round(1 + 4 * position, 3)
        if value == 0:
            return None
        raise ValueError(CellProblems.OFF_THE_SCALE(worst=self.worst, best=self.best))


def roman(text: str) -> float | None:
    """The number of a grade from I to V. Of two, as in II-III, the middle counts."""
    grades = [_ROMAN.get(part.strip(" ."), 0) for part in re.split("[-–/]", normalised(text))]
    return sum(grades) / len(grades) if all(grades) and len(grades) < 3 else None


def names_an_end(legend: str) -> bool:
    """Whether a legend says which way its scale runs, as `1 = good` and `Antoniadi` do. `I-V` does not."""
    return any(word in ("antoniadi", "pickering", *ranked("good"), *ranked("poor")) for word in words_of(legend))


def scales_in(legend: str) -> list[str]:
    """The scales, as `worst..best`, that fit a legend such as `1 = excellent, 4 = poor`. Empty if it describes none."""
    text = names.unaccented(legend)
    if "antoniadi" in text:
        return [ANTONIADI]
    if "pickering" in text:
        return ["1..10"]
    text = re.sub(r"\b(i{1,3}|iv|v)\b(?= ?([=:)–-]|$))", lambda found: str(_ROMAN[found[1]]), text)
    good, poor = _graded(text, "good"), _graded(text, "poor")
    ends = [int(end) for end in found.groups()] if (found := _RANGE.search(text)) else []
    numbers = sorted({*good, *poor, *ends})
    if not numbers:
        return []
    low, high = min(numbers[0], 1), numbers[-1]
    tops = [high] if high > low else [5, 4, 3]
    if not (good or poor):
        return [f"{low}..{high}"] if (low, high) == (1, 5) else [f"{low}..{high}", f"{high}..{low}"]
    rising = min(good) > min(poor) if good and poor else (min(good) > low if good else min(poor) == low)
    return [f"{low}..{top}" if rising else f"{top}..{low}" for top in tops]


def _graded(text: str, end: str) -> list[int]:
    """The grades that a legend calls good, or poor, as `end` says.

    The words all follow their numbers, or all come before.
    """
    pieces = re.split(r"(\d+)", _RANGE.sub(" ", text) if len(re.findall(r"\d+", text)) > 2 else text)
    words_come_first = any(word in ranked("good") or word in ranked("poor") for word in words_of(pieces[0]))
    labels = pieces[:-1:2] if words_come_first else pieces[2::2]
    return [
        int(grade)
        for grade, label in zip(pieces[1::2], labels, strict=True)
        if len(grade) < 3 and any(word in ranked(end) for word in words_of(label))
    ]
