"""A table in which a row is one sunspot group. The rows of one observer, day and time make a drawing."""

import statistics
from typing import Any

from etl.content import Cells, written_rows
from etl.frames import WRITTEN_GROUPS
from etl.notation import positions, thousands
from etl.notation.values import is_blank
from etl.notation.vocabulary import ranked
from etl.readers.any_table.cells import day_totals
from etl.readers.any_table.columns import Columns
from etl.reading import Role
from etl.wording.reading.columns import GroupRows

OF_A_GROUP = Role.LATITUDE, Role.LONGITUDE, Role.POSITION, Role.AREA, Role.CLASS, Role.REGION


def are_shown_by(columns: Columns) -> bool:
    """Whether a row can only be one group: it has a place on the Sun, and no title counts the groups.

    A station's latitude never changes, and one latitude a day, with no group's number, may be the day's mean.
    """
    found = columns.candidates | columns.positions
    counting = [at for at in found.get(Role.GROUPS, []) if columns.claims[at].rank < 2 or Role.GROUPS in columns.named]
    placing = found.get(Role.LATITUDE) or found.get(Role.POSITION)
    if counting or not placing or found.keys() & {Role.GROUPS_NORTH, Role.GROUPS_SOUTH, Role.COUNTS}:
        return False
    places = [positions.latitude_and_longitude(cell)[0] for cell in columns.sample(placing[0]) if not is_blank(cell)]
    if Role.GROUP in found or Role.GROUPS in found:
        numbers = set(columns.numbers((found.get(Role.GROUPS) or found[Role.GROUP])[:1]))
        if not places:
            return numbers <= {0, None}
        is_on_the_sun = len(set(places)) > 1 or numbers <= {0, 1, None}
    else:
        dated = columns.grid.columns[(found.get(Role.DATE) or found.get(Role.DAY) or placing)[0]]
        placed_rows = sum(not is_blank(cell) for cell in columns.grid.columns[placing[0]])
        is_one_of_several = Role.REGION in found or len(set(filter(None, dated))) < placed_rows
        is_on_the_sun = len(set(places)) > 1 and is_one_of_several
    return is_on_the_sun and 4 * sum(map(positions.is_a_latitude, places)) >= 3 * len(places)


def assign_columns(columns: Columns) -> None:
    """Assign the columns that describe a group.

    One that would count groups in a table of drawings numbers them here.
    """
    if Role.GROUPS in columns:
        columns.positions[Role.GROUP] = columns.positions.pop(Role.GROUPS)
    if Role.GROUP not in columns:
        columns.take(Role.GROUP, columns.candidates.get(Role.GROUPS) or columns.candidates.get(Role.GROUP, []))
    own_spots = [at for at in columns.candidates.get(Role.SPOTS, []) if not day_totals.is_titled(columns, at)]
    columns.take(Role.SPOTS, own_spots or None)
    for role in (*OF_A_GROUP, Role.CARRINGTON_LONGITUDE):
        columns.take(role)
    if Role.SPOTS not in columns and Role.SPOTS not in columns.named:
        keys = columns.grid.keys
        columns.take(
            Role.SPOTS, [at for at in columns.unread() if keys[at : at + 1] and keys[at] in ranked("spots_of_a_group")]
        )
    _doubt_areas_under_s(columns)
    _doubt_carrington_longitudes(columns)


def _doubt_areas_under_s(columns: Columns) -> None:
    """Ask whether a column titled S, with large values, holds areas or spots."""
    for position in columns.positions.get(Role.SPOTS, []) if Role.SPOTS not in columns.named else []:
        known = [number for number in columns.numbers([position]) if number]
        if columns.grid.keys[position] == "s" and known and statistics.median(known) > 40:
            as_area = columns.answer(Role.AREA, position, GroupRows.IS_AREA())
            as_spots = columns.answer(Role.SPOTS, position, GroupRows.IS_SPOTS())
            raise columns.ask(GroupRows.AREA_OR_SPOTS(column=columns.name(position)), [as_area, as_spots])


def _doubt_carrington_longitudes(columns: Columns) -> None:
    """Leave longitudes unread, with a warning, if many lie beyond the limb and so do not count from the central
    meridian.
    """
    for position in columns.positions.get(Role.LONGITUDE, []):
        known = [number for number in columns.numbers([position]) if number is not None]
        if 4 * sum(number > positions.LIMB for number in known) > len(known) > 1:
            del columns.positions[Role.LONGITUDE]
            columns.warn(GroupRows.NOT_FROM_THE_MERIDIAN(column=columns.name(position), limb=positions.LIMB))


def cells(columns: Columns, of_drawings: Cells) -> Cells:
    """For each row, the cells that belong to its group alone, such as the latitude and the area."""
    latitude, longitude = columns[Role.LATITUDE], columns[Role.LONGITUDE]
    if Role.POSITION in columns and Role.LATITUDE not in columns:
        pairs = list(map(positions.latitude_and_longitude, columns[Role.POSITION]))
        latitude, longitude = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    if any(cell[:1] in ("J", "j") for cell in latitude):  # Sever and jih.
        latitude = [cell.upper().replace("S", "N").replace("J", "S") for cell in latitude]
    own: dict[str, Any] = {
        **{role: columns[role] for role in (Role.GROUP, Role.REGION, Role.CARRINGTON_LONGITUDE)},
        "day_spots" if day_totals.are_given(columns, of_drawings) else "spots": columns[Role.SPOTS],
        "area": thousands.of_areas(columns[Role.AREA]),
        "group_class": columns[Role.CLASS],
        "latitude": latitude,
        "longitude": longitude,
        **{name: of_drawings[name] for name in ("sheet", "hemisphere")},
    }
    return written_rows(WRITTEN_GROUPS, of_drawings.lines, own)
