"""Warnings and refusals about earlier imports that have the same name or path as a new file."""

from typing import NamedTuple

from psycopg.types.json import Jsonb
from sqlalchemy import Connection, text

from etl.errors import UnreadableError
from etl.findings import Finding, Kind
from etl.loading.copies.arrivals import Arrival
from etl.wording.archive.loading import Copies

_NAMESAKES = text("""
    SELECT change_id, source, sha256 = :sha256 AND options = :options AS identical, undo_id, replaced_by
    FROM core.imports JOIN core.source_files USING (file_id) LEFT JOIN core.struck_changes USING (change_id)
    WHERE place = :place OR source = :name ORDER BY change_id DESC
""")


class _Namesake(NamedTuple):
    change_id: int
    source: str
    identical: bool
    undo_id: int | None
    replaced_by: int | None


def left_standing(connection: Connection, arrival: Arrival) -> list[Finding]:
    """A warning for a file that was to replace its earlier import, and is not recognised as a version of it."""
    others = [each for each in _latest_first(connection, arrival) if not each.undo_id and not each.identical]
    if not others:
        return []
    message = Copies.NOTHING_REPLACED(number=others[0].change_id, source=others[0].source)
    return [Kind.NOTHING_REPLACED.found(message)]


def refuse_an_outdated_version(connection: Connection, arrival: Arrival) -> None:
    """Refuse a file that a mended copy has replaced. It is mostly sent again by mistake, and would undo the mending."""
    same = [each for each in _latest_first(connection, arrival) if each.identical]
    if same and same[0].replaced_by and all(each.undo_id for each in same):
        raise UnreadableError(Copies.OUTDATED(number=same[0].change_id, replacing=same[0].replaced_by))


def _latest_first(connection: Connection, arrival: Arrival) -> list[_Namesake]:
    asked = {"sha256": arrival.sha256, "options": Jsonb(arrival.options), "place": arrival.place, "name": arrival.name}
    return [_Namesake(*row) for row in connection.execute(_NAMESAKES, asked)]
