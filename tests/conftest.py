"""Every test that needs a database gets its own, cloned from a template on a real PostgreSQL.

The server is an embedded one, or that of SUNSPOTDB_TEST_URL, whose login must be a superuser.
"""

import functools
import gc
import itertools
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg
import pytest
import typer.main
from hypothesis import HealthCheck, settings

from store.connections import locks
from store.database import Database
from store.settings import Settings
from sunspotdb.cli import main
from tests import forking, pooling
from tests.support import COMMAND, Client, Outcome, small_network

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Building the command line's parser takes longer than most commands, and tests run thousands in one process.
typer.main.get_command = functools.cache(typer.main.get_command)
OWN_CATALOGUE = """
    SELECT relname FROM pg_class WHERE relnamespace = 'pg_catalog'::regnamespace AND relkind = 'r' AND NOT relisshared
"""
MEMORY, ROOM_FOR_A_SERVER = Path("/dev/shm"), 8 << 30
POOL = pooling.Pool()


def pytest_collection_finish():
    """Spare the garbage collector the modules, which it would else walk through thousands of times."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def apart_from_the_users_data(monkeypatch, tmp_path):
    monkeypatch.delenv("SUNSPOTDB_URL", raising=False)
    monkeypatch.setenv("SUNSPOTDB_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("SUNSPOTDB_AUTHOR", "tester")
    yield
    locks.stop_waiting.clear()
    Database(Settings(tmp_path / "home")).server.stop()


@pytest.fixture(autouse=True)
def pooled(monkeypatch, request):
    if "unpooled" not in request.fixturenames:
        monkeypatch.setattr(psycopg, "connect", POOL.connect)


@pytest.fixture
def unpooled():
    """Each connection of this test is a new session on the server."""


@pytest.fixture(scope="session")
def shared():
    """The folder of real archives and expected results, which is not part of the project."""
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "data").is_dir():
        reason = "the real archives are not in ../shared"
        (pytest.fail if os.environ.get("SUNSPOTDB_REQUIRE_SHARED") else pytest.skip)(reason)
    return folder


class Cluster:
    def __init__(self, server):
        self.server, self.url = server, server.url()
        POOL.add(self.url)
        self.names = (f"test_{secrets.token_hex(4)}_{number}" for number in itertools.count())
        self.template = self.create()
        with self.template.transaction():
            pass
        with psycopg.connect(self.template.settings.url, autocommit=True) as connection:
            # Or every copy would tidy the catalogue after the migrations. Our tables stay as a new archive has them.
            catalogue = connection.execute(OWN_CATALOGUE)
            connection.execute(f"VACUUM (FULL, ANALYZE) {', '.join(name for (name,) in catalogue)}")

    def execute(self, statement):
        """Run a statement as the superuser. All later sessions are new, so that a changed setting holds for them."""
        self._administer(statement)
        POOL.end_sessions()

    def _administer(self, statement):
        with POOL.connect(self.url, autocommit=True) as admin:
            admin.execute(statement)

    def create(self, like=None):
        name = next(self.names)
        template = like.name if like else "template0"
        if like:
            POOL.end_sessions(like.settings.url)
        self._administer(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8' STRATEGY FILE_COPY")
        database = Database(Settings(Path(), self.server.url(tcp=True, login={"dbname": name})))
        database.name = name
        POOL.add(database.settings.url)
        return database

    def drop(self, database):
        POOL.end_sessions(database.settings.url)
        self._administer(f"DROP DATABASE IF EXISTS {database.name} WITH (FORCE)")


def _make_quick(embedded):
    """Tests that kill a server start their own, as it is shipped. The journal stays as it is, since a test reads it."""
    with psycopg.connect(embedded.url(tcp=True), autocommit=True) as admin:
        for setting in ("fsync = off", "io_method = sync", "shared_preload_libraries = plpgsql"):
            admin.execute(f"ALTER SYSTEM SET {setting}")
        admin.execute("SET scram_iterations = 1")  # The usual 4,096 take half of a connection's time.
        admin.execute(f"ALTER ROLE CURRENT_USER PASSWORD '{admin.info.password}'")
    embedded.server.stop()


@pytest.fixture(scope="session")
def servers_home(tmp_path_factory):
    """In memory where there is room, since each test's database is hundreds of files to copy and delete."""
    if MEMORY.is_dir() and shutil.disk_usage(MEMORY).free > ROOM_FOR_A_SERVER:
        with tempfile.TemporaryDirectory(prefix="sunspotdb-tests-", dir=MEMORY) as folder:
            yield Path(folder)
    else:
        yield tmp_path_factory.mktemp("server")


