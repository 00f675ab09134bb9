"""The site, over HTTP on loopback, with 100 releases of the paper's archive stored."""

import itertools
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPException
from urllib.request import urlopen

import psutil

from benchmarks.copies import copy_first_release
from benchmarks.harness import DATA, Bench, Figure, bench, timed

PAGES = [
    "/",
    "/releases",
    "/releases/1.50",
    "/releases/1.50/chart.json",
    "/releases/1.0/files/daily.csv",
    "/day/2001-03-28",
    "/day/2001-03-28?version=1.50",
    "/month/2001-03",
    "/year/2001",
    "/observers",
    "/questions",
    "/dictionary",
    "/sql?q=SELECT+*+FROM+yearly",
    "/hapi/data?dataset=daily&start=2001Z&stop=2002Z",
    "/health",
]
CLIENTS = 20
REQUESTS = 500  # Between two readings of memory.


@dataclass(frozen=True)
class Site:
    address: str
    process: psutil.Process

    def get(self, path: str) -> bytes:
        """Any status but 200 is an error."""
        with urlopen(self.address + path, timeout=60) as answer:
            return answer.read()

    def milliseconds(self, path: str, repeats: int = 9) -> float:
        return 1000 * timed(lambda: self.get(path), repeats)

    def megabytes_after(self, paths: list[str], requests: int) -> float:
        for path in itertools.islice(itertools.cycle(paths), requests):
            self.get(path)
        return self.process.memory_info().rss / 1e6


@contextmanager
def served(archive: Bench) -> Iterator[Site]:
    command = [sys.executable, "-m", "sunspotdb", "serve", "--port", "0", "--public-sql"]
    with subprocess.Popen(command, env=os.environ | archive.environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield Site(re.search(r"http://[^/]+", server.stdout.readline())[0], psutil.Process(server.pid))
        finally:
            server.terminate()


def measure() -> Iterator[Figure]:
    with bench() as paper:
        paper.run("import", DATA / "ceslopol" / "archive.csv")
        paper.run("release")
        copy_first_release(paper.database)
        with served(paper) as site:
            yield Figure("`/`, the first request of all", site.milliseconds("/", repeats=1), "ms")
            observer = re.search(r'href="(/observers/\d+)[^>]*>ZLOCH', site.get("/observers").decode())[1]
            pages = [*PAGES, observer, f"{observer}/2001"]
            for page in pages:
                yield Figure(f"`{page}`", site.milliseconds(page), "ms", 100)
            # Visitors' SQL takes two queries at once, and refuses more on purpose.
            yield from _crowded(paper, site, [page for page in pages if not page.startswith("/sql")])
            for part in range(1, 4):
                yield Figure(
                    f"Memory after {part * REQUESTS:,} more requests", site.megabytes_after(pages, REQUESTS), "MB"
                )
    with bench() as big:
        big.run("import", DATA / "group-archive")
        big.run("release")
        with served(big) as site:
            yield Figure(
                "The group archive's `/`, the first request of all", site.milliseconds("/", repeats=1), "ms", 1000
            )
            yield Figure("The group archive's `/`", site.milliseconds("/"), "ms", 1000)
            yield Figure("Its chart, the first time", site.milliseconds("/releases/1.0/chart.json", repeats=1), "ms")
            yield Figure("The group archive's `/health`", site.milliseconds("/health"), "ms", 100)


def _crowded(paper: Bench, site: Site, pages: list[str]) -> Iterator[Figure]:
    done = threading.Event()
    seconds, errors = [], []

    def visit(first: int) -> None:
        for page in itertools.islice(itertools.cycle(pages), first, None):
            if done.is_set():
                return
            start = time.perf_counter()
            try:
                site.get(page)
            except (OSError, HTTPException) as error:
                errors.append(error)
                print(f"{page}: {error}", file=sys.stderr)
            seconds.append(time.perf_counter() - start)

    news = paper.folder / "news.csv"
    news.write_text("observer,date,groups,spots\nZLOCH FRANTIŠEK,2020-02-25,0,0\n", encoding="utf-8")
    with ThreadPoolExecutor(CLIENTS) as clients:
        visits = clients.map(visit, range(CLIENTS))
        try:
            paper.run("import", DATA / "ceslopol" / "databaze.hdf", news)
            paper.run("release", "--override", "The copies lack the flags of the first release, so these look new.")
        finally:
            done.set()
        list(visits)
    site.get("/releases/1.100")  # The release did take place.
    what = f"{CLIENTS} clients during an import and a release"
    yield Figure(f"{what}, {len(seconds):,} requests", len(errors), "errors", 0)
    yield Figure(f"{what}, the slowest answer", max(seconds), "s")
