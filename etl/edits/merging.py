"""Say that two spellings are one observer, or are not. Drawings keep the spelling that they came with."""

import pandas as pd
from sqlalchemy import Connection, insert, text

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
    alias = _find(ledger.spellings(connection), spelling)
    if alias.person_id == alias.name:
        raise SunspotError(f"{alias.spelling!r} is not merged into anyone. The view `observers` lists the aliases.")
    change_id = ledger.open_change(connection, "part", reason)
    row = {"observer_id": int(alias.name), "person_id": int(alias.name), "change_id": change_id}
    connection.execute(insert(archive.observer_aliases), row)
    return alias.spelling, alias.observer


def take_back(connection: Connection, import_id: int, change_id: int) -> None:
    """Undo the aliases that an import made."""
    connection.execute(_TAKE_BACK, {"import_id": import_id, "change_id": change_id})


def _find(known: pd.DataFrame, typed: str) -> pd.Series:
    return known[known.spelling == names.find(typed, known.spelling)].iloc[0]
