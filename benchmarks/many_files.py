"""Fujimori's 793 monthly files of about 20 drawings, in two calls."""

import statistics
from collections.abc import Iterator

from benchmarks.harness import DATA, Bench, Figure, bench
from benchmarks.paper import ARCHIVE

OPTIONS = "--observer", "Fujimori", "--name-pattern", "{year}-{month}"


def measure() -> Iterator[Figure]:
    imports = []
    for _ in range(3):
        with bench() as empty:
            imports.append(empty.run("import", ARCHIVE).seconds)
    one_file = statistics.median(imports)
    yield Figure("Baseline: `import` of the paper's archive", one_file, "s")
    with bench() as logs:
        yield Figure("`import`", _both_calls(logs) / one_file, "× baseline", 5)
        yield Figure("The same again", _both_calls(logs) / one_file, "× baseline", 5)


def _both_calls(logs: Bench) -> float:
    local = logs.run("import", DATA / "fujimori" / "japan-time.zip", *OPTIONS, "--time-zone", "Asia/Tokyo")
    universal = logs.run("import", DATA / "fujimori" / "universal-time.zip", *OPTIONS)
    return local.seconds + universal.seconds
