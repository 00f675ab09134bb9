"""The commands that add scanned sheets, list them, and say what their names do not."""

from datetime import datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from store.querying import archive_listings
from sunspotdb.cli.archive import measuring
from sunspotdb.cli.common import (
    Json,
    Remark,
    group,
    notify,
    open_database,
    print_json,
    print_query,
    progress,
    say,
)

if TYPE_CHECKING:
    from etl.importing import FileReport
    from etl.scans.records import Scan

app = group("Scanned sheets: add them, and measure on them.")


@app.command()
def add(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Pictures, PDFs, folders, zips.", readable=False)],
    observer: Annotated[
        str | None,
        Option(metavar="NAME", help="Whose they are. Not needed if a folder or file is named for a known observer."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Add scanned sheets: JPEG, PNG, TIFF or PDF, of up to 50 MB each.

    A name like 2013-09-24_07-45.jpg gives the day and the time in UT.
    The files of one call are a delivery, which `undo --delivery` takes back.
    """
    from etl.scans import adding, records

    database, reports = open_database(), []
    with progress() as on_step:
        for report in adding.add(database, paths, observer, on_step=on_step):
            reports.append(report)
            if report.refused:
                notify(f"Refused {report.source}: {report.refused}")
    # Only now is it known which drawing each is of, since a later sheet of the same day can change that.
    scans: dict[int | None, list[Scan]] = {}
    with database.transaction() as connection:
        for scan in records.of_imports(connection, [report.import_id for report in reports if report.import_id]):
            scans.setdefault(scan.import_id, []).append(scan)
    totals = {
        "added": sum(report.added for report in reports),
        "unchanged": sum(report.unchanged for report in reports),
        "refused": sum(bool(report.refused) for report in reports),
    }
    delivery_id = next((report.delivery_id for report in reports if report.delivery_id), None)
    if as_json:
        files = [_file_as_json(report, scans.get(report.import_id, [])) for report in reports]
        print_json(totals | {"delivery_id": delivery_id, "files": files})
    else:
        for report in reports:
            _print_file(report, scans.get(report.import_id, []))
        say("Scans: {added:,} added, {unchanged:,} already there. Files refused: {refused:,}.".format_map(totals))
        if delivery_id:
            say(f"This is delivery {delivery_id}. `sunspotdb undo --delivery {delivery_id}` takes it all back.")
    raise typer.Exit(1 if totals["refused"] else 0)


@app.command("list")
def list_scans(
    observer: Annotated[str | None, Option(metavar="NAME", help="Only this observer's.")] = None,
    waiting: Annotated[bool, Option("--waiting", help="Only those that have no counts yet.")] = False,
    as_json: Json = False,
) -> None:
    """List the scans, each with its drawing and its disc."""
    if observer is not None:
        from etl.archive import registry
        from etl.edits.observers import merging

        with open_database().transaction() as connection:
            observer = str(merging.find(registry.spellings(connection), observer).observer)
    print_query(archive_listings.SCANS, [observer, waiting], as_json=as_json)


@app.command("set")
def describe(
    scan_id: Annotated[int, Argument(metavar="ID", help="As `scans list` shows it.")],
    observer: Annotated[str | None, Option(metavar="NAME", help="Whose it is.")] = None,
    day: Annotated[datetime | None, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Its day in UT.")] = None,
    clock: Annotated[
        datetime | None, Option("--time", formats=["%H:%M"], metavar="HH:MM", help="Its time in UT.")
    ] = None,
    aside: Annotated[
        bool | None, Option("--aside/--not-aside", help="It is no drawing, as a cover is; or it is one after all.")
    ] = None,
    reason: Remark = None,
    as_json: Json = False,
) -> None:
    """Give or mend a scan's observer, day or time, or set it aside. No drawing changes."""
    from etl.scans import describing

    if (observer, day, clock, aside) == (None,) * 4:
        raise typer.BadParameter("Give --observer, --day, --time, --aside or --not-aside.")
    with open_database().transaction() as connection:
        described = describing.describe(
            connection,
            scan_id,
            observer=observer,
            day=day.date() if day else None,
            minute=60 * clock.hour + clock.minute if clock else None,
            set_aside=aside,
            reason=reason,
        )
    for warning in described.warnings:
        notify(f"Warning: {warning.message}")
    if as_json:
        print_json(_scan_as_json(described.scan) | {"changed": described.has_changed})
    else:
        say(f"{'Now' if described.has_changed else 'Nothing changed in'} {_in_words(described.scan)}.")


app.command("measure")(measuring.measure)


def _print_file(report: "FileReport", scans: "list[Scan]") -> None:
    for scan in scans:
        say(f"{report.source}{f', page {scan.page}' if len(scans) > 1 else ''}: {_in_words(scan)}")
    if report.unchanged:
        say(f"{report.source}: already there")
    for finding in report.findings:
        say(f"  {finding.severity}: {finding.message}")


def _in_words(scan: "Scan") -> str:
    clock = _time(scan)
    when = f"{scan.day or 'no date'}{f' {clock:%H:%M}' if clock else ''}"
    state = f"drawing {scan.drawing_id}" if scan.drawing_id else "set aside" if scan.set_aside else "no counts yet"
    return f"scan {scan.scan_id} ({scan.observer}, {when}, {state})"


def _time(scan: "Scan") -> time | None:
    return None if scan.minute is None else time(*divmod(scan.minute, 60))


def _scan_as_json(scan: "Scan") -> dict[str, Any]:
    """A scan's values, under the names that the view `scans` gives them."""
    told = "scan_id", "source", "page", "observer", "day", "drawing_id", "disc_is_sure", "set_aside"
    disc = {name: getattr(scan.disc, name, None) for name in ("centre_x", "centre_y", "radius")}
    return {name: getattr(scan, name) for name in told} | {"time": _time(scan)} | disc


def _file_as_json(report: "FileReport", scans: "list[Scan]") -> dict[str, Any]:
    told = "source", "import_id", "added", "unchanged", "refused", "findings", "new_names"
    return {name: getattr(report, name) for name in told} | {"scans": [_scan_as_json(scan) for scan in scans]}
