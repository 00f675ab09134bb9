"""An observer's month against what else is known of the Sun, and how a person settles its doubt."""

import re
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from etl.loading.doubts import fitting

KIND = "fits another month"
_rng = np.random.default_rng(3)
SUN = {date(2019, 1, 1) + timedelta(day): int(_rng.integers(0, 11)) for day in range(500)}
"""Each day's groups. Each group has six spots."""


def counts(true, days=range(1, 32)):
    return {day.day: groups for day, groups in SUN.items() if f"{day:%Y-%m}" == true and day.day in days}


def log(observer, true, written=None, days=range(1, 32), spots=True):
    return [
        f"{observer},{written or true}-{day:02},,,{groups},{6 * groups if spots else ''}"
        for day, groups in counts(true, days).items()
    ]


def bob_saw_it_all(db):
    db.load(*(f"Bob,{day},,,{groups},{6 * groups}" for day, groups in SUN.items()), name="bob.csv")


def ann_is_a_month_off(db):
    bob_saw_it_all(db)
    db.load(*log("Ann", "2019-04", "2019-05"), name="ann.csv")


@pytest.fixture
def known(prepared):
    return prepared(bob_saw_it_all)


@pytest.fixture
def off(prepared):
    return prepared(ann_is_a_month_off)


def in_doubt(db):
    return db.rows("SELECT observer, kind, count(*) FROM doubts WHERE observer = 'Ann' GROUP BY 1, 2")


def anns(db):
    return db.rows("SELECT drawing_id, day::text, groups, spots FROM drawings WHERE observer = 'Ann' ORDER BY 1")


def month(db, *arguments):
    return db.json("month", "Ann", *arguments, "--reason", "the heading was wrong")


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 50)), min_size=1, max_size=20))
def test_the_median_of_the_others_leaves_each_value_out(pairs):
    days, values = np.array(pairs, dtype=float).T
    others = [np.delete(values, at)[np.delete(days, at) == day] for at, day in enumerate(days)]
    expected = [np.median(each) if len(each) else np.nan for each in others]
    np.testing.assert_array_equal(fitting.median_of_the_others(days, values), expected)


@given(st.floats(0.5, 2.4), st.sampled_from([-120, -12, -1, 1, 11, 12]), st.integers(0, 99))
def test_the_true_month_is_named_whatever_the_observers_level(level, shift, seed):
    days, random = np.arange(0, 12_000), np.random.default_rng(seed)
    sun = [fitting.Published(days, random.uniform(0, 200, len(days)))]
    own = level * sun[0].saw(np.zeros(1), np.array([200])) * random.normal(1, 0.05, 31)
    true, put_off = fitting.misfit(own, sun[0].saw(np.zeros(2), np.array([200, 200 + shift])))
    assert fitting.suspects(own, np.array([true, put_off])).tolist() == [False, True]
    assert fitting.better_months(sun, [fitting.Suspect(1, 200 + shift, own[0], put_off, True)], 390) == [200]


def test_a_wrong_month_is_one_finding_and_a_repeated_import_adds_none(off):
    [(kind, message)] = off.rows("SELECT kind, message FROM findings WHERE source = 'ann.csv'")
    assert kind == KIND
    assert "for May 2019" in message
    assert "--move-to 2019-04" in message
    assert in_doubt(off) == [("Ann", KIND, 30)]
    assert [row["observer"] for row in off.json("doubts")].count("Ann") == 1
    assert "2019-04" in off.ok("month", "Ann", "2019-05").out
    off.load(*log("Ann", "2019-04", "2019-05"), name="ann.csv")
    off.ok("reread")
    assert off.one("SELECT count(*) FROM changes") == 2


def test_pieces_of_groups_only_add_up_to_one_doubt(known):
    for number, days in enumerate((range(1, 6), range(6, 20), range(20, 32))):
        known.load(*log("Ann", "2019-03", "2020-03", days, spots=False), name=f"{number}.csv")
    assert in_doubt(known) == [("Ann", KIND, 31)]
    assert [row["observer"] for row in known.json("doubts")].count("Ann") == 1


def test_nobody_is_their_own_witness(known):
    known.load(*log("Cid", "2019-02", "2020-07"), name="cid.csv")
    known.load(*log("Bob", "2019-10", "2020-07"), name="again.csv")  # Only Bob saw that October.
    assert known.one(f"SELECT count(*) FROM doubts WHERE kind = '{KIND}'") == 0
    known.load(*log("Ann", "2019-11", "2020-07"), name="ann.csv")
    assert in_doubt(known) == [("Ann", KIND, 30)]


