"""The languages of the pages. Data, exports and the command line are always English, and never import Babel."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from store.sayings import Saying
from sunspotdb.languages import catalogues
from sunspotdb.languages.english import Language

ENGLISH = Language()
_choose: ContextVar[Callable[[], Language]] = ContextVar("language", default=lambda: ENGLISH)


def codes() -> list[str]:
    """The codes of all languages on offer, such as "cs"."""
    return [ENGLISH.code, *catalogues.files(catalogues.keepers_folder())]


def named(code: str) -> Language:
    """The language with this code. Its catalogues are read when it is first asked for."""
    return ENGLISH if code == ENGLISH.code else _read(code, *catalogues.files(catalogues.keepers_folder())[code])


@cache
def _read(code: str, *files: Path) -> Language:
    from sunspotdb.languages import translated

    return translated.from_files(code, files)


@cache
def own_name(code: str) -> str:
    """What the language's speakers call it, such as "Čeština"."""
    from sunspotdb.languages import translated

    locale = translated.known_locale(code)
    own = (locale and locale.display_name) or code
    return own[0].upper() + own[1:]


def current() -> Language:
    return _choose.get()()


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Within the block, and in this thread only, pages are worded in the given language."""
    with asking(lambda: language):
        yield


@contextmanager
def asking(choose: Callable[[], Language]) -> Iterator[None]:
    """Like `speaking`, but `choose` is called for the language only when some words are needed."""
    before = _choose.set(choose)
    try:
        yield
    finally:
        _choose.reset(before)


def said(message: str) -> str:
    """Put a saying into the page's language. Any other value is returned as it is."""
    return current().said(message) if isinstance(message, Saying) else message
