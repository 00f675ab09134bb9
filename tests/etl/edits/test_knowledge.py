"""Leave-outs and recalibrations: numbered changes that follow the person, and reach every run."""

import psycopg
import pytest

from compositor import snapshots
from compositor.numerics.recipe import Recipe
from tests.support import log_of, small_network

WHY = "--reason", "a private matter"


def known(db):
    """Each drawing's observer and day of the month, with whether it is left out, and its spell."""
    with db.database.transaction() as connection:
        d = snapshots.read(connection).drawings
    day = d.day - d.day[0] + 1
    marked = d.left_out | (d.spell > 0)
    rows = zip(d.observer[marked], day[marked], d.left_out[marked], strict=True)
    return [(d.observers[who], int(when), "out" if out else "anew") for who, when, out in rows]


def digest(db, **selection):
    with db.database.transaction() as connection:
        return snapshots.read(connection).digest(Recipe(**selection))


def test_facts_are_changes_that_follow_the_person_and_can_be_undone(db):
    db.load(*log_of("Ann"), *log_of("Bob"))
    plain, of_bob, early = digest(db), digest(db, observers=("Bob",)), digest(db, last_day="2018-01-05")

    step = db.json("observers", "recalibrate", "ann", "2018-01-06", *WHY)
    assert step == {"change_id": 2, "observer": "Ann", "drawings": 1, "is_new": True}
    assert digest(db) != plain and digest(db, last_day="2018-01-05") == early
    assert "undo 3" in db.ok("observers", "leave-out", "Ann", "--to", "2018-01-01", *WHY).out
    assert "change 3 says so already" in db.ok("observers", "leave-out", "Ann", "--to", "2018-01-01", *WHY).out
    assert digest(db, last_day="2018-01-05") != early and digest(db, observers=("Bob",)) == of_bob
    assert known(db) == [("Ann", 1, "out"), ("Ann", 6, "anew")]
    assert [fact["change_id"] for fact in db.json("observers", "facts")] == [2, 3]

    assert db.ok("undo", "2").out == "Undid the recalibration of Ann from 2018-01-06.\n"
    assert "undone already" in db.refused("undo", "2")
    db.ok("undo", "3", "--dry-run")
    assert known(db) == [("Ann", 1, "out")]
    db.ok("undo", "3")
    assert digest(db) == plain
    assert db.one("SELECT subject FROM changes WHERE change_id = 5") == "the leave-out of Ann to 2018-01-01"

    db.ok("observers", "leave-out", "Ann", "--from", "2018-01-07", *WHY)
    db.load("Ann,2018-01-07,10:00,3,1,5", "Anna,2018-01-08,10:00,3,1,5", name="late.csv")
    assert known(db) == [("Ann", 7, "out")] and digest(db, exclude=("Anna",)) == plain
    db.ok("observers", "merge", "Ann", "Anna")
    db.ok("observers", "rename", "Anna", "Hanna")
    assert known(db) == [("Hanna", 7, "out"), ("Hanna", 8, "out")]
    db.ok("observers", "part", "Ann")
    assert known(db) == [("Ann", 7, "out")]

    assert "before it begins" in db.refused(
        "observers", "leave-out", "Bob", "--from", "2018-02-01", "--to", "2018-01-01", *WHY
    )
    assert "no observer" in db.refused("observers", "recalibrate", "Zed", "2018-01-01", *WHY)
    assert "is no day" in db.run("observers", "recalibrate", "Bob", "2018-02-30", *WHY).err
    for statement in ("DELETE FROM core.observer_facts", "INSERT INTO core.observer_facts VALUES (1, 1)"):
        with pytest.raises(psycopg.errors.RestrictViolation):
            db.rows(statement)


def test_a_release_explains_and_verifies_on_both_sides_of_a_step(db):
    db.load_network(small_network(years=2, size=3))
    [(name, first, last)] = db.rows(
        "SELECT observer, first_day, last_day FROM observers ORDER BY drawings DESC LIMIT 1"
    )
    third = (last - first) // 3
    db.ok("observers", "leave-out", name, "--to", str(first), *WHY)
    for step in (first + third, last - third):
        db.ok("observers", "recalibrate", name, str(step), *WHY)
    for method, rounding in (("iterative", 0.5), ("pilot", 0), ("joint", 0)):
        run = db.json("compose", "--method", method)["run_id"]
        version = db.json("release", "--run", str(run), "--override", "another method")["version"]
        assert db.unexplained() < rounding + 1e-6
        db.ok("verify", version)
        spells = "SELECT DISTINCT spell FROM run_coefficients WHERE run_id = %s AND observer = %s ORDER BY 1"
        assert db.rows(spells, run, name) == [(1,), (2,), (3,)]
    because = db.rows("SELECT unused_because FROM explain_day(%s) WHERE observer = %s", first, name)
    assert because == [("left out by the keeper",)]
    assert db.one("SELECT count(*) FROM run_unused WHERE run_id = %s AND reason = %s", run, *because[0]) == 1
