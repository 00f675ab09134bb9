"""The command line. Commands import what they need as they run, so that `--help` and `sql` stay quick."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from store.errors import SunspotError
from store.files import disks
from sunspotdb.cli import querying, signals
from sunspotdb.cli.archive import correcting, importing, imports, months, observers, scans, waiting
from sunspotdb.cli.common import group, notify
from sunspotdb.cli.keeping import accounts, database, languages, network, scheduling, serving
from sunspotdb.cli.series import composing, releasing, studying

app = group("A versioned archive of sunspot drawings, and the composite series made from them.")
for commands in (importing, imports, months, waiting, correcting, composing, querying, releasing, scheduling, serving):
    app.add_typer(commands.app)
app.add_typer(network.app)
app.add_typer(scans.app, name="scans")
app.add_typer(observers.app, name="observers")
app.add_typer(accounts.app, name="accounts")
app.add_typer(languages.app, name="languages")
app.add_typer(studying.app, name="study")
app.add_typer(database.app, name="db")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"sunspotdb {version('sunspotdb')}")
        raise typer.Exit


@app.callback(epilog="The database is SUNSPOTDB_URL if that is set, else an embedded one in SUNSPOTDB_HOME.")
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@contextmanager
def _output_written() -> Iterator[None]:
    """Flush the output after the block, so that a full disk under `> FILE` is our error, and not Python's at exit."""
    try:
        yield
    finally:
        try:
            sys.stdout.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or the exit would try again.
            if not isinstance(error, BrokenPipeError):
                raise


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Names stay whole whatever the locale or code page.
            stream.reconfigure(encoding="utf-8", errors="replace")
    gc.set_threshold(100_000)  # Importing pandas and SQLAlchemy makes many objects and no garbage.
    try:
        with signals.unwinding(), _output_written():
            app(prog_name="sunspotdb")
    except SunspotError as error:
        notify(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        notify(f"Error: {disks.in_words(error)}")
        sys.exit(1)
    finally:
        gc.freeze()  # Spares the interpreter a last walk through all objects.
