"""The group archive of a million rows, 1610 to 2010."""

from collections.abc import Iterator

from benchmarks.copies import RELEASES, copy_first_release
from benchmarks.harness import DATA, Figure, bench, timed
from store.connections.driver import driver

QUERIES = {
    "A year of a release": "SELECT * FROM release_daily WHERE version = '1.50' AND day BETWEEN '1957-01-01' AND '1957-12-31'",
    "A year of the latest": "SELECT * FROM daily WHERE day BETWEEN '1957-01-01' AND '1957-12-31'",
    "One day's explanation": "SELECT * FROM explain_day('1957-08-28', '1.50')",
}


def measure() -> Iterator[Figure]:
    with bench() as big:
        cost = big.run("import", DATA / "group-archive")
        yield Figure("`import`", cost.seconds, "s", 20)
        yield Figure("`import`, memory", cost.gigabytes, "GB", 1.5)
        yield Figure("`compose`", big.run("compose").seconds, "s", 10)
        for method in ("joint", "continuous"):
            cost = big.run("compose", "--method", method)
            yield Figure(f"`compose --method {method}`", cost.seconds, "s", 60)
            yield Figure(f"`compose --method {method}`, memory", cost.gigabytes, "GB", 2)
        yield Figure("`release --run`", big.run("release", "--run", 1).seconds, "s")
        for command in ("export", "report"):
            yield Figure(f"`{command}`", big.run(command, "1.0", "--out", big.folder / command).seconds, "s")
        copy_first_release(big.database)
        for what, query in QUERIES.items():
            times = []
            for _ in range(5):
                with big.database.transaction() as connection:  # A new session each time, with nothing prepared.
                    times.append(timed(lambda c=connection, q=query: driver(c).execute(q).fetchall()[0], repeats=1))
            yield Figure(f"{what}, of {RELEASES} stored", 1000 * sorted(times)[2], "ms", 50)
