import threading

import numpy as np
import pandas as pd
import pytest

from compositor import snapshots
from compositor.numerics.recipe import Recipe
from compositor.runs import composing
from etl.archive import ledger
from etl.importing import import_paths
from etl.options import ImportOptions
from tests.support import HEADER, score, small_network

RESULTS = "SELECT * FROM run_series ORDER BY day", "SELECT * FROM run_coefficients ORDER BY iteration, day, observer"


def test_a_run_is_stored_with_all_that_made_it(db, networked):
    db.load("Nobody else,1985-03-01,,,5,2")
    run = db.json("compose", "--window", 700, "--exclude", "simulated OBSERVER 04", "--to", "1990-06-30")
    stored = db.frame("SELECT * FROM runs").iloc[0]
    assert (stored.method, stored.change_id, stored.algorithm) == ("iterative", 2, 1)
    assert (stored.parameters["window"], stored.parameters["exclude"]) == (700, ["Simulated observer 04"])
    assert db.one("SELECT max(day)::text FROM run_series") <= "1990-06-30"
    assert db.rows("SELECT DISTINCT iteration FROM run_coefficients ORDER BY 1") == [(0.5,), (1,), (1.5,), (2,)]
    assert dict(db.rows("SELECT reason, count(*) FROM run_unused GROUP BY 1")) == run["unused"] | {"quarantined": 1}
    assert db.one("SELECT sum(observers) FROM run_series") == run["drawings_used"]


def test_the_order_of_rows_and_files_changes_nothing(db, new_client):
    network = small_network()
    db.load_network(network)
    other = new_client()
    shuffled = network.table().sample(frac=1, random_state=1)
    for name, log in reversed(list(shuffled.groupby("observer"))):
        other.ok("import", other.write(log.to_csv(index=False), f"{name}.csv"))
    for client in (db, other):
        client.ok("compose")
    for query in RESULTS:
        assert db.rows(query) == other.rows(query) != []


def test_an_import_that_commits_while_a_run_reads_stays_out_of_it(db, networked):
    late = db.write(f"{HEADER}\nNewcomer,1987-01-01,,,5,50\n", "late.csv")
    with db.database.transaction() as connection:
        state = snapshots.latest_change(connection)
        list(import_paths(db.database, [late], ImportOptions()))
        snapshot = snapshots.read(connection, state)
        composing.compose(connection, Recipe(), snapshot)
    assert len(snapshot.drawings) == len(db.drawings()) - 1 == db.one("SELECT count(*) FROM drawings_at(1)")
    with db.database.transaction() as connection:
        assert snapshots.read(connection, 1).digest(Recipe()) == db.one("SELECT drawings_digest FROM core.runs")


def test_a_change_cannot_commit_before_one_with_a_lower_number(db):
    second = threading.Thread(
        target=db.rows, args=["INSERT INTO core.changes (kind, author, login) VALUES ('merge', '', '')"]
    )
    with db.database.transaction() as connection:
        ledger.open_change(connection, "import")
        second.start()
        while second.is_alive() and not db.rows("SELECT FROM pg_locks WHERE NOT granted"):
            pass
        assert db.rows("SELECT FROM core.changes") == []
    second.join()
    assert db.rows("SELECT change_id, kind FROM core.changes ORDER BY 1") == [(1, "import"), (2, "merge")]


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--initial", "Simulated observer 9"], "Did you mean"),
        (["--station", "Nowhere"], "no station 'Nowhere'"),
        (["--window", 5000], "shorter --window"),
        (["--window", 50, "--step", 60], "Shorten --step"),
        (["--from", "2020-01-01"], "Select more"),
    ],
)
def test_a_refused_run_stores_nothing(db, networked, options, advice):
    assert advice in db.refused("compose", *options)
    assert db.rows("SELECT FROM runs") == []


def test_an_empty_archive_says_what_to_do(db):
    assert "sunspotdb import" in db.refused("compose")


def test_the_papers_archive_follows_silso(ceslopol, shared):
    assert len(ceslopol.drawings()) == 17_307
    assert ceslopol.one("SELECT count(*) FROM quarantine") == 14
    run = ceslopol.json("compose", "--initial", "ZLOCH FRANTIŠEK")
    assert run["days"] >= 8900
    assert (run["first_day"], run["last_day"]) == ("1984-02-15", "2020-02-24")
    assert score(shared, ceslopol, run["run_id"])["silso_daily_r"] >= 0.967


def test_as_published_equals_the_authors_program(db, shared):
    db.ok("import", shared / "data/ceslopol/archive-valid-rows.csv")
    db.ok("compose", "--as-published", "--initial", "ZLOCH FRANTIŠEK")
    for query, name, key, rows in (
        (RESULTS[0], "series", ["day"], 8718),
        (RESULTS[1], "coefficients", ["iteration", "day", "observer"], 2693),
    ):
        expected = pd.read_csv(shared / f"expected/as-published-{name}.csv").set_index(key).sort_index()
        ours = db.frame(query).astype({"day": str}).set_index(key).sort_index()
        assert len(ours) == rows
        assert ours.index.tolist() == expected.index.tolist()
        np.testing.assert_allclose(ours[expected.columns].astype(float), expected, rtol=0, atol=1e-8)
