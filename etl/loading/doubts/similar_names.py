"""Warnings that a new observer's name may be another spelling of a known one. Only a person merges observers."""

import re
from collections.abc import Collection

from sqlalchemy import Connection, select

from etl.findings import Finding, Kind
from etl.wording.archive.doubts import Doubts
from store import names
from store.arrays.rows import Rows, is_repeat
from store.tables import archive


def find(connection: Connection, rows: Rows, new: Collection[str]) -> list[Finding]:
    """Warnings about the `new` names that resemble another observer's, or are bare numbers."""
    if not new:
        return []
    new_keys = {names.key(name) for name in new}
    observers = archive.observers.c
    listed = connection.execute(select(observers.name, observers.key).order_by(observers.observer_id))
    seen = {name: _words(name) for name, key in listed if key not in new_keys}
    findings = []
    for row in rows.take(~is_repeat(rows.observer_id)).records():
        name, words = row["observer"], _words(row["observer"])
        if names.key(name) not in new_keys:
            continue
        if name.isdigit():
            findings.append(Kind.CODE_WITHOUT_A_NETWORK.at(row, Doubts.BARE_CODE(name=name)))
        for other in [other for other in seen if _may_be_one(words, seen[other])][:3]:
            findings.append(Kind.SIMILAR_NAMES.at(row, Doubts.ONE_PERSON(name=name, other=other)))
        seen[name] = words
    return findings


def may_be_one(name: str, other: str) -> bool:
    return _may_be_one(_words(name), _words(other))


def _words(name: str) -> frozenset[str]:
    """The words of a name, without accents. A code has none."""
    is_code = name.endswith(")") or any(character.isdigit() for character in name)
    return frozenset(() if is_code else re.findall(r"\w+", names.unaccented(name)))


def _may_be_one(one: frozenset[str], other: frozenset[str]) -> bool:
    """Whether two names share a real word, and one name's other words are initials of the other's: J.

    Novak, Jan Novak.
    """
    if not any(len(word) > 2 for word in one & other):
        return False
    return any(
        all(len(word) == 1 and any(full.startswith(word) for full in longer - shorter) for word in shorter - longer)
        for shorter, longer in ((one, other), (other, one))
    )
