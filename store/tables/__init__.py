"""The declared schema. A test holds it against the one that the migrations build."""

from store.tables import archive, desk, keeping, publishing, register, results, scans, uploads
from store.tables.columns import metadata

__all__ = ["archive", "desk", "keeping", "metadata", "publishing", "register", "results", "scans", "uploads"]
