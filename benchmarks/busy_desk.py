"""The public pages of the paper's archive, while a writer holds the lock and 20 people work at the desk."""

import itertools
import json
import shutil
import socket
import statistics
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from psycopg.conninfo import conninfo_to_dict

from benchmarks.harness import DATA, Bench, Figure, bench
from benchmarks.site import Site, served
from store import accounts
from store.connections import locks
from store.database import Database
from store.settings import Settings, is_root
from sunspotdb.site.context import SESSION_COOKIE

PEOPLE = 20
PAGES = "/", "/health"
SAMPLES = 100
PAUSE = 0.05  # Seconds between samples, so that they span several of each person's rounds.
_UPLOAD = (
    b'--b\r\nContent-Disposition: form-data; name="file"; filename="log.csv"\r\n\r\n'
    b"observer,date,groups,spots\nAnna,2020-03-01,1,5\n\r\n--b--\r\n"
)
_FORM = "application/x-www-form-urlencoded"
# Each person goes round these without a pause: path, body, and its type.
_ROUND = [
    ("/desk/month/2001-03?observer=Anna", None, _FORM),
    ("/desk/drawings/1", b"revision=1&spots=99&reason=counted+again", _FORM),
    ("/desk/mend", None, _FORM),
    ("/desk/uploads", _UPLOAD, "multipart/form-data; boundary=b"),
    ("/desk/drawings/1", None, _FORM),
]
_POOL = """
[databases]
sunspotdb = {server}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 3
max_db_connections = 3
"""


def measure() -> Iterator[Figure]:
    with bench() as paper:
        paper.run("import", DATA / "ceslopol" / "archive.csv")
        paper.run("release")
        tokens = [signed_in(paper.database, f"Digitiser {number}") for number in range(PEOPLE)]
        with served(paper) as site:
            yield from _compared("Direct", site, paper.database, tokens)
        with _pooled(paper) as url:
            paper.environment["SUNSPOTDB_URL"] = url
            try:
                with served(paper) as site:
                    yield from _compared("PgBouncer", site, Database(Settings(paper.folder, url)), tokens)
            finally:
                paper.environment["SUNSPOTDB_URL"] = ""


def _compared(how: str, site: Site, database: Database, tokens: list[str]) -> Iterator[Figure]:
    usual = _milliseconds(site)
    done = threading.Event()
    with database.transaction() as writer, ThreadPoolExecutor(PEOPLE) as people:
        locks.hold(writer, locks.Lock.ARCHIVE)
        work = [people.submit(_work, site, token, first, done) for first, token in enumerate(tokens)]
        try:
            crowded = _milliseconds(site)
        finally:
            done.set()
        statuses = sum((each.result() for each in work), Counter[int]())
    print(f"{how}: the desk answered {json.dumps(statuses)}", file=sys.stderr)
    for page in PAGES:
        before, during = statistics.median(usual[page]), statistics.median(crowded[page])
        yield Figure(f"{how}: `{page}`, usually {before:.0f} ms, now {during:.0f} ms", during / before, "times", 3)
        yield Figure(f"{how}: `{page}`, the slowest of {SAMPLES}", max(crowded[page]), "ms")
    neither = sum(count for status, count in statuses.items() if status not in (200, 503))
    yield Figure(f"{how}: of {statuses.total()} desk requests, neither served nor told to wait", neither, "errors", 0)


def _milliseconds(site: Site) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {page: [] for page in PAGES}
    for _, page in itertools.product(range(SAMPLES), PAGES):
        times[page].append(site.milliseconds(page, repeats=1))
        time.sleep(PAUSE)
    return times


def _work(site: Site, token: str, first: int, done: threading.Event) -> Counter[int]:
    statuses: Counter[int] = Counter()
    for path, body, kind in itertools.islice(itertools.cycle(_ROUND), first, None):
        if done.is_set():
            break
        headers = {"Cookie": f"{SESSION_COOKIE}={token}", "Content-Type": kind}
        try:
            with urlopen(Request(site.address + path, body, headers), timeout=60) as answer:
                answer.read()
                statuses[answer.status] += 1
        except HTTPError as refusal:
            statuses[refusal.code] += 1
    return statuses


def signed_in(database: Database, name: str) -> str:
    with database.transaction() as connection:
        _, invitation = accounts.invite(connection, name, accounts.Role.DIGITISER)
        return accounts.accept(connection, invitation, "a password for the benchmark")


@contextmanager
def _pooled(archive: Bench) -> Iterator[str]:
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin") or sys.exit("Install PgBouncer.")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = " ".join(f"{name}='{value}'" for name, value in conninfo_to_dict(archive.database.url(tcp=True)).items())
    configuration, log = archive.folder / "pgbouncer.ini", archive.folder / "pgbouncer.log"
    configuration.write_text(_POOL.format(server=server, port=port))
    command = [program, *(["-u", "nobody"] if is_root() else []), configuration]
    with log.open("w") as file, subprocess.Popen(command, stderr=file) as pooler:
        try:
            while "process up" not in log.read_text():
                if pooler.poll() is not None:
                    raise RuntimeError(log.read_text())
                time.sleep(0.05)
            yield f"postgresql://anyone@127.0.0.1:{port}/sunspotdb"
        finally:
            pooler.kill()
