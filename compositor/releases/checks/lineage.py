"""The releases that a run would continue: the unbroken line of those made with its recipe."""

from dataclasses import dataclass
from itertools import takewhile

from sqlalchemy import Connection, text

from compositor.numerics.notices import NoticeKind
from compositor.numerics.recipe import Recipe
from compositor.runs.reading import Run

_NEWEST_FIRST = text("""
    SELECT r.version, run_id, run.recipe, run.algorithm, jsonb_path_query_array(r.faults, '$[*].kind') AS kinds
    FROM releases r JOIN core.runs run USING (run_id) WHERE r.withdrawn_at IS NULL ORDER BY r.major DESC, r.minor DESC
""")


@dataclass(frozen=True)
class Forerunner:
    version: str
    run_id: int
    fault_labels: list[str]

    def had(self, *kinds: NoticeKind) -> bool:
        """Whether the release was published with a fault of any of these kinds."""
        return any(kind.value in self.fault_labels for kind in kinds)


def forerunners(connection: Connection, run: Run) -> list[Forerunner]:
    """The standing releases since the run's recipe and algorithm came into use, the oldest first."""
    releases = connection.execute(_NEWEST_FIRST).all()
    alike = takewhile(
        lambda row: (Recipe.from_json(row.recipe), row.algorithm) == (run.recipe, run.algorithm), releases
    )
    return [Forerunner(row.version, row.run_id, row.kinds) for row in alike][::-1]
