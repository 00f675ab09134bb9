"""The record of an import: the file's bytes, what was made of them, and what the checks found."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from psycopg.types.json import Jsonb
from sqlalchemy import Connection

from etl.findings import Finding
from etl.reading import Reading
from store import sayings
from store.arrays import bulk
from store.connections.driver import driver

# These go past SQLAlchemy, which is slow for a small file, and whose error messages would quote a whole one.
_IMPORTED_BEFORE = """
    SELECT FROM core.imports
    WHERE file_id = (SELECT file_id FROM core.source_files WHERE sha256 = %b) AND options = %s
      AND change_id NOT IN (SELECT change_id FROM core.struck_changes)
"""
_STORE_IMPORT = """
    WITH known AS (SELECT file_id FROM core.source_files WHERE sha256 = %(sha256)b),
         new AS (INSERT INTO core.source_files (sha256, content)
                 SELECT %(sha256)b, %(content)b WHERE NOT EXISTS (TABLE known) RETURNING file_id)
    INSERT INTO core.imports (file_id, {names}) VALUES ((TABLE known UNION ALL TABLE new), {values})
"""
_STORE_FINDINGS = """
    INSERT INTO core.findings (finding_id, change_id, origin_id, sheet, line, severity, kind, message, fields,
                               fingerprint, drawing_id, said)
    SELECT (SELECT coalesce(max(finding_id), 0) FROM core.findings) + f.ordinality, %s, %s, sheet, line, severity, kind,
           message, fields, fingerprint, drawing_id, said
    FROM json_populate_recordset(NULL::core.findings, %s::json) WITH ORDINALITY f
"""
_FINDINGS_AT_ONCE = 10_000
_as_json = partial(json.dumps, default=vars)


def imported_before(connection: Connection, content: bytes, options: Mapping[str, Any]) -> bool:
    """Whether these bytes were imported with these options, and that was not undone."""
    return driver(connection).execute(_IMPORTED_BEFORE, (hashlib.sha256(content).digest(), Jsonb(options))).rowcount > 0


def store_import(
    connection: Connection, change_id: int, content: bytes, confirmed: Iterable[float], columns: Mapping[str, Any]
) -> None:
    """`columns` are the further ones of the table `imports`. A dictionary or a dataclass is stored as JSON."""
    row = {
        name: Jsonb(value, _as_json) if isinstance(value, dict | Reading) else value for name, value in columns.items()
    }
    row |= {"change_id": change_id, "confirmed": bulk.as_multirange(confirmed)}
    statement = _STORE_IMPORT.format(names=", ".join(row), values=", ".join(f"%({name})s" for name in row))
    file = {"sha256": hashlib.sha256(content).digest(), "content": content}
    driver(connection).execute(statement.encode(), row | file)


def store_findings(
    connection: Connection, change_id: int, findings: Sequence[Finding], origin_id: int | None = None
) -> None:
    for start in range(0, len(findings), _FINDINGS_AT_ONCE):
        some = findings[start : start + _FINDINGS_AT_ONCE]
        batch = _as_json([vars(finding) | {"said": sayings.to_json(finding.message)} for finding in some])
        driver(connection).execute(_STORE_FINDINGS, (change_id, origin_id, batch))
