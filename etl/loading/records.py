"""The record of an import: the file's bytes, what was made of them, and what the checks found."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from psycopg.types.json import Jsonb
from sqlalchemy import Connection

from etl.findings import Finding
from etl.loading import ledger
from etl.loading.slips import Slip
from store import bulk
from store.driver import driver
from store.tables import archive

# These go past SQLAlchemy, which is slow for a small file, and whose error messages would quote a whole one.
_IMPORTED_BEFORE = """
    SELECT FROM core.imports JOIN core.standing_changes USING (change_id)
    WHERE file_id = (SELECT file_id FROM core.source_files WHERE sha256 = %b) AND options = %s
"""
_STORE_IMPORT = """
    WITH known AS (SELECT file_id FROM core.source_files WHERE sha256 = %(sha256)b),
         new AS (INSERT INTO core.source_files (sha256, content)
                 SELECT %(sha256)b, %(content)b WHERE NOT EXISTS (TABLE known) RETURNING file_id)
    INSERT INTO core.imports (file_id, {names}) VALUES ((TABLE known UNION ALL TABLE new), {values})
"""
_OF_A_FINDING = "sheet", "line", "severity", "kind", "message", "fingerprint"


def imported_before(connection: Connection, content: bytes, options: Mapping[str, Any]) -> bool:
    """Whether these bytes were imported with these options, and that was not undone."""
    return driver(connection).execute(_IMPORTED_BEFORE, (hashlib.sha256(content).digest(), Jsonb(options))).rowcount > 0


def store_import(
    connection: Connection, change_id: int, content: bytes, confirmed: Iterable[float], columns: Mapping[str, Any]
) -> None:
    """`columns` are the further ones of the table `imports`. A dictionary is stored as JSON."""
    ranges = ",".join(f"[{ids.lower},{ids.upper})" for ids in bulk.as_ranges(confirmed))
    row = {name: Jsonb(value) if isinstance(value, dict) else value for name, value in columns.items()}
    row |= {"change_id": change_id, "confirmed": f"{{{ranges}}}"}
    statement = _STORE_IMPORT.format(names=", ".join(row), values=", ".join(f"%({name})s" for name in row))
    file = {"sha256": hashlib.sha256(content).digest(), "content": content}
    driver(connection).execute(statement.encode(), row | file)


def store_findings(
    connection: Connection, change_id: int, findings: Sequence[Finding], origin_id: int | None = None
) -> None:
    if not findings:
        return
    numbers = ledger.next_numbers(connection, archive.findings.c.finding_id, len(findings))
    rows = (
        (
            number,
            change_id,
            origin_id,
            None if finding.fields is None else json.dumps(finding.fields),
            *_plain(finding),
            finding.drawing_id if isinstance(finding, Slip) else None,
        )
        for number, finding in zip(numbers, findings, strict=True)
    )
    columns = ["finding_id", "change_id", "origin_id", "fields", *_OF_A_FINDING, "drawing_id"]
    bulk.copy_records(connection, archive.findings, columns, rows)


def _plain(finding: Finding) -> list[str | None]:
    """As text, since psycopg would write an enum by its name."""
    return [None if (value := getattr(finding, name)) is None else str(value) for name in _OF_A_FINDING]
