"""The record of an import: the file's bytes, what was made of them, and what the checks found."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from psycopg.types.json import Jsonb
from sqlalchemy import Connection, text

from etl.findings import Finding
from etl.reading import Reading
from store import sayings, source_files
from store.arrays import bulk
from store.connections import direct

_IMPORTED_BEFORE = text("""
    SELECT change_id FROM core.imports
    WHERE file_id = (SELECT file_id FROM core.source_files WHERE sha256 = :sha256) AND options = :options
      AND change_id NOT IN (SELECT change_id FROM core.struck_changes)
""")
_STORE_IMPORT = text("""
    INSERT INTO core.imports (change_id, file_id, source, format, options, added, unchanged, revised, quarantined,
                              confirmed, reading, folders, place, delivery_id)
    VALUES (:change_id, :file_id, :source, :format, :options, :added, :unchanged, :revised,
            :quarantined, :confirmed, :reading, :folders, :place, :delivery_id)
""")
_STORE_FINDINGS = text("""
    INSERT INTO core.findings (finding_id, change_id, origin_id, sheet, line, severity, kind, message, fields,
                               fingerprint, drawing_id, said)
    SELECT (SELECT coalesce(max(finding_id), 0) FROM core.findings) + f.ordinality, :change_id, :origin_id,
           sheet, line, severity, kind, message, fields, fingerprint, drawing_id, said
    FROM json_populate_recordset(NULL::core.findings, CAST(:findings AS json)) WITH ORDINALITY f
""")
_FINDINGS_AT_ONCE = 10_000
_as_json = partial(json.dumps, default=vars)


def imported_before(connection: Connection, content: bytes, options: Mapping[str, Any]) -> bool:
    """Whether these bytes were imported with these options, and that was not undone."""
    file = {"sha256": hashlib.sha256(content).digest(), "options": Jsonb(options)}
    return connection.scalar(_IMPORTED_BEFORE, file) is not None


def store_import(
    connection: Connection, change_id: int, content: bytes, confirmed: Iterable[float], columns: Mapping[str, Any]
) -> None:
    """Store the file's bytes, unless they are known, and its row of `imports`.

    `columns` are that table's other columns, of which only `reading` may be left out.
    """
    row = {
        name: Jsonb(value, _as_json) if isinstance(value, dict | Reading) else value for name, value in columns.items()
    }
    row |= {"change_id": change_id, "confirmed": bulk.as_multirange(confirmed)}
    file_id = source_files.store(connection, content)
    direct.execute(connection, _STORE_IMPORT, {"reading": None, "file_id": file_id} | row)


def store_findings(
    connection: Connection, change_id: int, findings: Sequence[Finding], origin_id: int | None = None
) -> None:
    """Store findings with a change. `origin_id` is the import whose file they are about, if not the change itself."""
    for start in range(0, len(findings), _FINDINGS_AT_ONCE):
        some = findings[start : start + _FINDINGS_AT_ONCE]
        batch = _as_json([vars(finding) | {"said": sayings.to_json(finding.message)} for finding in some])
        direct.execute(connection, _STORE_FINDINGS, {"change_id": change_id, "origin_id": origin_id, "findings": batch})
