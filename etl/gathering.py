"""Gather a warning that many rows share into one finding. Errors stay apart, since each row is mended on its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from etl.findings import Finding
from etl.wording.checks import Checks

_MOST_APART = 20
_SHOWN = 5


def gathered(
    rows: Sequence[int],
    finding_of: Callable[[int], Finding],
    lines: Sequence[int],
    out_of: int | None,
    cells: Sequence[str] = (),
) -> list[Finding]:
    """A finding for each of `rows`; or one for all, if they are many or are most of the file's `out_of` rows.

    `rows` are positions in `lines` and `cells`. The cells, if given, serve as examples.
    """
    is_shared = len(rows) > _MOST_APART or (out_of is not None and len(rows) > 2 and 2 * len(rows) > out_of)
    if not is_shared:
        return [finding_of(at) for at in rows]
    first = finding_of(rows[0])
    shared = {"example": first.message, "n": len(rows), "lines": [lines[at] for at in rows[:_SHOWN]]}
    examples = list(dict.fromkeys(cells[at][:40] for at in rows))[:_SHOWN] if cells else []
    message = Checks.SHARED_VALUES(**shared, values=examples) if len(examples) > 1 else Checks.SHARED(**shared)
    return [replace(first, message=message)]


def of_findings(findings: Sequence[Finding], out_of: int | None) -> list[Finding]:
    """Gather findings that are already made, where they share their kind and phrase. The file has `out_of` rows."""
    alike: dict[object, list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.kind, finding.message.phrase), []).append(finding)
    return [
        one
        for same in alike.values()
        for one in gathered(range(len(same)), same.__getitem__, [each.line or 0 for each in same], out_of)
    ]
