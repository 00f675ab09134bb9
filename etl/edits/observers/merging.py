"""Say that two spellings are one observer or are not, or rename one. Drawings keep the spelling that they came with."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd
from sqlalchemy import Connection, insert, select, text

from etl.archive import ledger, registry
from etl.archive.draft import Draft
from etl.edits import typed_values
from etl.edits.rereading import stored_files
from etl.edits.rereading.drawings import Restating
from etl.findings import Kind
from etl.loading.copies.likeness import Entry
from etl.loading.doubts import revisions
from etl.wording.archive.edits import ObserverEdits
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
# The spellings that stood for spelling :id when it was last merged, and so went along with it.
_MERGED_WITH = text("""
    SELECT along.observer_id
    FROM (SELECT change_id FROM core.observer_aliases a, core.observers_at(a.change_id - 1) was
          WHERE a.observer_id = :id AND was.observer_id = :id AND was.person_id = :id AND a.person_id <> :id
          ORDER BY change_id DESC LIMIT 1) last
    JOIN core.changes c USING (change_id), core.observers_at(c.change_id - 1) along
    WHERE c.kind = 'merge' AND along.person_id = :id
""")
_SAID_UNDER = text("SELECT DISTINCT drawing_id FROM core.statements WHERE observer_id = ANY (:spellings)")
_WAITING_FOR_A_RIVAL = text("""
    SELECT coalesce(origin_id, change_id) AS import_id, change_id, sheet, line, fields, fingerprint
    FROM core.findings_at(core.latest()) WHERE kind = ANY (:kinds)
      AND fingerprint IN (SELECT fingerprint FROM core.quarantine_at(core.latest()))
""")


def merge(connection: Connection, spelling: str, into: str, reason: str | None) -> tuple[str, str]:
    """From now on, `spelling` and all its aliases stand for `into`. Returns the two names as stored."""
    ledger.begin(connection)
    known = registry.spellings(connection)
    merged, kept = find(known, spelling), find(known, into)
    if merged.person_id == kept.person_id:
        raise SunspotError(ObserverEdits.ONE_ALREADY(merged=merged.spelling, kept=kept.spelling))
    registry.redirect(connection, ledger.open_change(connection, "merge", reason), {merged.person_id: kept.person_id})
    return merged.observer, kept.observer


def part(connection: Connection, spelling: str, reason: str | None) -> tuple[str, str]:
    """Make a merged spelling an observer of its own again, with the rows that came under it.

    Returns the spelling, and the observer whom it stood for.
    """
    ledger.begin(connection)
    known = registry.spellings(connection)
    alias = find(known, spelling)
    if names.key(alias.spelling) == names.key(alias.observer):
        raise SunspotError(ObserverEdits.NOT_MERGED(name=alias.spelling))
    together = known.index[known.person_id == alias.person_id]
    along = together.intersection(connection.scalars(_MERGED_WITH, {"id": int(str(alias.name))}).all())
    leaving = along.union(_alike(known, alias.spelling).index).drop(alias.person_id, errors="ignore")
    change_id = ledger.open_change(connection, "part", reason)
    _point(connection, change_id, leaving, alias.name)
    _part_their_drawings(connection, change_id, {names.key(known.spelling[each]): int(each) for each in together})
    return alias.spelling, alias.observer


def _part_their_drawings(connection: Connection, change_id: int, spellings: dict[str, int]) -> None:
    """Sort out the rows of spellings that have parted.

    While they were one observer, a row of one may have revised the other's drawing, or been quarantined as its rival.
    """
    draft = Draft(connection)
    restating, have_parted = Restating(draft, change_id), draft.names.have_parted
    draft.load(connection.scalars(_SAID_UNDER, {"spellings": list(spellings.values())}))
    restating.rehome(lambda row: have_parted(row.spellings))

    waiting = defaultdict(list)
    for held in connection.execute(_WAITING_FOR_A_RIVAL, {"kinds": [kind.value for kind in Kind if kind.has_a_rival]}):
        observer_id = spellings.get(names.key(held.fields.get("observer", "")))
        if observer_id and have_parted(draft.names.spellings_at(observer_id, held.change_id)):
            waiting[held.import_id].append(
                Entry((held.sheet or "", held.line), held.fields, fingerprint=held.fingerprint)
            )
    restating.admit(stored_files.read(connection, list(waiting)), waiting)
    restating.settle()
    revisions.review(connection, change_id)


def rename(connection: Connection, old: str, new: str, reason: str | None) -> tuple[str, str]:
    """Give an observer another name. The old one becomes an alias. Returns the two names as stored."""
    ledger.begin(connection)
    known = registry.spellings(connection)
    person, name = find(known, old), typed_values.checked_name(new)
    if name == person.observer:
        raise SunspotError(ObserverEdits.SAME_NAME(name=name))
    alike = _alike(known, name)
    if (alike.person_id != person.person_id).any():
        raise SunspotError(ObserverEdits.NAME_TAKEN(name=name, other=alike.observer.iloc[0]))
    observers = archive.observers.c
    name_id = connection.scalar(select(observers.observer_id).where(observers.name == name))
    if name_id is None:
        # If only the letter case or the spacing is new, files go on finding the observer by the key of the earlier name.
        added = insert(archive.observers).values(name=name, key=None if len(alike) else names.key(name))
        name_id = connection.execute(added.returning(observers.observer_id)).scalar_one()
    spellings = {name_id, *known.index[known.person_id == person.person_id]}
    _point(connection, ledger.open_change(connection, "rename", reason), spellings, name_id)
    return person.observer, name


def enter(connection: Connection, typed: str) -> int:
    """Make an observer known before their first drawing. Returns the number of the observer whom the name stands for."""
    ledger.begin(connection)
    return int(registry.register(connection, archive.observers, [typed_values.checked_name(typed)]).stands_for[0])


def take_back(connection: Connection, import_id: int, change_id: int) -> None:
    """Undo the aliases that an import made."""
    connection.execute(_TAKE_BACK, {"import_id": import_id, "change_id": change_id})


def find(known: pd.DataFrame, typed: str) -> pd.Series:
    """The row of `registry.spellings` that a typed name means. Its index, `.name`, is the spelling's number."""
    spelling = typed if (known.spelling == typed).any() else names.find(typed, known.spelling)
    return known[known.spelling == spelling].iloc[0]


def spelling_id(connection: Connection, typed: str) -> int:
    """The number of the known spelling that a person means by this name."""
    return int(str(find(registry.spellings(connection), typed).name))


def _alike(known: pd.DataFrame, name: str) -> pd.DataFrame:
    """The spellings that no file can tell from this one."""
    return known[known.spelling.map(names.key) == names.key(name)]


def _point(connection: Connection, change_id: int, spellings: Iterable[int], person_id: int) -> None:
    """Let these spellings stand for this observer from this change on."""
    rows = [{"observer_id": int(each), "person_id": int(person_id), "change_id": change_id} for each in spellings]
    connection.execute(insert(archive.observer_aliases), rows)
