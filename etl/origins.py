"""Where an imported file lay: which folders belong to its name, and which are stored so that it can be read again."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from etl.files import sources
from etl.files.sources import Source
from etl.options import ImportOptions

STATION_IN_FOLDERS = "Slunce"  # The format whose files lie in station/year/.


@dataclass(frozen=True)
class InboxZipMember(Source):
    """A file from a zip in the inbox, where `ann/march.zip` and `bob/march.zip` are two people's."""

    def without_the_inbox(self) -> Source:
        return Source(**vars(self))


@dataclass(frozen=True)
class Successor(Source):
    """A file that was sent to replace an imported file, and so counts as lying at that file's `place`."""

    place: str = ""


def find(paths: Sequence[Path], root: Path | None = None) -> Iterator[Source]:
    """The files in `paths`, each named with its folders below `root`.

    Without a root, names start at the working folder or, for paths outside it, at the folder that those share.
    """
    outside = _common([_folder(path) for path in paths if not _is_within_the_call(path)])
    for path in paths:
        start = root or (os.curdir if _is_within_the_call(path) else outside)
        folder = Path(os.path.relpath(_folder(path), start)) if start else Path()
        shown = "".join(f"{sources.printable(part)}/" for part in folder.parts if part != os.pardir)
        yield from (replace(source, name=shown + source.name) for source in sources.find(path))


def in_the_inbox(path: Path, inbox: Path) -> Iterator[Source]:
    """The file at `path`, or those that are packed in it, named with their folders within the inbox."""
    own_name = sources.printable(path.relative_to(inbox).as_posix())
    for source in find([path], inbox):
        yield InboxZipMember(**vars(source)) if source.name.startswith(f"{own_name}/") else source


def _is_within_the_call(path: Path) -> bool:
    return not path.is_absolute() and os.pardir not in path.parts


def _folder(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute())).parent


def _common(folders: list[Path]) -> str | None:
    """The deepest folder that holds all these. None if that is the root, since names would then show whole paths."""
    common = os.path.commonpath(folders) if len({folder.anchor for folder in folders}) == 1 else ""
    return common if len(Path(common).parts) > 1 else None


def place(source: Source) -> str:
    """A checksum of the file's path, which tells two files of one name apart without giving the path away.

    It is stored with each import, so the formula must not change. The path of a zip's file begins with the zip's name,
    so a zip that is sent again holds the same files wherever it was saved. Only in the inbox does the zip's folder
    count too.
    """
    if isinstance(source, Successor) and source.place:
        return source.place
    if isinstance(source, InboxZipMember):
        path = f"inbox:/{source.name}"
    else:
        path = "/".join([*source.folders, PurePosixPath(source.name).name])
    return hashlib.sha256(path.encode()).hexdigest()[:16]


def folders_used(source: Source, format_name: str, options: ImportOptions) -> list[str]:
    """The innermost folders of the file's path, as far as its format or its name pattern takes values from them."""
    in_a_year = format_name == STATION_IN_FOLDERS and source.folders and source.folders[-1].isdigit()
    depth = max(2 if in_a_year else 0, (options.name_pattern or "").count("/"))
    return list(source.folders[-depth:]) if depth else []


def folders_implied(name: str, options: ImportOptions, drawing: Mapping[str, str]) -> tuple[str, ...]:
    """Reconstruct the folders of an old import that did not store them.

    They are the folders in its `name`, preceded by the name pattern's folders filled in from one `drawing` of the file.
    """
    folders: list[str] = []
    for part in PurePosixPath(name).parts[:-1]:
        folders = [PurePosixPath(part).stem] if part.lower().endswith(".zip") else [*folders, part]
    wanted = (options.name_pattern or "").split("/")[:-1]
    missing = wanted[: max(0, len(wanted) - len(folders))]
    for role, value in drawing.items():
        missing = [part.replace(f"{{{role}}}", value) for part in missing]
    # A part that no drawing can fill in is left out, so that the name does not fit and the file is listed.
    return (*(part for part in missing if "{" not in part), *folders)
