"""The site, over HTTP on loopback, with 100 releases of the paper's archive stored, and on the group archive."""

import gzip
import itertools
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from html import unescape
from http.client import HTTPException
from urllib.request import Request, urlopen

import psutil

from benchmarks.copies import copy_first_release
from benchmarks.harness import DATA, Bench, Figure, bench, timed

PAGES = [
    "/",
    "/day/2001-03-28",
    "/month/2001-03",
    "/year/2001",
    "/charts",
    "/about",
    "/feed.atom",
    "/releases",
    "/releases/1.0",
    "/observers",
    "/observers?q=a&sort=-ratio&page=2",
    "/questions",
    "/dictionary",
    "/hapi/data?dataset=daily&start=2001Z&stop=2002Z",
    "/health",
]
OF_THE_PAPER_ALONE = [
    "/releases/1.50",
    "/day/2001-03-28?version=1.50",
    "/releases/1.50/chart.json",
    "/releases/1.0/files/daily.csv",
    "/sql?q=SELECT+*+FROM+yearly",
]
CLIENTS = 20
REQUESTS = 500  # Between two readings of memory.


@dataclass(frozen=True)
class Site:
    address: str
    process: psutil.Process

    def get(self, path: str) -> bytes:
        """As a browser asks. Any status but 200 is an error."""
        with urlopen(Request(self.address + path, headers={"Accept-Encoding": "gzip"}), timeout=60) as answer:
            return gzip.decompress(answer.read()) if answer.headers["Content-Encoding"] else answer.read()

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
            pages = yield from _each_page(site, "The paper's archive", [*PAGES, *OF_THE_PAPER_ALONE])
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
            yield from _each_page(site, "The group archive", PAGES)


def _each_page(site: Site, archive: str, given: list[str]) -> Generator[Figure, None, list[str]]:
    """Time these, the data that their charts fetch, and the largest observer's pages. Returns all that were timed."""
    pages = list(given)
    for page in pages:  # It grows on the way.
        yield Figure(f"{archive}, `{page}`, the first time", site.milliseconds(page, repeats=1), "ms", 1000)
        yield Figure(f"{archive}, `{page}`", site.milliseconds(page), "ms", 100)
        pages += [found for found in _next_pages(page, site.get(page).decode()) if found not in pages]
    return pages


def _next_pages(page: str, text: str) -> list[str]:
    found = sorted({unescape(source) for source in re.findall(r'data-source="([^"]+)"', text)})
    if page == "/observers":
        return [*found, re.search(r'href="(/observers/\d+)"', text)[1]]
    if re.fullmatch(r"/observers/\d+", page):
        years = re.findall(r'href="(/observers/\d+/\d+)"', text)
        return [*found, years[len(years) // 2]]
    return found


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
