"""Which scans wait for their counts, and whose turn each is. A turn lapses, so a closed browser keeps no sheet."""

from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import Connection, text

from etl.scans.records import Scan

LASTS = timedelta(minutes=15)

_WAITING = text("""
    SELECT person_id, observer, count(*) AS sheets, min(day) AS first_day, max(day) AS last_day,
           count(*) FILTER (WHERE day IS NULL) AS undated
    FROM core.placed_scans WHERE drawing_id IS NULL AND NOT set_aside GROUP BY person_id, observer ORDER BY observer
""")
_SET_ASIDE = text("""
    SELECT s.scan_id, i.source, s.page FROM core.scans_as_given s JOIN core.imports i ON i.change_id = s.import_id
    WHERE s.set_aside ORDER BY s.change_id DESC LIMIT :most
""")
# The scans are sorted into a line first. Seeking a scan's drawing is the slow part, and only the first few need that.
_NEXT = text("""
    WITH names AS MATERIALIZED (
        SELECT observer_id, person_id, array_agg(observer_id) OVER (PARTITION BY person_id) AS spellings
        FROM core.observers_at(core.latest()))
    SELECT (line.scan).scan_id FROM (
        SELECT s AS scan, o.spellings
        FROM core.scans_as_given s JOIN names o USING (observer_id) LEFT JOIN desk.sheet_turns t USING (scan_id),
        LATERAL (SELECT coalesce(s.day, 'infinity') AS day, coalesce(s.minute, 0) AS minute,
                        coalesce(t.held_until > now(), false) AS is_held) known
        WHERE NOT s.set_aside AND s.scan_id <> :scan_id AND o.person_id = coalesce(:only, o.person_id)
          AND (NOT known.is_held OR t.account_id = :account_id)
          AND (CAST(:among AS integer[]) IS NULL OR s.scan_id = ANY (:among))
        ORDER BY t.skipped_at NULLS FIRST,
                 (o.person_id, known.day, known.minute, s.scan_id)
                     < (:person_id, coalesce(CAST(:day AS date), 'infinity'), :minute, :scan_id),
                 o.person_id, known.day, known.minute, s.scan_id
        OFFSET 0) line
    WHERE NOT EXISTS (SELECT FROM core.drawing_of(line.scan, line.spellings) OFFSET 0) LIMIT 1
""")
# The other sheets that the account holds. They count only at the start, or while it still holds the sheet just done.
_KEPT = text("""
    SELECT scan_id FROM desk.sheet_turns
    WHERE account_id = :account_id AND held_until > now() AND skipped_at IS NULL AND scan_id <> :scan_id
      AND (:scan_id = 0 OR EXISTS (
          SELECT FROM desk.sheet_turns WHERE scan_id = :scan_id AND account_id = :account_id AND held_until > now()))
""")
_TAKE = text("""
    INSERT INTO desk.sheet_turns AS t (scan_id, account_id, held_until) VALUES (:scan_id, :account_id, now() + :lasts)
    ON CONFLICT (scan_id) DO UPDATE SET account_id = excluded.account_id, held_until = excluded.held_until
    WHERE t.account_id = excluded.account_id OR t.held_until <= now()
    RETURNING scan_id
""")
_HOLDER = text("SELECT name FROM desk.sheet_turns JOIN desk.accounts USING (account_id) WHERE scan_id = :scan_id")
_END_OTHERS = text("""
    UPDATE desk.sheet_turns SET held_until = now()
    WHERE account_id = :account_id AND held_until > now() AND scan_id <> ALL (:kept)
""")
_SKIP = text("""
    UPDATE desk.sheet_turns SET held_until = now(), skipped_at = now()
    WHERE scan_id = :scan_id AND account_id = :account_id
""")


@dataclass(frozen=True)
class Pile:
    """One observer's sheets without counts."""

    person_id: int
    observer: str
    sheets: int
    first_day: date | None
    last_day: date | None
    undated: int


@dataclass(frozen=True)
class SetAside:
    scan_id: int
    source: str
    page: int


@dataclass(frozen=True)
class Turn:
    held_by: str | None
    """The name of another account that is typing this sheet."""
    next_id: int | None
    """The sheet that is kept for afterwards."""


def waits(scan: Scan) -> bool:
    return scan.drawing_id is None and not scan.set_aside


def piles(connection: Connection) -> list[Pile]:
    return [Pile(*row) for row in connection.execute(_WAITING)]


def begin(connection: Connection, account_id: int, scan: Scan, only: int | None = None) -> Turn:
    """Hold this sheet and the next for the account, and let go of any others. `only` keeps to one observer's sheets."""
    is_anothers = waits(scan) and not _take(connection, account_id, scan.scan_id)
    held_by = connection.scalar(_HOLDER, {"scan_id": scan.scan_id}) if is_anothers else None
    connection.execute(_END_OTHERS, {"account_id": account_id, "kept": [scan.scan_id]})
    next_id = take_next(connection, account_id, only, after=scan)
    return Turn(held_by, next_id)


def take_next(connection: Connection, account_id: int, only: int | None, after: Scan | None = None) -> int | None:
    """Hold the sheet that follows `after` for the account, and return its number, or None if no sheet is free.

    That is the sheet kept for the account, or else the next by observer and time, starting over after the last. Skipped
    sheets come last.
    """
    while scan_id := _first_in_line(connection, {"account_id": account_id, "only": only, **place_in_line(after)}):
        if _take(connection, account_id, scan_id):  # This fails if another account was a moment quicker.
            return scan_id
    return None


def place_in_line(after: Scan | None) -> dict[str, object]:
    """The parameters that tell a query for the next sheet where to go on from. With None it starts at the head."""
    if after is None:
        return {"person_id": 0, "day": None, "minute": 0, "scan_id": 0}
    return {"person_id": after.person_id, "day": after.day, "minute": after.minute or 0, "scan_id": after.scan_id}


def skip(connection: Connection, account_id: int, scan_id: int) -> None:
    connection.execute(_SKIP, {"account_id": account_id, "scan_id": scan_id})


def last_set_aside(connection: Connection, most: int) -> list[SetAside]:
    return [SetAside(*row) for row in connection.execute(_SET_ASIDE, {"most": most})]


def _first_in_line(connection: Connection, asked: dict[str, object]) -> int | None:
    """The sheets that are kept for the account head the line, so trying them alone spares sorting all the others."""
    kept = connection.scalars(_KEPT, asked).all()
    first_kept: int | None = connection.scalar(_NEXT, asked | {"among": kept}) if kept else None
    return first_kept or connection.scalar(_NEXT, asked | {"among": None})


def _take(connection: Connection, account_id: int, scan_id: int) -> bool:
    return connection.scalar(_TAKE, {"account_id": account_id, "scan_id": scan_id, "lasts": LASTS}) is not None
