"""Days as whole numbers, counted from 1970-01-01 in the Gregorian calendar, also before it began."""

from datetime import UTC, date, datetime

import numpy as np
from numpy.typing import ArrayLike, NDArray

_EPOCH = date(1970, 1, 1).toordinal()
YEAR = 365.25


def to_number(day: date) -> int:
    return day.toordinal() - _EPOCH


def to_date(number: float) -> date:
    return date.fromordinal(int(number) + _EPOCH)


def today() -> int:
    return to_number(datetime.now(UTC).date())


def month_number(day_numbers: ArrayLike) -> NDArray[np.int64]:
    """The month that each day lies in, counted from January 1970, which is 0."""
    return np.asarray(day_numbers, dtype=np.int64).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def first_of_month(month_numbers: ArrayLike) -> NDArray[np.int64]:
    """The number of the first day of each month; months are counted as by `month_number`."""
    return np.asarray(month_numbers, dtype=np.int64).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
