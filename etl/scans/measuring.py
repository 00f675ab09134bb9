"""Store the groups that a person has marked on a scan, as a statement about its drawing.

What the marks then give the drawing is the rule of `etl/archive/values.py`.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy import Connection, text

from etl.archive import ledger, measurements
from etl.archive.draft import Draft
from etl.archive.marking import Mark as Mark
from etl.archive.marking import Marking
from etl.archive.marking import Measurement as Measurement
from etl.archive.values import Statement, Values, contradicted
from etl.edits import attention
from etl.findings import Kind
from etl.geometry import sun
from etl.geometry.sheet import Disc, Orientation, Places
from etl.loading import records as import_records
from etl.loading.doubts import marks, revisions
from etl.scans import counting, mark_checks, records, witnesses
from etl.scans.records import Scan
from etl.wording.archive.counts_and_marks import Marks
from store.errors import SunspotError

Answer = Literal["marks", "typed"]
"""Whose counts the drawing is to have, where the marks do not add up to its own."""

_REASON = "Measured on the sheet"
_LATEST = text("""
    SELECT scan_id, max(change_id) AS change_id FROM core.standing_measurements m WHERE scan_id = ANY (:ids) GROUP BY scan_id
""")
_REPLACED = text("""
    SELECT scan_id, (SELECT count(*) FROM core.marks WHERE change_id = m.change_id) AS marks
    FROM core.standing_measurements m WHERE drawing_id = :drawing_id ORDER BY change_id DESC LIMIT 1
""")
_REDATED = text("""
    SELECT true FROM core.drawing_revisions r
    JOIN core.drawing_revisions was ON (was.drawing_id, was.revision) = (r.drawing_id, r.revision - 1)
    WHERE r.change_id = :change_id AND (r.day, r.minute) IS DISTINCT FROM (was.day, was.minute)
""")
_LARGE_TURN = 45  # Degrees. Less may be how the sheet lay on the scanner.
_LAST_ORIENTATION = text("""
    SELECT m.top, m.turn, m.mirrored
    FROM core.standing_measurements m JOIN core.latest_revisions USING (drawing_id)
    JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE person_id = :person_id ORDER BY m.change_id DESC LIMIT 1
""")


@dataclass(frozen=True)
class Measured:
    drawing_id: int
    change_id: int | None
    """The change that `undo` takes back, with the date and time that it gave. None if nothing changed."""
    import_id: int | None
    """The import that holds the drawing, if the marks made a new drawing."""
    measurement: Measurement
    places: Places
    regions: tuple[str | None, ...]
    warnings: list[str]
    """Doubts of the orientation or the counts. They wait in Mend too."""
    notices: list[str]
    """What was assumed, and what the marks do not give."""


class CountsDifferError(SunspotError):
    """The marks do not add up to the drawing's counts, and nothing was stored. Save them again with an `Answer`."""

    def __init__(self, drawing_id: int, marked: Values, typed: Values) -> None:
        phrase = Marks.COUNTS_DIFFER if "spots" in typed else Marks.GROUPS_DIFFER
        super().__init__(
            phrase(drawing=drawing_id, typed_groups=typed["groups"], typed_spots=typed.get("spots"), **marked)
        )
        self.marked: tuple[int, int] = marked["groups"], marked["spots"]
        self.typed: tuple[int, int | None] = typed["groups"], typed.get("spots")


class MeasuredMeanwhileError(SunspotError):
    """Somebody else has measured the scan since the person opened it: its `token` has changed."""


def of_scan(connection: Connection, scan_id: int) -> Measurement | None:
    return of_scans(connection, [scan_id]).get(scan_id)


def of_scans(connection: Connection, scan_ids: Collection[int]) -> dict[int, Measurement]:
    """The latest standing measurement of each scan. Scans without one are left out."""
    latest = _latest_changes(connection, scan_ids)
    markings = measurements.of_changes(connection, list(latest.values()))
    return {scan_id: markings[change_id].measurement for scan_id, change_id in latest.items()}


def token(connection: Connection, scan_id: int) -> str:
    """A text that stays the same for as long as the scan's measurement does, so that a stale form can be noticed."""
    return str(_latest_changes(connection, [scan_id]).get(scan_id, 0))


def last_orientation(connection: Connection, scan: Scan) -> Orientation | None:
    """The orientation of the sheet that was measured last among those of this scan's observer."""
    row = connection.execute(_LAST_ORIENTATION, {"person_id": scan.person_id}).first()
    return Orientation(*row) if row else None


