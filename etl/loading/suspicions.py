"""Checks that look across drawings. They only warn: the method rejects nothing, and only a person merges."""

import re
from collections.abc import Collection

import pandas as pd

from etl.findings import Finding, Kind
from store import names

# Observers differ by a factor of up to three, and small counts by more.
_FACTOR = 4
_LEAST_DIFFERENCE = {"groups": 6, "spots": 60}
_FEWEST_DRAWINGS = 3


def far_from_the_others(rows: pd.DataFrame, stored: pd.DataFrame) -> list[Finding]:
    """Rows whose counts are far from the median of their day, taken over them and the other `stored` drawings."""
    columns = ["day", *_LEAST_DIFFERENCE]
    by_day = pd.concat([rows[columns], stored[columns]]).groupby("day")
    medians = by_day.median().where(by_day.count() >= _FEWEST_DRAWINGS)
    findings = {}
    for quantity, least in _LEAST_DIFFERENCE.items():
        own, usual = rows[quantity], rows.day.map(medians[quantity])
        far = ((own - usual).abs() > least) & ((own > _FACTOR * usual) | (usual > _FACTOR * own))
        for index, row in rows[far].assign(usual=usual[far]).to_dict("index").items():
            message = f"{row[quantity]:g} {quantity} are far from the day's median, {row['usual']:g}. The row is used."
            findings[index] = Kind.FAR_FROM_OTHER_OBSERVERS.at(row, message)
    return list(findings.values())


def similar_names(rows: pd.DataFrame, known: Collection[str]) -> list[Finding]:
    """New names that may be another spelling of someone else's."""
    first_rows = rows.drop_duplicates("observer_id").to_dict("records")
    seen = {name: _words(name) for name in known}
    known_keys = {names.key(name) for name in known}
    findings = []
    for row in first_rows:
        name, words = row["observer"], _words(row["observer"])
        if names.key(name) in known_keys:
            continue
        if name.isdigit():
            message = f"The observer {name!r} is a bare code, which other files may share. Give --network or --station."
            findings.append(Kind.CODE_WITHOUT_A_NETWORK.at(row, message))
        for other in [other for other in seen if _may_be_one(words, seen[other])][:3]:
            message = f"{name!r} and {other!r} may be one person. If so, join them with `sunspotdb observers merge`."
            findings.append(Kind.SIMILAR_NAMES.at(row, message))
        seen[name] = words
    return findings


def _words(name: str) -> frozenset[str]:
    """The words of a name, without accents. A code has none."""
    is_code = name.endswith(")") or any(character.isdigit() for character in name)
    return frozenset(() if is_code else re.findall(r"\w+", names.unaccented(name)))


def _may_be_one(one: frozenset[str], other: frozenset[str]) -> bool:
    """They share a real word, and each further word of one is in the other, at least as an initial."""
    if not any(len(word) > 2 for word in one & other):
        return False
    return any(
        all(len(word) == 1 and any(full.startswith(word) for full in longer - shorter) for word in shorter - longer)
        for shorter, longer in ((one, other), (other, one))
    )
