"""The paper's archive, released up to 2009 and then year by year, under each recipe."""

from collections.abc import Iterator
from itertools import pairwise

import pandas as pd

from benchmarks.harness import DATA, Bench, Figure, bench
from compositor.releases import plans, versions
from compositor.runs import reading
from etl.importing import import_paths
from etl.options import ImportOptions

ARCHIVE = DATA / "ceslopol" / "archive.csv"
FIRST_RELEASE = 2009
ACTIVE = 30
"""A year with a lower mean sunspot number is too quiet for its ratio to tell much."""
DEFAULT, RECOMMENDED = {}, {"method": "joint", "scale_to": "previous"}
RECIPES = DEFAULT, {"scale_to": "previous"}, {"method": "joint"}, RECOMMENDED, RECOMMENDED | {"method": "continuous"}


def measure() -> Iterator[Figure]:
    for options in RECIPES:
        name = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in options.items())
        with bench() as archive:
            releases, holds = _year_by_year(archive, options)
        for figure in _figures(releases, holds, options):
            yield Figure(
                f"{f'`{name}`' if name else 'Default'}: {figure.what}", figure.value, figure.unit, figure.target
            )


def _year_by_year(archive: Bench, options: dict[str, str]) -> tuple[dict[int, pd.Series], dict[int, list[str]]]:
    """By year: the sunspot number of the release at its end, and the faults that held it until they were overridden."""
    rows = pd.read_csv(ARCHIVE, dtype=str, keep_default_na=False)
    releases, holds = {}, {}
    with archive.database.transaction() as connection:
        plans.change(connection, options)
    for year, batch in rows.groupby(rows.Datum.str[:4].astype(int).clip(lower=FIRST_RELEASE)):
        path = archive.folder / f"{year}.csv"
        batch.to_csv(path, index=False)
        list(import_paths(archive.database, [path], ImportOptions()))
        with archive.database.transaction() as connection:
            verdict = versions.release(connection, unattended=True)
            if verdict.held:
                holds[year] = [fault.kind.value for fault in verdict.held]
                versions.release(connection, verdict.run_id, "to see what follows")
            series = reading.series(connection, verdict.run_id).query("observers > 0")
        releases[year] = series.sunspot_number.set_axis(series.day.to_numpy().astype("datetime64[D]"))
    return releases, holds


def _figures(releases: dict[int, pd.Series], holds: dict[int, list[str]], options: dict[str, str]) -> Iterator[Figure]:
    first = releases[FIRST_RELEASE]
    beside_the_first = {year: _beside(first, series) for year, series in releases.items()}
    level = {year: 100 * (both.after.sum() / both.before.sum() - 1) for year, both in beside_the_first.items()}
    yield Figure("level of the first release's days, in the last", level[max(level)], "%")
    yearly = pd.concat(both.resample("YS").mean() for both in beside_the_first.values()).query(f"before > {ACTIVE}")
    worst = 100 * (yearly.after / yearly.before - 1).abs().max()
    yield Figure("largest move of an active old year", worst, "%", 0.5 if options == RECOMMENDED else None)
    for year, kinds in holds.items():
        yield Figure(f"held in {year} ({', '.join(kinds)}), at a level of", level[year], "%")
    if options == DEFAULT:
        held = min(
            (year for year, kinds in holds.items() if any("scale" in kind for kind in kinds)), default=max(level)
        )
        yield Figure(
            "largest move until it is held for its scale", max(abs(level[y]) for y in level if y <= held), "%", 8
        )
    yield from _revisions(releases)


def _revisions(releases: dict[int, pd.Series]) -> Iterator[Figure]:
    """Of final values, from each release to the next. One made on New Year's Day is final up to September."""
    steps = [_beside(releases[year][: f"{year}-09-30"], releases[later]) for year, later in pairwise(releases)]
    for what, pairs in (("day", steps), ("month", [both.resample("MS").mean() for both in steps])):
        moves = pd.concat((both.after - both.before).abs().dropna() for both in pairs)
        yield Figure(f"revision of a final {what}, 99th percentile", moves.quantile(0.99), "in R")
        yield Figure(f"revision of a final {what}, largest", moves.max(), "in R")


def _beside(before: pd.Series, after: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"before": before, "after": after}).dropna()