def sure_disc(scan: Scan) -> Disc:
    """The scan's disc, for a caller who cannot look at the sheet. Refuses if no disc was found, or only a doubtful one."""
    if scan.disc is None:
        raise SunspotError(Marks.NO_DISC(scan=scan.scan_id))
    if not scan.disc_is_sure:
        disc = scan.disc
        raise SunspotError(Marks.UNSURE_DISC(scan=scan.scan_id, x=disc.centre_x, y=disc.centre_y, radius=disc.radius))
    return scan.disc


def save(
    connection: Connection,
    scan_id: int,
    measurement: Measurement,
    answer: Answer | None = None,
    *,
    seen: str | None = None,
    day: str = "",
    time: str = "",
    is_second: bool = False,
    reason: str | None = None,
) -> Measured:
    """Store a measurement. A scan without a drawing gets one with the marks' counts.

    `seen` is the scan's `token` when the person began. A typed `day` or `time` takes the place of the scan's.
    `is_second` says that the observer's other drawing of that day, which has no sheet, is not this one.
    """
    with connection.begin_nested():
        ledger.begin(connection)
        scan = records.get(connection, scan_id)
        measurement = mark_checks.checked(measurement, scan.width, scan.height)
        is_as_stored = of_scan(connection, scan_id) == measurement
        if seen is not None and seen != token(connection, scan_id) and not is_as_stored:
            raise MeasuredMeanwhileError(Marks.CHANGED_MEANWHILE())
        unusual = [] if is_as_stored else _notices_of_the_orientation(measurement, last_orientation(connection, scan))
        counted = _drawing_to_measure(connection, scan, measurement, day, time, is_second)
        scan = records.get(connection, scan_id)
        notices = _notices_of_a_new_date(connection, scan, counted)
        notices += _notices_of_replaced_marks(connection, scan) + unusual
        return _store(connection, scan, replace(counted, notices=notices), measurement, answer, reason or _REASON)


def _notices_of_the_orientation(measurement: Measurement, last: Orientation | None) -> list[str]:
    """How the orientation differs from that of the observer's last sheet."""
    if last is None or not measurement.marks:
        return []
    now = measurement.orientation
    differences = {
        Marks.OTHER_MIRROR(): now.mirrored != last.mirrored,
        Marks.OTHER_TOP(): now.top != last.top,
        Marks.OTHER_TURN(turn=last.turn): abs((now.turn - last.turn + 180) % 360 - 180) > _LARGE_TURN,
    }
    return [notice for notice, differs in differences.items() if differs]


def _notices_of_a_new_date(connection: Connection, scan: Scan, counted: counting.Counted) -> list[str]:
    if counted.change_id is None or not connection.scalar(_REDATED, {"change_id": counted.change_id}):
        return []
    now = counting.stored_cells(connection, scan)
    return [Marks.REDATED(drawing=scan.drawing_id, when=f"{now.day} {now.time}".strip())]


def _notices_of_replaced_marks(connection: Connection, scan: Scan) -> list[str]:
    """A drawing has the marks of one sheet only, so say if these take the place of another sheet's."""
    last = connection.execute(_REPLACED, {"drawing_id": scan.drawing_id}).first()
    if last is None or last.scan_id == scan.scan_id:
        return []
    return [Marks.REPLACE_ANOTHER_SHEETS(n=last.marks, scan=last.scan_id)]


def _latest_changes(connection: Connection, scan_ids: Collection[int]) -> dict[int, int]:
    return {row.scan_id: row.change_id for row in connection.execute(_LATEST, {"ids": list(scan_ids)})}


def _drawing_to_measure(
    connection: Connection, scan: Scan, measurement: Measurement, day: str, time: str, is_second: bool
) -> counting.Counted:
    """The scan's drawing, which is in use and has the scan's date and time. If need be, it is made or corrected."""
    if not (day or scan.day):
        raise SunspotError(Marks.NO_DATE(scan=scan.scan_id))
    typed = counting.stored_cells(connection, scan)
    typed = typed._replace(day=day or typed.day, time=time or typed.time)
    if scan.drawing_id is None:
        typed = typed._replace(groups=str(measurement.counts["groups"]), spots=str(measurement.counts["spots"]))
        return counting.drawing_for(connection, scan, typed, is_second=is_second)
    drawing = attention.drawings(connection, [scan.drawing_id])[scan.drawing_id]
    if drawing.withdrawn:
        raise SunspotError(Marks.WITHDRAWN(drawing=scan.drawing_id))
    if (typed.day, typed.time) == (drawing.fields["day"], drawing.fields.get("time", "")):
        return counting.Counted(scan.drawing_id, None, is_new=False, notices=[])
    return counting.drawing_for(connection, scan, typed)


