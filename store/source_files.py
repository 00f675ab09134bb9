"""The bytes of imported files and of the screen copies of scans. Equal bytes are stored once.

They go past SQLAlchemy, which would fetch them as text of twice the size, and quote them whole in its error messages.
"""

import hashlib

from sqlalchemy import Connection

from store.connections.driver import driver

_CONTENT = "SELECT content FROM core.source_files WHERE file_id = %(file_id)s"
_STORE = """
    WITH known AS (SELECT file_id FROM core.source_files WHERE sha256 = %(sha256)b),
         new AS (INSERT INTO core.source_files (sha256, content)
                 SELECT %(sha256)b, %(content)b WHERE NOT EXISTS (TABLE known) RETURNING file_id)
    TABLE known UNION ALL TABLE new
"""


def store(connection: Connection, data: bytes) -> int:
    """Keep the bytes unless they are there already, and return their `file_id`."""
    [(file_id,)] = driver(connection).execute(_STORE, {"sha256": hashlib.sha256(data).digest(), "content": data})
    return int(file_id)


def content(connection: Connection, file_id: int) -> bytes:
    [(data,)] = driver(connection).execute(_CONTENT, {"file_id": file_id}, binary=True)
    return bytes(data)
