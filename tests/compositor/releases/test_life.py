"""A simulated network's life, from its first week through ten years, with nobody looking after it."""

import re
import shlex
from dataclasses import replace
from datetime import date

import numpy as np

from compositor import simulation
from compositor.releases import catalogue, verifying, versions
from store import days

START = 8.8  # The simulated Sun has a minimum half a year later.
TELESCOPE = START + 4.4
OBSERVERS = [
    simulation.Observer("Anna", years=(START, np.inf), attendance=0.5),
    simulation.Observer("Bert", 1.2, 1.4, years=(START, np.inf), attendance=0.45, jump=(TELESCOPE, 0.55)),
    simulation.Observer("Cleo", 0.9, 0.8, years=(START, START + 8), attendance=0.4, drift=0.005),
    simulation.Observer("Newcomer", 1.3, 1.5, years=(START + 2.5, np.inf), noise=1.3),
]
LATE = 100
"""Cleo's drawings come so many days late."""


def live(db, seed, batch_ends):
    """Import and release after each of these days. Returns the commands that a person had to run."""
    network = simulation.simulate(OBSERVERS, START + 10, seed)
    drawings = network.drawings
    arrival = drawings.day - drawings.day[0] + LATE * (drawings.observer == drawings.index_of("Cleo"))
    batch = np.searchsorted(batch_ends, arrival, side="right")
    db.ok("recipe", "--method", "joint", "--scale-to", "previous")
    commands = []
    for number in np.unique(batch):
        db.load_network(replace(network, drawings=drawings[batch == number]), f"batch-{number}.csv")
        verdict = slot(db)
        if verdict.held and (advised := re.search(r"`sunspotdb (observers recalibrate .*?)`", str(verdict))):
            commands.append(shlex.split(advised[1]))
            db.ok(*commands[-1])
            verdict = slot(db)
        assert verdict.created, f"Batch {number}: {verdict}"
        assert db.rows("SELECT day FROM drawings EXCEPT SELECT day FROM daily WHERE sunspot_number IS NOT NULL") == []
    return commands


def slot(db):
    with db.database.transaction() as connection:
        return versions.release(connection, unattended=True)


def test_ten_years_need_a_person_only_for_a_new_telescope(db):
    ((_, _, name, day, *_),) = live(db, 1, [7, 14, 30, 90, 180, *range(365, 3650, 365)])
    changed = days.to_number(date(1985, 1, 1)) + TELESCOPE * days.YEAR
    assert name == "Bert"
    assert abs(days.to_number(date.fromisoformat(day)) - changed) < 20
    assert db.one("SELECT count(*) FROM releases WHERE notes LIKE %s", f"%calibrated anew from {day}: Bert.%") == 1
    with db.database.transaction() as connection:
        records = catalogue.records(connection)
        assert [record.version for record in records] == [f"1.{minor}" for minor in range(15)]
        for record in records:
            assert verifying.verify(connection, catalogue.by_version(connection, record.version).run) == []
