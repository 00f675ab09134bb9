"""What loading a file would change, worked out before anything is stored."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from etl.findings import Finding
from etl.loading.versions import Version
from etl.reading import Reading


@dataclass(frozen=True)
class Plan:
    added: int
    unchanged: int
    revised: int
    findings: list[Finding]
    apply: Callable[[int], None] | None
    """Stores it under a change's number; None if there is nothing to store."""
    skipped: int = 0
    mended: int = 0
    confirmed: Iterable[float] = ()
    reading: Reading | None = None
    note: Callable[[int], None] = lambda change_id: None
    """Keeps what the file says beyond that, whenever its import is recorded."""
    versions: Sequence[Version] = ()
    """The earlier imports of the same file."""
    new_names: list[str] = field(default_factory=list)
