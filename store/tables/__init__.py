"""The declared schema. A test holds it against the one that the migrations build."""

from store.tables import (
    archive,
    desk,
    findings,
    keeping,
    marks,
    publishing,
    references,
    register,
    results,
    scans,
    uploads,
)
from store.tables.columns import metadata

__all__ = [
    "archive",
    "desk",
    "findings",
    "keeping",
    "marks",
    "metadata",
    "publishing",
    "references",
    "register",
    "results",
    "scans",
    "uploads",
]
