"""The `study` commands."""

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from store.spreadsheet import write_csv
from sunspotdb.cli.common import Json, group, notify, open_database, print_json, print_table, progress, say
from sunspotdb.cli.recipe import METHOD, PARAMETERS, SELECTION, with_recipe

if TYPE_CHECKING:
    from compositor.methods.recipe import Recipe
    from compositor.studies.study import Study, Subject

app = group("The paper's studies, on your archive. Those of a run take the newest, unless options say otherwise.")
Observer = Annotated[str | None, Argument(help="An observer; by default one of the largest.")]
_ROWS_SHOWN = 150
_PICTURES = ".png", ".svg", ".pdf", ".jpg", ".jpeg"


def _run_study(
    work: Callable[["Subject"], "Study"],
    of_a_run: bool,
    recipe: "Recipe",
    run: Annotated[int | None, Option(metavar="ID", help="Study this run, and the archive as it read it.")] = None,
    as_json: Json = False,
    as_csv: Annotated[bool, Option("--csv", help="Print one table as CSV: the first, or that of --table.")] = False,
    table: Annotated[str | None, Option(metavar="NAME", help="Print only this table.")] = None,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw the charts as PNG, SVG or PDF.")] = None,
) -> None:
    from sqlalchemy import text

    from compositor import stored, subjects

    as_it_comes = recipe == type(recipe)()
    if run is not None and not as_it_comes:
        raise typer.BadParameter("A run has its own parameters: give --run or them, not both.")
    if plot and plot.suffix.lower() not in _PICTURES:
        raise typer.BadParameter("--plot takes a name that ends in .png, .svg or .pdf.")
    with open_database().transaction() as connection:
        if (
            run is None
            and of_a_run
            and as_it_comes
            and (run := connection.scalar(text("SELECT max(run_id) FROM runs")))
        ):
            notify(f"Studying run {run}, the newest.")
        subject = (
            subjects.of_recipe(connection, recipe)
            if run is None
            else subjects.of_run(connection, stored.run(connection, run))
        )
    study = work(subject)
    if table and table not in study.tables:
        raise typer.BadParameter(f"--table must be one of {', '.join(study.tables)}.")
    if plot:
        from sunspotdb.plots import save

        save(study.charts, plot)
    _print(replace(study, tables={table: study.tables[table]}) if table else study, as_json, as_csv, whole=bool(table))


def _print(study: "Study", as_json: bool, as_csv: bool, whole: bool) -> None:
    from sunspotdb.tabulating import as_records, as_text

    if as_json:
        print_json({name: as_records(rows) for name, rows in study.tables.items()} | {"notes": study.notes})
        return
    for name, rows in study.tables.items():
        if as_csv:
            write_csv(sys.stdout, list(rows), (list(record.values()) for record in as_records(rows)))
            break
        if len(rows) > _ROWS_SHOWN and not whole:
            say(f"{name}: {len(rows):,} rows; see them with --table {name}\n")
        else:
            say(name)
            print_table(list(rows), as_text(rows), [kind.kind in "if" for kind in rows.dtypes])
            say()
    for note in study.notes:
        (notify if as_csv else say)(note)


def _study(name: str, of_a_run: bool = False) -> Callable[[Callable[..., "Study"]], None]:
    """Make a command of a function of a subject. It gains the options that all studies share."""

    def register(work: Callable[..., "Study"]) -> None:
        own = list(inspect.signature(work).parameters.values())[1:]

        @functools.wraps(work)
        def command(**arguments: Any) -> None:
            given = {parameter.name: arguments.pop(parameter.name) for parameter in own}
            _run_study(functools.partial(work, **given), of_a_run, **arguments)

        shared = list(inspect.signature(_run_study).parameters.values())[2:]
        keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in own + shared]
        vars(command)["__signature__"] = inspect.Signature(keywords)
        app.command(name)(with_recipe(METHOD | PARAMETERS | SELECTION)(command))

    return register


@_study("coverage")
def coverage(subject: "Subject") -> "Study":
    """Drawings a year, each observer's history, and the daily mean."""
    from compositor.studies import archive

    return archive.coverage(subject)


