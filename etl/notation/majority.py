"""The test by which a column's values outvote its slips."""

from collections.abc import Iterable


def most(verdicts: Iterable[object]) -> bool:
    """Whether more than half of the verdicts are true. Of none at all, that is false."""
    votes = list(map(bool, verdicts))
    return 2 * sum(votes) > len(votes)
