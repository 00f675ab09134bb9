"""Check that a stored run still follows from its drawings."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from compositor import methods, snapshots
from compositor.runs import anchors, reading
from compositor.runs.reading import Run

_TOLERANCE = 1e-6  # Other processors and libraries may differ in the last digits.


def verify(connection: Connection, run: Run) -> list[str]:
    """Compose again from the archive as it then stood. Returns what differs."""
    snapshot = snapshots.read(connection, run.change_id)
    again = methods.compose(snapshot.drawings, run.recipe, run.algorithm)
    basis = anchors.read_basis(connection, run.recipe, run.change_id, run.follows)
    again = anchors.on_its_scale(connection, again, run.change_id, basis)
    kept = reading.coefficients(connection, run.run_id, snapshot.observer_ids)
    found = []
    if snapshot.digest(run.recipe, run.algorithm) != run.drawings_digest:
        found.append("The drawings are not those that the run read.")
    found += _mismatches("series", reading.series(connection, run.run_id), again.series)
    found += _mismatches(
        "coefficients", kept, again.coefficients.sort_values(["iteration", "day", "observer", "since"])
    )
    found += _mismatches("slips", reading.slips(connection, run.run_id), again.slips.sort_values("drawing_id"))
    return found


def _mismatches(what: str, kept: pd.DataFrame, again: pd.DataFrame) -> list[str]:
    if len(kept) != len(again):
        return [f"The stored {what} and the recomputed have {len(kept):,} and {len(again):,} rows."]
    unequal = {
        name: (~np.isclose(kept[name].to_numpy(float), again[name].to_numpy(float), _TOLERANCE, _TOLERANCE, True)).sum()
        for name in again.columns
    }
    return [f"In the {what}, {name} differs in {rows:,} rows." for name, rows in unequal.items() if rows]
