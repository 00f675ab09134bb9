"""The declared schema. A test holds it against the one that the migrations build."""

from store.tables import archive, desk, keeping, marks, publishing, register, results, scans, uploads
from store.tables.columns import metadata

__all__ = ["archive", "desk", "keeping", "marks", "metadata", "publishing", "register", "results", "scans", "uploads"]