@_study("seeing")
def seeing(subject: "Subject") -> "Study":
    """The seeing quality over time."""
    from compositor.studies import archive

    return archive.seeing(subject)


@_study("pair")
def pair(subject: "Subject", first: Observer = None, second: Observer = None) -> "Study":
    """Two observers on their common days."""
    from compositor.studies import observers

    return observers.pair(subject, first, second)


@_study("seeing-slopes")
def seeing_slopes(
    subject: "Subject", against: Annotated[str, Option(metavar="run|mean|NAME", help="The reference.")] = "run"
) -> "Study":
    """How much the largest observers miss in poor seeing."""
    from compositor.studies import archive

    return archive.seeing_slopes(subject, against)


@_study("chains")
def chains(
    subject: "Subject",
    first: Observer = None,
    second: Observer = None,
    via: Annotated[list[str] | None, Option(metavar="NAME", help="Go through these, not the five largest.")] = None,
) -> "Study":
    """k between two observers, directly and through others."""
    from compositor.studies import observers

    return observers.chains(subject, first, second, via or ())


@_study("models")
def models(
    subject: "Subject", observer: Annotated[str | None, Argument(help="By default the largest eight.")] = None
) -> "Study":
    """How well an observer's counts can be foretold."""
    from compositor.studies import observers

    return observers.models(subject, observer)


@_study("coefficient-spread", of_a_run=True)
def coefficient_spread(subject: "Subject") -> "Study":
    """The mean and spread of everyone's k, against activity."""
    from compositor.studies import runs

    return runs.coefficient_spread(subject)


@_study("windows")
def windows(
    subject: "Subject",
    lengths: Annotated[list[int] | None, Option("--try-window", min=1, metavar="DAYS", help="A W of the grid.")] = None,
    steps: Annotated[list[int] | None, Option("--try-step", min=1, metavar="DAYS", help="A ΔW of the grid.")] = None,
) -> "Study":
    """Try a grid of W and ΔW, by default 10 × 10, and recommend a W."""
    from compositor.studies import windows

    with progress() as show:
        return windows.windows(
            subject, lengths or (), steps or (), lambda done, total: show(f"{done} of {total} runs", done, total)
        )


@_study("convergence", of_a_run=True)
def convergence(
    subject: "Subject", up_to: Annotated[int, Option(min=1, metavar="N", help="Iterations.")] = 5
) -> "Study":
    """How much each further pass changes."""
    from compositor.studies import runs

    return runs.convergence(subject, up_to)


@_study("initial-series", of_a_run=True)
def initial_series(
    subject: "Subject", starts: Annotated[list[str] | None, Argument(help="Observers, mean, flat.")] = None
) -> "Study":
    """Runs from other initial series."""
    from compositor.studies import runs

    return runs.initial_series(subject, starts or ())


@_study("reference", of_a_run=True)
def reference(
    subject: "Subject", name: Annotated[str | None, Argument(help="By default every one.")] = None
) -> "Study":
    """A run against imported reference series."""
    from compositor.studies import references

    return references.reference(subject, name)


@_study("observer-health", of_a_run=True)
def observer_health(subject: "Subject") -> "Study":
    """Each observer's k over time, and who changed abruptly."""
    from compositor.studies import observers

    return observers.health(subject)


@_study("uncertainty", of_a_run=True)
def uncertainty(subject: "Subject") -> "Study":
    """σ over time."""
    from compositor.studies import runs

    return runs.uncertainty(subject)


@_study("held-out")
def held_out(subject: "Subject") -> "Study":
    """Whether the joint method's error bars hold hidden drawings."""
    from compositor.studies import held_out

    return held_out.held_out(subject)


@_study("methods")
def methods(
    subject: "Subject",
    runs: Annotated[list[int] | None, Argument(help="By default a fresh run of each method.")] = None,
) -> "Study":
    """Runs side by side against each reference."""
    from compositor import stored, subjects
    from compositor.studies import references

    if not runs:
        return references.every_method(subject)
    with open_database().transaction() as connection:
        return references.methods({str(run): subjects.of_run(connection, stored.run(connection, run)) for run in runs})
