"""What breaks a drawing's totals down: its hemispheres and its single groups. Each lasts only as long as its total."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from store.rows import Array, Rows


@dataclass(frozen=True)
class Detail:
    name: str
    total: str
    columns: list[str]


GROUP_HALVES = Detail("split of groups", "groups", ["groups_north", "groups_south"])
SPOT_HALVES = Detail("split of spots", "spots", ["spots_north", "spots_south"])
GROUP_SET = Detail("set of groups", "groups", ["group_set"])
DETAILS = GROUP_HALVES, SPOT_HALVES, GROUP_SET
COLUMNS = [column for detail in DETAILS for column in detail.columns]


def fitted(drawings: Rows | pd.DataFrame, detailed: Rows | pd.DataFrame) -> dict[str, Array]:
    """Row by row, the details of `detailed` that fit the totals of `drawings`. The others are unknown."""
    fits = {detail.name: np.asarray(drawings[detail.total] == detailed[detail.total]) for detail in DETAILS}
    fits[SPOT_HALVES.name] = fits[SPOT_HALVES.name] & fits[GROUP_HALVES.name] & ~np.isnan(detailed["groups_north"])
    return {
        column: np.where(fits[detail.name], detailed[column], np.nan) for detail in DETAILS for column in detail.columns
    }
