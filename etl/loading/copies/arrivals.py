"""A file that is being imported, its earlier versions, and which of those it replaces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import numpy as np

from etl.loading.copies.likeness import Entry
from store.arrays.rows import Array


class Replace(Enum):
    """Whether a file takes the place of its earlier imports."""

    NEVER = auto()
    IF_SURE = auto()
    """Only if it is unmistakably their mended copy, for where nobody is at hand to ask."""
    ALWAYS = auto()


@dataclass(frozen=True)
class Version:
    """An earlier import of the file that is being imported, which is called the new file here."""

    import_id: int
    source: str
    is_sure: bool
    """Whether both files have the same name and folder, and enough rows to rule out a coincidence."""
    is_a_sibling: bool
    """Whether both files came in the same delivery."""
    faults: list[Entry]
    """The rows that the earlier import put into quarantine."""
    same_bytes: bool = False
    identical: bool = False
    """Whether both have the same bytes and the same options."""
    shares_rows: bool = True
    """Whether both have any row in common. If not, only their path makes them versions of one file."""
    lost: list[tuple[Entry, Entry | None]] = field(default_factory=list)
    """The earlier rows that the new file no longer has, each with the new row in its place, if there is one."""
    fresh: Array = field(default_factory=lambda: np.array([], dtype=int))
    """The positions of the new file's rows that the earlier import did not have."""
    mended: dict[Entry, Entry] = field(default_factory=dict)
    """The earlier import's waiting rows, each with its mended copy in the new file."""
    fingerprints: dict[str | None, str | None] = field(default_factory=dict)
    """For each faulty row that both have: its fingerprint in the new file, and the one under which it waits."""


@dataclass(frozen=True)
class Arrival:
    """The file that is being imported."""

    name: str
    place: str
    """A checksum of the file's whole path."""
    sha256: bytes
    options: Mapping[str, Any]
    delivery_id: int | None
    replace: Replace
    in_place_of: int | None = None
    """An import that a person has chosen for this file to replace, however unlike the two are."""

    def to_replace(self, versions: Sequence[Version]) -> list[int]:
        """The imports that this file replaces. There are none if all that it could replace are identical to it."""
        replaceable = [
            version for version in versions if not version.is_a_sibling and self.replace is not Replace.NEVER
        ]
        allowed = [version for version in replaceable if version.is_sure or self.replace is Replace.ALWAYS]
        if self.in_place_of:
            return sorted({self.in_place_of, *(version.import_id for version in allowed)})
        return [] if all(version.identical for version in allowed) else [version.import_id for version in allowed]
