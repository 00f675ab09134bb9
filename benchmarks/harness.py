"""Time whole commands and single calls, each in a database of its own."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from compositor import snapshots
from compositor.numerics.drawings import Drawings
from store.database import Database
from store.settings import Settings

DATA = Path(__file__).parents[2] / "shared" / "data"
REPEATS = 5


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    target: float | None = None

    def __str__(self) -> str:
        verdict = "" if self.target is None else f"{self.target:g}: {'met' if self.value <= self.target else 'MISSED'}"
        return f"| {self.what} | {self.value:.4g} {self.unit} | {verdict} |"


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


def timed(call: Callable[[], object], repeats: int = REPEATS) -> float:
    """The median, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def python(*arguments: object, environment: dict[str, str] | None = None) -> Cost:
    """Wall time and peak memory of one Python process, which must succeed."""
    # A child's peak starts from its parent's size, so a small process stands between.
    between = (
        "import os, subprocess, sys, time; start = time.perf_counter(); "
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); import resource; "
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-S", "-c", between, sys.executable, *map(str, arguments)]
    finished = subprocess.run(command, env=os.environ | (environment or {}), capture_output=True, text=True)
    if finished.returncode:
        raise RuntimeError(finished.stderr)
    seconds, peak = map(float, finished.stdout.split())
    return Cost(seconds, peak / (1e9 if sys.platform == "darwin" else 1e6))


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.database = Database(Settings(folder / "home"))
        self.environment = {"SUNSPOTDB_HOME": str(folder / "home"), "SUNSPOTDB_URL": "", "SUNSPOTDB_SITE_URL": ""}

    def run(self, *arguments: object) -> Cost:
        return python("-m", "sunspotdb", *arguments, environment=self.environment)

    def median(self, *arguments: object, repeats: int = REPEATS) -> float:
        return statistics.median(self.run(*arguments).seconds for _ in range(repeats))

    def drawings(self) -> Drawings:
        with self.database.transaction() as connection:
            return snapshots.read(connection).drawings


@contextmanager
def bench() -> Iterator[Bench]:
    """An empty archive whose server is running."""
    with tempfile.TemporaryDirectory() as folder:
        made = Bench(Path(folder))
        try:
            made.run("db", "upgrade")
            yield made
        finally:
            made.run("db", "stop")
