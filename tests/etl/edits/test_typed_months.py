import itertools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from etl.edits.months import grid, saving
from etl.edits.months.grid import BLANK, Month, Row, Values

MARCH = Month("Jan Novák", date(2020, 3, 1))
FULL = "observer,date,time,quality,groups,spots,groups north,groups south,spots north,spots south,station,instrument"


def shown(db, month=MARCH):
    with db.database.transaction() as connection:
        return grid.with_every_day(month, grid.stored(connection, month))


def typed(rows, cells):
    """Type over each day's first row: whole values, or some cells."""
    left = dict(cells)

    def over(row):
        new = left.pop(row.day.day, {})
        return replace(row, typed=new if isinstance(new, Values) else row.typed._replace(**new))

    return [over(row) for row in rows]


def save(db, rows, month=MARCH):
    with db.database.transaction() as connection:
        return saving.save(connection, month, rows)


def refused(db, rows):
    state = db.one("SELECT count(*) FROM core.changes")
    with pytest.raises(saving.RowsRefusedError) as error:
        save(db, rows)
    assert db.one("SELECT count(*) FROM core.changes") == state
    return error.value.rows


def counts(groups, spots, time=""):
    return Values(time, "", str(groups), str(spots))


def test_new_days_are_an_import_that_rereads_the_same_and_can_be_undone(db):
    halves = Values("0830", "IV", "", "", "2", "1", "9", "3")
    saved = save(db, typed(shown(db), {2: halves, 5: counts(0, 0), 6: Values(groups="4"), 7: counts("-", "-")}))
    expected = [
        (2, "08:30:00", 4, 3, 12, 9, "Typed Jan Novák 2020-03.csv", 2),
        (5, None, None, 0, 0, 0, "Typed Jan Novák 2020-03.csv", 3),
        (6, None, None, 4, None, None, "Typed Jan Novák 2020-03.csv", 4),
    ]
    columns = "extract(day FROM day), time::text, quality, groups, spots, spots_north, source, line"
    assert db.drawings(columns) == expected
    db.ok("reread")
    assert db.drawings(columns) == expected
    assert db.one("SELECT max(revision) FROM drawings") == 1
    db.ok("undo", saved.import_id)
    assert db.drawings() == []
    assert save(db, typed(shown(db), {2: halves})).added == 1


def test_a_revision_keeps_what_the_grid_does_not_show_and_other_days_write_nothing(db):
    db.load(*(f"Jan Novák,2020-03-0{day},08:00,IV,3,12,2,1,9,3,Úpice,Zeiss" for day in (1, 2, 3)), header=FULL)
    edits = {1: {"time": "9:15"}, 2: BLANK, 3: {"time": "8:00", "groups": "03"}}
    assert save(db, typed(shown(db), edits)) == saving.Saved(0, 1, 1, None)
    columns = "time::text, quality_written, spots_north, station, instrument, revision"
    assert db.drawings(columns) == [
        ("09:15:00", "IV", 9, "Úpice", "Zeiss", 2),
        ("08:00:00", "IV", 9, "Úpice", "Zeiss", 1),
    ]
    save(db, typed(shown(db), {2: counts(1, 5)}))
    assert db.rows("SELECT groups, spots_north, station, revision FROM drawings WHERE day = '2020-03-02'") == [
        (1, None, "Úpice", 3)
    ]


def test_each_fault_is_told_at_its_row_and_nothing_is_saved(db):
    faults = {
        1: (counts(5, 2), "fewer spots"),
        2: (counts("x", 2), "number of groups 'x'"),
        3: (counts(1, 2, "25:99"), "time '25:99'"),
        4: (Values("", "9", "1", "2"), "seeing '9'"),
        5: (Values("08:00"), "0 for a spotless day"),
        6: (Values(spots="0"), "0 for a spotless day"),
        7: (Values("", "", "3", "12", "1", "1", "9", "3"), "must add up"),
        8: (counts(1, 2, "00:30+02:00"), "2020-03-07"),
        9: (counts("1" * 99, 2), "at most 40"),
        10: (Values("", "", "3", "12", "", "", "9", "3"), "need their groups"),
        11: (counts("1\0", 2), "number of groups"),
    }
    cells = {day: values for day, (values, _) in faults.items()} | {20: counts(1, 1)}
    back = {row.day.day: row for row in refused(db, typed(shown(db), cells))}
    assert {day: row.typed for day, row in back.items() if row.typed != BLANK} == cells
    assert {day for day, row in back.items() if row.problem} == set(faults)
    for day, (_, words) in faults.items():
        assert words in back[day].problem


def test_a_fault_found_while_writing_takes_back_the_rows_before_it(db):
    db.load(
        *(f"Jan Novák,2020-03-{at},1,5" for at in ("01,08:00", "02,08:00", "02,09:00")),
        header="observer,date,time,groups,spots",
    )
    rows = typed(shown(db), {1: BLANK, 2: {"time": "09:00"}})
    rows[2] = replace(rows[2], typed=counts(1, 5, "08:00"))
    assert "same as drawing" in refused(db, rows)[1].problem


