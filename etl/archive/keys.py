"""Whose a drawing is and when it was made, as one whole number that can be sorted and joined."""

import numpy as np

from etl.content import Identity
from store.arrays.rows import Array, Rows

_DAYS = 2**23  # More than the calendar has.
_MINUTES = 2**11  # More than a day has; the last stands for an unknown time.


def day_keys(rows: Rows, identity: Identity) -> Array:
    """A key for each row, which is equal for the rows of one owner (observer or station) and day."""
    owner = rows.station_id if identity.is_daily else rows.person_id
    keys: Array = (np.where(np.isnan(owner), 0, owner) * _DAYS + rows.day).astype(np.int64)
    return keys


def time_keys(rows: Rows, identity: Identity) -> Array:
    """A key for each row, which is equal for rows of one owner, day and minute. Daily stations ignore the minute."""
    if identity.is_daily:
        return day_keys(rows, identity)
    keys: Array = day_keys(rows, identity) * _MINUTES + np.fmin(rows.minute, _MINUTES - 1).astype(np.int64)
    return keys
