"""An upload that takes the place of a delivery: with its stored files, or with mended ones that are sent for them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, text

from etl import origins
from etl.deliveries.choices import Choice, shareable
from etl.deliveries.previews import FilePreview
from etl.edits import undo
from etl.files.sources import Source
from etl.options import ImportOptions
from etl.wording.archive.deliveries import NotTaken
from store import source_files

_STANDING = text("SELECT import_id FROM imports WHERE delivery_id = :id AND undone_at IS NULL ORDER BY 1")
_PREDECESSORS = text("""
    SELECT change_id AS import_id, file_id, source, options, folders, place, octet_length(content) AS size,
           change_id NOT IN (SELECT change_id FROM core.struck_changes) AS stands
    FROM core.imports JOIN core.source_files USING (file_id) WHERE change_id = ANY (:ids) ORDER BY change_id
""")


@dataclass(frozen=True)
class Replacement:
    replaces: int
    """The number of the delivery that is replaced."""
    replaced_imports: list[int]
    drops_the_rest: bool
    """Whether the files for which no new one is sent are taken back. Otherwise their stored copies are read again."""


@dataclass(frozen=True)
class Entrant:
    """A file of an upload on its way to the importer: one that was sent, or a stored one that is read again."""

    source: Source
    choice: Choice | None = None
    """The settings that it inherits from the replaced delivery."""
    predecessor: int | None = None
    """The earlier import whose place it takes."""
    is_stored: bool = False
    follows: int = 0
    """If it is a stored file: how many files were sent, which come before it."""


def standing(connection: Connection, delivery_id: int) -> list[int]:
    return list(connection.scalars(_STANDING, {"id": delivery_id}))


def predecessors(connection: Connection, replacement: Replacement) -> Sequence[Row[Any]]:
    return connection.execute(_PREDECESSORS, {"ids": replacement.replaced_imports}).all()


def entrants(connection: Connection, replacement: Replacement, sent: Iterable[Source]) -> Iterator[Entrant]:
    """The sent files, each paired with the stored file of its name; then the other stored files, unless those are dropped."""
    rest = list(predecessors(connection, replacement))
    is_one_file, common = len(rest) == 1, _common_settings(rest)
    count = 0
    for source in sent:
        count += 1
        if earlier := _namesake(source.name, rest) or (rest[0] if is_one_file and rest else None):
            rest.remove(earlier)
            yield Entrant(_successor(source, earlier), Choice(earlier.options), earlier.import_id)
        else:
            yield Entrant(source, common)
    for earlier in () if replacement.drops_the_rest else rest:
        folders = earlier.folders or origins.folders_implied(earlier.source, ImportOptions(**earlier.options), {})
        source = Source(earlier.source, source_files.content(connection, earlier.file_id), tuple(folders))
        yield Entrant(_successor(source, earlier), Choice(earlier.options), earlier.import_id, True, count)


def staying(files: Sequence[FilePreview]) -> list[FilePreview]:
    """The files whose earlier imports are not replaced, as when they cannot be read now."""
    replaced = {number for file in files for number in file.replaced}
    return [file for file in files if file.predecessor and file.predecessor not in replaced]


def names_of_the_rest(
    connection: Connection, replacement: Replacement | None, files: Sequence[FilePreview]
) -> list[str]:
    return [each.source for each in _to_drop(connection, replacement, files)] if replacement else []


def drop_the_rest(
    connection: Connection, replacement: Replacement, files: Sequence[FilePreview], successor: int
) -> None:
    """Strike the replaced delivery's files for which no new one was sent.

    They come back if the import `successor` is undone.
    """
    if rest := _to_drop(connection, replacement, files):
        undo.give_way(connection, [each.import_id for each in rest], successor)


def _to_drop(connection: Connection, replacement: Replacement, files: Sequence[FilePreview]) -> list[Row[Any]]:
    """The imports that nothing succeeds. None is dropped while a file is refused, since that may be the one sent for it."""
    if not replacement.drops_the_rest or any(file.refused for file in files):
        return []
    taken = {number for file in files for number in (file.predecessor, *file.replaced)}
    return [each for each in predecessors(connection, replacement) if each.stands and each.import_id not in taken]


def _namesake(name: str, stored: Sequence[Row[Any]]) -> Row[Any] | None:
    """The stored file whose path ends like this name, so that `1954/1.csv` in a new zip finds `all.zip/1954/1.csv`."""
    parts = name.split("/")
    for depth in range(1, len(parts) + 1):
        stored = [each for each in stored if each.source.split("/")[-depth:] == parts[-depth:]]
        if len(stored) == 1:
            folders = parts[-2:-1], stored[0].source.split("/")[-2:-1]
            are_in_folders = all(folder and not folder[0].lower().endswith(".zip") for folder in folders)
            return None if are_in_folders and folders[0] != folders[1] else stored[0]
    return None


def _common_settings(stored: Sequence[Row[Any]]) -> Choice:
    first = shareable(stored[0].options)
    return Choice({name: value for name, value in first.items() if all(e.options.get(name) == value for e in stored)})


def _successor(source: Source, earlier: Row[Any]) -> Source:
    problem = source.problem if earlier.stands else NotTaken.NO_LONGER_STANDS(number=earlier.import_id)
    return origins.Successor(source.name, source.data, source.folders, problem, source.letter, earlier.place or "")
