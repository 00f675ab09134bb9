"""Read which versions a folder of releases has published, from its index and its subfolders."""

import json
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from compositor.releases.catalogue import Record
from compositor.wording.verdicts import ReleaseRefusals
from store.errors import SunspotError
from store.files import disks

INDEX = "index.json"
DESCRIPTOR = "datapackage.json"
WITHDRAWAL_MARK = "WITHDRAWN.txt"
_VERSION = re.compile(r"[1-9][0-9]{0,5}\.(?:0|[1-9][0-9]{0,8})")


@dataclass(frozen=True)
class Entry:
    """A version that a folder has published. A field is None if it is unknown, or if the release has no such thing."""

    version: str
    released_at: str | None = None
    identity: str | None = None
    checksum: str | None = None
    doi: str | None = None
    withdrawal_reason: str | None = None

    def contradicts(self, record: Record) -> bool:
        """Whether this is another release than `record`, under the same version.

        An export of format 1 carries no identity, so its time of release is compared.
        """
        if self.identity:
            return self.identity != record.identity
        return self.released_at is not None and self.released_at != record.stamp


@dataclass(frozen=True)
class Survey:
    """All that a folder has published, by version."""

    entries: dict[str, Entry]
    index_is_damaged: bool = False


def numbers(version: str) -> tuple[int, int]:
    """A version as numbers that sort rightly: "1.10" gives (1, 10)."""
    major, minor = version.split(".")
    return int(major), int(minor)


def survey(folder: Path) -> Survey:
    """The versions in the folder's index, and those of any subfolders that the index lacks."""
    try:
        present = [path.name for path in folder.iterdir() if _VERSION.fullmatch(path.name)]
        indexed = _read_index(folder / INDEX)
        entries = dict(indexed.entries)
        for version in present:
            if version not in entries or entries[version].released_at is None:
                entries[version] = described(folder / version)
    except (FileNotFoundError, NotADirectoryError):
        return Survey({})
    except OSError as error:
        raise SunspotError(ReleaseRefusals.FOLDER_UNREAD(path=error.filename, cause=disks.cause_of(error))) from None
    return replace(indexed, entries=entries)


def described(subfolder: Path) -> Entry:
    """What the files in one version's subfolder say about their release."""
    mark = subfolder / WITHDRAWAL_MARK
    reason = mark.read_text(encoding="utf-8", errors="replace").partition(": ")[2].strip() if mark.is_file() else None
    try:
        descriptor = json.loads((subfolder / DESCRIPTOR).read_bytes())
        ours = descriptor.get("sunspotdb", {})
        stated = {"released_at": descriptor["created"], "identity": ours.get("identity"), "doi": ours.get("doi")}
        return _entry(stated | {"version": subfolder.name, "withdrawal_reason": reason})
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, AttributeError, TypeError):
        return Entry(subfolder.name, withdrawal_reason=reason)


def _read_index(path: Path) -> Survey:
    """The index's entries. From a damaged index, the version numbers that are still legible are saved."""
    if not path.exists():
        return Survey({})
    content = path.read_bytes()
    try:
        return Survey({entry.version: entry for entry in map(_entry, json.loads(content)["versions"])})
    except (ValueError, KeyError, AttributeError, TypeError):
        legible = re.findall(rf'"({_VERSION.pattern})"', content.decode(errors="replace"))
        return Survey({version: Entry(version) for version in legible}, index_is_damaged=True)


def _entry(values: dict[str, Any]) -> Entry:
    stated = {field.name: values[field.name] for field in fields(Entry) if values.get(field.name) is not None}
    if not _VERSION.fullmatch(stated["version"]) or not all(isinstance(value, str) for value in stated.values()):
        raise ValueError(stated)
    return Entry(**stated)
