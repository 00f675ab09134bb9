"""The `import` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from store.errors import SunspotError
from sunspotdb.cli.archive.import_report import Printer
from sunspotdb.cli.common import Json, checking_options, group, notify, open_database, print_json, progress

if TYPE_CHECKING:
    from etl.importing import FileReport

app = group()


@app.command("import")
def import_files(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders, zips.", readable=False)],
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would change, and store nothing.")] = False,
    replace: Annotated[
        bool, Option("--replace", help="The file is a mended copy: replace its earlier import.")
    ] = False,
    findings: Annotated[Path | None, Option(metavar="FILE", help="Write all findings to this CSV file.")] = None,
    observer: Annotated[str | None, Option(metavar="NAME", help="The observer of rows that name none.")] = None,
    station: Annotated[str | None, Option(metavar="NAME", help="The station of rows that name none.")] = None,
    instrument: Annotated[str | None, Option(metavar="NAME", help="The instrument of rows that name none.")] = None,
    network: Annotated[str | None, Option(metavar="NAME", help="Observers are codes of this network.")] = None,
    column: Annotated[
        list[str] | None,
        Option(
            metavar="ROLE=TITLE",
            help="A column, by title or number: date=When, groups=gN+gS, quality=none. Repeatable.",
        ),
    ] = None,
    rows: Annotated[str | None, Option(metavar="drawings|groups", help="What one row of a table is.")] = None,
    name_pattern: Annotated[
        str | None, Option(metavar="PATTERN", help="What the file's name holds, like {observer}_{year}-{month}.")
    ] = None,
    date_order: Annotated[str | None, Option(metavar="dmy|mdy|ymd", help="How to read 03/04/2018.")] = None,
    first_year: Annotated[
        int | None, Option(metavar="YEAR", help="For two-digit years: the earliest year that the file can hold.")
    ] = None,
    month: Annotated[
        str | None, Option(metavar="YYYY-MM", help="The month of rows that give only a day, if the file names none.")
    ] = None,
    month_from: Annotated[
        str | None, Option(metavar="sheet|heading", help="Which to believe where the two name different months.")
    ] = None,
    rollover: Annotated[
        str | None,
        Option(
            metavar="next|previous|none",
            help="Where days begin anew under one heading: the later are of the next month, the earlier of the previous, "
            "or all of this one.",
        ),
    ] = None,
    date_format: Annotated[
        str | None, Option(metavar="serial|serial-1904|jd|mjd", help="What a date that is one number counts.")
    ] = None,
    time_format: Annotated[
        str | None, Option(metavar="hours|hh.mm|hhmm|fraction", help="How to read the time 10.30, or 15.")
    ] = None,
    time_zone: Annotated[
        str | None, Option(metavar="ZONE", help="The zone of times that name none: Europe/Prague, +09:00.")
    ] = None,
    decimal_mark: Annotated[
        str | None, Option(metavar="point|comma", help="How to read a series' value 1,250.")
    ] = None,
    calendar: Annotated[str | None, Option(metavar="gregorian|julian", help="The calendar of the dates.")] = None,
    quality_scale: Annotated[
        str | None, Option(metavar="SCALE", help="The file's seeing scale: WORST..BEST like 5..1, or P=2,G=4.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The text's encoding, like windows-1250.")] = None,
    separator: Annotated[str | None, Option(metavar="MARK", help="What parts the cells: a mark, tab or space.")] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="Read only this sheet of a workbook.")] = None,
    series: Annotated[
        str | None, Option(metavar="NAME", help="The file is a table of day and value: a reference series.")
    ] = None,
    rewrite: Annotated[
        bool, Option("--rewrite", help="Let the file rewrite much of a stored reference series.")
    ] = False,
    mapping: Annotated[Path | None, Option(metavar="FILE", help="A TOML file of these options.")] = None,
    save_mapping: Annotated[Path | None, Option(metavar="FILE", help="Save the reading as such a file.")] = None,
    as_json: Json = False,
) -> None:
    """Import drawings or reference series.

    The format is recognised from the content. Each file is loaded whole or not at all.
    The files of one call are a delivery, which `undo --delivery` takes back.
    """
    from etl.importing import import_paths, write_findings
    from etl.options import ImportOptions

    if any("=" not in entry for entry in column or []):
        raise typer.BadParameter("--column takes ROLE=TITLE, like --column date=When.")
    if save_mapping and save_mapping.exists():
        raise SunspotError(f"{save_mapping} exists, and is not overwritten. Give a new name.")
    with checking_options():
        options = ImportOptions(
            observer=observer,
            station=station,
            instrument=instrument,
            network=network,
            columns=dict(entry.split("=", 1) for entry in column or []),
            name_pattern=name_pattern,
            date_order=date_order,
            first_year=first_year,
            calendar=calendar,
            quality_scale=quality_scale,
            encoding=encoding,
            separator=separator,
            sheet=sheet,
            series=series,
            rows=rows,
            date_format=date_format,
            time_format=time_format,
            time_zone=time_zone,
            decimal_mark=decimal_mark,
            rewrite=rewrite,
            month=month,
            month_from=month_from,
            rollover=rollover,
        )
        options = options.over(mapping) if mapping else options
    printer = Printer()
    with progress() as on_step:
        for report in import_paths(open_database(), paths, options, dry_run=dry_run, replace=replace, on_step=on_step):
            printer.add(report, quietly=as_json)
    if findings:
        write_findings(findings, printer.reports)
    if as_json:
        about_all = {"refused": printer.refused, "dry_run": dry_run, "delivery_id": printer.delivery_id}
        print_json(printer.totals | about_all | {"files": printer.reports})
    else:
        printer.end(dry_run)
    if save_mapping:
        _save_mapping(save_mapping, printer.reports)
    raise typer.Exit(1 if printer.refused else 0)


def _save_mapping(path: Path, reports: list["FileReport"]) -> None:
    from etl.options import as_toml
    from etl.reading import shared_mapping
    from store.files import atomic

    mapping = shared_mapping([report.reading for report in reports if report.reading])
    with atomic.writing(path, overwrite=False) as built:
        built.write_text(as_toml(mapping), encoding="utf-8")
    notify(f"Saved the reading in {path}. Give it with --mapping.")
