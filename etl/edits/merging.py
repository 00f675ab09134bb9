"""Say that two spellings are one observer, or are not. Drawings keep the spelling that they came with."""

from collections.abc import Mapping

import pandas as pd
from sqlalchemy import Connection, insert, text

from etl.findings import WARNING, Finding
from etl.loading import ledger
from etl.loading.plan import Plan
from etl.notation import parsing
from etl.readers.content import WrittenNames
from store import names
from store.errors import SunspotError
from store.tables import archive

_EVER_ALIASED = text("SELECT observer_id FROM core.observer_aliases JOIN core.standing_changes USING (change_id)")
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
    _point(connection, ledger.open_change(connection, "merge", reason), {merged.person_id: kept.person_id})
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


def plan(connection: Connection, written: WrittenNames) -> Plan:
    """Make each code an alias of its name, unless somebody has already decided whom it stands for."""
    rows = written.rows.assign(name=parsing.parse(written.rows.name, parsing.name, "str").values)
    good = rows.code.str.fullmatch(r"\d{1,9}") & rows.name.notna() & (rows.fault == "") & ~rows.code.duplicated()
    message = "The row was skipped: it needs a number of its own and a name."
    findings = [Finding(WARNING, "bad row of names", message, int(line)) for line in rows.line[~good]]
    rows = rows[good]
    namesakes = rows.name.map(names.key).duplicated(keep=False)  # Only a person merges.
    people = rows.name.mask(namesakes, rows.name + " (" + rows.code + ")")
    codes = ledger.register(connection, archive.observers, rows.code.map(lambda c: names.coded(c, written.network)))
    undecided = ~codes.isin(connection.scalars(_EVER_ALIASED).all())
    person_ids = ledger.register(connection, archive.observers, people[undecided])
    targets = dict(zip(codes[undecided], person_ids.map(ledger.spellings(connection).person_id), strict=True))

    def apply(change_id: int) -> None:
        _point(connection, change_id, targets)

    return Plan(len(targets), len(rows) - len(targets), 0, findings, apply if targets else None, int((~good).sum()))


def take_back(connection: Connection, import_id: int, change_id: int) -> None:
    """Undo the aliases that an import made."""
    connection.execute(_TAKE_BACK, {"import_id": import_id, "change_id": change_id})


def _find(known: pd.DataFrame, typed: str) -> pd.Series:
    return known[known.spelling == names.find(typed, known.spelling)].iloc[0]


def _point(connection: Connection, change_id: int, targets: Mapping[float, float]) -> None:
    """Every spelling of each key's observer comes to stand for its value, so aliases never chain."""
    moved = ledger.spellings(connection).person_id.map(targets).dropna()
    rows = [{"observer_id": int(k), "person_id": int(v), "change_id": change_id} for k, v in moved.items()]
    connection.execute(insert(archive.observer_aliases), rows)
