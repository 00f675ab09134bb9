"""Say that two spellings are one observer or are not, or rename one. Drawings keep the spelling that they came with."""

from collections.abc import Iterable

import pandas as pd
from sqlalchemy import Connection, insert, select, text

from etl.edits import corrections
from etl.loading import ledger
from store import names
from store.errors import SunspotError
from store.tables import archive

_TAKE_BACK = text("""
    INSERT INTO core.observer_aliases (observer_id, change_id, person_id)
    SELECT a.observer_id, :change_id,
           coalesce((SELECT b.person_id FROM core.observer_aliases b
                     WHERE b.observer_id = a.observer_id AND b.change_id < a.change_id
                     ORDER BY b.change_id DESC LIMIT 1), a.observer_id)
    FROM core.observer_aliases a
    WHERE a.change_id = :import_id
      AND NOT EXISTS (SELECT FROM core.observer_aliases b
                      WHERE b.observer_id = a.observer_id AND b.change_id > a.change_id)
""")


def merge(connection: Connection, spelling: str, into: str, reason: str | None) -> tuple[str, str]:
    """From now on, `spelling` and all its aliases stand for `into`. Returns the two names as stored."""
    ledger.begin(connection)
    known = ledger.spellings(connection)
    merged, kept = _find(known, spelling), _find(known, into)
    if merged.person_id == kept.person_id:
        raise SunspotError(f"{merged.spelling!r} and {kept.spelling!r} are one observer already.")
    ledger.redirect(connection, ledger.open_change(connection, "merge", reason), {merged.person_id: kept.person_id})
    return merged.observer, kept.observer


def part(connection: Connection, spelling: str, reason: str | None) -> tuple[str, str]:
    """Make a merged spelling an observer of its own again. Returns it, and whom it stood for."""
    ledger.begin(connection)
    known = ledger.spellings(connection)
    alias = _find(known, spelling)
    if names.key(alias.spelling) == names.key(alias.observer):
        raise SunspotError(f"{alias.spelling!r} is not merged into anyone. The view `observers` lists the aliases.")
    _point(connection, ledger.open_change(connection, "part", reason), _alike(known, alias.spelling).index, alias.name)
    return alias.spelling, alias.observer


def rename(connection: Connection, old: str, new: str, reason: str | None) -> tuple[str, str]:
    """Give an observer another name. The old one becomes an alias. Returns the two names as stored."""
    ledger.begin(connection)
    known = ledger.spellings(connection)
    person, name = _find(known, old), corrections.checked_name(new)
    if name == person.observer:
        raise SunspotError(f"{name!r} has this name already.")
    alike = _alike(known, name)
    if (alike.person_id != person.person_id).any():
        raise SunspotError(
            f"{name!r} is taken: it stands for {alike.observer.iloc[0]!r}. If the two are one person, join them with "
            "`sunspotdb observers merge`."
        )
    observers = archive.observers.c
    name_id = connection.scalar(select(observers.observer_id).where(observers.name == name))
    if name_id is None:
        # If only the letter case or the spacing is new, files go on finding her by the key of the earlier name.
        added = insert(archive.observers).values(name=name, key=None if len(alike) else names.key(name))
        name_id = connection.execute(added.returning(observers.observer_id)).scalar_one()
    spellings = {name_id, *known.index[known.person_id == person.person_id]}
    _point(connection, ledger.open_change(connection, "rename", reason), spellings, name_id)
    return person.observer, name


def take_back(connection: Connection, import_id: int, change_id: int) -> None:
    """Undo the aliases that an import made."""
    connection.execute(_TAKE_BACK, {"import_id": import_id, "change_id": change_id})


def _find(known: pd.DataFrame, typed: str) -> pd.Series:
    spelling = typed if (known.spelling == typed).any() else names.find(typed, known.spelling)
    return known[known.spelling == spelling].iloc[0]


def _alike(known: pd.DataFrame, name: str) -> pd.DataFrame:
    """The spellings that no file can tell from this one."""
    return known[known.spelling.map(names.key) == names.key(name)]


def _point(connection: Connection, change_id: int, spellings: Iterable[int], person_id: int) -> None:
    rows = [{"observer_id": int(each), "person_id": int(person_id), "change_id": change_id} for each in spellings]
    connection.execute(insert(archive.observer_aliases), rows)
