"""Backups: a zip with each table as COPY text, the pictures of scans, and the schema's version.

Unlike pg_dump's output, it restores into any supported PostgreSQL, older or newer, and needs no programs.
"""

import hashlib
import json
import logging
import zipfile
import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Connection, MetaData, Table, text

from store import migrate
from store.backups import pictures
from store.backups.copying import CHUNK, copy_in, copy_out
from store.backups.pictures import Picture
from store.backups.shelf import Shelf
from store.connections import locks
from store.errors import SunspotError
from store.files import atomic
from store.register import erasing
from store.wording import BackupFileRefusals

_log = logging.getLogger(__name__)
_log.setLevel(logging.WARNING)  # A migration is told even where other libraries' warnings are not.
_MANIFEST = "sunspotdb.json"
_FIRST_WITH_A_DESK = "0003"  # In an older database, a schema named desk is not ours.
# Sign-ins, invitations, uploads and turns last only days, and a restored sign-in could be one that had been ended.
# What the service saw in its folders is left out too, since a restore often follows their loss.
_NOT_BACKED_UP = {
    "kept_folders",
    "desk.sessions",
    "desk.invitations",
    "desk.uploads",
    "desk.upload_files",
    "desk.sheet_turns",
}
_DESK_IF_READABLE = text(
    "SELECT nspname FROM pg_namespace WHERE nspname = :name AND has_schema_privilege(oid, 'USAGE')"
)
_FIRST_CHANGE = text("SELECT changed_at::text FROM core.changes ORDER BY change_id LIMIT 1")
_ONE_SNAPSHOT = text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
_ANALYZE = text("ANALYZE")
_DROP_DESK = text("DROP SCHEMA desk CASCADE")
_DROP_CORE = text("DROP SCHEMA core CASCADE")
_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError


class Restored(NamedTuple):
    rows: int
    lost_pictures: int


def archive_tag(connection: Connection) -> str | None:
    """A tag that tells this archive's backups from another's, made from its first change. None while it is empty."""
    first_change = connection.scalar(_FIRST_CHANGE)
    return tag(first_change) if first_change else None


def tag(content: str) -> str:
    """A digest of eight letters. It has no digits, so that the only ones in a backup's name are its time."""
    return hashlib.sha256(content.encode()).hexdigest()[:8].translate(str.maketrans("0123456789", "ghijklmnop"))


def write(connection: Connection, path: Path, shelf: Shelf | None = None) -> int:
    """Write a backup, and return the number of rows. The file gets its name only once it has been read back whole.

    The pictures of scans go into the file or, if a shelf is given, into that folder beside it.
    """
    if path.exists():
        raise SunspotError(BackupFileRefusals.EXISTS(path=path))
    with connection.begin(), atomic.staging(path) as unfinished:
        connection.execute(_ONE_SNAPSHOT)
        erasing.hold_off(connection)
        revision = migrate.current(connection)
        if revision is None:
            raise SunspotError(BackupFileRefusals.EMPTY())
        migrate.refuse_newer(revision, "This database")
        rows, stored = {}, pictures.stored(connection)
        if shelf:
            shelf.fill(connection, stored)
        else:
            pictures.require_room(path.parent, stored)
        with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
            for table in _tables(connection):
                with packed.open(_file_name(table), "w", force_zip64=True) as file:
                    rows[_file_name(table)] = copy_out(connection, table, file, stored)
            if not shelf:
                pictures.pack(connection, stored, packed)
            beside = shelf.folder.name if shelf and stored else None
            manifest = {"schema": revision, "rows": rows, "pictures": stored, "shelf": beside}
            packed.writestr(_MANIFEST, json.dumps(manifest))
        if not is_whole(unfinished):
            raise SunspotError(BackupFileRefusals.NOT_READ_BACK(folder=path.parent))
        atomic.put_in_place(unfinished, path)
    return sum(rows.values()) + len(stored)


def before_migration(
    connection: Connection, connect: Callable[[], AbstractContextManager[Connection]], folder: Path | None
) -> None:
    """Say that a migration begins, and make a safety copy in `folder`.

    Only an embedded database is given a folder, since an external one has an administrator to back it up.
    """
    revision = migrate.current(connection)
    if revision is None:
        return
    _log.warning("Migrating the database from schema %s to %s. Other commands wait for it.", revision, migrate.head())
    if folder is None:
        _log.warning("No safety copy is made of an external database. A migration that fails changes nothing.")
        return
    copy = folder / f"schema-{revision}-{datetime.now(UTC):%Y%m%dT%H%M%S.%f}.zip"
    folder.mkdir(mode=0o700, exist_ok=True)
    archive = archive_tag(connection)
    with connect() as another:
        write(another, copy, Shelf(folder, archive) if archive else None)
    _log.warning("Its safety copy is %s.", copy)


