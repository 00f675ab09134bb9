"""Unite a USAF file's lines of groups with the lines of the same reports that earlier files brought."""

from dataclasses import dataclass

import pandas as pd

from etl.content import WrittenGroups
from etl.findings import Finding, Kind
from etl.frames import GROUP_LINES, KEPT_GROUP_LINES
from etl.wording.reading.formats import GroupLists
from store.arrays.frames import among


@dataclass(frozen=True)
class United:
    lines: pd.DataFrame
    """All lines that count towards the file's drawings.

    Those of earlier files have no `line`, only their `own_line` there.
    """
    new: pd.DataFrame
    """`KEPT_GROUP_LINES` that the archive does not have yet."""
    findings: list[Finding]


def unite(written: WrittenGroups, earlier: pd.DataFrame) -> United:
    rows, findings = _without_repeats(written.rows)
    new = rows[(rows.report != "") & ~among(rows.text, earlier.text)]
    new = KEPT_GROUP_LINES.of(new.assign(replaces=_replaced(new, rows, earlier)))
    gone = pd.concat([earlier.replaces, new.replaces]).dropna()

    elsewhere = earlier[~among(earlier.text, rows.text)][[*GROUP_LINES.names, "change_id"]]
    elsewhere = elsewhere.assign(own_line=elsewhere.line, line=float("nan"))
    united = pd.concat([rows.assign(own_line=rows.line), elsewhere], ignore_index=True)
    # A report whose only row here was replaced still needs a line of this file.
    has_a_line = among(united.report, rows.report[~among(rows.text, gone)])
    united["line"] = united.line.where(has_a_line, united.groupby("report").line.transform("min"))
    return United(united[~among(united.text, gone)], new, findings)


def _without_repeats(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    first_line = rows.groupby("text").line.transform("min")
    repeats = rows.line != first_line
    findings = [
        Kind.REPEATED_ROW.found(GroupLists.REPEATED(first=first), line)
        for line, first in zip(rows.line[repeats], first_line[repeats], strict=True)
    ]
    return rows[~repeats], findings


def _replaced(new: pd.DataFrame, rows: pd.DataFrame, earlier: pd.DataFrame) -> pd.Series:
    """For each new line, the text of the earlier one that it replaces: in a mended copy, the missing line of the same
    group.
    """
    repeated = among(earlier.text, rows.text)
    of_a_copy = earlier.change_id.isin(earlier.change_id[repeated])
    missing = earlier[of_a_copy & ~repeated & ~among(earlier.text, earlier.replaces)]
    by_group = missing.set_index(missing.report + missing.label).text
    return (new.report + new.label).map(by_group[~by_group.index.duplicated()]).astype("str")
