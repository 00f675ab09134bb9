from datetime import UTC, datetime

from scheduler import attempts, timetable, troubles
from scheduler.cron import Cron
from store import network

DAILY, YEARLY = Cron("@daily"), Cron("@yearly")


def look(db, cron):
    """Returns the slot in hand."""
    with db.database.transaction() as connection:
        timetable.adopt(connection, cron)
        assert troubles.find(connection) == []
        attempts.check_in(connection, cron)
        return timetable.slot_in_hand(connection, cron)


def test_no_slot_from_before_the_network_was_set_up_is_due_but_later_ones_are(db):
    assert look(db, DAILY) is None
    with db.database.transaction() as connection:
        network.change(connection, name="Our network")
    assert look(db, DAILY) is None
    db.rows("UPDATE core.schedules SET counts_from = counts_from - interval '1 day'")
    assert look(db, DAILY) == DAILY.latest_slot(datetime.now(UTC))


def test_a_new_schedule_makes_up_for_no_slot_and_an_old_one_that_comes_back_has_missed_none(db):
    db.ok("recipe", "--method", "joint")
    slot = look(db, DAILY)
    assert slot == DAILY.latest_slot(datetime.now(UTC))
    db.rows("INSERT INTO core.attempts (slot, outcome) VALUES (%s, 'unchanged')", slot)
    assert look(db, YEARLY) == slot
    db.rows("UPDATE core.schedules SET next_slot = '2001-01-01', seen_at = '2001-01-01' WHERE cron = %s", str(DAILY))
    assert look(db, DAILY) == slot
