"""An export's list of checksums, as `sha256sum` writes it."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

NAME = "SHA256SUMS"
_LINE = re.compile(r"^([0-9a-f]{64})  (\w[\w.-]*(?:/\w[\w.-]*)*)$", re.MULTILINE | re.ASCII)


def of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def listing(files: Mapping[str, bytes]) -> bytes:
    return "".join(f"{of(content)}  {name}\n" for name, content in sorted(files.items())).encode()


def listed_in(folder: Path) -> dict[str, str]:
    """The checksums that a folder's list gives, by file name."""
    text = (folder / NAME).read_text(encoding="utf-8", errors="replace") if (folder / NAME).is_file() else ""
    return {name: checksum for checksum, name in _LINE.findall(text)}


def is_damaged(folder: Path, name: str) -> bool:
    return not _matches(folder / name, listed_in(folder).get(name))


def damaged(folder: Path, own_checksum: str | None = None) -> list[str]:
    """The files that are missing or changed.

    The list itself counts if it is cut short, or `own_checksum` is not its.
    """
    listed = listed_in(folder)
    found = [name for name, checksum in listed.items() if not _matches(folder / name, checksum)]
    is_whole = _matches(folder / NAME, own_checksum) if own_checksum else "yearly.parquet" in listed  # Its last line.
    return found if is_whole else [*found, NAME]


def has_same_series(folder: Path, files: Mapping[str, bytes]) -> bool:
    """Whether the folder has, or lists, the daily series of these files."""
    checksum = of(files["daily.csv"])
    return listed_in(folder).get("daily.csv") == checksum or _matches(folder / "daily.csv", checksum)


def _matches(file: Path, checksum: str | None) -> bool:
    return file.is_file() and of(file.read_bytes()) == checksum
