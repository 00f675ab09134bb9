"""What visitors see: a schema of its own, first on their search path, with listed columns of listed views.

Each column goes through `store.public`, which refuses text that is not public, or gives its stand-in.
Visitors may not enter `core`. A function inside a view runs with its caller's rights, so a view that calls one of
`core` is read through a function that has its owner's.
"""

import hashlib
from dataclasses import dataclass

from sqlalchemy import Connection, text

from store import public

SCHEMA = "sunspotdb_visitor"  # It is dropped and made anew, so its name must be nobody else's.

_HALVES = "groups_north groups_south spots_north spots_south"
_VALUES = f"""run_id version decimal_year groups spots sunspot_number groups_sigma spots_sigma sunspot_number_sigma
    {_HALVES} sunspot_number_north sunspot_number_south provisional"""
_DAYS = f"""{_VALUES} day observers scale_sigma carrington_rotation
    groups_unsmoothed spots_unsmoothed sunspot_number_unsmoothed"""
_MEANS = f"{_VALUES} month year days observations filled_days"
_COEFFICIENTS = """version run_id iteration day observer k_groups k_spots pairs_groups pairs_spots
    k_groups_sigma k_spots_sigma spell since"""
_ORIGIN = "source sheet line"
_DRAWING = f"""drawing_id day time observer station instrument quality groups spots sunspot_number quality_written
    second_quality revision {_ORIGIN} {_HALVES}"""
_EXPLANATION = f"""observer time quality groups spots k_groups k_spots weight_groups weight_spots unused_because
    drawing_id {_ORIGIN} note"""
_COMPARISON = "day ours theirs scale ours_rescaled"


@dataclass(frozen=True)
class Offer:
    """How one public view or function is offered to visitors. `columns` names those that they see, parted by spaces."""

    columns: str
    calls_core: bool = False
    each: tuple[str, str] | None = None
    """A view and its key, like runs and run_id. Rows are made key by key, so that a filter on the key saves the work."""
    rows: str | None = None
    """What to read in place of the public view or function."""
    import_id: str = "own.import_id"
    """SQL for the import whose file is a row's `source`."""


# `public.drawings` without its calls of functions. Behind a function with the owner's rights, no filter of a visitor's
# query could use an index.
_DRAWINGS = f"""(
    SELECT r.drawing_id, r.day, time '00:00' + r.minute * interval '1 minute' AS time, o.observer, s.name AS station,
           i.name AS instrument, r.quality, r.groups::integer, r.spots::integer,
           10 * r.groups + r.spots AS sunspot_number, r.quality_written, r.second_quality, r.revision,
           r.origin_id AS import_id, origin.source, r.sheet, r.line,
           r.groups_north::integer, r.groups_south::integer, r.spots_north::integer, r.spots_south::integer
    FROM core.latest_revisions r
    JOIN {SCHEMA}.observer_names() o USING (observer_id)
    LEFT JOIN core.imports origin ON origin.change_id = r.origin_id
    LEFT JOIN core.stations s USING (station_id)
    LEFT JOIN core.instruments i USING (instrument_id)
    WHERE NOT r.withdrawn)"""
_DRAWINGS_AT = """(
    SELECT d.*, r.origin_id AS import_id
    FROM public.drawings_at($1) d JOIN core.drawing_revisions r USING (drawing_id, revision))"""
# The public view has each revision's own spelling, which may be a former name.
_HISTORY = f"""(
    SELECT h.drawing_id, h.revision, h.kind, o.observer, h.day, h.time, h.quality, h.quality_written, h.groups, h.spots,
           h.station, h.instrument, h.withdrawn, h.import_id, h.source, h.sheet, h.line, h.change_id, h.changed_at,
           h.groups_north, h.groups_south, h.spots_north, h.spots_south
    FROM public.drawing_history h JOIN core.observers spelt ON spelt.name = h.observer
    JOIN {SCHEMA}.observer_names() o USING (observer_id))"""
_OBSERVER_NAMES = "SELECT observer_id, observer FROM core.observers_at(core.latest())"

_EACH_RUN, _EACH_RELEASE = ("runs", "run_id"), ("releases", "version")
_PERIODS = "monthly", "smoothed", "yearly"
VIEWS = {
    **{name: Offer(_DAYS) for name in ("daily", "release_daily", "run_series")},
    **{name: Offer(_MEANS, calls_core=True) for name in _PERIODS},
    **{f"release_{name}": Offer(_MEANS, calls_core=True, each=_EACH_RELEASE) for name in _PERIODS},
    **{f"run_{name}": Offer(_MEANS, calls_core=True, each=_EACH_RUN) for name in _PERIODS},
    "release_coefficients": Offer(_COEFFICIENTS),
    "run_coefficients": Offer(_COEFFICIENTS),
    "releases": Offer("""version run_id released_at major minor is_latest method algorithm change_id publisher
        withdrawn_at withdrawal_reason export_format creators contact licence doi provisional_from"""),
    "recipe": Offer("version method algorithm recipe", calls_core=True),
    "runs": Offer("run_id method parameters created_at algorithm software change_id", calls_core=True, each=_EACH_RUN),
    "run_health": Offer("run_id observer quantity from_year to_year factor partners flagged"),
    "run_unused": Offer("run_id reason drawing_id expected_groups expected_spots", calls_core=True, each=_EACH_RUN),
    "drawings": Offer(_DRAWING, rows=_DRAWINGS),
    "drawing_history": Offer(f"{_DRAWING} kind withdrawn change_id changed_at", rows=_HISTORY),
    "observers": Offer("observer drawings first_day last_day aliases", calls_core=True),
    "sunspot_groups": Offer(
        f"""drawing_id day time observer spots latitude central_meridian_distance hemisphere area group_class region
        {_ORIGIN} carrington_longitude""",
        calls_core=True,
    ),
    "reference_series": Offer("reference quantity period day value sigma observations provisional", calls_core=True),
    "scans": Offer(
        """scan_id source observer day time drawing_id centre_x centre_y radius disc_is_sure width height page
        set_aside import_id""",
        calls_core=True,
    ),
    "imports": Offer(
        """import_id source format added unchanged revised quarantined imported_at undone_at sha256
        delivery_id replaced_by""",
        calls_core=True,
    ),
}
_STATE_OF_RUN = "(SELECT change_id FROM core.runs WHERE run_id = {})"
FUNCTIONS = {
    "drawings_at": Offer(_DRAWING, rows=_DRAWINGS_AT),
    "explain_day": Offer(
        _EXPLANATION, import_id=public.import_of("own.drawing_id", _STATE_OF_RUN.format("(SELECT core.run_of($2))"))
    ),
    "explain_run_day": Offer(_EXPLANATION, import_id=public.import_of("own.drawing_id", _STATE_OF_RUN.format("$1"))),
    "compare_with": Offer(_COMPARISON),
    "compare_run_with": Offer(_COMPARISON),
}
PURE_FUNCTIONS = "decimal_year", "carrington_rotation"  # They read no table, so anyone can call them as they are.

