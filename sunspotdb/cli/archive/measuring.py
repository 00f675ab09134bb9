"""The `scans measure` command: the desk's measuring page, at a terminal."""

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer import Argument, Option

from sunspotdb.cli.common import LARGEST_ID, Json, Remark, notify, open_database, print_json, print_records, say

if TYPE_CHECKING:
    from etl.geometry.sheet import Disc
    from etl.scans.measuring import Mark, Measured


def measure(
    scan_id: Annotated[int, Argument(metavar="ID", min=1, max=LARGEST_ID, help="As the view `scans` has it.")],
    top: Annotated[Literal["celestial", "solar"], Option(help="Which north the sheet is drawn to.")],
    turn: Annotated[
        float, Option(metavar="DEGREES", help="How far that north lies clockwise from the picture's top.")
    ] = 0.0,
    mirrored: Annotated[bool, Option("--mirrored", help="West is on the left when north is up.")] = False,
    groups: Annotated[
        list[str] | None,
        Option("--group", metavar="X,Y,SPOTS[,CLASS]", help="A group, in pixels from the top left. Once for each."),
    ] = None,
    spotless: Annotated[bool, Option("--spotless", help="The sheet has no group.")] = False,
    disc: Annotated[
        str | None, Option(metavar="X,Y,RADIUS", help="The disc, in place of the one that was found.")
    ] = None,
    counts: Annotated[
        Literal["marks", "typed"] | None,
        Option(help="Whose counts are right, if the marks do not add up to the drawing's."),
    ] = None,
    day: Annotated[str, Option(metavar="DATE", help="The sheet's date, if its name gave none or a wrong one.")] = "",
    time: Annotated[str, Option(metavar="HH:MM", help="Its time in UT, likewise.")] = "",
    is_second: Annotated[
        bool, Option("--second-drawing", help="The observer's other drawing of that day is not this sheet's.")
    ] = False,
    reason: Remark = None,
    as_json: Json = False,
) -> None:
    """Mark a scan's groups, and print their places on the Sun.

    That gives its drawing single groups and hemispheres, and makes the drawing if there is none. Measuring again
    takes the place of the earlier marks.
    """
    from etl.geometry.sheet import Orientation
    from etl.scans import measuring, records

    if spotless == bool(groups):
        raise typer.BadParameter("Give --group for each group, or else --spotless.")
    marks = tuple(_mark(number, written) for number, written in enumerate(groups or [], 1))
    given_disc = None if disc is None else _disc(disc)
    orientation = Orientation(top, turn, mirrored)
    with open_database().transaction() as connection:
        the_disc = given_disc or measuring.sure_disc(records.get(connection, scan_id))
        measurement = measuring.Measurement(the_disc, orientation, marks)
        measured = measuring.save(
            connection, scan_id, measurement, counts, day=day, time=time, is_second=is_second, reason=reason
        )
    for warning in measured.warnings:
        notify(f"Warning: {warning}")
    for notice in measured.notices:
        notify(f"Note: {notice}")
    if as_json:
        told = {
            name: getattr(measured, name) for name in ("drawing_id", "change_id", "import_id", "warnings", "notices")
        }
        print_json({"scan_id": scan_id, **told, "groups": _places(measured)})
    else:
        _print(measured)


def _mark(number: int, written: str) -> "Mark":
    from etl.scans import mark_checks

    try:
        x, y, spots, *group_class = written.split(",", 3)
        return mark_checks.mark(number, float(x), float(y), spots, *group_class)
    except ValueError:
        raise typer.BadParameter(f"{written!r} is not a group. Write it like 812,640,7 or 812,640,7,Dai.") from None


def _disc(written: str) -> "Disc":
    from etl.geometry.sheet import Disc

    try:
        x, y, radius = map(float, written.split(","))
    except ValueError:
        raise typer.BadParameter(f"{written!r} is not a disc. Write its centre and radius like 900,1100,740.") from None
    return Disc(x, y, radius)


def _places(measured: "Measured") -> list[dict[str, Any]]:
    angles = measured.places._asdict()
    return [
        asdict(mark) | {name: _rounded(degrees[at]) for name, degrees in angles.items()} | {"region": region}
        for at, (mark, region) in enumerate(zip(measured.measurement.marks, measured.regions, strict=True))
    ]


def _rounded(degrees: float) -> float | None:
    return None if math.isnan(degrees) else round(float(degrees), 2)


def _print(measured: "Measured") -> None:
    if places := _places(measured):
        print_records(list(places[0]), [list(place.values()) for place in places], as_json=False)
    if measured.import_id:
        say(f"Made drawing {measured.drawing_id}. `sunspotdb undo {measured.import_id}` takes it back, with its marks.")
    elif measured.change_id:
        say(f"Measured drawing {measured.drawing_id}. `sunspotdb undo {measured.change_id}` takes that back.")
    else:
        say(f"Drawing {measured.drawing_id} has these marks already.")
