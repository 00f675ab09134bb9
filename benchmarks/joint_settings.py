"""How the joint method's priors were chosen. No reference series is used."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import DATA, Figure, bench
from compositor import simulation
from compositor.methods.joint import calibration
from compositor.methods.joint.layout import Layout, Priors
from compositor.numerics.drawings import slope
from compositor.studies.held_out import FOLDS, forecasts

CANDIDATES = [
    *(Priors(drift=drift) for drift in (0.005, 0.01, 0.02, 0.03, 0.05)),
    Priors(knot_days=365),
    Priors(knot_days=1461),
]


def measure() -> Iterator[Figure]:
    with bench() as paper:
        paper.run("import", DATA / "ceslopol" / "archive.csv")
        drawings = paper.drawings()
    # Five years of an observer are hidden at once: what a series needs from k is that it carries over years.
    fold = (drawings.year // 5 + drawings.observer) % FOLDS
    sizes = [(size, seed) for size in (4, 8) for seed in range(4)]
    networks = [
        simulation.simulate(simulation.random_observers(n, 35, seed, drift=0.01), 35, seed) for n, seed in sizes
    ]
    for priors in CANDIDATES:
        name = f"Knots {priors.knot_days} days apart, drift {priors.drift}"
        hidden = forecasts(drawings, priors, fold).query("quantity == 'sunspot_number'")
        yield Figure(f"{name}: hidden drawings", (hidden.error**2).mean() ** 0.5, "RMS")
        yield Figure(f"{name}: simulated truth", np.mean([_error(network, priors) for network in networks]), "RMS")


def _error(network: simulation.Network, priors: Priors) -> float:
    layout = Layout(network.drawings, priors)
    groups, spots = calibration.fit_all(layout, network.drawings.counts)
    ours, true = 10 * groups.sun + spots.sun, network.truth.set_index("day").sunspot_number[layout.days].to_numpy()
    return np.mean((ours / slope(ours, true) - true) ** 2) ** 0.5
