"""Find and register the observer of a scan."""

import re
from contextlib import suppress
from pathlib import PurePosixPath

import numpy as np
from sqlalchemy import Connection

from etl.archive import registry
from etl.errors import UnreadableError
from etl.files import sources
from etl.findings import Finding
from etl.loading.doubts import similar_names
from etl.notation import parsing
from etl.options import ImportOptions
from etl.wording.archive.adding_scans import Scans
from store import names
from store.arrays.rows import Rows
from store.tables import archive

_FEWEST_LETTERS = 3  # The P of P_2013-12-05.jpg names a kind of picture as likely as a person.


def of_file(connection: Connection, file_name: str, options: ImportOptions) -> str:
    """The observer that the options give; or else the one known observer for whom the file or one of its folders is named.

    Only letters are compared, so `jan_novak/2013/1.jpg` is Jan Novák's.
    """
    if options.observer:
        name = checked(options.observer)
        return names.coded(name, names.tidy(options.network)) if options.network else name
    path = PurePosixPath(file_name)
    parts = [*(re.sub(r"(?i)\.zip$", "", folder) for folder in path.parts[:-1]), path.stem]
    named = {letters for letters in map(_letters, parts) if len(letters) >= _FEWEST_LETTERS}
    known = registry.spellings(connection)
    meant = {
        person: spelling
        for spelling, person in zip(known.spelling, known.person_id, strict=True)
        if _letters(spelling) in named and not re.search(r"\d", spelling)
    }
    if len(meant) != 1:
        raise UnreadableError(Scans.WHOSE(), asks_for=["observer"])
    return str(*meant.values())


def checked(written: str) -> str:
    with suppress(ValueError):
        if name := parsing.name(written):
            return name
    raise UnreadableError(Scans.BAD_OBSERVER(written=sources.printable(written[:40])), asks_for=["observer"])


def enter(connection: Connection, name: str) -> tuple[int, list[str], list[Finding]]:
    """Register a name. Returns the spelling's number, the name in a list if it is new, and warnings of similar names."""
    registered = registry.register(connection, archive.observers, [name])
    row = Rows({"observer": np.array([name], dtype=object), "observer_id": registered.ids})
    warnings = similar_names.find(connection, row.assign(line=None, sheet=None), registered.new)
    return int(registered.ids[0]), registered.new, warnings


def is_a_spelling_of(connection: Connection, name: str, person_id: int) -> bool:
    known = registry.spellings(connection)
    return names.key(name) in map(names.key, known.spelling[known.person_id == person_id])


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, names.unaccented(name)))
