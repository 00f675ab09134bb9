"""The paper's archive of 17,307 drawings."""

import statistics
from collections.abc import Iterator

from benchmarks.harness import DATA, REPEATS, Figure, bench, python, timed
from compositor.methods import compose
from compositor.numerics.recipe import Recipe

ARCHIVE = DATA / "ceslopol" / "archive.csv"
ZLOCH = "ZLOCH FRANTIŠEK"


def measure() -> Iterator[Figure]:
    baseline = statistics.median(python("-c", "import pandas, sqlalchemy, psycopg").seconds for _ in range(REPEATS))
    yield Figure('Baseline: `python -c "import pandas, sqlalchemy, psycopg"`', baseline, "s")
    imports = []
    for _ in range(3):
        with bench() as empty:
            imports.append(empty.run("import", ARCHIVE).seconds)
    yield Figure("`import`", statistics.median(imports) / baseline, "× baseline", 3)
    with bench() as paper:
        paper.run("import", ARCHIVE)
        iterative = paper.median("compose", "--initial", ZLOCH)
        yield Figure("`compose`", iterative / baseline, "× baseline", 2)
        continuous = paper.median("compose", "--method", "continuous")
        yield Figure("`compose --method continuous`", continuous / iterative, "× `compose`", 4)
        drawings = paper.drawings()
        for what, recipe, target in (
            ("Iterative core", Recipe(initial=ZLOCH), 0.1),
            ("Iterative core, as published", Recipe(initial=ZLOCH, as_published=True), 0.1),
            ("Joint fit", Recipe(method="joint"), 0.5),
        ):
            yield Figure(what, timed(lambda recipe=recipe: compose(drawings, recipe)), "s", target)
        yield Figure("`study windows`, 10 × 10", paper.run("study", "windows").seconds, "s", 15)
        paper.run("import", DATA / "reference")
        paper.run("release")
        yield Figure("`report`", paper.run("report", "--out", paper.folder / "report").seconds, "s", 20)
        yield Figure("`--help`", paper.median("--help"), "s", 0.3)
