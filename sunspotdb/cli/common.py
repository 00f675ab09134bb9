"""What commands share: the database, and how to print. Results go to stdout, notices to stderr."""

import json
import logging
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from compositor.numerics.notices import Notice
from store.errors import SunspotError

if TYPE_CHECKING:
    from store.database import Database

Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON value.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print the result as CSV.")]
Remark = Annotated[str | None, typer.Option("--reason", metavar="TEXT", help="Why, for the history.")]
LARGEST_ID = 2**31 - 1
_FLAGS_TOLD = 5
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _not_blank(reason: str) -> str:
    if not reason.strip():
        raise typer.BadParameter("Say why, for those who read the history.")
    return reason


Reason = Annotated[str, typer.Option("--reason", metavar="TEXT", help="Why, for the history.", callback=_not_blank)]
PublicReason = Annotated[
    str, typer.Option("--reason", metavar="TEXT", help="Why. The reason will be public.", callback=_not_blank)
]


def group(summary: str | None = None) -> typer.Typer:
    return typer.Typer(
        help=summary,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,  # They show local variables, and so passwords.
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def open_database() -> "Database":
    from store.database import Database
    from store.settings import Settings

    return Database(Settings.from_environment())


@contextmanager
def checking_options() -> Iterator[None]:
    """Within this, an error is a wrong call, and exits with 2."""
    try:
        yield
    except SunspotError as error:
        raise typer.BadParameter(str(error)) from None


def say(text: str = "") -> None:
    """Print a result, with control characters replaced so that a file's text cannot steer the terminal."""
    print(_CONTROL.sub("?", text))


def notify(text: str) -> None:
    """As `say`, for a notice, which goes to stderr."""
    print(_CONTROL.sub("?", text), file=sys.stderr, flush=True)


def log_with_times() -> None:
    """Put the time in UTC before each line of the log, as a service needs. Other libraries log only their errors."""
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%Y-%m-%dT%H:%M:%SZ", level=logging.ERROR, force=True)
    for ours in ("scheduler", "sunspotdb.site"):
        logging.getLogger(ours).setLevel(logging.INFO)


def notify_of(notices: Sequence[Notice], prefix: str = "") -> None:
    """Print a run's notices. Of flagged observers, of whom a large network has many, only the first few are named."""
    flags = [notice for notice in notices if notice.kind.is_per_observer]
    for notice in [notice for notice in notices if notice not in flags] + flags[:_FLAGS_TOLD]:
        notify(prefix + notice.message)
    if len(flags) > _FLAGS_TOLD:
        notify(f"{len(flags) - _FLAGS_TOLD} more observers are flagged: see the view run_health.")


def print_json(value: object) -> None:
    def plain(item: Any) -> Any:
        if isinstance(item, Notice):
            return item.to_json()
        if is_dataclass(item) and not isinstance(item, type):
            return {field.name: getattr(item, field.name) for field in fields(item)}
        return item.isoformat() if hasattr(item, "isoformat") else str(item)

    print(json.dumps(value, default=plain, ensure_ascii=False, allow_nan=False, indent=2))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], numeric: Sequence[bool] | None = None) -> None:
    rows = list(rows)
    numeric = numeric or [any(isinstance(row[at], int | float) for row in rows) for at in range(len(header))]
    lines = [list(header), *(["" if cell is None else str(cell).replace("\n", " ") for cell in row] for row in rows)]
    widths = [min(max(map(len, column)), 60) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = zip(line, widths, numeric, strict=True)
        say("  ".join(cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells).rstrip())


def print_records(header: Sequence[str], rows: Iterable[Sequence[object]], *, as_json: bool) -> None:
    if as_json:
        print_json([dict(zip(header, row, strict=True)) for row in rows])
    else:
        print_table(header, rows)


def print_query(
    query: str, parameters: Sequence[object] | None = None, *, as_json: bool = False, if_empty: str | None = None
) -> None:
    """Print a query's result as a table. With `if_empty`, no rows is that error."""
    from store.querying.query import as_records, as_text

    with open_database().transaction() as connection:
        result = (as_records if as_json else as_text)(connection, query, parameters)
    if if_empty and not (result if isinstance(result, list) else result.rows):
        raise SunspotError(if_empty)
    if isinstance(result, list):
        print_json(result)
    else:
        print_table(result.columns, result.rows, result.numeric)


@contextmanager
def progress() -> Iterator[Callable[..., None]]:
    """Yields a function of a step's name, and perhaps work done and in all. It draws a bar on a terminal."""
    if not sys.stderr.isatty():
        yield lambda *step: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("", total=None)
        yield lambda step, done=None, total=None: bar.update(task, description=step, completed=done, total=total)
