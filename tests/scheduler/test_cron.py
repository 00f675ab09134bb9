from datetime import datetime, timedelta

import pytest

from scheduler.cron import Cron


@pytest.mark.parametrize(
    ("expression", "zone", "start", "slots"),
    [
        ("0 6 * * 0", "UTC", "2025-01-01T00:00", "01-05T06:00 01-12T06:00"),
        ("0 6 * * 7", "UTC", "2025-01-01T00:00", "01-05T06:00"),
        ("@daily", "UTC", "2025-01-01T00:00", "01-02T00:00"),
        ("0 0 13 * 5", "UTC", "2025-01-09T00:00", "01-10T00:00 01-13T00:00 01-17T00:00"),
        ("0 0 * * *", "Europe/Prague", "2025-03-29T12:00", "03-29T23:00 03-30T22:00 03-31T22:00"),
        ("30 2 * * *", "Europe/Prague", "2025-03-28T12:00", "03-29T01:30 03-30T01:00 03-31T00:30"),
        ("30 2 * * *", "Europe/Prague", "2025-10-24T12:00", "10-25T00:30 10-26T00:30 10-27T01:30"),
        ("30 * * * *", "Europe/Prague", "2025-10-26T00:00", "10-26T00:30 10-26T01:30 10-26T02:30"),
    ],
)
def test_fires_as_cron_does(expression, zone, start, slots):
    """Times here are UTC. A fixed time that the clock skips runs at once, and one that it repeats runs once."""
    cron, now, previous = Cron(expression, zone), datetime.fromisoformat(f"{start}Z"), None
    for expected in slots.split():
        now = cron.get_next_fire_time(previous, now)
        assert now == cron.latest_slot(now) == datetime.fromisoformat(f"2025-{expected}Z")
        assert previous in (None, cron.latest_slot(now - timedelta(seconds=1)))
        previous = now


@pytest.mark.parametrize("call", [["0 6 31 2 *"], ["often"], ["@daily", "--timezone", "Mars/Olympus"]])
def test_a_schedule_that_cannot_work_is_a_wrong_call(cli, call):
    assert cli("schedule", "--cron", *call).code == 2


def test_six_fields_work_with_a_warning_and_the_next_slots_are_logged(released, once):
    outcome = once("--cron", "0 6 * * * *")
    assert (
        outcome.code,
        "write '0 6 * * *'" in outcome.err,
        outcome.err.split("three slots")[1].splitlines()[0].count(":06:00"),
    ) == (0, True, 3)
    assert "six fields" not in once().err
