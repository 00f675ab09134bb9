"""A versioned archive of sunspot drawings, and the composite series made from them.

import sunspotdb
archive = sunspotdb.connect()
archive.monthly("1.0")
"""

from store.errors import SunspotError
from sunspotdb.api import Archive, connect

__all__ = ["Archive", "SunspotError", "connect"]
