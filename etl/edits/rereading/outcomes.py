"""What a reread reports."""

from dataclasses import dataclass, field

from etl.errors import Answer

_EXAMPLES = 10
COUNTS = "added", "revised", "removed", "released", "quarantined"


@dataclass
class RereadFile:
    """How a file's drawings or reference values differ from before. The steps of a reread fill it in."""

    import_id: int
    source: str
    added: int = 0
    revised: int = 0
    removed: int = 0
    released: int = 0
    """Rows that leave the quarantine."""
    quarantined: int = 0
    examples: list[str] = field(default_factory=list)
    """The first differences of each kind, in words."""

    @property
    def differs(self) -> bool:
        return any(getattr(self, name) for name in COUNTS)

    def count(self, name: str, differences: list[str]) -> None:
        self.examples += differences[: max(0, _EXAMPLES - getattr(self, name))]
        setattr(self, name, getattr(self, name) + len(differences))


@dataclass(frozen=True)
class LeftFile:
    """A file that today's reader refuses or asks about."""

    import_id: int
    source: str
    refused: str
    answers: list[Answer]
    way_out: str


@dataclass(frozen=True)
class Reread:
    change_id: int | None
    """The number to undo it by; None when nothing was stored."""
    files_read: int
    files: list[RereadFile]
    """The files that are now read otherwise."""
    left: list[LeftFile]

    def totals(self) -> dict[str, int]:
        return {name: sum(getattr(file, name) for file in self.files) for name in COUNTS}

    @property
    def could_read_nothing(self) -> bool:
        return 0 < self.files_read == len(self.left)
