"""What each file and each person said of a drawing.

Mostly the revisions show it: a file says what the drawing was after its import. The table `statements` has the rest.
"""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from sqlalchemy import Boolean, Connection, Date, Table, Text

from etl.loading import replaying
from etl.loading.replaying import Voice
from store import bulk
from store.driver import driver
from store.rows import Rows
from store.tables import archive
from store.tables.archive import DRAWING_VALUES

_OF_THE_IDS = "JOIN unnest(%(ids)s::int4multirange) ids ON drawing_id >= lower(ids) AND drawing_id < upper(ids)"
_MADE_BY = """
    SELECT change_id, kind IN ('import', 'mend') AS by_file, kind IN ('correction', 'withdrawal') AS by_person
    FROM core.changes JOIN core.standing_changes USING (change_id)
"""
_CONFIRMED = """
    SELECT change_id AS position, generate_series(lower(ids), upper(ids) - 1) AS drawing_id
    FROM core.imports JOIN core.standing_changes USING (change_id), unnest(confirmed * %(ids)s::int4multirange) ids
"""
_TOUCHED = """
    SELECT drawing_id FROM core.drawing_revisions WHERE origin_id = ANY (%(changes)s) OR change_id = ANY (%(changes)s)
    UNION SELECT drawing_id FROM core.statements WHERE origin_id = ANY (%(changes)s) OR change_id = ANY (%(changes)s)
    UNION SELECT generate_series(lower(ids), upper(ids) - 1) FROM core.imports, unnest(confirmed) ids
          WHERE change_id = ANY (%(changes)s)
"""
_TEXTS = [column.name for column in archive.drawing_revisions.c if isinstance(column.type, Text)]


def touched_by(connection: Connection, change_ids: Iterable[int]) -> pd.Series:
    """The drawings of which these changes said anything."""
    return read(connection, _TOUCHED, {"changes": list(change_ids)}).drawing_id


def revisions(connection: Connection, drawing_ids: Iterable[float]) -> pd.DataFrame:
    """All revisions of these drawings, in order."""
    query = f"SELECT {selection(archive.drawing_revisions)} FROM core.drawing_revisions {_OF_THE_IDS}"
    rows = read(connection, query, {"ids": multirange(drawing_ids)})
    return rows.sort_values(["drawing_id", "revision"], ignore_index=True)


def of_drawings(connection: Connection, stored: pd.DataFrame, new_ids: Iterable[float] = ()) -> pd.DataFrame:
    """What still stands of all that was said of the drawings whose `revisions` are given, in order.

    `position` is the change that said it. A row that an import only confirmed has no `line`, but the `last_line`
    at which any file had it.
    """
    ids = {"ids": multirange(np.r_[stored.drawing_id.unique(), list(new_ids)])}
    standing = driver(connection).execute(_MADE_BY).fetchall()
    by_file = stored.change_id.isin([change for change, is_file, _ in standing if is_file])
    by_person = stored.change_id.isin([change for change, _, is_person in standing if is_person])
    stored = stored.assign(position=stored.change_id, last_line=stored.line)

    noted = read(connection, f"SELECT {selection(archive.statements)} FROM core.standing_statements {_OF_THE_IDS}", ids)
    noted = noted.assign(position=noted.origin_id, last_line=noted.line)
    files = pd.concat([stored[by_file], _as_confirmed(read(connection, _CONFIRMED, ids), stored), noted])
    files = files.drop_duplicates(["drawing_id", "position"], keep="last")
    overruled = stored[by_person.shift(-1, fill_value=False)].assign(position=stored.position.shift(-1))
    voices = {Voice.FILE: files[files.held != 0], Voice.OVERRULED: overruled, Voice.PERSON: stored[by_person]}
    said = pd.concat([rows.assign(voice=int(voice)) for voice, rows in voices.items()], ignore_index=True)
    said = said.dropna(subset="drawing_id").sort_values(["drawing_id", "position", "voice"], ignore_index=True)
    return said[["drawing_id", "position", "voice", "withdrawn", "last_line", *replaying.PROVENANCE, *DRAWING_VALUES]]


def _as_confirmed(confirmed: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """Each drawing as it stood when an import found it unchanged."""
    ordered = (rows.sort_values("position", kind="stable") for rows in (confirmed, stored))
    return pd.merge_asof(*ordered, on="position", by="drawing_id").assign(line=np.nan)


def note(connection: Connection, change_id: int, rows: pd.DataFrame | Rows) -> None:
    """Store what the imports `origin_id` say of the drawings `drawing_id`. Without `held`, they hold them."""
    if len(rows):
        held = rows["held"] if "held" in rows.columns else True
        store(connection, archive.statements, rows.assign(change_id=change_id, held=held))


def store(connection: Connection, table: Table, frame: pd.DataFrame | Rows) -> None:
    """Append rows whose flags may be numbers, and whose sheet may be empty."""
    rows = Rows.of(frame)
    flags = {c.name: rows[c.name] == 1 for c in table.c if isinstance(c.type, Boolean) and c.name in rows.columns}
    sheets = {"sheet": np.where(rows.sheet == "", np.array(None), rows.sheet)} if "sheet" in rows.columns else {}
    bulk.copy_in(connection, table, rows.assign(**flags, **sheets))


def multirange(ids: Iterable[float]) -> str:
    return "{" + ",".join(f"[{each.lower},{each.upper})" for each in bulk.as_ranges(ids)) + "}"


def selection(table: Table) -> str:
    """A table's columns as `read` takes them."""
    forms = {Date: "{0} - DATE '1970-01-01' AS {0}", Boolean: "{0}::integer"}
    return ", ".join(forms.get(type(column.type), "{0}").format(column.name) for column in table.c)


def read(connection: Connection, query: str, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """Many rows of floats, and of the text columns of a revision."""
    buffer = io.BytesIO()
    statement = f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)".encode()
    with driver(connection).cursor() as cursor, cursor.copy(statement, parameters) as copy:
        for row in copy:
            buffer.write(row)
    buffer.seek(0)
    titles = buffer.readline().decode().strip().split(",")
    buffer.seek(0)
    kinds = {title: pa.string() if title in _TEXTS else pa.float64() for title in titles}
    options = pyarrow.csv.ConvertOptions(column_types=kinds, null_values=[""], strings_can_be_null=True)
    parsing = pyarrow.csv.ParseOptions(newlines_in_values=True)
    rows: pd.DataFrame = pyarrow.csv.read_csv(buffer, parse_options=parsing, convert_options=options).to_pandas()
    return rows
