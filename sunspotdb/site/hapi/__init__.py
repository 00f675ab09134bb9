"""The series through HAPI 3.3, the Heliophysics API (https://github.com/hapi-server/data-specification)."""

from sunspotdb.site.hapi.endpoints import blueprint

__all__ = ["blueprint"]
