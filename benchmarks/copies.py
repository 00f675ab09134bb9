"""An archive with many releases, made quickly."""

from store.connections.driver import driver
from store.database import Database

RELEASES = 100
# Copies of the first release stand in for the others: what matters here is the size of the tables.
COPY_RELEASE = """
    WITH run AS (INSERT INTO core.runs (change_id, method, algorithm, recipe, parameters, software, drawings_digest, notices)
                 SELECT change_id, method, algorithm, recipe, parameters, software, drawings_digest, notices
                 FROM core.runs WHERE run_id = 1 RETURNING run_id)
    INSERT INTO core.releases (run_id, major, minor, publisher, notes, faults, author)
    SELECT run_id, 1, %s, '', '', '[]', '' FROM run RETURNING run_id
"""


def copy_first_release(database: Database) -> None:
    with database.transaction() as connection:
        raw = driver(connection)
        raw.execute("SET LOCAL session_replication_role = replica")  # No checks on the copies.
        for minor in range(1, RELEASES):
            [run_id] = raw.execute(COPY_RELEASE, [minor]).fetchone()
            for table in ("series", "coefficients", "unused_drawings", "standings", "yearly_standings"):
                columns = ", ".join(
                    column.name for column in raw.execute(f"TABLE core.{table} LIMIT 0").description[1:]
                )
                raw.execute(f"INSERT INTO core.{table} SELECT {run_id}, {columns} FROM core.{table} WHERE run_id = 1")
        raw.execute("ANALYZE")
