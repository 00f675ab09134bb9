"""The words of the model. A row is a dict of cells, such as {"observer": "A", "day": "2018-01-01", "groups": 2}.

An empty cell is left out.
"""

PLACE = "observer", "day", "time"
COUNTS = "groups", "spots"
DETAILS = {"group_halves": ("groups", sum), "spot_halves": ("spots", sum), "single_groups": ("groups", len)}
"""What breaks a count down, and how it adds up to that count."""


def pick(cells, names):
    return tuple(cells.get(name) for name in names)


def given(cells, names):
    return {name: cells[name] for name in names if name in cells}


def agree(one, other, names=("quality", *COUNTS, *DETAILS)):
    return all(None in pair or pair[0] == pair[1] for pair in zip(pick(one, names), pick(other, names), strict=True))


def is_impossible(cells):
    groups, spots = pick(cells, COUNTS)
    return None not in (groups, spots) and (spots < groups or (groups == 0 and spots > 0))


def fits(detail, value, cells):
    total, measure = DETAILS[detail]
    return measure(value) == cells.get(total) and (detail != "spot_halves" or "group_halves" in cells)


def name_of(row):
    """Faulty rows with one name wait in the quarantine as one, however many files have them."""
    return pick(row, PLACE + COUNTS)


def is_successor(row, former):
    """In a mended copy, a row takes the place of one with the same counts, or with all else the same."""
    differing = [unit for unit in [*zip(PLACE), COUNTS] if pick(row, unit) != pick(former, unit)]
    return len(differing) == 1 or (len(differing) > 1 and COUNTS not in differing and row["groups"] > 0)


def is_report(row):
    return row.get("observer", "").endswith("(USAF)")


def counted(groups):
    """The cells that single groups give. Each is a latitude and a number of spots, which is None if not counted."""
    halves = [[spots for latitude, spots in groups if (latitude > 0) == is_north] for is_north in (True, False)]
    cells = {"single_groups": frozenset(groups), "groups": len(groups), "group_halves": tuple(map(len, halves))}
    if any(spots is None for _, spots in groups):
        return cells | {"spots": None}
    return cells | {"spots": sum(map(sum, halves)), "spot_halves": tuple(map(sum, halves))}
