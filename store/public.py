"""What is public: the one rule for pages and their data, visitors' SQL, exports, reports and deposits.

Numbers and dates are public. Text is private unless it is listed here, since anything that a person typed or named
can hold an account's name, a folder, a reason or an observer's former name. Some private text has a stand-in.
Of the register of observers, only `entries.public_description` is public, on the observer's page.
"""

import json
from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, text

from store import network
from store.sayings import Phrase

FIRST_EXPORT_FORMAT = 3
"""A release of an earlier format has the log in its notes, and its files have that and the names of files."""

# Columns.

_NUMBERS_AND_DATES = "smallint", "integer", "bigint", "numeric", "real", "double", "boolean", "date", "time"
_TEXT_COLUMNS = {
    *("observer", "station", "instrument", "quality_written", "hemisphere", "group_class", "region", "reference"),
    *("publisher", "creators", "contact", "licence", "doi", "withdrawal_reason"),  # Typed in order to be published.
    *("version", "method", "software", "format", "sha256", "kind", "quantity", "period"),  # The program's own words.
    *("unused_because", "note", "run_unused.reason"),
}
# A renamed observer's aliases are the former name, and perhaps its misspellings.
_ALIASES = """
    CASE WHEN EXISTS (SELECT FROM core.observer_aliases a JOIN core.changes c USING (change_id)
                      JOIN core.observers_at(core.latest()) o USING (observer_id)
                      WHERE c.kind = 'rename' AND o.observer = own.observer)
         THEN '{}' ELSE own.aliases END
"""


_SPELLINGS = text(f"""
    SELECT own.person_id, unnest({_ALIASES}) AS spelling
    FROM (SELECT was.person_id, now.observer, ARRAY[was.spelling] AS aliases
          FROM core.observers_at(:state) was JOIN core.observers_at(core.latest()) now USING (observer_id)
          WHERE was.spelling <> was.observer) own
""")


def aliases(connection: Connection, state: int | None) -> dict[int, list[str]]:
    """By the observer's number, their other spellings after a change. One who was ever renamed has none."""
    found: dict[int, list[str]] = {}
    for row in connection.execute(_SPELLINGS, {"state": state}):
        found.setdefault(row.person_id, []).append(row.spelling)
    return found


def column(view: str, name: str, kind: str, import_id: str) -> str:
    """SQL for what is shown of a column of the rows `own`. `kind` is its type, and `import_id` SQL for a row's import."""
    stand_ins = {
        "source": _source("own.source", import_id),
        "sheet": _sheet("own.sheet"),
        "aliases": _ALIASES,
        "parameters": _parameters("own.parameters", "own.change_id"),
        "recipe": _parameters("own.recipe", "(SELECT change_id FROM public.releases WHERE is_latest)"),
    }
    if name in stand_ins:
        return stand_ins[name]
    if kind.startswith(_NUMBERS_AND_DATES) or _TEXT_COLUMNS & {name, f"{view}.{name}"}:
        return f'own."{name}"'
    raise LookupError(f"{view}.{name} is text that is not listed as public.")


# Files. Their folders are private. Their names and sheets are often named for an observer, and so are public only
# until the first rename. From then on a file is known by the number of its import.

_ANY_RENAME = "EXISTS (SELECT FROM core.changes WHERE kind = 'rename' {until})"


def _source(path: str, import_id: str, until: str = "") -> str:
    renamed = _ANY_RENAME.format(until=until)
    return f"CASE WHEN {renamed} THEN 'import ' || {import_id} ELSE split_part({path}, '/', -1) END"


def _sheet(name: str) -> str:
    return f"CASE WHEN NOT {_ANY_RENAME.format(until='')} THEN {name} END"


_FILE_NAMES = text(f"""
    SELECT change_id, {_source("source", "i.change_id", until="AND change_id <= :state")} AS name
    FROM core.imports i WHERE change_id <= :state
""")


