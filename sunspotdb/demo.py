"""The whole way from files to a series, on a simulated network and in a database of its own."""

import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from sqlalchemy import select

from compositor import runs, simulation
from compositor.methods.recipe import Recipe
from etl.importing import import_paths
from etl.options import ImportOptions
from store import bulk
from store.database import Database
from store.embedded import EmbeddedServer
from store.errors import SunspotError
from store.settings import Settings
from store.tables import results

_OBSERVERS, _YEARS = 12, 35
_LABEL = "SIMULATED.txt"
_QUERY = "SELECT extract(year FROM day) AS year, round(avg(sunspot_number)) AS r FROM run_series GROUP BY 1 ORDER BY 1"


def run_demo(folder: Path, seed: int) -> Iterator[str]:
    """Yields what there is to say, as it happens."""
    _start_afresh(folder)
    yield f"These data are SIMULATED: {_OBSERVERS} invented observers watch an invented Sun for {_YEARS} years."
    network = simulation.simulate(simulation.random_observers(_OBSERVERS, _YEARS, seed), _YEARS, seed)
    (folder / "drawings").mkdir()
    for name, log in network.table().groupby("observer"):
        log.to_csv(folder / "drawings" / f"{name}.csv", index=False)

    home = (folder / "database").absolute()
    database = Database(Settings(home))
    try:
        reports = list(import_paths(database, [folder / "drawings"], ImportOptions()))
        yield f"Imported {sum(r.added for r in reports):,} drawings from {len(reports)} files in {folder / 'drawings'}."
        with database.transaction() as connection:
            run = runs.compose(connection, Recipe())
            series = bulk.read_numbers(connection, select(results.series))
        yield f"Composed {run.days:,} days, from {run.first_day} to {run.last_day}."
        yield _against_the_truth(series, network.truth)
    finally:
        EmbeddedServer(home).stop()
    yield "\nTry a query next (and `db stop`, in the same way, when you are done):"
    yield f'  {_command(home)} sql "{_QUERY}"'


def _start_afresh(folder: Path) -> None:
    if (folder / _LABEL).exists():
        EmbeddedServer((folder / "database").absolute()).stop()
        for made in ("database", "drawings", "releases"):
            shutil.rmtree(folder / made, ignore_errors=True)
    elif folder.exists() and any(folder.iterdir()):
        raise SunspotError(f"{folder} holds files that the demo did not make. Choose another folder with --out.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _LABEL).write_text("`sunspotdb demo` simulated everything here, and replaces it when run again.\n")


def _against_the_truth(series: pd.DataFrame, truth: pd.DataFrame) -> str:
    ours = 10 * series.groups + series.spots
    true = series.day.map(truth.set_index("day").sunspot_number)
    scale = (ours * true).sum() / (true**2).sum()
    error = ((ours / scale - true) ** 2).mean() ** 0.5
    return (
        f"Against the true sunspot number (mean {true.mean():.0f}): r = {ours.corr(true):.4f}, "
        f"and a daily RMS error of {error:.1f} after fitting the scale ({scale:.2f})."
    )


def _command(home: Path) -> str:
    program = "sunspotdb" if shutil.which("sunspotdb") else str(Path(sys.executable).with_name("sunspotdb"))
    if sys.platform == "win32":
        quoted_home, quoted_program = (str(text).replace("'", "''") for text in (home, program))
        return f"$env:SUNSPOTDB_URL=''; $env:SUNSPOTDB_HOME='{quoted_home}'; & '{quoted_program}'"
    return f"SUNSPOTDB_URL= SUNSPOTDB_HOME={shlex.quote(str(home))} {shlex.quote(program)}"
