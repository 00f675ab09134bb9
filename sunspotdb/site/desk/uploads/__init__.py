"""The pages for sending files. What an upload is, and how it is previewed and imported, is in `etl.deliveries`."""

from sunspotdb.site.desk.uploads.routes import blueprint

__all__ = ["blueprint"]
