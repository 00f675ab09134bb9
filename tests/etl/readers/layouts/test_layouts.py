"""Known drawings, written in random layouts, come back exact or with a question."""

import random
from datetime import datetime, timedelta

import pytest

from etl.errors import QuestionError
from tests.etl.readers.reading import read

WORDS = [
    ("Observer", "Date", "Time", "Groups", "Spots", "north", "south"),
    ("Beobachter", "Datum", "Zeit", "Gruppen", "Flecken", "Nord", "Süd"),
    ("Pozorovatel", "Datum", "Čas", "g", "f", "sever", "jih"),
    ("Observateur", "Date", "Heure", "Groupes", "Taches", "nord", "sud"),
    ("Obserwator", "Data", "Czas", "Grupy", "Plamy", "N", "S"),
    ("observer", "date", "time", "g", "s", "N", "S"),
]
DATES = [
    lambda at: f"{at:%Y-%m-%d}",
    lambda at: f"{at.day}.{at.month}.{at.year}",
    lambda at: f"{at:%d/%m/%Y}",
    lambda at: f"{at:%m/%d/%Y}",
    lambda at: f"{at:%Y%m%d}",
    lambda at: str((at - datetime.fromisoformat("1899-12-30")).days),
]
TIMES = [
    lambda at: f"{at:%H:%M}",
    lambda at: f"{at:%H%M}",
    lambda at: str(at.hour * 100 + at.minute),
    lambda at: f"{at:%H.%M}",
    lambda at: f"{at.hour + at.minute / 60:.3f}",
    lambda at: f"{(at.hour * 60 + at.minute) / 1440:.6f}",
]
ZONES = [("", 0), (" (UT)", 0), (" (JST)", 9), (" UTC-7", -7), (" CET", 1)]


def invent(dice):
    at = datetime(dice.randint(1960, 2020), dice.randint(1, 12), dice.randint(1, 28), tzinfo=None)  # noqa: DTZ001
    for _ in range(dice.randint(6, 15)):
        at = (at + timedelta(dice.randint(1, 4))).replace(hour=dice.randint(0, 23), minute=dice.randint(0, 59))
        groups = dice.randint(0, 5), dice.randint(0, 5)
        yield dice.choice(["Aa", "Bb"]), at, groups, tuple(g + dice.randint(0, 12 * g) for g in groups)


def columns_of(drawings, dice):
    """Each as its upper title, its lower title and its cells."""
    observer, date, time, groups, spots, north, south = dice.choice(WORDS)
    (zone, ahead), spell_date, spell_time = dice.choice(ZONES), dice.choice(DATES), dice.choice(TIMES)
    local = [at + timedelta(hours=ahead) for _, at, _, _ in drawings]
    names = [drawing[0] for drawing in drawings]
    if dice.random() < 0.3:
        names = ["do." if at and name == names[at - 1] else name for at, name in enumerate(names)]
    parts = [
        [(observer, "", names)],
        [(date, "", list(map(spell_date, local)))],
        [(time + zone, "", list(map(spell_time, local)))],
    ]
    by_halves = dice.random() < 0.5
    for title, at in ((groups, 2), (spots, 3)):
        halves = [
            (title, side, [drawing[at][half] for drawing in drawings]) for half, side in enumerate((north, south))
        ]
        parts.append(halves if by_halves else [(title, "", [sum(drawing[at]) for drawing in drawings])])
    if dice.random() < 0.4:
        parts.append([("R", "", [10 * sum(g) + sum(f) for _, _, g, f in drawings])])
    if dice.random() < 0.3 and spots != "s":
        parts.append([("S", "", [sum(g) * dice.randint(60, 400) for _, _, g, _ in drawings])])
    if dice.random() < 0.4:
        parts.append([("wind", "", [dice.choice(["", 3, 12]) for _ in drawings])])
    dice.shuffle(parts)
    return [column for part in parts for column in part]


def write(columns, dice):
    header = [[f"{upper} {lower}".strip() for upper, lower, _ in columns]]
    separator = dice.choice([",", ";", "\t", "aligned"])
    if separator != "aligned" and any(lower for _, lower, _ in columns) and dice.random() < 0.5:
        uppers = [upper if not at or upper != columns[at - 1][0] else "" for at, (upper, _, _) in enumerate(columns)]
        header = [uppers, [lower for _, lower, _ in columns]]
    rows = [list(map(str, row)) for row in zip(*(cells for _, _, cells in columns), strict=True)]
    lines = header + rows
    if separator == "aligned":
        widths = [max(map(len, column)) + 2 for column in zip(*lines, strict=True)]
        lines, separator = [[cell.ljust(width) for cell, width in zip(line, widths, strict=True)] for line in lines], ""
    return dice.choice(["", "My log\n\n"]) + "".join(separator.join(line) + "\n" for line in lines)


@pytest.mark.parametrize("batch", range(4))
def test_exact_or_asked_but_never_wrong(batch):
    asked = 0
    for seed in range(100 * batch, 100 * batch + 100):
        dice = random.Random(seed)
        drawings = list(invent(dice))
        content = write(columns_of(drawings, dice), dice)
        expected = [f"{name}|{at:%Y-%m-%d|%H:%M}|{sum(g)}|{sum(f)}" for name, at, g, f in drawings]
        results, questions = outcomes(content, {})
        asked += questions > 0
        assert expected in [result.rows for result in results], content
        for result in results if not questions else []:
            assert read(content, **result.reading.mapping).rows == expected, content
    assert asked < 30  # Dotted times, which are one in six, and a few dates.


def outcomes(content, options):
    """What the file gives under each way to answer its questions, and how many those are."""
    try:
        return [read(content, **options)], 0
    except QuestionError as question:
        further = [outcomes(content, options | answer.options) for answer in question.answers]
        return [result for results, _ in further for result in results], 1
