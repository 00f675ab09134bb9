"""Scanned sheets as pictures: their kinds, names, pages and discs. It knows no database."""

from etl.pictures.reading import Page, pages

__all__ = ["Page", "pages"]
