"""A month's rows: what the archive has, and what a person has typed over it."""

import calendar
import difflib
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection, text

from etl.archive import ledger, registry
from etl.edits import attention, typed_values
from etl.findings import HALVES, fields_of
from etl.loading.doubts import similar_names
from etl.notation.moments import typed_dates
from etl.wording.archive.months import MovedMonths, TypedCells, TypedMonths
from store import days, names
from store.errors import SunspotError

MOST_ROWS = 500
_FIRST_YEAR = 1600
_MOST_ALIKE = 5
_DRAWINGS = text("""
    SELECT drawing_id, day, minute, quality, groups, spots, groups_north, groups_south, spots_north, spots_south
    FROM core.revisions_at(core.latest()) JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE observer = :observer AND day BETWEEN :first AND :last ORDER BY day, minute, drawing_id
""")


class Values(NamedTuple):
    """The cells of a row, as text. All blank is no observation."""

    time: str = ""
    quality: str = ""
    groups: str = ""
    spots: str = ""
    groups_north: str = ""
    groups_south: str = ""
    spots_north: str = ""
    spots_south: str = ""

    @classmethod
    def of(cls, drawing: Mapping[str, Any]) -> "Values":
        """A drawing's cells in standard spelling, so that equal values are equal text. A spotless Sun's halves stay blank."""
        fields = fields_of({**drawing, "day": None})
        implied = HALVES if drawing["groups"] == 0 else ()
        return cls(**{name: fields[name] for name in cls._fields if name in fields and name not in implied})

    @property
    def has_halves(self) -> bool:
        return any(getattr(self, name) for name in HALVES)

    def told(self) -> str:
        """The cells in words, for a message."""
        cells = [TypedCells[name.upper()](value=value) for name, value in self._asdict().items() if value]
        return TypedCells.ALL(cells=cells) if cells else TypedCells.NONE()


BLANK = Values()
TITLES = Values(
    "Time", "Seeing", "Groups", "Spots", "Groups north", "Groups south", "Spots north", "Spots south"
)._asdict()


@dataclass(frozen=True)
class Row:
    day: date
    drawing_id: int | None = None
    was: Values = BLANK
    """What the archive had when the row was shown."""
    typed: Values = BLANK
    problem: str | None = None
    asks_to_withdraw: bool = False
    """Whether its problem is only that nobody has agreed to withdraw its drawing."""


@dataclass(frozen=True)
class Month:
    observer: str
    """The name as the archive spells it, if the archive knows it."""
    first: date
    spelling: str = field(default="", compare=False)
    """The name as typed. New days are stored under it, so that they go with it if it is parted from `observer`."""

    @property
    def days(self) -> list[date]:
        """The days of the month, up to today."""
        length = calendar.monthrange(self.first.year, self.first.month)[1]
        every = (self.first.replace(day=number) for number in range(1, length + 1))
        return [day for day in every if days.to_number(day) <= days.today()]


def find(connection: Connection, observer: str, first: date) -> Month:
    """The month of the person whom a name stands for, or of a new one."""
    if first.year < _FIRST_YEAR or days.to_number(first) > days.today():
        raise SunspotError(TypedMonths.OUT_OF_RANGE(first_year=_FIRST_YEAR))
    name = typed_values.checked_name(observer)
    return Month(_persons(connection).get(names.key(name), name), first, name)


def _persons(connection: Connection) -> dict[str, str]:
    """Each observer's name, by the key of each of their spellings."""
    known = registry.spellings(connection)
    return dict(zip(map(names.key, known.spelling), known.observer, strict=True))


def first_day(written: str) -> date:
    """The first day of a month that is written like 2018-02, 2/2018 or únor 2018."""
    try:
        return date.fromisoformat(f"{typed_dates.in_digits(written)}-01")
    except ValueError:
        raise SunspotError(TypedMonths.NO_MONTH(written=written[:40])) from None


def observers(connection: Connection) -> list[str]:
    return sorted(set(registry.spellings(connection).observer), key=names.unaccented)


def alike(name: str, known: Iterable[str]) -> list[str]:
    """The known names of which a new name may be another spelling, a slip of the hand, or the code without its network."""
    plain = {other: names.unaccented(other) for other in known}
    wanted = names.unaccented(name)
    close = difflib.get_close_matches(wanted, plain.values(), _MOST_ALIKE, cutoff=0.8)
    return [
        other
        for other, spelled in plain.items()
        if spelled in close or spelled.startswith(f"{wanted} (") or similar_names.may_be_one(name, other)
    ][:_MOST_ALIKE]


def drawing_ids(connection: Connection, month: Month) -> list[int]:
    """The numbers of the month's drawings in use."""
    return list(connection.scalars(_DRAWINGS, _parameters(month)))


def token(connection: Connection, month: Month) -> str:
    """A text that stays the same for as long as the month has the same drawings, with the same values."""
    return hashlib.sha256(repr(connection.execute(_DRAWINGS, _parameters(month)).all()).encode()).hexdigest()[:16]


def require_unchanged(connection: Connection, month: Month, seen: str) -> None:
    """Refuse if the month's `token` is not the one that a person saw. If it is, it stays so for the transaction."""
    ledger.begin(connection)
    if token(connection, month) != seen:
        raise SunspotError(MovedMonths.CHANGED_MEANWHILE())


def _parameters(month: Month) -> dict[str, object]:
    return {"observer": month.observer, "first": month.first, "last": month.days[-1]}


def stored(connection: Connection, month: Month) -> list[Row]:
    """A row for each drawing in use."""
    found = connection.execute(_DRAWINGS, _parameters(month)).mappings().all()
    if len(found) > MOST_ROWS - len(month.days):
        raise SunspotError(TypedMonths.TOO_MANY(n=len(found)))
    cells = [Values.of(dict(row)) for row in found]
    return [Row(row["day"], row["drawing_id"], was=each, typed=each) for row, each in zip(found, cells, strict=True)]


def with_every_day(month: Month, rows: list[Row]) -> list[Row]:
    present = {row.day for row in rows}
    return sorted([*rows, *(Row(day) for day in month.days if day not in present)], key=lambda row: row.day)


def set_aside(connection: Connection, month: Month) -> dict[date, list[attention.SetAside]]:
    """The observer's rows that wait to be mended, by their days."""
    persons, found = _persons(connection), defaultdict(list)
    for row in attention.set_aside_on(connection, month.days):
        if names.key(persons.get(names.key(row.observer), row.observer)) == names.key(month.observer):
            found[row.day].append(row)
    return dict(found)


def doubts(connection: Connection, rows: Iterable[Row]) -> dict[int, str]:
    """Why the counts of some of these drawings may be slips. A doubt of their whole month is not among them."""
    found = attention.doubts_of(connection, [row.drawing_id for row in rows if row.drawing_id])
    return {number: doubt.message for number, doubt in found.items() if not doubt.is_of_its_month}