_VIEW_COLUMNS = text("""
    SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute
    WHERE attrelid = CAST(:name AS regclass) AND attnum > 0 ORDER BY attnum
""")
_SIGNATURE = text("SELECT pg_get_function_arguments(oid), pronargs FROM pg_proc WHERE oid = CAST(:name AS regproc)")
_FUNCTION_COLUMNS = text("""
    SELECT a.name, format_type(a.type, NULL)
    FROM pg_proc p, unnest(p.proargnames, p.proallargtypes, p.proargmodes) WITH ORDINALITY AS a (name, type, mode, at)
    WHERE p.oid = CAST(:name AS regproc) AND a.mode = 't' ORDER BY a.at
""")
STAMP = f"""
    SELECT (SELECT obj_description(n.oid, 'pg_namespace') FROM pg_namespace n WHERE nspname = '{SCHEMA}'
            AND (SELECT count(*) FROM pg_class WHERE relnamespace = n.oid) = {len(VIEWS)})
"""
"""A query for the stamp that `create` returned. It gives NULL if any of the views is missing."""

Columns = dict[str, str]  # Names and types.


def shows(view: str, column: str) -> bool:
    return view in VIEWS and column in VIEWS[view].columns.split()


def create(connection: Connection) -> str:
    """Make the schema, unless it is as it should be. Returns its stamp."""
    statements = [
        _function("observer_names", "", {"observer_id": "integer", "observer": "text"}, _OBSERVER_NAMES),
        *(statement for name, offer in VIEWS.items() for statement in _view(connection, name, offer)),
        *(_wrapper(connection, name, offer) for name, offer in FUNCTIONS.items()),
    ]
    script = ";\n".join(statements)
    stamp = f"What visitors of the site see ({hashlib.sha256(script.encode()).hexdigest()[:16]})."
    if connection.scalar(text(STAMP)) != stamp:
        connection.exec_driver_sql(
            f"""DROP SCHEMA IF EXISTS {SCHEMA} CASCADE; CREATE SCHEMA {SCHEMA}; {script};
                COMMENT ON SCHEMA {SCHEMA} IS '{stamp}'""",
            execution_options={"no_parameters": True},
        )
    return stamp


def _view(connection: Connection, name: str, offer: Offer) -> list[str]:
    found = connection.execute(_VIEW_COLUMNS, {"name": f"public.{name}"})
    columns = {column: kind for column, kind in found if shows(name, column)}
    rows = _select(name, offer, columns, f"public.{name}")
    head = f"CREATE VIEW {SCHEMA}.{name} AS"
    if not offer.calls_core:
        return [f"{head} {rows}"]
    reader = f"read_{name}"
    if not offer.each:
        return [_function(reader, "", columns, rows), f"{head} SELECT * FROM {SCHEMA}.{reader}()"]
    keys, key = offer.each
    outputs = ", ".join(f'{"keys" if column == key else "own"}."{column}"' for column in columns)
    return [
        _function(reader, columns[key], columns, f"{rows} WHERE {key} = $1"),
        f"{head} SELECT {outputs} FROM public.{keys} keys, {SCHEMA}.{reader}(keys.{key}) own",
    ]


def _wrapper(connection: Connection, name: str, offer: Offer) -> str:
    function = {"name": f"public.{name}"}
    arguments, count = connection.execute(_SIGNATURE, function).one()
    found = connection.execute(_FUNCTION_COLUMNS, function)
    columns = {column: kind for column, kind in found if column in offer.columns.split()}
    passed = ", ".join(f"${number + 1}" for number in range(count))
    return _function(name, arguments, columns, _select(name, offer, columns, f"public.{name}({passed})"))


def _select(name: str, offer: Offer, columns: Columns, rows: str) -> str:
    outputs = (
        f'{public.column(name, column, kind, offer.import_id)} AS "{column}"' for column, kind in columns.items()
    )
    return f"SELECT {', '.join(outputs)} FROM {offer.rows or rows} own"


def _function(name: str, arguments: str, columns: Columns, body: str) -> str:
    outputs = ", ".join(f'"{column}" {kind}' for column, kind in columns.items())
    return f"""CREATE FUNCTION {SCHEMA}.{name}({arguments}) RETURNS TABLE ({outputs})
        LANGUAGE sql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $${body}$$"""