def file_names(connection: Connection, state: int) -> dict[int, str]:
    """By import, its file's public name as it was after a change. A later rename cannot alter an export made with it."""
    return {row.change_id: row.name for row in connection.execute(_FILE_NAMES, {"state": state})}


def import_of(drawing_id: str, state: str) -> str:
    """SQL for the import that a drawing was from, after a change."""
    return f"""(SELECT origin_id FROM core.drawing_revisions revision
                WHERE revision.drawing_id = {drawing_id} AND revision.change_id <= {state}
                ORDER BY revision.revision DESC LIMIT 1)"""


def origin(rows: str, state: str) -> str:
    """SQL for the columns `source` and `sheet` of drawings, from `rows` that have those and `drawing_id`."""
    source = _source(f"{rows}.source", import_of(f"{rows}.drawing_id", state))
    return f"{source} AS source, {_sheet(f'{rows}.sheet')} AS sheet"


_STATE_OR_LATEST_RELEASE = "coalesce(:state, (SELECT change_id FROM releases WHERE is_latest))"
_ORIGINS = text(f"""
    SELECT drawing_id, {origin("d", _STATE_OR_LATEST_RELEASE)}
    FROM drawings_at({_STATE_OR_LATEST_RELEASE}) d WHERE drawing_id = ANY (:ids)
""")


def origins(connection: Connection, drawing_ids: list[int], state: int | None = None) -> dict[int, dict[str, Any]]:
    """Each drawing's `source` and `sheet` after a change, by default as the latest release has them."""
    rows = connection.execute(_ORIGINS, {"ids": drawing_ids, "state": state})
    return {row.drawing_id: {"source": row.source, "sheet": row.sheet} for row in rows}


def with_public_files(connection: Connection, columns: list[str], rows: list[list[Any]]) -> list[list[Any]]:
    """The rows of a query of the latest release, with the public forms of `source` and `sheet`.

    Where the query has no column `drawing_id`, those two are NULL.
    """
    records = [dict(zip(columns, row, strict=True)) for row in rows]
    ids = [int(record.get("drawing_id") or 0) for record in records]
    found, unknown = origins(connection, ids), {"source": None, "sheet": None}
    shown = (record | found.get(number, unknown) for record, number in zip(records, ids, strict=True))
    return [[record[name] for name in columns] for record in shown]


# Scans. A sheet has handwriting and names on it, and the name of its file is never public.

_IS_IN_USE = text("SELECT NOT withdrawn FROM core.latest_revisions WHERE drawing_id = :id")


def shows_sheets(connection: Connection, *, is_signed_in: bool) -> bool:
    """Whether this visitor may see scanned sheets at all."""
    return is_signed_in or network.read(connection).sheets == network.EVERYONE


def shows_scan(connection: Connection, drawing_id: int | None) -> bool:
    """Whether a scan may be shown outside the desk: only if its drawing is in use.

    A scan that is set aside, untyped or withdrawn may be a picture of anything.
    """
    return drawing_id is not None and bool(connection.scalar(_IS_IN_USE, {"id": drawing_id}))


# Parameters. A recipe keeps the spelling that it was given, and is shown with the name that this stands for.

_TEXT_PARAMETERS = "'method', 'fit_slopes', 'first_day', 'last_day', 'stations', 'scale_to', 'scale_anchor'"
_INITIAL_SERIES = "'mean', 'flat'"


