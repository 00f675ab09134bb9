"""Which of the service's backups are kept, and which are deleted as they age."""

import itertools
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

_NEWEST_KEPT = 3
# The last backup is kept of each of 7 days, 4 weeks, 12 months and all years. Periods without a backup do not count.
_PERIODS_KEPT = {"%Y-%m-%d": 7, "%G-%V": 4, "%Y-%m": 12, "%Y": None}


def surplus(made_at: Mapping[Path, datetime]) -> set[Path]:
    """The backups to delete: all but the newest few, and the last of each recent day, week and month and of each year."""
    oldest_first = sorted(made_at, key=made_at.__getitem__)
    kept = set(oldest_first[-_NEWEST_KEPT:])
    for period, count in _PERIODS_KEPT.items():
        last_of_each = {made_at[path].strftime(period): path for path in oldest_first}
        kept.update(itertools.islice(reversed(last_of_each.values()), count))
    return set(made_at) - kept