@pytest.fixture(scope="session")
def cluster(servers_home, request):
    server = Database(Settings(servers_home, os.environ.get("SUNSPOTDB_TEST_URL")))
    if server.server:
        request.addfinalizer(server.server.stop)
        _make_quick(server)
    cluster = Cluster(server)
    yield cluster
    cluster.drop(cluster.template)
    POOL.end_sessions()


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run a command as the console script does, but in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["sunspotdb", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def new_client(cluster, cli, monkeypatch, tmp_path):
    """Make a client of another database: a copy of `like`, by default an empty archive."""
    made = []

    def make(like=cluster.template):
        made.append(cluster.create(like))
        return Client(made[-1], cli, monkeypatch, tmp_path)

    yield make
    for database in made:
        cluster.drop(database)


@pytest.fixture(scope="session")
def templates(cluster):
    """Databases by the function that filled them."""
    made = {}
    yield made
    for database in made.values():
        cluster.drop(database)


@pytest.fixture
def prepared(new_client, cluster, templates):
    """Make a client of an archive that `fill(client)` has filled. It is filled once, and copied from then on."""

    def make(fill):
        if fill not in templates:
            first = new_client()
            fill(first)
            templates[fill] = cluster.create(first.database)
        return new_client(templates[fill])

    return make


@pytest.fixture
def db(new_client, prepared, request):
    """An empty archive; in a test that also asks for `released` or `networked`, that one."""
    if "released" in request.fixturenames:
        return prepared(_release_a_small_network)
    return prepared(_load_a_small_network) if "networked" in request.fixturenames else new_client()


def _load_a_small_network(client):
    client.load_network(small_network())


def _release_a_small_network(client):
    _load_a_small_network(client)
    client.ok("release")


@pytest.fixture(scope="session")
def ceslopol_template(cluster, shared):
    from etl.importing import import_paths
    from etl.options import ImportOptions

    database = cluster.create(cluster.template)
    list(import_paths(database, [shared / "data/ceslopol/archive.csv"], ImportOptions()))
    yield database
    cluster.drop(database)


@pytest.fixture
def ceslopol(new_client, ceslopol_template):
    """The paper's archive, imported."""
    return new_client(ceslopol_template)


@pytest.fixture(scope="session")
def import_of_usaf(shared):
    """A function for `prepared`, which keeps the import's `report`."""

    def fill(client):
        fill.report = client.json("import", shared / "data/usaf/usaf-1990-2017.zip")

    return fill


@pytest.fixture
def networked(db):
    """A small simulated network, imported."""
    return db


@pytest.fixture
def released(db):
    """A small simulated network, published as 1.0."""
    return db


@pytest.fixture
def spawn(tmp_path):
    """Start a command as a real process, in a process group of its own, with its output in `process.log`.

    It is a fork, which need not import the product anew, unless `command` names the program, such as COMMAND.
    """
    started = []
    # Tests that run in the background ignore Ctrl-C, and their processes would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def start(*arguments, command=None, **variables):
        arguments, environment = list(map(str, arguments)), os.environ | variables
        log = tmp_path / f"process-{len(started)}.log"
        with log.open("w") as file:
            if command is None and forking.IS_POSSIBLE:
                process = forking.ForkedCommand(arguments, environment, log)
            else:
                call = [*(command or COMMAND), *arguments]
                process = subprocess.Popen(call, env=environment, stdout=file, stderr=file, process_group=0)
        process.log = log
        started.append(process)
        return process

    yield start
    for process in started:
        process.kill()
        process.wait()
