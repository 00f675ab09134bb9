"""What becomes of the continuous method's filled days, unsmoothed values and slips once they are stored."""

import numpy as np
import pandas as pd
import pytest

from compositor import methods, simulation

GAP = "1985-06-10", "1985-06-14"


@pytest.fixture
def drawings():
    observers = [simulation.Observer(name, attendance=0.4, hemispheres=True) for name in ("A", "B")]
    table = simulation.simulate(observers, 2, 1).table()
    table["date"] = (pd.to_datetime(table.date) - pd.Timestamp(table.date.min()) + pd.Timestamp("1985-01-01")).astype(
        str
    )
    return table[~table.date.between(*GAP)].reset_index(drop=True)


def publish(db, drawings, method="continuous"):
    db.ok("import", db.write(drawings.to_csv(index=False)))
    run = db.json("compose", "--method", method)
    db.ok("release", "--run", run["run_id"])
    return run


def with_a_slip(drawings):
    """The table with one lone drawing spoilt, and that drawing's day."""
    at = drawings.drop_duplicates("date", keep=False).index[150]
    spoilt = drawings.copy()
    for name, more in (("groups", 25), ("spots", 300)):
        spoilt.loc[at, [name, f"{name}_north"]] += more
    return spoilt, drawings.date[at]


def test_periods_count_filled_days_apart_and_keep_their_sigma_and_halves(db, drawings):
    run = publish(db, drawings)
    daily, months = db.frame("SELECT * FROM daily"), db.frame("SELECT * FROM monthly ORDER BY month")
    filled = daily.observers == 0
    assert daily.sunspot_number_unsmoothed.isna().equals(filled)
    for view in ("monthly", "yearly"):
        assert db.rows(f"SELECT sum(days), sum(filled_days) FROM {view}") == [((~filled).sum(), run["filled_days"])]
    assert db.one("SELECT min(filled_days) FROM smoothed") > 100
    split = months[months.days > 0].dropna(subset="sunspot_number_north")
    assert len(split) >= len(months) - 3
    np.testing.assert_allclose(split.sunspot_number_north + split.sunspot_number_south, split.sunspot_number)
    alone = "SELECT days, groups_sigma FROM core.split_means(1, 'day') WHERE start = %s"
    sigma = db.one("SELECT groups_sigma FROM daily WHERE day = %s", GAP[0])
    assert db.rows(alone, GAP[0]) == [(0, pytest.approx(sigma))]
    assert f"{filled.sum()} of them filled" in db.ok("compose", "--method", "continuous").out


def test_a_day_is_explained_with_what_it_leans_on(db, drawings):
    publish(db, drawings)
    sums = db.frame("""
        SELECT d.spots_unsmoothed AS stored, sum(e.weight_spots * e.k_spots * e.spots) AS summed, min(e.note) AS note
        FROM (SELECT * FROM daily WHERE observers > 0 ORDER BY groups DESC LIMIT 30) d, explain_day(d.day) e
        GROUP BY d.day, 1""")
    np.testing.assert_allclose(sums.summed, sums.stored, rtol=1e-6)
    assert sums.note.str.startswith("Leans on the days around").all()
    [(observer, note)] = db.rows("SELECT observer, note FROM explain_day(%s)", GAP[0])
    assert observer is None
    assert note.startswith("Filled from the days around")
    assert db.rows("SELECT FROM explain_day('1900-01-01')") == []


def test_an_export_does_not_pass_a_filled_day_off_as_observed(db, drawings):
    publish(db, drawings)
    out = db.folder / "out"
    db.ok("export", "1.0", "--out", out)
    daily = pd.read_csv(out / "daily.csv").set_index("day")
    assert daily.observers[GAP[0]] == 0 <= daily.sunspot_number[GAP[0]]
    assert daily.sunspot_number_unsmoothed.notna().equals(daily.observers > 0)
    assert pd.read_csv(out / "monthly.csv").filled_days.sum() == (daily.observers == 0).sum()
    for layout, numbers, count in (("tot", [4], 6), ("hem", [4, 5, 6], 10)):
        lines = pd.read_csv(out / f"silso/SN_d_{layout}_V1.0.csv", sep=";", header=None)
        assert (lines[count] > 0).sum() == (daily.observers > 0).sum()
        assert (lines.loc[lines[count] == 0, numbers] == -1).all(axis=None)
    assert "filled from the days around" in (out / "NOTES.txt").read_text()


def test_a_slip_is_listed_and_verified_and_neither_moves_nor_loses_a_day(db, drawings):
    publish(db, drawings)
    spoilt, day = with_a_slip(drawings)
    db.ok("import", db.write(spoilt.to_csv(index=False)))
    db.ok("release")
    slip = (
        "SELECT groups, expected_groups FROM run_unused JOIN drawings USING (drawing_id) WHERE run_id = 2 AND day = %s"
    )
    [(groups, expected)] = db.rows(slip, day)
    assert abs(groups - 25 - expected) < 4
    assert db.one("SELECT note FROM explain_day(%s)", day).startswith("Expected ")
    assert " 0 lost" in db.one("SELECT notes FROM releases WHERE version = '1.1'")
    db.ok("verify", "1.1")
    db.ok("report", "--out", db.folder / "site")
    assert f"<td>{day}</td><td>{groups}</td>" in (db.folder / "site/index.html").read_text(encoding="utf-8")
    db.rows("SET session_replication_role = replica; UPDATE core.slips SET expected_groups = 99; RESET ALL")
    verified = db.run("verify", "1.1")
    assert verified.code == 1
    assert "expected_groups differs" in verified.out


def test_a_confirmed_slip_is_used_by_the_next_release_and_all_releases_verify(db, drawings, monkeypatch):
    spoilt, day = with_a_slip(drawings)
    with monkeypatch.context() as earlier:
        earlier.setitem(methods.ALGORITHMS, "continuous", {1: methods.ALGORITHMS["continuous"][1]})
        publish(db, spoilt)
    db.ok("release")
    of_the_day = "SELECT observers, groups FROM daily WHERE day = %s"
    [(observers, filled)] = db.rows(of_the_day, day)
    assert observers == 0
    db.ok("confirm", db.one("SELECT drawing_id FROM drawings WHERE day = %s", day), "--reason", "a rich day")
    db.ok("release")
    [(observers, groups)] = db.rows(of_the_day, day)
    assert (observers, groups > filled + 1) == (1, True)
    assert db.rows("SELECT version, algorithm FROM releases ORDER BY 1") == [("1.0", 1), ("2.0", 2), ("2.1", 2)]
    for version in ("1.0", "2.0", "2.1"):
        db.ok("verify", version)


def test_days_that_lose_their_drawings_are_lost_though_they_are_filled(db, drawings):
    publish(db, drawings)
    lone = db.rows("SELECT drawing_id FROM drawings JOIN daily USING (day) WHERE observers = 1 ORDER BY day")
    for (number,) in lone[10:90:10]:
        db.ok("withdraw", number, "--reason", "a test")
    assert "no observed value any more" in db.refused("release")


def test_a_new_algorithm_of_the_same_recipe_is_a_new_major_version(db, drawings, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setitem(methods.ALGORITHMS, "joint", {1: methods.ALGORITHMS["joint"][1]})
        publish(db, drawings, "joint")
    db.ok("release")
    assert db.rows("SELECT version, algorithm FROM releases ORDER BY major") == [("1.0", 1), ("2.0", 2)]
    db.ok("verify", "1.0")
