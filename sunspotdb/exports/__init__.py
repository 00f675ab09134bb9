"""A release as a folder of files. Only what never changes goes in, so the bytes are always the same."""

import json
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases.catalogue import Release
from compositor.releases.folder import checksums, index
from store.errors import SunspotError
from store.files import atomic
from sunspotdb.exports import data_files, format_1, format_2, format_3
from sunspotdb.exports.data_files import DataFile
from sunspotdb.exports.layout import Files

# A release keeps the format that it was made with. A change to the files needs a new one, once a release has used it.
_FORMATS = {1: format_1.FORMAT, 2: format_2.FORMAT, 3: format_3.FORMAT}
LISTS = checksums.NAME, index.DESCRIPTOR
"""The files that describe all others, and so need the whole export."""
_SILSO = "silso"
_SERIES = "daily", "monthly", "smoothed", "yearly"


def files_of(connection: Connection, release: Release) -> Files:
    own = _FORMATS[release.export_format]
    tables = data_files.read(connection, release.run.run_id, own.tables)
    files = data_files.files(tables) | _in_silsos_layout(release, tables)
    files |= {name: _text(connection, release, name) for name in own.texts}
    descriptor = json.dumps(own.descriptor(connection, release, tables, files), indent=2, ensure_ascii=False)
    files[index.DESCRIPTOR] = f"{descriptor}\n".encode()
    return files | {checksums.NAME: checksums.listing(files)}


def part_with(release: Release, name: str) -> str | None:
    """The part of the export that would have this file: a text, a table, or all in SILSO's layout."""
    own = _FORMATS[release.export_format]
    table, _, suffix = name.partition(".")
    if name in own.texts:
        return name
    if table in own.tables and suffix in ("csv", "parquet"):
        return table
    return _SILSO if name.startswith(f"{_SILSO}/") else None


def files_of_part(connection: Connection, release: Release, part: str) -> Files:
    """With no more work than they need."""
    own = _FORMATS[release.export_format]
    if part in own.texts:
        return {part: _text(connection, release, part)}
    needed = _SERIES if part == _SILSO else [part]
    tables = data_files.read(connection, release.run.run_id, {name: own.tables[name] for name in needed})
    return _in_silsos_layout(release, tables) if part == _SILSO else data_files.files(tables)


def _text(connection: Connection, release: Release, name: str) -> bytes:
    lines = _FORMATS[release.export_format].texts[name](connection, release)
    return ("\n".join(lines).rstrip() + "\n").encode()


def _in_silsos_layout(release: Release, tables: dict[str, DataFile]) -> Files:
    return _FORMATS[release.export_format].in_silsos_layout({name: tables[name].rows for name in _SERIES}, release)


def citation(release: Release) -> str:
    return _FORMATS[release.export_format].citation(release)


def tables_of(release: Release) -> list[str]:
    """Each comes as NAME.csv and NAME.parquet."""
    return list(_FORMATS[release.export_format].tables)


def listed_in(folder: Path) -> list[str]:
    """The files of an export that is there."""
    return sorted([checksums.NAME, *checksums.listed_in(folder)])


def export(connection: Connection, release: Release, folder: Path) -> None:
    write_new(folder, files_of(connection, release))


def write_new(folder: Path, files: dict[str, bytes]) -> None:
    if folder.exists() and any(folder.iterdir()):
        if all((folder / name).is_file() and (folder / name).read_bytes() == files[name] for name in files):
            return
        raise SunspotError(f"{folder} holds other files, and nothing is overwritten. Give a new or empty folder.")
    atomic.write_folder(folder, files)
