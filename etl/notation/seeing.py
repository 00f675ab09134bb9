"""Seeing scales: a source's, and its place on ours."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from etl.notation.values import is_blank, number, plain
from etl.notation.vocabulary import ranked, words_of
from store import names
from store.errors import SunspotError

LETTERS = "E=5,G=4,F=3,P=2"
"""The AAVSO's excellent, good, fair and poor."""
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5}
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
        try:
            if "=" in text:
                grades = {plain(name): float(q) for name, q in (grade.split("=") for grade in text.split(","))}
                if all(1 <= quality <= 5 for quality in grades.values()):
                    return cls(grades=grades)
            else:
                worst, best = map(float, text.split(".."))
                if 0 < abs(best - worst) < 1e6:
                    return cls(worst, best)
        except ValueError:
            pass
        raise SunspotError("--quality-scale must be WORST..BEST, like 5..1, or grades from 1 to 5, like P=2,G=4.")

    def __str__(self) -> str:
        if self.grades:
            return ", ".join(f"{grade.upper()} is {quality:g}" for grade, quality in self.grades.items())
        return f"from {self.worst:g} (worst) to {self.best:g} (best)"

    def quality(self, text: str) -> float | None:
        if plain(text) in self.grades:
            return self.grades[plain(text)]
        if is_blank(text):
            return None
        if self.grades:
            raise ValueError(f"is not one of {', '.join(self.grades).upper()}")
        value = _ROMAN.get(plain(text)) or number(text) or 0
        position = (value - self.worst) / (self.best - self.worst)
        if 0 <= position <= 1:
            return round(1 + 4 * position, 3)
        if value == 0:
            return None
        raise ValueError(f"is outside the scale from {self.worst:g} to {self.best:g}")


def scales_in(legend: str) -> list[str]:
    """The scales that fit words such as `1 = excellent, 4 = poor`. None fits where they say nothing."""
    text = names.unaccented(legend)
    if "antoniadi" in text:
        return ["5..1"]
    if "pickering" in text:
        return ["1..10"]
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
    """The numbers that are said to be good, or to be poor. Their words all follow them, or all come before."""
    pieces = re.split(r"(\d+)", _RANGE.sub(" ", text) if len(re.findall(r"\d+", text)) > 2 else text)
    words_come_first = any(word in ranked("good") or word in ranked("poor") for word in words_of(pieces[0]))
    labels = pieces[:-1:2] if words_come_first else pieces[2::2]
    return [
        int(grade)
        for grade, label in zip(pieces[1::2], labels, strict=True)
        if len(grade) < 3 and any(word in ranked(end) for word in words_of(label))
    ]
