"""The languages of the pages. Data, exports and the command line are always English."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from sunspotdb.languages import catalogues
from sunspotdb.languages.english import Language
from sunspotdb.languages.translated import Translated

ENGLISH = Language()
_current: ContextVar[Language] = ContextVar("language", default=ENGLISH)


def codes() -> list[str]:
    """Of all languages on offer, such as "cs"."""
    return [ENGLISH.code, *catalogues.files()]


@cache
def named(code: str) -> Language:
    """A catalogue is read when its language is first asked for."""
    return ENGLISH if code == ENGLISH.code else Translated(code, catalogues.read(code))


def current() -> Language:
    return _current.get()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Within this, and in this thread only, pages are worded in that language."""
    before = _current.set(language)
    try:
        yield
    finally:
        _current.reset(before)


def said(message: str) -> str:
    """A saying in the page's language. Anything else stays as it is."""
    return current().said(message)
