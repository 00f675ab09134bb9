"""What loading a file would change, worked out before anything is stored."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from etl.findings import Finding
from etl.reading import Reading


@dataclass(frozen=True)
class Plan:
    added: int
    unchanged: int
    revised: int
    findings: list[Finding]
    store: Callable[[int], None]
    """Stores what was planned, given the import's number."""
    has_news: bool
    """Whether the file is worth an import even if the same file has been imported before."""
    skipped: int = 0
    mended: int = 0
    confirmed: Iterable[float] = ()
    """The ids of the drawings that the file holds without changing them."""
    reading: Reading | None = None
    replaced: list[int] = field(default_factory=list)
    """The earlier imports of the same file, which are to be undone once this import is stored."""
    new_names: list[str] = field(default_factory=list)