def _parameters(values: str, state: str) -> str:
    """SQL for the public part of the JSON object `values`, with observers named as they were after `state`."""
    return f"""(
        SELECT jsonb_object_agg(p.key, shown.value)
        FROM (SELECT {state} AS state OFFSET 0) at, jsonb_each({values}) p, LATERAL (SELECT CASE
            WHEN jsonb_typeof(p.value) IN ('number', 'boolean', 'null') OR p.key IN ({_TEXT_PARAMETERS}) THEN p.value
            WHEN p.value = '[]' THEN p.value
            WHEN p.key = 'initial' AND p.value #>> '{{}}' IN ({_INITIAL_SERIES}) THEN p.value
            WHEN p.key IN ('initial', 'primary') THEN (
                SELECT to_jsonb(o.observer) FROM core.observers_at(at.state) o WHERE o.spelling = p.value #>> '{{}}')
            WHEN p.key IN ('observers', 'exclude') THEN to_jsonb(ARRAY(
                SELECT DISTINCT o.observer COLLATE "C" FROM core.observers_at(at.state) o
                WHERE p.value ? o.spelling ORDER BY 1))
            END AS value) shown
        WHERE shown.value IS NOT NULL)"""


_PUBLIC_PARAMETERS = text(f"SELECT {_parameters('CAST(:values AS jsonb)', 'CAST(:state AS integer)')}")


def parameters(connection: Connection, values: Mapping[str, Any], state: int) -> dict[str, Any]:
    """The public parameters of a recipe or a run, with observers named as they were after a change."""
    return connection.scalar(_PUBLIC_PARAMETERS, {"values": json.dumps(values), "state": state}) or {}


# Notices and faults, by their stored kinds.

RUN_NOTICES = {
    *("window", "initial", "groups only", "forward pass cut short", "backward pass cut short"),
    *("unlinked observers", "long-term trend not fixed", "flagged observer", "several flagged"),
    *("joint instead", "chosen anew", "scale kept", "not converged"),
}
"""The kinds of a run's notices that are public: they hold only numbers and observers' names.

A release's copy of such a notice also names files, and is private.
"""


class PublicFaults(Phrase):
    DAYS_LOST = "Days of the release before have no observed value any more."
    JUMP = "The scale differs much from that of the release before."
    DRIFT = "The scale has drifted away from that of earlier releases."
    OLDER_ARCHIVE = "It was made from an older archive than the release before."
    IN_DOUBT = "A drawing whose counts are in doubt moves its day far."


FAULTS = {
    "days lost": PublicFaults.DAYS_LOST(),
    "jump in scale": PublicFaults.JUMP(),
    "drift in scale": PublicFaults.DRIFT(),
    "older archive": PublicFaults.OLDER_ARCHIVE(),
    "drawing in doubt": PublicFaults.IN_DOUBT(),
}
"""By kind, the one public sentence about a fault that a release's checks found."""

# Notes.

_NAMELESS_LINES = (
    *("The first release", "All earlier releases", "Since release ", "Drawings ", "Days: ", "Filled days: "),
    *("The sunspot number ", "The number of groups ", "Scale on common days: ", "The citation ", "The DOI "),
    *("Version ", "The iterative method cannot ", "The initial series of ", "The primary observer of "),
    *("The days in common with ", "The values of "),
)
IS_RENAMED_SINCE = "(SELECT coalesce(max(change_id), 0) FROM core.changes WHERE kind = 'rename') > {state}"
"""SQL for whether the archive, as it was after a change, has what is now a former name."""
NOTES = f"""
    CASE WHEN export_format >= {FIRST_EXPORT_FORMAT} AND NOT {IS_RENAMED_SINCE.format(state="change_id")} THEN notes
         ELSE array_to_string(ARRAY(SELECT line FROM string_to_table(notes, chr(10)) line
                                    WHERE line ~ '^({"|".join(_NAMELESS_LINES)})'), chr(10)) END
"""
"""SQL for a page's notes on a row of `releases`. Where they may hold the log or a former name, only their counts."""


_LATEST_HAS_FORMER_NAMES = text(
    f"SELECT {IS_RENAMED_SINCE.format(state='r.change_id')} FROM releases r WHERE is_latest"
)


def latest_is_from_before_a_rename(connection: Connection) -> bool:
    return bool(connection.scalar(_LATEST_HAS_FORMER_NAMES))