def test_a_typed_month_is_doubted_and_cleared_when_typed_rightly(known):
    def typed(true):
        return known.ok(
            "month", "Ann", "2019-06", *(f"{day}={g},{6 * g}" for day, g in counts(true, range(13)).items())
        )

    assert typed("2019-07").err.count("Warning") == 1
    assert in_doubt(known) == [("Ann", KIND, 12)]
    typed("2019-06")
    assert in_doubt(known) == []


def test_a_move_is_one_change_that_files_respect_and_undo_takes_back(off):
    before = anns(off)
    moved = month(off, "2019-05", "--move-to", "2019-04")
    assert (moved["moved"], in_doubt(off)) == (30, [])
    assert anns(off) == [(number, day.replace("-05-", "-04-"), *seen) for number, day, *seen in before]
    off.load(*log("Ann", "2019-04", "2019-05"), name="ann.csv")
    off.ok("reread")
    assert off.rows("SELECT change_id, subject FROM changes WHERE change_id > 2") == [
        (3, "the move of Ann from 2019-05 to 2019-04")
    ]

    off.load("Ann,2019-05-03,,,7,77", name="may.csv")
    assert "2019-05-03" in off.refused("undo", 3)
    off.ok("undo", 4)
    off.ok("undo", 3)
    assert (anns(off), in_doubt(off)) == (before, [("Ann", KIND, 30)])
    assert "undone already" in off.refused("undo", 3)


def test_days_without_a_place_stay_in_doubt(known):
    known.load(*log("Ann", "2019-02", days=[2]), name="feb.csv")
    known.load(*log("Ann", "2019-02", "2019-03"), "Ann,2019-03-30,,,3,18", name="mar.csv")
    moved = month(known, "2019-03", "--move-to", "2019-02")
    assert (moved["moved"], moved["no_such_days"], moved["days_taken"]) == (27, [30], [2])
    assert len(anns(known)) == 30
    known.load(*log("Ann", "2019-03", days=range(3, 30)), name="true.csv")
    assert known.rows("SELECT day::text FROM doubts WHERE observer = 'Ann' ORDER BY 1") == [
        ("2019-03-02",),
        ("2019-03-30",),
    ]


def test_a_doubted_month_holds_a_release_until_it_is_confirmed(known):
    known.load(*log("Ann", "2019-01"), *log("Ann", "2019-02"), name="first.csv")
    known.ok("recipe", "--method", "mean")
    known.ok("release", "--override", "the first")
    known.load(*log("Ann", "2019-04", "2019-05"), name="ann.csv")
    assert 'month "Ann" 2019-05 --move-to 2019-04' in known.refused("release")
    assert month(known, "2019-05", "--confirm") == {"confirmed": 30}
    known.ok("release")
    known.load("Ann,2019-05-31,,,4,24", name="more.csv")
    assert known.one(f"SELECT count(*) FROM doubts WHERE kind = '{KIND}'") == 0
    assert "not in doubt" in known.refused("month", "Ann", "2019-05", "--confirm", "--reason", "again")


def test_real_months_against_silso(db, shared):
    silso = (shared / "data/reference/SN_d_tot_V2.0.csv").read_text().splitlines()
    db.ok("import", db.write("\n".join(line for line in silso if "2011" < line < "2016"), "SN_d_tot_V2.0.csv"))
    first, *lines = (shared / "data/kanzelhoehe/kh_spots.csv").read_text().splitlines()
    real = [line.replace("2013-05-", "2015-05-") for line in lines if re.search(r"\b201[23]-\d\d-", line)]
    db.ok("import", db.write("\n".join([first, *real]), "kh_spots.csv"))
    messages = [message for (message,) in db.rows(f"SELECT message FROM findings WHERE kind = '{KIND}'")]
    assert messages
    assert all("for May 2015" in message and "fit May 2013" in message for message in messages)


def test_a_slip_or_two_put_no_month_in_doubt():
    known = np.tile(40 + 30 * np.sin(np.arange(fitting.DAYS) / 3), (3, 1))
    own = known.copy()
    own[0, 4] = own[1, [4, 20]] = 1500
    own[2] = np.roll(known[2], 9)
    own = fitting.without_slips(own, known)
    assert fitting.suspects(own, fitting.misfit(own, known)).tolist() == [False, False, True]
