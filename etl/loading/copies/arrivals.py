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
    """An earlier import of the same file."""

    import_id: int
    source: str
    is_sure: bool
    """Whether it had the same name and folder, and both have enough rows."""
    is_a_sibling: bool
    """Whether it came in the same delivery."""
    faults: list[Entry]
    same_bytes: bool = False
    identical: bool = False
    """Whether it had the same options too."""
    shares_rows: bool = True
    lost: list[tuple[Entry, Entry | None]] = field(default_factory=list)
    """What it brought and the file no longer holds, each with the row in its place."""
    fresh: Array = field(default_factory=lambda: np.array([], dtype=int))
    """The positions of the file's rows that it did not have."""
    mended: dict[Entry, Entry] = field(default_factory=dict)
    """Its waiting rows, each with its mended copy."""
    fingerprints: dict[str | None, str | None] = field(default_factory=dict)
    """For the file's faulty rows that it had too: their own fingerprints, and those under which they wait."""


@dataclass(frozen=True)
class Arrival:
    """The file that is being imported."""

    name: str
    place: str
    """A checksum of its whole path."""
    sha256: bytes
    options: Mapping[str, Any]
    delivery_id: int | None
    replace: Replace
    in_place_of: int | None = None
    """An import that a person has said it replaces, however like or unlike the two are."""

    def to_replace(self, versions: Sequence[Version]) -> list[int]:
        """Nothing, if all that it could replace is the very same."""
        allowed = [
            version
            for version in versions
            if self.replace is Replace.ALWAYS or (self.replace is Replace.IF_SURE and version.is_sure)
            if not version.is_a_sibling
        ]
        if self.in_place_of:
            return sorted({self.in_place_of, *(version.import_id for version in allowed)})
        return [] if all(version.identical for version in allowed) else [version.import_id for version in allowed]
