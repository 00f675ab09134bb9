"""Keep a row's totals and its halves, the counts north and south, in agreement when a person types some of them."""

from collections.abc import Mapping

from etl.archive.values import COUNTS, GROUP_HALVES, SPOT_HALVES

_UNKNOWN = "", "?"


def changed(fields: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """The fields with the changes laid over them.

    Typing both halves and no total gives a new total. Typing a total alone drops the halves if they no longer add up to
    it.
    """
    result = {**fields, **changes}
    for total, halves in zip(COUNTS, (GROUP_HALVES, SPOT_HALVES), strict=True):
        typed = [changes[name] for name in halves if name in changes]
        if typed:
            keep = any(half not in _UNKNOWN for half in typed)
            if keep and len(typed) == len(halves) and total not in changes:
                result.pop(total, None)
        else:
            added = "+".join(result.get(name, "") for name in halves)
            keep = total not in changes or _written_sum(added) == _written_sum(changes[total])
            keep &= "groups_north" in result
        if not keep:
            result = {name: value for name, value in result.items() if name not in halves}
    return result


def totals_given(changes: Mapping[str, str]) -> set[str]:
    """The totals for which a person vouches by typing a half: `groups_north` vouches for `groups` too."""
    pairs = zip(COUNTS, (GROUP_HALVES, SPOT_HALVES), strict=True)
    return {total for total, halves in pairs if any(changes.get(half, "") not in _UNKNOWN for half in halves)}


def _written_sum(written: str) -> int | None:
    """The value of a text like `3` or `2+1`, or None if it is no such sum."""
    terms = [term.strip() for term in written.split("+")]
    return sum(map(int, terms)) if all(term.isdecimal() and len(term) < 10 for term in terms) else None
