"""The whole way from files to a series, on a simulated network and in a database of its own."""

import shlex
import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from compositor import simulation, subjects
from compositor.numerics.recipe import Recipe
from compositor.releases import versions
from compositor.releases.folder import location
from compositor.runs import composing, reading
from compositor.studies import references
from compositor.studies.study import dates
from etl.importing import import_paths
from etl.options import ImportOptions
from store.database import Database
from store.embedded.server import EmbeddedServer
from store.errors import SunspotError
from store.network import EVERYONE
from store.settings import Settings
from sunspotdb.demo_sheets import add_sheets
from sunspotdb.network import change as change_network
from sunspotdb.publishing import publish

_OBSERVERS, _YEARS = 12, 35
_NOTING_EACH_GROUP = "Simulated observer 01", "Simulated observer 11"  # An early one and a late one.
_NAME = "Simulated Sunspot Network"
_ABOUT = "This network is simulated. Its observers, their drawings and the Sun that they watch are all invented."
_LABEL = "SIMULATED.txt"
_QUERY = "SELECT year, round(sunspot_number) AS sunspot_number, days FROM yearly ORDER BY year"


def run_demo(folder: Path, seed: int) -> Iterator[str]:
    """Simulate, import, compose and release in `folder`. Yields the lines to print, as the work goes on."""
    _start_afresh(folder)
    yield f"These data are SIMULATED: {_OBSERVERS} invented observers watch an invented Sun for {_YEARS} years."
    observers = simulation.random_observers(_OBSERVERS, _YEARS, seed, hemispheres=True)
    observers[-1] = replace(observers[-1], hemispheres=True)  # Or the last years would have too few days with a split.
    network = simulation.simulate(observers, _YEARS, seed)
    _write_logs(network, folder / "drawings", seed)

    home = (folder / "database").absolute()
    database = Database(Settings(home))
    try:
        reports = list(import_paths(database, [folder / "drawings"], ImportOptions()))
        if refused := next((report for report in reports if report.refused), None):
            raise SunspotError(f"The demo's own file {refused.source} was refused: {refused.refused}")
        yield f"Imported {sum(r.added for r in reports):,} drawings from {len(reports)} files in {folder / 'drawings'}."
        measured_day = add_sheets(database, network, observers[-1].name, folder / "sheets", seed)
        yield f"Added the sheets in {folder / 'sheets'}. The page of {measured_day} shows one that is measured."
        truth = network.truth.assign(day=dates(network.truth.day))
        truth[["day", "sunspot_number"]].to_csv(folder / "truth.csv", index=False)
        list(import_paths(database, [folder / "truth.csv"], ImportOptions()))
        with database.transaction() as connection:
            location.remember(connection, folder / "releases")
            change_network(connection, name=_NAME, about=_ABOUT, sheets=EVERYONE)
            run = composing.compose(connection, Recipe())
            outcome = versions.release(connection, run.run_id)
            subject = subjects.of_run(connection, reading.run(connection, run.run_id))
        yield f"Composed {run.days:,} days, from {run.first_day} to {run.last_day}."
        fit = references.reference(subject).tables["reference"].iloc[0]
        yield (
            f"Against the true sunspot number (mean {truth.sunspot_number.mean():.0f}): r = {fit.r:.4f}, "
            f"and a daily RMS error of {fit.rms:.1f} after fitting the scale ({fit.scale:.2f})."
        )
        publish(database, folder / "releases")
        yield f"Released {outcome.version}, and exported it to {folder / 'releases' / str(outcome.version)}."
    finally:
        EmbeddedServer(home).stop()
    yield "\nTry a query next (and `db stop`, in the same way, when you are done):"
    yield f'  {_command(home)} sql "{_QUERY}"'
    yield f"\nOpen the report: {(folder.resolve() / 'releases' / str(outcome.version) / 'report' / 'index.html').as_uri()}"
    yield "\nTo type and measure the sheets that wait, get a link to the site's desk:"
    yield f"  {_command(home)} accounts invite Guest --role digitiser"
    yield "\nServe the site, and open http://127.0.0.1:8000/ in a browser:"
    yield f"  {_command(home)} serve --public-sql"


def _write_logs(network: simulation.Network, folder: Path, seed: int) -> None:
    folder.mkdir()
    for name, totals in network.table().groupby("observer"):
        log = network.single_groups(str(name), seed) if name in _NOTING_EACH_GROUP else totals
        log.dropna(axis="columns", how="all").to_csv(folder / f"{name}.csv", index=False)


def _start_afresh(folder: Path) -> None:
    if (folder / _LABEL).exists():
        EmbeddedServer((folder / "database").absolute()).stop()
        for made in ("database", "drawings", "sheets", "releases"):
            shutil.rmtree(folder / made, ignore_errors=True)
    elif folder.exists() and any(folder.iterdir()):
        raise SunspotError(f"{folder} holds files that the demo did not make. Choose another folder with --out.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _LABEL).write_text("`sunspotdb demo` simulated everything here, and replaces it when run again.\n")


def _command(home: Path) -> str:
    program = "sunspotdb" if shutil.which("sunspotdb") else str(Path(sys.executable).with_name("sunspotdb"))
    if sys.platform == "win32":
        quoted_home, quoted_program = (str(text).replace("'", "''") for text in (home, program))
        return f"$env:SUNSPOTDB_URL=''; $env:SUNSPOTDB_HOME='{quoted_home}'; & '{quoted_program}'"
    return f"SUNSPOTDB_URL= SUNSPOTDB_HOME={shlex.quote(str(home))} {shlex.quote(program)}"
