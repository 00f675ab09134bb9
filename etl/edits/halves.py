"""Put what a person types together with a row's hemispheres."""

from collections.abc import Mapping

from etl.archive.values import COUNTS, GROUP_HALVES, SPOT_HALVES

_UNKNOWN = "", "?"


def changed(fields: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """Both halves alone give a new total. A total alone drops the halves that it no longer fits."""
    result = {**fields, **changes}
    for total, halves in zip(COUNTS, (GROUP_HALVES, SPOT_HALVES), strict=True):
        typed = [changes[name] for name in halves if name in changes]
        if typed:
            keep = any(half not in _UNKNOWN for half in typed)
            if keep and len(typed) == len(halves) and total not in changes:
                result.pop(total, None)
        else:
            added = "+".join(result.get(name, "") for name in halves)
            keep = total not in changes or _sum(added) == _sum(changes[total])
            keep &= "groups_north" in result
        if not keep:
            result = {name: value for name, value in result.items() if name not in halves}
    return result


def totals_given(changes: Mapping[str, str]) -> set[str]:
    """Who types a half vouches for its total too."""
    pairs = zip(COUNTS, (GROUP_HALVES, SPOT_HALVES), strict=True)
    return {total for total, halves in pairs if any(changes.get(half, "") not in _UNKNOWN for half in halves)}


def _sum(written: str) -> int | None:
    terms = [term.strip() for term in written.split("+")]
    return sum(map(int, terms)) if all(term.isdecimal() and len(term) < 10 for term in terms) else None
