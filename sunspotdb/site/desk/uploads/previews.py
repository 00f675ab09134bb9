"""What a preview shows of each file. It is kept as JSON until the sender decides."""

import hashlib
import json
from dataclasses import asdict, dataclass, field, replace
from typing import Any

Options = dict[str, Any]
"""Fields of `ImportOptions`."""


@dataclass(frozen=True)
class Choice:
    """How one file is to be read."""

    options: Options = field(default_factory=dict)
    remembered: list[str] = field(default_factory=list)
    """The options that come from an earlier file, and that nobody has touched since."""
    replace: bool = False
    suggested_observer: str | None = None
    """Of an earlier file that was laid out alike, but named otherwise."""


@dataclass(frozen=True)
class FilePreview:
    source: str
    layout: str | None
    choice: Choice
    format: str | None
    counts: dict[str, int]
    refused: str | None
    answers: list[dict[str, Any]]
    """Each an `Answer`."""
    reading: list[str]
    proved: Options
    tally: list[tuple[str, str, int]]
    """How many findings there are of each severity and kind."""
    replaced: list[int]
    effect: str
    """Equal whenever importing the file does the same."""
    details: dict[str, Any] | None
    """The grid, the findings that it has no place for, and the first changes. Only so many files have them."""
    import_id: int | None = None

    @classmethod
    def from_json(cls, kept: dict[str, Any]) -> "FilePreview":
        return replace(cls(**kept), choice=Choice(**kept["choice"]))

    @property
    def needs_a_look(self) -> bool:
        return bool(self.refused) or any(severity != "note" for severity, _, _ in self.tally)

    def asks_the_same_as(self, other: "FilePreview") -> bool:
        return self.is_laid_out_like(other) and self._offered() == other._offered()

    def is_laid_out_like(self, other: "FilePreview") -> bool:
        return self.layout is not None and self.layout == other.layout

    def _offered(self) -> list[Options]:
        return [answer["options"] for answer in self.answers]


def seal(files: list[FilePreview]) -> str:
    """Names what a preview promises, so that an import can be held to it."""
    return digest([(file.source, asdict(file.choice), file.effect) for file in files])


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:32]
