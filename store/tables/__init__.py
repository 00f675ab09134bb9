"""The declared schema. A test holds it against the one that the migrations build."""

from store.tables import archive, desk, keeping, publishing, results, uploads
from store.tables.columns import metadata

__all__ = ["archive", "desk", "keeping", "metadata", "publishing", "results", "uploads"]
