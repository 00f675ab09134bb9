"""Find the drawing that a person names at the command line."""

from collections.abc import Sequence

from sqlalchemy import Connection, text

from etl.archive import registry
from etl.edits import typed_values
from etl.notation.moments import times
from etl.wording.archive.edits import Edits
from store import days, names
from store.errors import SunspotError

_ON_THE_DAY = text("""
    SELECT drawing_id, minute
    FROM core.revisions_at(core.latest()) JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE person_id = :person_id AND day = :day ORDER BY minute
""")


def drawing_named(connection: Connection, words: Sequence[str]) -> int:
    """The drawing that a user means: by its number, or by observer, day and, if need be, time."""
    if len(words) == 1 and words[0].isdecimal() and len(words[0]) < 10:
        return int(words[0])
    if len(words) not in (2, 3):
        raise SunspotError(Edits.HOW_TO_NAME())
    known = registry.spellings(connection).set_index("spelling")
    observer = names.find(words[0], known.index)
    place = dict(zip(("observer", "day", "time"), words, strict=False))
    [row] = typed_values.checked_row(place | {"groups": "0"}).rows.records()
    found = _on_the_day(connection, known.person_id[observer], row["day"])
    found = [(number, minute) for number, minute in found if len(words) == 2 or minute == row["minute"]]
    if not found:
        raise SunspotError(Edits.NONE_THEN(observer=observer, when=" ".join(words[1:])))
    if len(found) > 1:
        choices = [
            Edits.UNTIMED(drawing=number) if at is None else Edits.TIMED(drawing=number, time=times.clock_time(at))
            for number, at in found
        ]
        raise SunspotError(Edits.SEVERAL(observer=observer, choices=choices))
    return found[0][0]


def _on_the_day(connection: Connection, person_id: float, day: float) -> list[tuple[int, int | None]]:
    rows = connection.execute(_ON_THE_DAY, {"person_id": int(person_id), "day": days.to_date(day)})
    return [(row.drawing_id, row.minute) for row in rows]
