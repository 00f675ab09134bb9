"""The list of observers, as a visitor has searched, sorted and paged it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flask import abort, request, url_for

from store import names
from store.sayings import Phrase

PAGE_SIZE = 100
_FIRST_ORDERS = {  # What the first click on a column's title asks for. A minus means from the largest down.
    "observer": "observer",
    "days": "-days",
    "lone_days": "-lone_days",
    "first_day": "first_day",
    "last_day": "-last_day",
    "ratio": "-ratio",
    "correlation": "-correlation",
}
_STROKED = str.maketrans("łøđ", "lod")  # Unicode takes these for letters of their own, and not for accented ones.


class ObserverListWords(Phrase):
    NO_SUCH_ORDER = "The list cannot be sorted by that."


@dataclass(frozen=True)
class View:
    sought: str
    order: str
    page: int
    pages: int
    found: int
    rows: Sequence[Any]

    def direction_of(self, column: str) -> str | None:
        """The column's `aria-sort`, or None if the list is sorted by another column."""
        return {column: "ascending", f"-{column}": "descending"}.get(self.order)

    def sorted_by(self, column: str) -> str:
        turned = {column: f"-{column}", f"-{column}": column}
        return self._address(turned.get(self.order, _FIRST_ORDERS[column]), None)

    def at_page(self, page: int) -> str:
        return self._address(self.order, page)

    def _address(self, order: str, page: int | None) -> str:
        return url_for(".listing", q=self.sought or None, sort=order, page=page, version=request.args.get("version"))


def as_asked(everyone: Sequence[Any], aliases: Mapping[int, list[str]]) -> View:
    """The part of the list that `?q=`, `?sort=` and `?page=` ask for. A page past the last gives the last."""
    sought, order = names.tidy(request.args.get("q", "")), request.args.get("sort") or "-days"
    if order.removeprefix("-") not in _FIRST_ORDERS:
        abort(400, ObserverListWords.NO_SUCH_ORDER())
    found = in_order(matching(everyone, sought, aliases), order)
    pages = max(math.ceil(len(found) / PAGE_SIZE), 1)
    page = min(max(request.args.get("page", 1, type=int), 1), pages)
    return View(sought, order, page, pages, len(found), found[(page - 1) * PAGE_SIZE : page * PAGE_SIZE])


def matching(rows: Sequence[Any], sought: str, aliases: Mapping[int, list[str]]) -> list[Any]:
    """The observers whose name or alias has all the words, in any order: "jan dvorak" finds Dvořák Jan."""
    words = set(_without_accents(sought).split())

    def has_the_words(name: str) -> bool:
        return all(word in _without_accents(name) for word in words)

    return [row for row in rows if any(map(has_the_words, [row.observer, *aliases.get(row.observer_id, [])]))]


def in_order(rows: Sequence[Any], order: str) -> list[Any]:
    """Sort the list by a column. Equal values go by name, and missing ones come last in either direction."""
    column, descending = order.removeprefix("-"), order.startswith("-")
    by_name = sorted(rows, key=lambda row: _without_accents(row.observer))
    if column == "observer":
        return by_name[::-1] if descending else by_name
    known = [row for row in by_name if getattr(row, column) is not None]
    missing = [row for row in by_name if getattr(row, column) is None]
    return sorted(known, key=lambda row: getattr(row, column), reverse=descending) + missing


def _without_accents(text: str) -> str:
    return names.unaccented(text).translate(_STROKED)