def _store(
    connection: Connection,
    scan: Scan,
    counted: counting.Counted,
    measurement: Measurement,
    answer: Answer | None,
    reason: str,
) -> Measured:
    draft = Draft(connection)
    [drawing] = draft.load([counted.drawing_id])
    before = drawing.values
    day, minute = before["day"], before.get("minute")
    counts = _counts_to_take(counted.drawing_id, measurement, before, answer)
    regions, doubt = _by_other_witnesses(connection, measurement, day, minute, counted.drawing_id)
    marking = Marking(measurement, scan.import_id, regions, day)
    warnings: list[str] = [doubt] if doubt else []

    # The change that dated the drawing, or tied the scan to it, is undone with the measurement that rests on it.
    change_id = None if counted.is_new else counted.change_id
    if counts or marking != drawing.marking:
        change_id = ledger.open_change(connection, "measurement", reason, rests_on=change_id, cells=counts)
        measurements.store(connection, change_id, scan.scan_id, counted.drawing_id, marking)
        records.revise(connection, change_id, scan, drawing_id=counted.drawing_id, disc=measurement.disc)
        draft.add(drawing, Statement(change_id, {**before, **counts}, given=frozenset(counts), marking=marking))
        draft.store(change_id, [drawing])
        revisions.review(connection, change_id)
        _keep_the_doubt(connection, change_id, scan, counted.drawing_id, doubt)
    warnings += [each.message for each in attention.doubts_of(connection, [counted.drawing_id]).values()]
    import_id = counted.change_id if counted.is_new else None
    notices = counted.notices + _notices_of_the_counts(measurement, before, drawing.values)
    places = measurement.places(day, minute)
    return Measured(counted.drawing_id, change_id, import_id, measurement, places, regions, warnings, notices)


def _counts_to_take(drawing_id: int, measurement: Measurement, typed: Values, answer: Answer | None) -> Values:
    """The marks' counts if the drawing is to have them in place of its own, and else nothing."""
    marked = measurement.counts
    if answer == "typed" or all(typed.get(name) == count for name, count in marked.items()):
        return {}
    if answer != "marks" and contradicted(marked, typed):
        raise CountsDifferError(drawing_id, marked, typed)
    return marked


def _by_other_witnesses(
    connection: Connection, measurement: Measurement, day: int, minute: int | None, drawing_id: int
) -> tuple[tuple[str | None, ...], str | None]:
    """Each mark's region, and any doubt of the orientation. Marks that are in doubt get no regions."""
    if not measurement.marks:
        return (), None
    seen = witnesses.seen(connection, day, minute, but_drawing_id=drawing_id)
    sheet = *measurement.pixels, measurement.disc, measurement.orientation, sun.aspect(day, minute)
    if doubt := witnesses.doubt(*sheet, seen):
        return (None,) * len(measurement.marks), doubt
    return tuple(witnesses.regions(*sheet, seen)), None


def _keep_the_doubt(connection: Connection, change_id: int, scan: Scan, drawing_id: int, doubt: str | None) -> None:
    """End the drawing's earlier warnings about marks, and store the new doubt. It waits in Mend until it is dismissed."""
    marks.end_warnings(connection, change_id, drawing_id)
    if doubt:
        finding = Kind.DOUBTFUL_ORIENTATION.found(Marks.DOUBTED(drawing=drawing_id, doubt=doubt))
        import_records.store_findings(connection, change_id, [finding], scan.import_id)


def _notices_of_the_counts(measurement: Measurement, before: Values, after: Values) -> list[str]:
    if measurement.counts["groups"] != after["groups"]:
        return [Marks.IDLE()]
    notices: list[str] = []
    if measurement.counts["spots"] != after.get("spots"):
        notices.append(Marks.SPOTS_NOT_SPLIT())
    elif "spots" not in before:
        notices.append(Marks.SPOTS_FROM_MARKS(n=after["spots"]))
    if measurement.marks and "minute" not in after:
        notices.append(Marks.NOON())
    return notices
