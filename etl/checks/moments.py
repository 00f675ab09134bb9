"""When a drawing was made, in UT: its date, its time and its zone together."""

from dataclasses import dataclass
from datetime import timezone

import numpy as np
from numpy.typing import NDArray

from etl.content import WrittenDrawings
from etl.notation.moments import zones
from etl.notation.moments.dates import Moment
from etl.notation.moments.times import MINUTES_A_DAY, Time
from etl.notation.parsing import Mask, Parsed, parse
from etl.wording.reading.moments import Times
from store import days

_LAST_EPOCH = "1904-01-02"  # A spreadsheet's time cell without a date lies on its first day.


@dataclass(frozen=True)
class Moments:
    dates: Parsed[Moment]
    times: Parsed[Time]
    written_times: list[str]
    day: NDArray[np.float64]
    minute: NDArray[np.float64]
    before_midnight: Mask
    """The rows whose written time is negative, and so lies on the day before."""


def read(written: WrittenDrawings) -> Moments:
    """Bring each row's date and time to UT, which can change its day. A row without a time keeps its day."""
    rows = written.rows
    dates = parse(rows["day"], written.dates.moment)
    day, texts = dates.numbers(lambda moment: moment.day), rows["time"]
    if any(moment and moment.time for moment in dates.values):
        texts = [own or within or "" for own, within in zip(texts, dates.objects(lambda m: m.time), strict=True)]
    times = parse(texts, written.times.time)
    if any(rows["zone"]) or any(time and (time.zone or time.date) for time in times.values):
        has_dated_times = any(time and time.date for time in times.values)
        row_days = dates.objects(lambda moment: moment.day) if has_dated_times else [None] * len(rows)
        times = parse(
            list(zip(texts, rows["zone"], row_days, strict=True)), lambda cells: _time_with_zone(written, *cells)
        )
    local = times.numbers(lambda time: time.minute)
    moved, minute = np.divmod(local - _minutes_ahead(times, day, local), MINUTES_A_DAY)
    return Moments(dates, times, texts, np.where(np.isnan(moved), day, day + moved), minute, local < 0)


def _time_with_zone(written: WrittenDrawings, text: str, zone: str, day: int | None) -> Time | None:
    """Read a time with its own zone or the row's. Refuses an unknown zone, and a time dated on another day."""
    time = written.times.time(text)
    if time is None:
        return None
    if time.date and time.date > _LAST_EPOCH and day is not None:
        own = written.dates.moment(time.date)
        if own and own.day != day:
            raise ValueError(Times.ON_ANOTHER_DAY())
    if named := time.zone or zone:
        zones.find(named)
    return Time(time.minute, named or None)


def _minutes_ahead(times: Parsed[Time], day: NDArray[np.float64], local: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each row, by how many minutes its zone was ahead of UT at that moment."""
    ahead = np.zeros(len(day))
    names = {time.zone for time in times.values if time and time.zone}
    named = times.objects(lambda time: time.zone) if names else None
    for name in names:
        zone, rows = zones.find(name), np.flatnonzero((named == name) & ~np.isnan(day))
        if isinstance(zone, timezone):
            ahead[rows] = zones.minutes_ahead(zone, days.today(), 0)
        else:
            ahead[rows] = [zones.minutes_ahead(zone, day[at], local[at]) for at in rows]
    return ahead
