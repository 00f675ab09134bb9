"""A release as a folder of files. Only what never changes goes in, so the bytes are always the same."""

import hashlib
import json
from pathlib import Path

from sqlalchemy import Connection

from compositor.releases.catalogue import Release
from store import atomic
from store.errors import SunspotError
from sunspotdb.exports import data_files, package, silso

CHECKSUMS = "SHA256SUMS"


def files_of(connection: Connection, release: Release) -> dict[str, bytes]:
    read = data_files.read(connection, release.run.run_id)
    files = {f"{name}.csv": file.as_csv() for name, file in read.items()}
    files |= {f"{name}.parquet": file.as_parquet() for name, file in read.items()}
    files |= silso.files({name: file.rows for name, file in read.items()}, release.version)
    files |= package.texts(connection, release)
    descriptor = package.descriptor(release, read, files)
    files["datapackage.json"] = (json.dumps(descriptor, indent=2, ensure_ascii=False) + "\n").encode()
    sums = "".join(f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in sorted(files.items()))
    return files | {CHECKSUMS: sums.encode()}


def listed_in(folder: Path) -> list[str]:
    """The files of an export that is there."""
    return sorted([CHECKSUMS, *(line.split("  ")[1] for line in (folder / CHECKSUMS).read_text().splitlines())])


def export(connection: Connection, release: Release, folder: Path) -> None:
    files = files_of(connection, release)
    if folder.exists() and any(folder.iterdir()):
        if all((folder / name).is_file() and (folder / name).read_bytes() == files[name] for name in files):
            return
        raise SunspotError(f"{folder} holds other files, and nothing is overwritten. Give a new or empty folder.")
    atomic.write_folder(folder, files)
