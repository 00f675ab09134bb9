import random

import pytest

from tests.etl.samples import usaf_row
from tests.support import counts

WHY = "--reason", "checked"
RIGHT, WRONG = "A,2018-01-01,,3,3,12", "A,2018-01-01,,3,5,50"
DETAIL = "time::text, quality, groups, spots, station"


def test_a_later_correction_keeps_only_what_it_changed_and_the_file_can_come_again(db):
    db.load(RIGHT)
    db.load(WRONG, name="wrong.csv")
    db.ok("correct", 1, "--station", "Úpice", *WHY)
    assert db.json("undo", 2)["restored"] == 1
    assert db.drawings(DETAIL) == [(None, 3, 3, 12, "Úpice")]
    assert counts(db.load(WRONG, name="wrong.csv")) == (0, 0, 1, 0)
    assert db.drawings(DETAIL) == [(None, 3, 5, 50, "Úpice")]


@pytest.mark.parametrize(
    ("later", "left"), [("3,12", (3, 12)), ("5,50", (5, 50))], ids=["with the first counts", "with the same counts"]
)
def test_a_later_import_that_added_a_time_keeps_what_it_said_itself(db, later, left):
    db.load(RIGHT)
    db.load(WRONG, name="wrong.csv")
    db.load(f"A,2018-01-01,10:00,,{later}", name="timed.csv")
    db.ok("undo", 2)
    assert db.drawings(DETAIL) == [("10:00:00", 3, *left, None)]


def test_a_file_with_less_detail_keeps_the_drawing_but_not_the_detail(db):
    db.load("A,2018-01-01,10:00,3,3,12")
    db.load("A,2018-01-01,,,3,", name="groups.csv")
    db.ok("undo", 1)
    assert db.drawings(f"{DETAIL}, source") == [(None, None, 3, None, None, "groups.csv")]


def test_counts_that_would_not_fit_stay_as_the_person_left_them(db):
    db.load(RIGHT)
    db.load("A,2018-01-01,,3,1,2", name="wrong.csv")
    db.ok("correct", 1, "--spots", 1, *WHY)
    db.ok("undo", 2)
    assert db.drawings("groups, spots") == [(1, 1)]


def test_a_withdrawal_outlasts_the_undo(db):
    db.load(RIGHT)
    db.load(WRONG, name="wrong.csv")
    db.ok("withdraw", 1, *WHY)
    db.ok("undo", 2)
    assert db.drawings() == []
    db.ok("correct", 1, *WHY)
    assert db.drawings("groups, spots") == [(3, 12)]


def test_a_copy_of_a_file_of_groups_stays_whole(db):
    lines = usaf_row(3) + usaf_row(2, "N30E30")
    db.ok("import", db.write(lines, "a.txt"))
    db.ok("import", db.write(lines + usaf_row(4, "S10W10"), "b.txt"))
    db.ok("undo", 1)
    assert db.drawings("groups, spots") == [(3, 9)]


def test_a_later_group_without_a_count_leaves_groups_only(db):
    db.ok("import", db.write(usaf_row(1), "a.txt"))
    db.ok("import", db.write(usaf_row("", "S10W10"), "b.txt"))
    assert db.drawings("groups, spots") == [(2, None)]
    db.ok("undo", 2)
    assert db.drawings("groups, spots") == [(1, 1)]


@pytest.mark.parametrize("seed", range(3))
def test_an_undo_leaves_what_the_other_files_would_have_made(new_client, seed):
    chance = random.Random(seed)

    def row(day):
        groups = chance.choice([1, 2])
        return f"A,2018-01-{day:02},10:00,{chance.choice(['', 2, 3])},{groups},{chance.choice(['', 5, 6])}"

    files = [[row(day) for day in range(1, 29) if chance.random() < 0.8] for _ in range(4)]
    undone, without = new_client(), new_client()
    for number, rows in enumerate(files):
        undone.load(*rows, name=f"{number}.csv")
        if number != seed:
            without.load(*rows, name=f"{number}.csv")
    undone.ok("undo", seed + 1)
    assert undone.drawings(f"day, {DETAIL}") == without.drawings(f"day, {DETAIL}")
