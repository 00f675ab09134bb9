"""A release as a folder of files. Only what never changes goes in, so the bytes are always the same."""

from pathlib import Path

from sqlalchemy import Connection

from compositor.releases.catalogue import Release
from store import atomic
from store.errors import SunspotError
from sunspotdb import checksums
from sunspotdb.exports import format_1, format_2

# A release keeps the format that it was made with. A change to the files needs a new one, once a release has used it.
_FORMATS = {1: format_1, 2: format_2}


def files_of(connection: Connection, release: Release) -> dict[str, bytes]:
    files: dict[str, bytes] = _FORMATS[release.export_format].files(connection, release)
    return files | {checksums.NAME: checksums.listing(files)}


def citation(release: Release) -> str:
    return str(_FORMATS[release.export_format].citation(release))


def tables_of(release: Release) -> list[str]:
    """Each comes as NAME.csv and NAME.parquet."""
    return list(_FORMATS[release.export_format].TABLES)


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
