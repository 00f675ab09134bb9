"""Simulated archives of 1, 10 and 100 times the paper's size."""

from collections.abc import Iterator

from benchmarks.harness import Figure, bench
from compositor import simulation

YEARS = 35
OBSERVERS = {1: 5, 10: 52, 100: 520}


def measure() -> Iterator[Figure]:
    before = {}
    for times, size in OBSERVERS.items():
        drawings = simulation.simulate(simulation.random_observers(size, YEARS, seed=1), YEARS, seed=1).table()
        with bench() as grown:
            drawings.to_csv(grown.folder / "drawings.csv", index=False)
            for call in (["import", grown.folder / "drawings.csv"], ["compose"], ["compose", "--method", "joint"]):
                cost, name = grown.run(*call), " ".join(word for word in call if isinstance(word, str))
                for value, unit in ((cost.seconds, "s"), (cost.gigabytes, "GB")):
                    rows, earlier = before.get((name, unit), (None, None))
                    in_proportion = round(earlier * len(drawings) / rows, 1) if rows else None
                    yield Figure(f"`{name}`, {times}× ({len(drawings):,} rows)", value, unit, in_proportion)
                    before[name, unit] = len(drawings), value
