"""Whether the files of an upload are read alike: in zone, observer, date order and columns."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from etl.reading import Reading, Role
from etl.wording.archive.deliveries import Ways


def ways_of(reading: Reading) -> dict[str, str]:
    """How a file was read in each matter, in words.

    A file without times has no zone, and one that spells its months no date order.
    """
    ways: dict[str, str] = {}
    if "times" in reading.understood or reading.assumes_ut or "time_zone" in reading.mapping:
        ways["zone"] = reading.understood.get("zone", "")
    if reading.tables:
        first = reading.tables[0]
        ways["observer"] = first.given.get(Role.OBSERVER) or Ways.NAMED_IN_THE_ROWS()
        ways["columns"] = reading.layout()[0]
    if order := reading.mapping.get("date_order"):
        ways["date_order"] = Ways[order.upper()]()
    return ways


def differences(files: Sequence[tuple[int, Mapping[str, str]]]) -> dict[str, list[tuple[str, list[int]]]]:
    """For each matter in which the files differ: each way with the places of its files, the commonest first."""
    places: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for place, ways in files:
        for matter, way in ways.items():
            places[matter][way].append(place)
    return {
        matter: sorted(by_way.items(), key=lambda way: -len(way[1]))
        for matter, by_way in places.items()
        if len(by_way) > 1
    }
