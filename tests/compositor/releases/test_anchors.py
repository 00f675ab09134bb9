"""What a fixed scale rests on: which release, which days, and what is said of days with an assumed k."""

import pytest

from scheduler.messages import outbox

WHY = "--reason", "a test"


def month(number, **k_of):
    """The Sun has 5 to 7 groups a day, of ten spots each."""
    return [
        f"{name},2023-{number:02}-{day:02},,,{k * (5 + day % 3)},{10 * k * (5 + day % 3)}"
        for name, k in k_of.items()
        for day in range(1, 29)
    ]


def mean(db, number):
    return db.one("SELECT avg(sunspot_number) FROM daily WHERE extract(month FROM day) = %s", number)


def _release_january(client):
    client.load(*month(1, Ann=1, Ben=1))
    client.ok("recipe", "--method", "joint", "--scale-to", "previous")
    client.ok("release")


@pytest.fixture
def db(prepared):
    return prepared(_release_january)


@pytest.mark.parametrize("method", ["joint", "continuous"])
def test_an_assumed_k_is_told_and_its_correction_is_not_held_and_moves_no_other_day(db, method):
    january = mean(db, 1)
    db.ok("recipe", "--method", method)
    db.ok("observers", "recalibrate", "Ann", "2023-02-01", *WHY)
    db.load(*month(2, Ann=2), name="alone.csv")
    told = "28 days between 2023-02-01 and 2023-02-28 rest on an assumed k"
    assert told in db.ok("release").out
    with db.database.transaction() as connection:
        outbox.note_events(connection, tuple)
    assert db.one("SELECT count(*) FROM core.messages WHERE body LIKE %s", f"%{told}%Ann from 2023-02-01%") == 1
    db.load(*month(2, Ben=1), name="late.csv")
    assert "assumed" not in db.ok("release").out
    assert "28 days no longer rest on an assumed k" in db.one("SELECT notes FROM releases WHERE is_latest")
    assert [mean(db, 1), mean(db, 2)] == pytest.approx([january, january], rel=0.02)
    db.ok("verify", "latest")


def test_mending_a_bad_month_leaves_the_good_one_and_a_selection_finds_an_older_anchor(db):
    january = mean(db, 1)
    db.load(*month(2, Ann=1, Ben=3), name="bad.csv")
    db.ok("release", "--override", "too hasty")
    db.ok("observers", "leave-out", "Ben", "--from", "2023-02-01", *WHY)
    db.ok("release")
    assert mean(db, 1) == pytest.approx(january)
    db.ok("recipe", "--from", "2023-02-01")
    db.ok("release")
    db.ok("recipe", "--unset", "from", "--to", "2023-01-31")
    db.ok("release")
    assert db.one("SELECT parameters ->> 'scale_anchor' FROM runs ORDER BY run_id DESC LIMIT 1") == "release 1.2"
    assert mean(db, 1) == pytest.approx(january)
    db.ok("withdraw-release", "1.2", *WHY)
    db.ok("verify", "3.0")
