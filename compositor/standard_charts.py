"""The field's standard charts of a run, which the site and the report both show."""

import pandas as pd
from sqlalchemy import Connection, TextClause, text

from compositor import latitudes
from compositor.runs.reading import Run
from compositor.studies import cycles, hemispheres
from compositor.studies.study import Study

_MONTHLY = text("""
    SELECT month, groups, groups_north, groups_south, sunspot_number, sunspot_number_north, sunspot_number_south
    FROM run_monthly WHERE run_id = :run ORDER BY month
""")
_SMOOTHED = text("""
    SELECT month, groups, groups_north, groups_south, sunspot_number, sunspot_number_north, sunspot_number_south
    FROM run_smoothed WHERE run_id = :run ORDER BY month
""")
_SPLIT_DAYS = text("""
    SELECT day, groups, groups_north, groups_south, sunspot_number, sunspot_number_north, sunspot_number_south
    FROM run_series WHERE run_id = :run AND groups_north IS NOT NULL ORDER BY day
""")


def of_run(connection: Connection, run: Run) -> dict[str, Study]:
    """The standard charts that the run's data allow, by name. Each is a study with one chart and its table."""
    monthly = _means(connection, _MONTHLY, run)
    studies = {
        "cycles": cycles.overlaid(monthly),
        "hemispheres": _north_against_south(connection, run, monthly),
        "butterfly": hemispheres.butterfly(latitudes.of_run(connection, run)),
    }
    return {name: study for name, study in studies.items() if study}


def _north_against_south(connection: Connection, run: Run, monthly: pd.DataFrame) -> Study | None:
    by_month = None
    if monthly.groups_north.any() or monthly.groups_south.any():
        by_month = hemispheres.north_against_south(monthly, _means(connection, _SMOOTHED, run))
    return by_month or hemispheres.north_against_south_by_day(_means(connection, _SPLIT_DAYS, run))


def _means(connection: Connection, query: TextClause, run: Run) -> pd.DataFrame:
    result = connection.execute(query, {"run": run.run_id})
    period, *numbers = columns = list(result.keys())
    types = {period: "datetime64[s]"} | dict.fromkeys(numbers, "float")
    return pd.DataFrame(result.all(), columns=columns).astype(types)