def is_whole(path: Path) -> bool:
    """Whether all in the file passes its checksum, and every table has the rows that the manifest lists."""
    try:
        with zipfile.ZipFile(path) as packed:
            manifest = json.loads(packed.read(_MANIFEST))
            inside = zipfile.Path(packed, f"{pictures.IN_THE_ZIP}/")
            stored = [] if manifest.get("shelf") else _pictures(manifest)
            has_tables = all(_count_lines(packed, table) == rows for table, rows in manifest["rows"].items())
            return has_tables and all(picture.is_at(inside / picture.name) for picture in stored)
    except _DAMAGE:
        return False


def needs(path: Path, shelf: Shelf) -> set[str] | None:
    """The checksums of the pictures that a backup has on this shelf. None if the file is too damaged to say."""
    try:
        with zipfile.ZipFile(path) as packed:
            manifest = json.loads(packed.read(_MANIFEST))
    except (*_DAMAGE, OSError, RuntimeError):
        return None
    is_ours = manifest.get("shelf") == shelf.folder.name
    return {picture.checksum for picture in _pictures(manifest) if is_ours}


def _pictures(manifest: dict[str, Any]) -> list[Picture]:
    return [Picture(*entry) for entry in manifest.get("pictures", [])]


def _count_lines(packed: zipfile.ZipFile, name: str) -> int:
    with packed.open(name) as file:
        return sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(CHUNK), b""))


def restore(connection: Connection, path: Path, *, without_lost_sheets: bool = False) -> Restored:
    """Load at the backup's own schema, then migrate, all in one transaction."""
    try:
        with zipfile.ZipFile(path) as packed, connection.begin():
            manifest = json.loads(packed.read(_MANIFEST))
            migrate.refuse_newer(manifest["schema"], "This backup")
            stored = _pictures(manifest)
            folder: pictures.Place = zipfile.Path(packed, f"{pictures.IN_THE_ZIP}/")
            if manifest.get("shelf"):
                folder = path.resolve().with_name(manifest["shelf"])
                if not without_lost_sheets:
                    pictures.require_beside(path, folder, stored)
            _clear(connection)
            migrate.migrate_tables(connection, manifest["schema"])
            lost = pictures.load(connection, stored, folder)
            if lost and not without_lost_sheets:
                raise pictures.damage(lost, folder)
            for table in _tables(connection):
                name = _file_name(table)
                if table.schema == migrate.DESK_SCHEMA and name not in manifest["rows"]:
                    continue
                with packed.open(name) as file:
                    if copy_in(connection, table, file) != manifest["rows"][name]:
                        raise zipfile.BadZipFile(f"rows of {name} are missing")
            if manifest["schema"] != migrate.head():
                _log.warning(
                    "Migrating from schema %s to %s. The file stays as it is.", manifest["schema"], migrate.head()
                )
            migrate.upgrade(connection)
            connection.execute(_ANALYZE)
            return Restored(sum(manifest["rows"].values()) + len(stored), len(lost))
    except _DAMAGE as error:
        raise SunspotError(f"{path} is not a whole backup from `db backup` ({error}). Nothing was restored.") from None


def _clear(connection: Connection) -> None:
    """Drop the empty schema that any first command creates, to make room for a restore. Refuses if it holds an archive."""
    revision = migrate.take_charge(connection)
    if revision is None:
        return
    if revision == migrate.head():  # On an older schema, this program's writers wait for the migration's lock.
        locks.hold(connection, locks.Lock.SCHEDULER)
        locks.hold(connection, locks.Lock.ARCHIVE)
    if connection.scalar(_FIRST_CHANGE):
        raise SunspotError("The database already holds an archive. Restore into a new database or SUNSPOTDB_HOME.")
    if holds_accounts(connection):
        connection.execute(_DROP_DESK)
    connection.execute(_DROP_CORE)
    migrate.drop_functions(connection)


def _tables(connection: Connection) -> list[Table]:
    """The tables to back up, as this database's schema has them, each after those that it refers to."""
    found = MetaData(schema=migrate.SCHEMA)
    found.reflect(connection)
    if holds_accounts(connection):
        found.reflect(connection, schema=migrate.DESK_SCHEMA)
    return [table for table in found.sorted_tables if _file_name(table) not in {"alembic_version", *_NOT_BACKED_UP}]


def holds_accounts(connection: Connection) -> bool:
    """Whether a backup made by this login holds the site's accounts. A researcher's or a digitiser's cannot."""
    is_ours = (migrate.current(connection) or "") >= _FIRST_WITH_A_DESK
    return is_ours and connection.scalar(_DESK_IF_READABLE, {"name": migrate.DESK_SCHEMA}) is not None


def _file_name(table: Table) -> str:
    return table.name if table.schema == migrate.SCHEMA else table.fullname
