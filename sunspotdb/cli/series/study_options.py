"""What all `study` commands share: choosing the subject, and printing or plotting the result."""

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from store.files.spreadsheet import write_csv
from sunspotdb.cli.common import Json, notify, open_database, print_json, print_table, say
from sunspotdb.cli.series.recipe import METHOD, PARAMETERS, SELECTION, with_recipe

if TYPE_CHECKING:
    from compositor.numerics.recipe import Recipe
    from compositor.studies.study import Study, Subject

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

    from compositor import subjects
    from compositor.runs import reading

    has_no_options = recipe == type(recipe)()
    if run is not None and not has_no_options:
        raise typer.BadParameter("A run has its own parameters: give --run or them, not both.")
    if plot and plot.suffix.lower() not in _PICTURES:
        raise typer.BadParameter("--plot takes a name that ends in .png, .svg or .pdf.")
    with open_database().transaction() as connection:
        if run is None and of_a_run and has_no_options and (run := reading.newest_run_id(connection)):
            notify(f"Studying run {run}, the newest.")
        subject = (
            subjects.of_recipe(connection, recipe)
            if run is None
            else subjects.of_run(connection, reading.run(connection, run))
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


def study_command(app: typer.Typer, name: str, of_a_run: bool = False) -> Callable[[Callable[..., "Study"]], None]:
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
