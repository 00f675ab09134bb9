"""What tests share: a client that uses the product as a person would, and small networks."""

import io
import json
import subprocess
import sys
import time
import zipfile
from dataclasses import dataclass

import numpy as np
import pandas as pd
import psycopg

from compositor import simulation
from compositor.numerics.drawings import Drawings

HEADER = "observer,date,time,quality,groups,spots"
PASSWORD = "a long phrase"
COMMAND = [sys.executable, "-m", "sunspotdb"]


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class Client:
    def __init__(self, database, cli, monkeypatch, folder):
        self.database, self.url, self.folder = database, database.settings.url, folder
        self._cli, self._monkeypatch = cli, monkeypatch

    def run(self, *arguments):
        self._monkeypatch.setenv("SUNSPOTDB_URL", self.url or "")
        return self._cli(*arguments)

    def ok(self, *arguments):
        outcome = self.run(*arguments)
        assert outcome.code == 0, outcome.err
        return outcome

    def json(self, *arguments):
        return self.ok(*arguments, "--json").json

    def refused(self, *arguments):
        outcome = self.run(*arguments)
        assert outcome.code == 1, outcome
        return outcome.err

    def write(self, content, name="log.csv"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, *rows, name="log.csv", header=HEADER, options=()):
        """Import these lines under a header."""
        return self.json("import", self.write("\n".join([header, *rows, ""]), name), *options)

    def load_network(self, network, name="network.csv"):
        return self.json("import", self.write(network.table().to_csv(index=False), name))

    def load_truth(self, network):
        series = pd.DataFrame(
            {"day": network.truth.day.to_numpy().astype("datetime64[D]"), "value": network.truth.sunspot_number}
        )
        self.ok("import", self.write(series.to_csv(index=False)), "--series", "silso")

    def unexplained(self):
        """The largest gap between a day's value and the sum of its explanation, over a sample of days."""
        return self.one("""
            SELECT max(gap) FROM (
                SELECT greatest(abs(d.groups - coalesce(sum(e.weight_groups * e.k_groups * e.groups), -9)),
                                abs(d.spots - coalesce(sum(e.weight_spots * e.k_spots * e.spots), -9))) AS gap
                FROM daily d, explain_day(d.day) e WHERE extract(day FROM d.day) = 1 GROUP BY d.day, d.groups, d.spots) days""")

    def rows(self, query, *parameters):
        with psycopg.connect(self.url or self.database.url()) as connection:
            cursor = connection.execute(query, parameters or None)
            return cursor.fetchall() if cursor.description is not None else None

    def one(self, query, *parameters):
        return self.rows(query, *parameters)[0][0]

    def frame(self, query):
        with psycopg.connect(self.url) as connection:
            cursor = connection.execute(query)
            return pd.DataFrame(cursor.fetchall(), columns=[column.name for column in cursor.description])

    def drawings(self, columns="observer, day::text, groups, spots"):
        return self.rows(f"SELECT {columns} FROM drawings d ORDER BY d.day, d.observer, d.time")


def counts(report):
    return tuple(report[name] for name in ("added", "unchanged", "revised", "quarantined"))


def small_network(seed=1, years=6, size=4):
    return simulation.simulate(simulation.random_observers(size, years, seed), years, seed)


def from_rows(rows):
    """Drawings from tuples of observer, day, quality, groups, spots and perhaps minute."""
    names = tuple(sorted({row[0] for row in rows}))
    day, quality, groups, spots, minute = np.array([(*row[1:], np.nan)[:5] for row in rows], dtype=float).T
    none = np.zeros(len(rows), dtype=np.int64)
    return Drawings(
        groups_north=np.full(len(rows), np.nan),
        spots_north=np.full(len(rows), np.nan),
        ids=np.arange(len(rows)) + 1,
        day=day.astype(np.int64),
        observer=np.array([names.index(row[0]) for row in rows]),
        minute=minute,
        quality=quality,
        groups=groups,
        spots=spots,
        assembled=none.astype(bool),
        station=none,
        instrument=none,
        observers=names,
        spellings={name: index for index, name in enumerate(names)},
        stations={},
    ).in_order()


def score(shared, client, run_id):
    series = client.write(client.ok("sql", f"SELECT * FROM run_series WHERE run_id = {run_id}", "--csv").out, "s.csv")
    return json.loads(subprocess.check_output([sys.executable, shared / "score.py", series]))


def wait_for(condition, seconds=90):
    """The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while (asked := time.monotonic()) < deadline:
        if result := condition():
            return result
        took = time.monotonic() - asked
        time.sleep(np.clip(4 * took, 0.05, 0.25))  # A costly question must not starve the work that it asks about.
    raise AssertionError("it never happened")


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def log_of(observer, time="10:00"):
    """Six days' rows, to go under HEADER."""
    return [f"{observer},2018-01-{day:02},{time},3,1,{3 + day}" for day in range(1, 7)]


def zipped(logs):
    """A zip of files, each given by its rows."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, rows in logs.items():
            archive.writestr(name, "\n".join([HEADER, *rows, ""]))
    return packed.getvalue()
