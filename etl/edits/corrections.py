"""A person's changes to single drawings. Each adds a revision, with who, when and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from sqlalchemy import Connection, text

from etl.checks import drawing_rows
from etl.content import (
    WRITTEN_DRAWINGS,
    CheckedDrawings,
    WrittenDrawings,
    written_rows,
)
from etl.edits import attention, halves
from etl.findings import Kind, Severity, fields_of
from etl.loading import details, doubts, drawing_plans, ledger, quarantine, replaying
from etl.loading.slips import Slip
from etl.notation import times
from etl.options import ImportOptions
from store import days, names
from store.errors import SunspotError

_LATEST = text("""
    SELECT r.*, o.name AS observer, s.name AS station, i.name AS instrument
    FROM core.drawing_revisions r JOIN core.observers o USING (observer_id)
    LEFT JOIN core.stations s USING (station_id) LEFT JOIN core.instruments i USING (instrument_id)
    WHERE r.drawing_id = :id ORDER BY r.revision DESC LIMIT 1
""")
_ON_THE_DAY = text("""
    SELECT drawing_id, minute
    FROM core.revisions_at(core.latest()) JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE person_id = :person_id AND day = :day ORDER BY minute
""")
_QUARANTINED = text("""
    SELECT *, coalesce(origin_id, change_id) AS import_id FROM core.quarantine_at(core.latest())
    WHERE fingerprint = (SELECT fingerprint FROM core.findings WHERE finding_id = :id)
""")
_IN_DOUBT = text(f"""
    SELECT 1 FROM doubts WHERE drawing_id = :id UNION ALL SELECT 1 FROM ({attention.OPEN_SLIPS}) s WHERE drawing_id = :id
