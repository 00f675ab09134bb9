"""Sending files: a preview that stores no drawing, and then the import of just what it showed."""

from sunspotdb.site.desk.uploads.routes import blueprint

__all__ = ["blueprint"]
