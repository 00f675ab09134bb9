"""The `import` command."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from sunspotdb.cli.common import Json, checking_options, group, notify, open_database, print_json, progress, say

if TYPE_CHECKING:
    from etl.findings import Finding
    from etl.importing import FileReport

app = group()
_COUNTS = "added", "unchanged", "revised", "quarantined"
_EXAMPLES = {"error": 10, "warning": 3, "note": 2}


@app.command("import")
def import_files(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Files, folders, zips.", readable=False)],
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would change, and store nothing.")] = False,
    findings: Annotated[Path | None, Option(metavar="FILE", help="Write all findings to this CSV file.")] = None,
    observer: Annotated[str | None, Option(metavar="NAME", help="The observer of rows that name none.")] = None,
    station: Annotated[str | None, Option(metavar="NAME", help="The station of rows that name none.")] = None,
    instrument: Annotated[str | None, Option(metavar="NAME", help="The instrument of rows that name none.")] = None,
    network: Annotated[str | None, Option(metavar="NAME", help="Observers are codes of this network.")] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="ROLE=TITLE", help="A column, by title or number: date=When, groups=gN+gS. Repeatable."),
    ] = None,
    name_pattern: Annotated[
        str | None, Option(metavar="PATTERN", help="What the file's name holds, like {observer}_{year}-{month}.")
    ] = None,
    date_order: Annotated[str | None, Option(metavar="dmy|mdy|ymd", help="How to read 03/04/2018.")] = None,
    first_year: Annotated[
        int | None, Option(metavar="YEAR", help="For two-digit years: the earliest year that the file can hold.")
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
    as_json: Json = False,
) -> None:
    """Import drawings or reference series.

    The format is recognised from the content. Each file is loaded whole or not at all.
    """
    from etl.importing import import_paths, write_findings
    from etl.options import ImportOptions

    if any("=" not in entry for entry in column or []):
        raise typer.BadParameter("--column takes ROLE=TITLE, like --column date=When.")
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
            rewrite=rewrite,
        )
        options = options.over(mapping) if mapping else options
    reports = []
    with progress() as on_step:
        for report in import_paths(open_database(), paths, options, dry_run=dry_run, on_step=on_step):
            reports.append(report)
            if report.refused:
                notify(f"Refused {report.source}: {report.refused}")
            elif not as_json:
                _print_report(report)
    totals = {name: sum(getattr(report, name) for report in reports) for name in _COUNTS}
    refused = sum(report.refused is not None for report in reports)
    if findings:
        write_findings(findings, reports)
    if as_json:
        print_json(totals | {"refused": refused, "dry_run": dry_run, "files": reports})
    else:
        _print_ending(totals, len(reports), refused, dry_run)
    raise typer.Exit(1 if refused else 0)


def _print_report(report: "FileReport") -> None:
    counts = [f"{getattr(report, name):,} {name}" for name in _COUNTS]
    counts += [f"{report.mended:,} let out of quarantine"] if report.mended else []
    number = f", import {report.import_id}" if report.import_id else ""
    say(f"{report.source} ({report.format}{number}): {', '.join(counts)}")
    ordered = sorted(report.findings, key=lambda finding: (list(_EXAMPLES).index(finding.severity), finding.kind))
    for (severity, kind), grouped in itertools.groupby(ordered, lambda finding: (finding.severity, finding.kind)):
        found, shown = list(grouped), _EXAMPLES[severity]
        say(f"  {'quarantined' if severity == 'error' else severity}: {kind} ({len(found):,})")
        for finding in found[:shown]:
            say(f"    {_place(finding)}{finding.message}")
        if len(found) > shown:
            say(f"    and {len(found) - shown:,} more (--findings FILE lists all)")


def _place(finding: "Finding") -> str:
    parts = [f"{name} {value}" for name, value in (("sheet", finding.sheet), ("line", finding.line)) if value]
    return f"{', '.join(parts)}: " if parts else ""


def _print_ending(totals: dict[str, int], files: int, refused: int, dry_run: bool) -> None:
    if files > 1:
        counts = ", ".join(f"{number:,} {name}" for name, number in totals.items())
        say(f"In all, from {files:,} files ({refused:,} refused): {counts}")
    if dry_run:
        say("This was a dry run: nothing was stored.")
    elif totals["quarantined"]:
        say("Quarantined rows are kept but not used. Mend the file and import it again, or see `sunspotdb mend`.")