def test_a_second_drawing_needs_its_own_time_and_may_take_one_that_the_first_had(db):
    save(db, typed(shown(db), {1: counts(1, 5, "08:00")}))
    for time in ("", "8:00"):
        assert "time of its own" in refused(db, [*shown(db), Row(MARCH.first, typed=counts(2, 9, time))])[1].problem
    save(db, [*typed(shown(db), {1: {"time": "07:00"}}), Row(MARCH.first, typed=counts(2, 9, "08:00"))])
    assert db.drawings("time::text, groups") == [("07:00:00", 1), ("08:00:00", 2)]


def test_two_peoples_different_days_merge(db):
    save(db, typed(shown(db), {1: counts(1, 5), 2: counts(2, 6)}))
    form = shown(db)
    save(db, typed(form, {1: BLANK, 3: counts(3, 7)}))
    save(db, typed(form, {2: counts(2, 8), 4: counts(4, 9)}))
    assert db.drawings("groups, spots") == [(2, 8), (3, 7), (4, 9)]


@pytest.mark.parametrize(
    ("day", "theirs", "ours"),
    [
        (1, counts(1, 6), counts(1, 7)),
        (1, BLANK, counts(1, 7)),
        (1, counts(1, 6), BLANK),
        (2, counts(1, 6, "08:00"), counts(1, 7, "08:05")),
    ],
)
def test_a_clash_shows_both_values_and_saving_again_decides(db, day, theirs, ours):
    save(db, typed(shown(db), {1: counts(1, 5)}))
    form = shown(db)
    save(db, typed(form, {day: theirs, 9: counts(2, 2)}))
    back = refused(db, typed(form, {day: ours}))
    assert f"now has: {theirs.told()}. You typed: {ours.told()}." in back[day - 1].problem
    assert (back[day - 1].typed, back[8].typed) == (ours, counts(2, 2))
    save(db, [replace(row, problem=None) for row in back])
    assert [shown(db)[at].was for at in (day - 1, 8)] == [ours, counts(2, 2)]


def test_one_form_sent_several_times_at_once_is_saved_once(db):
    form = typed(shown(db), {1: counts(1, 5), 2: counts(2, 6)})
    with ThreadPoolExecutor(3) as pool:
        assert sorted(saved.added for saved in pool.map(lambda _: save(db, form), range(3))) == [0, 0, 2]
    assert len(db.drawings()) == 2


def test_a_merged_spelling_opens_its_persons_month(db):
    db.load("J. Novák,2020-03-01,1,5", "Jan Novák,2020-03-02,2,6", header="observer,date,groups,spots")
    db.ok("observers", "merge", "J. Novák", "Jan Novák")
    with db.database.transaction() as connection:
        assert grid.find(connection, "j.  novák", MARCH.first) == MARCH
    assert [row.was for row in shown(db)[:2]] == [counts(1, 5), counts(2, 6)]


@pytest.mark.parametrize("name", ["=Jan", 'O\'Neil, "Pat"/x', "12", "小山 ひさ子"])
def test_an_odd_name_is_stored_as_typed(db, name):
    month = Month(name, date(1611, 2, 1))
    save(db, typed(shown(db, month), {1: counts(1, 5)}), month)
    assert db.drawings() == [(name, "1611-02-01", 1, 5)]


@st.composite
def drawings(draw):
    time = draw(st.just("") | st.times().map(lambda time: f"{time:%H:%M}"))
    quality = draw(st.sampled_from(["", "1", "2.5", "5"]))
    groups = draw(st.tuples(st.integers(0, 6), st.integers(0, 6)))
    spots = [half * draw(st.integers(1, 9)) for half in groups]
    cells = [sum(groups), sum(spots), *groups, *spots]
    if not sum(groups):
        cells = cells[:2]
    return Values(time, quality, *map(str, cells[: draw(st.sampled_from([1, 2, 6]))]))


def test_what_is_typed_is_stored_and_shown_again_and_saving_twice_saves_once(db):
    numbers = itertools.count()

    @settings(max_examples=12)
    @given(
        st.lists(st.dictionaries(st.integers(1, 4), drawings() | st.just(BLANK), min_size=2), min_size=3, max_size=3)
    )
    def check(evenings):
        month = Month(f"Observer {next(numbers)}", MARCH.first)
        for cells in evenings:
            form = typed(shown(db, month), cells)
            save(db, form, month)
            assert [row.was for row in shown(db, month)] == [row.typed for row in form]
            state = db.one("SELECT count(*) FROM core.changes")
            assert save(db, form, month) == saving.Saved(0, 0, 0, None)
            assert db.one("SELECT count(*) FROM core.changes") == state
            stored = db.rows("SELECT groups::text FROM drawings WHERE observer = %s ORDER BY day", month.observer)
            assert stored == [(row.typed.groups,) for row in form if row.typed != BLANK]

    check()
