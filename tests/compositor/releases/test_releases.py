import sys
from types import SimpleNamespace

import psycopg
import pytest

from compositor import methods

WHY = "--reason", "counted again"
FIRST = "SELECT * FROM release_daily WHERE version = '1.0' ORDER BY day"


def outcome(client, *options):
    result = client.json("release", *options)
    return result["version"], result["created"]


def test_the_life_of_releases_on_the_real_archive(ceslopol, new_client):
    db = ceslopol
    assert [outcome(db), outcome(db)] == [("1.0", True), ("1.0", False)]
    first = db.rows(FIRST)
    db.ok("mend", db.json("quarantine")[0]["finding_id"], "--spots", 60, *WHY)
    assert outcome(db) == ("1.1", True)
    assert "(SCHMIED LADISLAV, 1988-08-26) by tester: counted again" in db.ok("diff", "1.0", "1.1").out
    db.ok("db", "backup", db.folder / "backup.zip")
    restored = new_client(like=None)
    restored.ok("db", "restore", db.folder / "backup.zip")
    for client in (db, restored):
        assert client.rows(FIRST) == first
        assert client.json("verify", "1.0")["verified"]
        assert client.json("verify", "1.1")["verified"]


def test_minor_follows_the_selected_drawings_and_major_the_recipe(released):
    db = released
    db.load("Newcomer,1987-01-01,,,5,50")
    db.ok("undo", 2)
    assert outcome(db) == ("1.0", False)
    db.ok("correct", 1, "--instrument", "refractor", *WHY)
    assert outcome(db) == ("1.1", True)
    assert db.json("diff", "1.0", "1.1")["days_revised"] == 0
    assert outcome(db, "--run", db.json("compose")["run_id"]) == ("1.1", False)
    assert outcome(db, "--run", db.json("compose", "--step", 90, "--from", "1985-01-03")["run_id"]) == ("2.0", True)
    db.load("Newcomer,1984-01-01,,,5,50")
    assert outcome(db) == ("2.0", False)
    db.ok("withdraw", 500, *WHY)
    assert outcome(db) == ("2.1", True)
    assert db.one("SELECT recipe ->> 'step' FROM recipe") == "90"


def test_the_initial_series_stays_pinned_and_aliases_are_as_they_were(released):
    db = released
    pinned = db.one("SELECT recipe ->> 'initial' FROM recipe")
    other = db.one("SELECT observer FROM observers WHERE observer <> %s", pinned)
    db.ok("observers", "merge", pinned, other)
    assert outcome(db, "--override", "a test") == ("1.1", True)
    assert db.one("SELECT recipe ->> 'initial' FROM recipe") == pinned
    db.ok("observers", "part", pinned)
    db.ok("verify", "1.0")
    db.ok("verify", "1.1")


def test_a_new_algorithm_is_a_new_major_and_the_old_one_still_verifies(released, monkeypatch):
    def halved(drawings, recipe):
        composite = methods.iterative.compose(drawings, recipe)
        composite.series.groups_sigma /= 2
        return composite

    monkeypatch.setitem(sys.modules, "halved", SimpleNamespace(compose=halved))
    monkeypatch.setitem(methods.ALGORITHMS["iterative"], 2, "halved")
    assert outcome(released) == ("2.0", True)
    released.ok("verify", "1.0")


def test_verify_notices_a_changed_value(released):
    released.rows(
        "ALTER TABLE core.series DISABLE TRIGGER refuse; UPDATE core.series SET spots = 1 + spots WHERE groups = 3"
    )
    failed = released.run("verify", "1.0")
    assert (failed.code, "spots differs" in failed.out) == (1, True)


@pytest.mark.parametrize(
    ("options", "fault"), [(["--to", "1989-01-01"], "no value any more"), (["--iterations", 5], "scale")]
)
def test_a_new_fault_holds_a_release_until_a_person_overrides(released, options, fault):
    run = released.json("compose", *options)["run_id"]
    assert fault in released.refused("release", "--run", run)
    assert released.rows("SELECT version FROM releases") == [("1.0",)]
    assert outcome(released, "--run", run, "--override", "intended") == ("2.0", True)


def test_a_first_release_only_warns_and_a_known_fault_does_not_hold(db, networked):
    db.load("Latecomer,1992-01-01,,,5,50")
    assert "Warning: The forward pass stopped" in db.ok("release").err
    db.ok("correct", 1, "--instrument", "refractor", *WHY)
    assert outcome(db) == ("1.1", True)


def test_a_pass_that_is_newly_cut_short_holds(released):
    released.load("Latecomer,1992-01-01,,,5,50")
    assert "forward pass stopped" in released.refused("release")


def test_a_withdrawn_release_stays_readable_and_is_not_published_again(released):
    db = released
    db.ok("withdraw", 500, *WHY)
    db.ok("release")
    db.ok("withdraw-release", "1.1", "--reason", "too hasty")
    assert db.rows("SELECT DISTINCT version FROM daily") == [("1.0",)]
    assert db.one("SELECT count(*) FROM release_daily WHERE version = '1.1'") > 1000
    assert outcome(db) == ("1.1", False)
    db.ok("withdraw", 501, *WHY)
    assert outcome(db) == ("1.2", True)


def test_even_the_owner_cannot_change_a_release_but_can_prune(released):
    db = released
    db.ok("compose")
    db.ok("compose")
    before = db.rows(FIRST)
    for table in ("releases", "runs", "series", "coefficients", "unused_drawings"):
        for statement in ("UPDATE core.{} SET run_id = DEFAULT", "DELETE FROM core.{}", "TRUNCATE core.{} CASCADE"):
            with pytest.raises(psycopg.IntegrityError):
                db.rows(statement.format(table))
    db.ok("prune", "--keep", 1)
    assert db.rows("SELECT DISTINCT run_id FROM run_series ORDER BY 1") == [(1,), (3,)]
    assert db.rows(FIRST) == before


def test_withdrawn_numbers_are_published_again_if_a_person_insists(released):
    released.ok("withdraw-release", "1.0", "--reason", "a false alarm")
    assert "sunspotdb release --override" in released.ok("release").out
    assert released.json("release", "--override", "they were right")["version"] == "1.1"
