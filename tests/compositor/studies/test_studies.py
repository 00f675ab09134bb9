import csv

import numpy as np
import pandas as pd
import pytest

from compositor.methods import compose
from compositor.numerics.observers import health
from compositor.numerics.recipe import Recipe
from compositor.simulation import Observer, simulate
from compositor.studies import observers, observing
from compositor.studies.study import Reference, Subject
from tests.support import from_rows, small_network

STUDIES = [
    *("coverage", "seeing", "pair", "seeing-slopes", "chains", "models", "coefficient-spread", "convergence"),
    *("initial-series", "reference", "observer-health", "uncertainty", "methods", "held-out"),
]
ZLOCH, CERNOHOUSOVA, SCHMIED, VANEK = "ZLOCH FRANTIŠEK", "ČERNOHOUSOVÁ", "SCHMIED LADISLAV", "VANĚK TOMÁŠ"


def table(client, name, *call, index):
    return pd.DataFrame(client.json("study", *call)[name]).set_index(index)


def network_and_truth(client):
    client.load_network(small_network())
    client.load_truth(small_network())


@pytest.mark.parametrize(
    "study", [[name] for name in STUDIES] + [["windows", "--try-window", 700, "--try-window", 9000]]
)
def test_each_study_prints_and_plots(prepared, study):
    db = prepared(network_and_truth)
    result = db.json("study", *study, "--plot", db.folder / "plot.png")
    assert (db.folder / "plot.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader(db.ok("study", *study, "--csv").out.splitlines()))
    assert [list(row) for row in rows] == [list(row) for row in next(iter(result.values()))] != []


@pytest.mark.parametrize(
    "rows", [["A,1700-01-01,,,1,"], [f"{who},1700-01-1{day},,,{day % 5}," for who in "AB" for day in range(10)]]
)
def test_on_a_poor_archive_a_study_works_or_says_why(db, rows):
    db.load(*rows)
    for study in STUDIES:
        outcome = db.run("study", study)
        assert (outcome.code == 0 and outcome.out) or (outcome.code == 1 and outcome.err.startswith("Error: ")), study


@pytest.mark.parametrize(("seed", "factor", "size"), [(1, 1.6, 5), (2, 1 / 1.6, 5), (3, 1.6, 3), (4, 1, 6)])
def test_a_jump_of_60_per_cent_is_flagged_and_steady_observers_are_not(seed, factor, size):
    network = [Observer("A", jump=(13.4, factor)), *(Observer(name, 1.1, 1.3) for name in "BCDEF"[: size - 1])]
    found = health.assess(simulate(network, 24, seed).drawings, Recipe())
    assert set(found.observer[found.flagged]) == ({0} if factor != 1 else set())
    assert set(found.observer) == set(range(size))


def test_a_newly_flagged_observer_is_stored_and_holds_the_release(db):
    network = simulate([Observer("A", jump=(4, 2)), *map(Observer, "BCDEF")], 6, seed=1)
    drawings = network.table()
    db.ok("import", db.write(drawings[drawings.date < "1989"].to_csv(index=False)))
    db.ok("release")
    db.load_network(network)
    assert "A is flagged" in db.refused("release")
    assert db.rows("SELECT DISTINCT run_id, observer FROM run_health WHERE flagged") == [(2, "A")]


def test_known_seeing_slopes_are_recovered_and_a_run_can_fit_its_own():
    network = simulate(list(map(Observer, "ABCDEF")), 12, seed=1)
    truth = {"truth": Reference("other", network.truth.set_index("day").spots)}
    mean = observing.seeing_slopes(Subject(network.drawings, references=truth), "truth").tables["mean"]
    assert mean.slope_spots[0] == pytest.approx(Recipe().slope_spots, abs=0.01)
    fitted = compose(network.drawings, Recipe(fit_slopes="run"))
    assert fitted.recipe.slope_spots != fitted.parameters["slope_spots"]
    given = Recipe(slope_groups=fitted.parameters["slope_groups"], slope_spots=fitted.parameters["slope_spots"])
    pd.testing.assert_frame_equal(compose(network.drawings, given).series, fitted.series)


def test_a_chain_links_observers_who_never_met():
    rows = [("A", 1, 3, 2, 10), ("B", 1, 3, 4, 40), ("B", 2, 3, 3, 30), ("C", 2, 3, 6, 60)]
    chains = observers.chains(Subject(from_rows(rows)), "A", "C").tables["chains"].set_index("via")
    assert np.isnan(chains.k_spots["direct"])
    assert (chains.k_groups["B"], chains.k_spots["B"]) == (0.25, 0.125)
    series = compose(from_rows(rows), Recipe(method="backbone", primary="A")).series
    assert series.spots.tolist() == [10, 7.5]


def test_the_pilot_method_overrules_a_slip_of_the_pilot():
    rows = [(name, day, 3, 2 * k, 20 * k) for k, name in enumerate("ABCD", 1) for day in range(28)]
    rows[5] = ("A", 5, 3, 2, 200)
    composite = compose(from_rows(rows), Recipe(method="pilot", primary="A"))
    assert composite.series.spots.to_numpy() == pytest.approx(20)
    assert composite.unused["more than 1σ from the network's mean"].tolist() == [6]


@pytest.mark.parametrize("method", ["joint", "backbone", "pilot", "mean"])
def test_each_other_method_is_stored_released_verified_and_explained(db, networked, method):
    db.ok("release", "--run", db.json("compose", "--method", method)["run_id"])
    db.ok("verify", "1.0")
    assert db.unexplained() < 1e-9
    db.ok("report", "--out", db.folder / "site")
    assert db.run("compose", "--method", method, "--window", 100).code == 2


def test_the_papers_pairs_chains_and_models(ceslopol):
    pair = table(ceslopol, "pair", "pair", ZLOCH, CERNOHOUSOVA, index="common_days")
    assert pair[pair.quantity == "groups"].days.to_dict() == {"all": 1560, "equal quality": 286}
    chains = table(ceslopol, "chains", "chains", SCHMIED, "IVAN", index="via").loc[
        ["direct", VANEK, ZLOCH, CERNOHOUSOVA]
    ]
    assert chains.k_spots.round(3).tolist()[:3] == [0.375, 0.296, 0.444]
    assert chains.k_groups.round(3).tolist() == [0.8, 0.6, 0.833, 1]
    chains = table(ceslopol, "chains", "chains", VANEK, ZLOCH, index="via")
    assert np.isnan(chains.k_groups["direct"])
    linked = chains.loc[[SCHMIED, CERNOHOUSOVA, "IVAN"]].round(3)
    assert (linked.k_groups.tolist(), linked.k_spots.tolist()) == ([1.389, 1.143, 1], [1.511, 1.08, 1.005])
    models = table(ceslopol, "models", "models", ZLOCH, index="quantity").loc["sunspot_number"]
    assert round(models.rb.iloc[0], 3) == 0.095
    assert (models.rmse.iloc[2:] < 0.09).tolist() == [True] * 3


def test_the_papers_studies_of_its_run(ceslopol, shared):
    ceslopol.ok("import", shared / "data/reference/SN_d_tot_V2.0.csv")
    ceslopol.ok("compose", "--as-published", "--initial", ZLOCH)
    starts = table(ceslopol, "initial_series", "initial-series", SCHMIED, "IVAN", "mean", index="initial")
    assert starts.slope.tolist() == pytest.approx([0.7637, 1.0390, 0.9726], rel=0.02)
    silso = table(ceslopol, "reference", "reference", index="reference").loc["silso"]
    assert 0.85 <= silso.scale <= 0.88
    assert silso.r_27_days >= 0.99
    k = table(ceslopol, "coefficients", "observer-health", index="observer")
    assert k.k_spots_last[ZLOCH] < 0.9 * k.k_spots_first[ZLOCH]
    assert k.k_spots_last[CERNOHOUSOVA] > 1.1 * k.k_spots_first[CERNOHOUSOVA]
