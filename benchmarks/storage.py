"""Ten years of daily releases of the paper's archive, projected from ten."""

from collections.abc import Iterator

from benchmarks.harness import DATA, Bench, Figure, bench
from store.connections.driver import driver
from sunspotdb.publishing import publish

RELEASES, IN_TEN_YEARS = 10, 3653


def measure() -> Iterator[Figure]:
    with bench() as paper:
        paper.run("import", DATA / "ceslopol" / "archive.csv")
        sizes = []
        for day in range(RELEASES + 1):
            (paper.folder / "new.csv").write_text(
                f"observer,date,g,f\nEXNEROVÁ MARTINA,2020-03-{day + 1:02},2,8\n", "utf-8"
            )
            paper.run("import", paper.folder / "new.csv")
            paper.run("release")
            publish(paper.database, paper.folder / "releases")
            sizes.append(_sizes(paper))
    for what, first, last in zip(
        ("Database", "Exports and reports, without `--keep`"), sizes[0], sizes[-1], strict=True
    ):
        yield Figure(what, (last - first) / RELEASES * IN_TEN_YEARS / 1e9, "GB")


def _sizes(paper: Bench) -> tuple[int, int]:
    files = {path.stat().st_ino: path.stat().st_size for path in (paper.folder / "releases").rglob("*")}
    with paper.database.transaction() as connection:
        [database] = driver(connection).execute("SELECT pg_database_size(current_database())").fetchone()
    return database, sum(files.values())
