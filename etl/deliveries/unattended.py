"""Import a file or a zip that was left in the inbox, where nobody is at hand to ask."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, text

from etl import origins
from etl.files.document import Document
from etl.files.sources import Source
from etl.findings import Kind
from etl.importing import Delivery, FileReport, Replace
from etl.options import ImportOptions
from etl.scans import adding
from etl.scans.decoded import Decoded

_NAMES_BEFORE_DELIVERIES = text("SELECT DISTINCT source FROM core.imports WHERE place = :place AND delivery_id IS NULL")
_LOSSES = text("""
    SELECT finding_id, source, message FROM findings WHERE import_id = ANY (:imports) AND kind = :kind ORDER BY finding_id
""")
# The delivery's transaction holds the archive's lock, so every change from its first import on is its own.
_CHANGED = text("""
    WITH told AS (
        SELECT drawing_id, state, concat_ws(
            ', ', observer, day, left(time::text, 5), groups || ' groups', spots || ' spots') AS words
        FROM (SELECT DISTINCT drawing_id FROM core.drawing_revisions WHERE change_id >= :id AND revision > 1) touched,
             unnest(ARRAY[:id - 1, core.latest()]) state,
             LATERAL (SELECT observer, day, time, groups, spots FROM drawings_at(state)
                      WHERE drawing_id = touched.drawing_id OFFSET 0) drawing)
    SELECT drawing_id, was.words AS was, now.words AS now
    FROM (SELECT * FROM told WHERE state < :id) was
    LEFT JOIN (SELECT * FROM told WHERE state >= :id) now USING (drawing_id)
    WHERE was.words IS DISTINCT FROM now.words ORDER BY drawing_id
""")


@dataclass(frozen=True)
class Receipt:
    """What a delivery did that a person should hear of."""

    delivery_id: int
    replacing: list[FileReport]
    """The files that took the place of earlier imports."""
    changed: Sequence[Row[Any, Any, Any]]
    """If a file was replaced, each `drawing_id` that changed, with what it `was` and is `now` in words.

    `now` is None if it is gone.
    """
    quarantining: list[FileReport]
    new_names: list[str]
    losses: Sequence[Row[Any, Any, Any]]
    """The warnings that a file no longer holds a drawing, which stays in use: `finding_id`, `source`, `message`."""


def import_path(connection: Connection, path: Path, inbox: Path, options: ImportOptions) -> list[FileReport]:
    """Import a file or a zip as one delivery.

    A file replaces an earlier import only if it is surely that import's mended copy.
    """
    delivery, decoded = Delivery(Replace.IF_SURE), Decoded()
    for source in origins.in_the_inbox(path, inbox):  # The first file that is stored takes the writers' lock for all.
        adding.prepare(connection, source, decoded)
    return [
        adding.take(connection, Document(_placed(connection, source), options), delivery, decoded)
        for source in origins.in_the_inbox(path, inbox)
    ]


def _placed(connection: Connection, source: Source) -> Source:
    """A zip's file keeps the place under which an earlier sunspotdb stored it, so that it still finds its versions.

    That place did not hold the zip's folder. If zips of two folders have shared it, neither keeps it.
    """
    if not isinstance(source, origins.InboxZipMember):
        return source
    anywhere = source.without_the_inbox()
    names = connection.scalars(_NAMES_BEFORE_DELIVERIES, {"place": origins.place(anywhere)}).all()
    return anywhere if names == [source.name] else source


def receipt(connection: Connection, reports: list[FileReport]) -> Receipt | None:
    """What to tell the keeper of a delivery. None if there is nothing, as when known observers send more drawings."""
    stored = [report for report in reports if report.import_id]
    delivery_id = stored[0].delivery_id if stored else None
    if delivery_id is None:
        return None
    replacing = [report for report in stored if report.replaced]
    changed = connection.execute(_CHANGED, {"id": delivery_id}).all() if replacing else []
    if not changed:  # A log that has only grown replaces its earlier import too, but that is no news.
        replacing = [report for report in replacing if report.revised or report.mended or not report.added]
    quarantining = [report for report in stored if report.quarantined]
    new_names = [name for report in stored for name in report.new_names]
    asked = {"imports": [report.import_id for report in stored], "kind": Kind.NO_LONGER_IN_THE_FILE.value}
    losses = connection.execute(_LOSSES, asked).all()
    if not (replacing or quarantining or new_names or losses):
        return None
    return Receipt(delivery_id, replacing, changed, quarantining, new_names, losses)
