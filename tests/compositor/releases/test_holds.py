from dataclasses import replace

import numpy as np
import pytest

from compositor.numerics.notices import NoticeKind
from compositor.releases import versions
from tests.support import contents, small_network

WHY = "--reason", "looked again"


def slot(db):
    with db.database.transaction() as connection:
        return versions.release(connection, unattended=True)


def publish(db, *options):
    db.ok("release", "--run", db.json("compose", *options)["run_id"])


def largest(db):
    return db.one("SELECT observer FROM observers ORDER BY drawings DESC")


def in_company(db):
    """A drawing of the largest observer, on a quiet day that others drew too."""
    return db.one(
        """SELECT drawing_id FROM drawings JOIN daily USING (day)
           WHERE observer = %s AND observers > 1 AND daily.groups > 0.5 ORDER BY daily.groups, day""",
        largest(db),
    )


def test_a_lone_slip_in_the_real_archive_is_held_until_it_is_corrected(ceslopol):
    db = ceslopol
    db.ok("release")
    day = db.one("""SELECT d::date::text FROM generate_series(DATE '2020-02-01', '2020-02-29', '1 day') d
                    WHERE d::date NOT IN (SELECT day FROM drawings)""")
    observer = db.one("SELECT observer FROM drawings WHERE day >= '2020-01-01' GROUP BY 1 ORDER BY count(*) DESC")
    db.load(f"{observer},{day},,,1,1500")
    assert f"({observer}, {day}; log.csv, line 2) has 1 group, 1,500 spots" in db.refused("release")
    db.ok("correct", observer, day, "--spots", 15, *WHY)
    assert slot(db).version == "1.1"


@pytest.mark.parametrize(
    "options",
    [[], ["--groups-only"], *(["--method", method] for method in ("joint", "backbone", "mean"))],
    ids=" ".join,
)
def test_a_slip_among_other_drawings_is_held_until_it_is_confirmed(db, networked, options):
    publish(db, *options)
    number = in_company(db)
    db.ok("correct", number, *(["--groups", 60] if "--groups-only" in options else []), "--spots", 1500, *WHY)
    assert f"`sunspotdb confirm {number} " in db.refused("release")
    db.ok("confirm", number, *WHY)
    assert slot(db).version == "1.1"


@pytest.mark.parametrize("method", ["iterative", "joint", "backbone", "pilot", "mean"])
def test_a_slip_on_a_day_without_a_value_is_judged_by_the_days_around(db, networked, method):
    publish(db, "--method", method)
    day = db.one(
        "SELECT min(day + 1) FROM daily WHERE day > '1987-01-01' AND day + 1 NOT IN (SELECT day FROM drawings)"
    )
    db.load(f"{largest(db)},{day},,,1,1500")
    assert NoticeKind.DRAWING_IN_DOUBT in [fault.kind for fault in slot(db).held]


def test_a_held_run_keeps_its_slip_when_the_archive_is_corrected(released):
    number = in_company(released)
    released.ok("correct", number, "--spots", 1500, *WHY)
    held = slot(released).run_id
    released.ok("withdraw", number, *WHY)
    assert "in doubt" in released.refused("release", "--run", held)


def test_a_doubt_that_moves_nothing_holds_nothing(released):
    day = released.one("SELECT day FROM drawings WHERE drawing_id = %s", in_company(released))
    released.load(f"Newcomer,{day},,,1,1500")
    assert released.one("SELECT count(*) FROM doubts WHERE observer = 'Newcomer'") == 1
    assert slot(released).version == "1.1"


def test_a_first_release_warns_of_a_slip_and_the_next_is_not_held_for_it(db, networked):
    db.ok("correct", 500, "--groups", 1, "--spots", 1500, *WHY)
    assert "drawing 500 (" in db.ok("release").err
    db.ok("correct", 500, "--station", "Hill", *WHY)
    assert slot(db).version == "1.1"


def test_after_a_withdrawal_the_scheduler_waits_until_a_person_has_released(released):
    db = released
    db.ok("withdraw", 500, *WHY)
    db.ok("release")
    db.ok("withdraw-release", "1.1", "--reason", "too hasty")
    db.ok("withdraw", 501, *WHY)
    assert "Release 1.1 was withdrawn (too hasty)" in str(slot(db))
    db.ok("release")
    db.ok("withdraw", 502, *WHY)
    assert slot(db).version == "1.3"


def test_the_scheduler_also_waits_when_the_only_release_is_withdrawn(released):
    released.ok("withdraw-release", "1.0", *WHY)
    released.ok("withdraw", 500, *WHY)
    assert [fault.kind for fault in slot(released).held] == [NoticeKind.AFTER_A_WITHDRAWAL]


def test_a_hold_names_the_row_that_cuts_a_pass_short_and_the_way_out(released):
    db = released
    db.load("Latecomer,1920-01-01,,,5,50")
    number = db.one("SELECT max(drawing_id) FROM drawings")
    told = db.refused("release")
    assert f"leaves out 1 drawing. Left out: drawing {number} (Latecomer, 1920-01-01; log.csv, line 2)." in told
    assert f"`sunspotdb correct {number} --day" in told
    assert "`sunspotdb undo 2`" in told
    db.ok("correct", number, "--day", "1988-01-01", *WHY)
    assert slot(db).version == "1.1"


def test_a_flag_holds_once_and_then_follows_its_observer(db):
    network = small_network()
    drawings = network.drawings
    her = drawings.largest_observers()[0]
    name = drawings.observers[her]
    db.load_network(network)
    db.ok("release")
    factor = np.where((drawings.observer == her) & (drawings.year >= 1988), 2, 1)
    db.load_network(replace(network, drawings=replace(drawings, spots=drawings.spots * factor)), "again.csv")
    told = db.refused("release")
    assert f"{name} is flagged" in told
    assert "Revised or in doubt in those years: drawing" in told
    db.ok("release", "--override", "a new telescope")
    db.load("Other,1988-01-01,,,5,50")
    for command in (["merge", name, "Other"], ["part", name], ["rename", name, "Renamed"]):
        db.ok("observers", *command)
        verdict = slot(db)
        assert verdict.created, verdict
        assert NoticeKind.FLAGGED_OBSERVER in [fault.kind for fault in verdict.warnings]


@pytest.mark.parametrize("options", [["--initial"], ["--exclude"], ["--method", "backbone", "--primary"]], ids=" ".join)
def test_a_rename_keeps_the_recipe_and_the_old_release(db, networked, options):
    old = largest(db)
    publish(db, *options, old)
    db.ok("export", "1.0", "--out", db.folder / "before")
    for new in (old.swapcase(), "Dvorak", "Dvořák", "DVOŘÁK", old):
        db.ok("observers", "rename", old, new)
        assert largest(db) == new
        assert slot(db).version.startswith("1.")
        assert db.one("SELECT count(*) FROM drawings_at(1) WHERE observer = %s", old) > 0
        db.ok("verify", "1.0")
    db.ok("export", "1.0", "--out", db.folder / "after")
    assert contents(db.folder / "after") == contents(db.folder / "before")
