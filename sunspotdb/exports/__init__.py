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
    """Every file of a release's export, by its path in the folder."""
    layout = _FORMATS[release.export_format]
    tables = data_files.read(connection, release.run.run_id, layout.tables)
    files = data_files.files(tables) | _in_silsos_layout(release, tables)
    files |= {name: _text(connection, release, name) for name in layout.texts}
    descriptor = json.dumps(layout.descriptor(connection, release, tables, files), indent=2, ensure_ascii=False)
    files[index.DESCRIPTOR] = f"{descriptor}\n".encode()
    return files | {checksums.NAME: checksums.listing(files)}


def part_with(release: Release, name: str) -> str | None:
    """The part of the export that would have this file, or None.

    A part is what is made in one go: a file of text, a table in both its formats, or all the files in SILSO's layout.
    """
    layout = _FORMATS[release.export_format]
    table, _, suffix = name.partition(".")
    if name in layout.texts:
        return name
    if table in layout.tables and suffix in ("csv", "parquet"):
        return table
    return _SILSO if name.startswith(f"{_SILSO}/") else None


def files_of_part(connection: Connection, release: Release, part: str) -> Files:
    """The files of one part that `part_with` named. Only the tables that they need are read."""
    layout = _FORMATS[release.export_format]
    if part in layout.texts:
        return {part: _text(connection, release, part)}
    needed = _SERIES if part == _SILSO else [part]
    tables = data_files.read(connection, release.run.run_id, {name: layout.tables[name] for name in needed})
    return _in_silsos_layout(release, tables) if part == _SILSO else data_files.files(tables)


def _text(connection: Connection, release: Release, name: str) -> bytes:
    lines = _FORMATS[release.export_format].texts[name](connection, release)
    return ("\n".join(lines).rstrip() + "\n").encode()


def _in_silsos_layout(release: Release, tables: dict[str, DataFile]) -> Files:
    return _FORMATS[release.export_format].in_silsos_layout({name: tables[name].rows for name in _SERIES}, release)


def citation(release: Release) -> str:
    return _FORMATS[release.export_format].citation(release)


def tables_of(release: Release) -> list[str]:
    """The names of the release's tables. Each comes as NAME.csv and NAME.parquet."""
    return list(_FORMATS[release.export_format].tables)


def listed_in(folder: Path) -> list[str]:
    """The names of the files of the export in this folder, from its list of checksums."""
    return sorted([checksums.NAME, *checksums.listed_in(folder)])


def export(connection: Connection, release: Release, folder: Path) -> None:
    write_new(folder, files_of(connection, release))


def write_new(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files into a new or empty folder. A folder that has exactly these files already is left as it is."""
    if folder.exists() and any(folder.iterdir()):
        if all((folder / name).is_file() and (folder / name).read_bytes() == files[name] for name in files):
            return
        raise SunspotError(f"{folder} holds other files, and nothing is overwritten. Give a new or empty folder.")
    atomic.write_folder(folder, files)