""")
_WARNED_OF = text(f"SELECT import_id FROM ({attention.OPEN_WARNINGS}) w WHERE finding_id = :id")


@dataclass(frozen=True)
class Corrected:
    slips: list[Slip]
    """The doubt that the new counts raise, if any."""
    consequences: list[str]
    """What changed beyond the values given, in words."""


def find(connection: Connection, words: Sequence[str]) -> int:
    """The drawing that a user means: by its number, or by observer, day and, if need be, time."""
    if len(words) == 1 and words[0].isdecimal() and len(words[0]) < 10:
        return int(words[0])
    if len(words) not in (2, 3):
        raise SunspotError('Name a drawing by its number, or as OBSERVER DAY [TIME]: "Jan Novák" 2018-02-27.')
    known = ledger.spellings(connection).set_index("spelling")
    observer = names.find(words[0], known.index)
    [row] = _check(dict(zip(("observer", "day", "time"), words, strict=False)) | {"groups": "0"}).rows.records()
    found = _on_the_day(connection, known.person_id[observer], row["day"])
    found = [(number, minute) for number, minute in found if len(words) == 2 or minute == row["minute"]]
    if not found:
        raise SunspotError(f"{observer} has no drawing in use at {' '.join(words[1:])}.")
    if len(found) > 1:
        choices = (f"{number} ({'no time' if at is None else times.clock_time(at)})" for number, at in found)
        raise SunspotError(f"{observer} has several drawings that day. Give one's number: {', '.join(choices)}.")
    return found[0][0]


def correct(connection: Connection, drawing_id: int, changes: Mapping[str, str], reason: str) -> Corrected:
    """Give a drawing other values; empty text makes one unknown. A withdrawn drawing comes back into use."""
    latest = _latest(connection, drawing_id)
    checked = _check(halves.changed(fields_of(latest), changes))
    [row] = ledger.incoming(connection, checked.rows)[0].records()
    row["group_set"] = latest["group_set"] if row["groups"] == latest["groups"] else None
    compared = [name for name in replaying.COMPARED if name != "second_quality"]
    differing = {k: row[k] for k in compared if row[k] != latest[k] and (pd.notna(row[k]) or pd.notna(latest[k]))}
    if not differing and not latest["withdrawn"]:
        raise SunspotError(f"Drawing {drawing_id} has these values already. Give what is to change, like --spots 12.")
    if latest["withdrawn"] or {"observer_id", "day", "minute"} & set(differing):
        for other, minute in _on_the_day(connection, row["person_id"], row["day"]):
            if other != drawing_id and (minute == row["minute"] or minute is None or pd.isna(row["minute"])):
                raise SunspotError(f"That would be the same as drawing {other}. Withdraw one of the two instead.")
    written = {"quality_written": changes["quality"]} if "quality" in differing else {}
    change_id = _revise(connection, "correction", reason, latest | differing | written | {"withdrawn": False})
    return Corrected(doubts.review(connection, change_id), _consequences(differing, changes))


def _consequences(differing: Mapping[str, Any], changes: Mapping[str, str]) -> list[str]:
    unasked = {name: value for name, value in differing.items() if name not in changes}
    totals = [f"Its {name} are now {unasked[name]:g}, from the halves." for name in replaying.COUNTS if name in unasked]
    dropped = [
        f"Its {detail.name} no longer fits, and was dropped."
        for detail in details.DETAILS
        if all(name in unasked and pd.isna(unasked[name]) for name in detail.columns)
    ]
    return totals + dropped


def confirm(connection: Connection, drawing_id: int, reason: str) -> None:
    """Vouch for counts that are in doubt, or that the latest run took for a slip. The new revision has the same values."""
    latest = _latest(connection, drawing_id)
    if not connection.scalar(_IN_DOUBT, {"id": drawing_id}):
        raise SunspotError(f"Drawing {drawing_id} is not in doubt. `sunspotdb doubts` lists those that are.")
    _revise(connection, "confirmation", reason, latest)


def require_revision(connection: Connection, drawing_id: int, seen: int | None) -> None:
    """Refuse if the drawing has changed since a person saw it. If not, it stays so until the transaction ends."""
    if _latest(connection, drawing_id)["revision"] != seen:
        raise SunspotError(f"Drawing {drawing_id} has been changed meanwhile. Look at it as it is now, and try again.")


def withdraw(connection: Connection, drawing_id: int, reason: str) -> None:
    latest = _latest(connection, drawing_id)
    if latest["withdrawn"]:
        raise SunspotError(f"Drawing {drawing_id} is withdrawn already.")
    _revise(connection, "withdrawal", reason, latest | {"withdrawn": True})


def mend(connection: Connection, finding_id: int, changes: Mapping[str, str] | None, reason: str) -> list[Slip]:
    """Let a quarantined row in with these changes or, given None, dismiss it. Returns the doubt it raises, if any."""
    ledger.begin(connection)
    held = connection.execute(_QUARANTINED, {"id": finding_id}).first()
    if held is None:
        raise SunspotError(f"Finding {finding_id} is not a row in quarantine. `sunspotdb quarantine` lists them.")
    change_id = ledger.open_change(connection, "mend", reason, rests_on=held.import_id)
    if changes is not None:
        checked = _check(halves.changed(held.fields, changes), held.line, held.sheet)
        plan = drawing_plans.plan(connection, checked, None, held.import_id)
        for finding in plan.findings:
            if finding.fields or finding.kind is Kind.SUPERSEDED_VALUES:
                raise SunspotError(finding.message)
        if plan.apply:
            plan.apply(change_id)
    quarantine.resolve(connection, change_id, [held.fingerprint])
    return doubts.review(connection, change_id)


def dismiss_warning(connection: Connection, finding_id: int, reason: str) -> None:
    """Note that a person has dealt with a warning. No drawing changes."""
    ledger.begin(connection)
    import_id = connection.scalar(_WARNED_OF, {"id": finding_id})
    if import_id is None:
        raise SunspotError(f"Finding {finding_id} is not a warning that waits.")
    change_id = ledger.open_change(connection, "mend", reason, rests_on=import_id)
    quarantine.resolve(connection, change_id, [f"{attention.DISMISSAL}{finding_id}"])


def checked_name(typed: str) -> str:
    """An observer's name as a file would give it, if a file could."""
    [row] = _check({"observer": typed, "day": "2000-01-01", "groups": "0"}).rows.records()
    return str(row["observer"])


def _latest(connection: Connection, drawing_id: int) -> dict[str, Any]:
    ledger.begin(connection)
    row = connection.execute(_LATEST, {"id": drawing_id}).mappings().first()
    if row is None or row["dropped"]:
        raise SunspotError(
            f"There is no drawing {drawing_id}" + (": no imported file holds it any more." if row else ".")
        )
    return dict(row) | {"day": days.to_number(row["day"])}


def _on_the_day(connection: Connection, person_id: float, day: float) -> list[tuple[int, int | None]]:
    rows = connection.execute(_ON_THE_DAY, {"person_id": int(person_id), "day": days.to_date(day)})
    return [(row.drawing_id, row.minute) for row in rows]


def _check(fields: Mapping[str, str], line: int = 0, sheet: str | None = None) -> CheckedDrawings:
    """What a person types gets the checks of a file, and even a warning refuses it."""
    checked = drawing_rows.check(
        WrittenDrawings(written_rows(WRITTEN_DRAWINGS, [line], {**fields, "sheet": sheet})), ImportOptions()
    )
    for finding in checked.findings:
        if finding.severity != Severity.NOTE:
            raise SunspotError(f"{finding.message.replace(', and counts as unknown', '')} Nothing was changed.")
    if not len(checked.rows):
        raise SunspotError("A drawing needs a number of groups. Give --groups.")
    return checked


def _revise(connection: Connection, kind: str, reason: str, row: dict[str, Any]) -> int:
    revision = pd.DataFrame([row | {"revision": row["revision"] + 1}])
    change_id = ledger.open_change(connection, kind, reason)
    ledger.append(connection, change_id, revision.iloc[:0], revision)
    return change_id
