"""Backing up and restoring 2,000 simulated sheets, and one more of 50 MB."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks import scans
from benchmarks.harness import Bench, Figure, bench
from store.backups import pictures


def measure() -> Iterator[Figure]:
    with bench() as archive:
        scans.fill(archive)
        with archive.database.transaction() as connection:
            size = sum(picture.size for picture in pictures.stored(connection))
        yield Figure("The stored pictures, with their screen copies", size / 1e9, "GB")
        yield from _by_hand(archive)
        yield from _by_the_service(archive)


def _by_hand(archive: Bench) -> Iterator[Figure]:
    file = archive.folder / "whole.zip"
    yield from _costs("`db backup`", archive, "db", "backup", file)
    with bench() as empty:
        yield from _costs("`db restore` of it", empty, "db", "restore", file)
    file.unlink()


def _by_the_service(archive: Bench) -> Iterator[Figure]:
    folder, log = archive.folder / "backups", archive.folder / "log.csv"
    one_round = "schedule", "--cron", "@yearly", "--once", "--backups", folder
    yield from _costs("The service's first backup", archive, *one_round)
    before = _pictures(folder)
    log.write_text("observer,date,groups,spots\nBob,2000-01-01,2,11\n")
    archive.run("import", log)
    yield Figure("Its second, after an import of counts", archive.run(*one_round).seconds, "s")
    _, second = sorted(folder.glob("*.zip"))
    yield Figure(f"Of {len(before):,} pictures, it copied", len(_pictures(folder) - before), "pictures", 0)
    with bench() as empty:
        yield from _costs("`db restore` of that", empty, "db", "restore", second)


def _pictures(folder: Path) -> set[tuple[str, int]]:
    return {(path.name, path.stat().st_mtime_ns) for path in folder.glob("pictures-*/??/*")}


def _costs(what: str, archive: Bench, *arguments: object) -> Iterator[Figure]:
    done = threading.Event()
    with ThreadPoolExecutor() as beside:
        servers_peak = beside.submit(_servers_megabytes, archive, done)
        try:
            cost = archive.run(*arguments)
        finally:
            done.set()
    yield Figure(what, cost.seconds, "s")
    yield Figure(f"{what}: memory", 1000 * cost.gigabytes, "MB", 500)
    yield Figure(f"{what}: the server's largest process", servers_peak.result(), "MB", 500)


def _servers_megabytes(archive: Bench, done: threading.Event) -> float:
    """With the shared buffers that it has touched, sampled every 20 ms."""
    pid_file = archive.folder / "home" / "postgresql" / "postmaster.pid"
    server, peak = psutil.Process(int(pid_file.read_text().split()[0])), 0
    while not done.wait(0.02):
        for process in server.children():
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
    return peak / 1e6
