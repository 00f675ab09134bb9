"""Put what a person types together with a row's hemispheres."""

from collections.abc import Mapping

from etl.loading.details import GROUP_HALVES, SPOT_HALVES

_UNKNOWN = "", "?"


def changed(fields: Mapping[str, str], changes: Mapping[str, str]) -> dict[str, str]:
    """Both halves alone give a new total. A total alone drops the halves that it no longer fits."""
    result = {**fields, **changes}
    for detail in (GROUP_HALVES, SPOT_HALVES):
        typed = [changes[name] for name in detail.columns if name in changes]
        if typed:
            keep = any(half not in _UNKNOWN for half in typed)
            if keep and len(typed) == len(detail.columns) and detail.total not in changes:
                result.pop(detail.total, None)
        else:
            halves = "+".join(result.get(name, "") for name in detail.columns)
            keep = detail.total not in changes or _sum(halves) == _sum(changes[detail.total])
            keep &= "groups_north" in result
        if not keep:
            result = {name: value for name, value in result.items() if name not in detail.columns}
    return result


def _sum(written: str) -> int | None:
    terms = [term.strip() for term in written.split("+")]
    return sum(map(int, terms)) if all(term.isdecimal() and len(term) < 10 for term in terms) else None
