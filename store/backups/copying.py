"""Copy one table's rows between PostgreSQL and a file of a backup. Each function returns the number of rows."""

from typing import IO

from psycopg import sql
from sqlalchemy import Connection, Table

from store.backups.pictures import Picture
from store.connections.driver import driver

CHUNK = 1 << 20  # Bytes.
_COPY_OUT = sql.SQL("COPY {} TO STDOUT")
_COPY_IN = sql.SQL("COPY {} FROM STDIN")
_GUARDS_OFF = sql.SQL("ALTER TABLE {} DISABLE TRIGGER USER")
_GUARDS_ON = sql.SQL("ALTER TABLE {} ENABLE TRIGGER USER")
_CONTINUE_NUMBERING = sql.SQL("SELECT setval(pg_get_serial_sequence(%s, %s), max({column})) FROM {table}")
_FILES_BUT_PICTURES = sql.SQL(
    "COPY (SELECT * FROM core.source_files WHERE file_id NOT IN (SELECT unnest({}::bigint[]))) TO STDOUT"
)


def _identifier(table: Table) -> sql.Identifier:
    return sql.Identifier(str(table.schema), table.name)


def copy_out(connection: Connection, table: Table, file: IO[bytes], pictures: list[Picture]) -> int:
    statement = _COPY_OUT.format(_identifier(table))
    if table.fullname == "core.source_files":
        statement = _FILES_BUT_PICTURES.format([picture.file_id for picture in pictures])
    with driver(connection).cursor() as cursor:
        with cursor.copy(statement) as copy:
            chunk = bytearray()
            for row in copy:
                chunk += row
                if len(chunk) > CHUNK:
                    file.write(chunk)
                    chunk.clear()
            file.write(chunk)
        return cursor.rowcount


def copy_in(connection: Connection, table: Table, file: IO[bytes]) -> int:
    with driver(connection).cursor() as cursor:
        # The guards would stamp old rows as new, or refuse them. Constraints stay on.
        cursor.execute(_GUARDS_OFF.format(_identifier(table)))
        with cursor.copy(_COPY_IN.format(_identifier(table))) as copy:
            while chunk := file.read(CHUNK):
                copy.write(chunk)
        rows = cursor.rowcount
        cursor.execute(_GUARDS_ON.format(_identifier(table)))
        for column in (column for column in table.c if column.identity):
            restart = _CONTINUE_NUMBERING.format(column=sql.Identifier(column.name), table=_identifier(table))
            cursor.execute(restart, [table.fullname, column.name])
        return rows
