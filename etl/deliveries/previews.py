"""What a preview shows of each file. It is kept as JSON until the sender decides."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from etl.deliveries.choices import Choice, Options
from etl.findings import Kind
from store import sayings


@dataclass(frozen=True)
class FilePreview:
    source: str
    layout: str | None
    choice: Choice
    format: str | None
    counts: dict[str, int]
    refused: str | None
    answers: list[dict[str, Any]]
    """The possible answers to the importer's question, each an `Answer` as a dict."""
    reading: list[str]
    proved: Options
    tally: list[tuple[str, str, int]]
    """How many findings there are of each severity and kind."""
    replaced: list[int]
    effect: str
    """A digest of what importing the file does. It is equal whenever the outcome is."""
    details: dict[str, Any] | None
    """The grid, the findings that it has no place for, and the first changes.

    `trials.FILES_IN_DETAIL` limits who has them.
    """
    import_id: int | None = None
    delivery_id: int | None = None
    asks_for: list[str] = field(default_factory=list)
    """The options in which the sender can type what the file does not say."""
    assumes_ut: bool = False
    """Whether it has times, and nobody has said their zone."""
    ways: dict[str, str] = field(default_factory=dict)
    """How its zone, observer, date order and columns were read, in words, as far as it has them."""
    predecessor: int | None = None
    """In an upload that replaces a delivery, the earlier import whose place this file takes."""
    is_a_picture: bool = False
    """The `counts` of a picture are of scans, not of drawings."""

    @classmethod
    def from_json(cls, kept: dict[str, Any]) -> "FilePreview":
        return replace(cls(**sayings.unpacked(kept)), choice=Choice(**kept["choice"]))

    def to_json(self) -> Any:
        return sayings.packed(asdict(self))

    @property
    def has_a_question(self) -> bool:
        return bool(self.answers or self.asks_for)

    @property
    def needs_a_look(self) -> bool:
        return bool(self.refused) or any(severity != "note" for severity, _, _ in self.tally)

    @property
    def corrections_overruled(self) -> int:
        return sum(n for _, kind, n in self.tally if kind == Kind.CORRECTION_OVERRULED)

    @property
    def offered(self) -> list[Options]:
        """What each answer to the file's question would choose."""
        return [answer["options"] for answer in self.answers]

    @property
    def question(self) -> object:
        """A key that is equal for files which one answer serves. None if nothing is asked."""
        if not self.has_a_question:
            return "zone" if self.assumes_ut else None
        is_about_anyones_files = bool({"observer", "name_pattern"} & set(self.asks_for)) and not self.is_a_picture
        return self.offered, self.asks_for, None if is_about_anyones_files else self.layout

    @property
    def roles(self) -> list[str]:
        """The roles of the first table's columns. A refused file has only those that its sender has given."""
        sections = self.details["grid"]["sections"] if self.details else []
        roles: list[str] = list(sections[0]["roles"]) if sections else []
        if self.refused:
            for role, named in self.choice.options.get("columns", {}).items():
                for number in named.split("+"):
                    if number.isdecimal() and 0 < int(number) <= len(roles):
                        roles[int(number) - 1] = role
        return roles


def seal(files: list[FilePreview]) -> str:
    """A digest of all that a preview promises, so that the import can be held to it."""
    return digest([(file.source, asdict(file.choice), file.effect) for file in files])


def in_natural_order(name: str) -> list[tuple[int, str]]:
    """A key that sorts `1954-2` before `1954-10`."""
    return [(len(digits), digits or text) for digits, text in re.findall(r"0*(\d+)|(\D+)", name.casefold())]


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:32]
