"""What a change to observers does. It is found by making the change, so a preview cannot differ from the real one."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, text

from etl.archive import ledger
from etl.edits.observers import roster
from etl.edits.observers.roster import Observer
from etl.wording.archive.edits import ObserverEdits
from store.errors import SunspotError
from store.register import spellings
from store.sayings import Saying

Change = Callable[[Connection], Saying]
"""A function that makes the change, and says what it did."""
_SHARED_DAYS = text("""
    SELECT day, json_agg(json_build_object('observer', observer, 'groups', groups, 'spots', spots)
                         ORDER BY observer, minute, drawing_id) AS drawings
    FROM core.revisions_at(core.latest()) JOIN core.observers_at(core.latest()) USING (observer_id)
    WHERE observer_id = ANY (:spellings) GROUP BY day HAVING min(person_id) <> max(person_id) ORDER BY day
""")


@dataclass(frozen=True)
class Effect:
    said: Saying
    before: list[Observer]
    after: list[Observer]
    shared_days: Sequence[Row[Any]]
    """The days on which more than one of the observers had drawn before the change."""

    @property
    def token(self) -> str:
        """A text that is equal for equal effects. It leaves out a new name's number, which differs from trial to trial."""
        sizes = [(each.name, each.aliases, each.drawings) for each in (*self.before, *self.after)]
        return hashlib.sha256(repr((str(self.said), sizes, len(self.shared_days))).encode()).hexdigest()


def foresee(connection: Connection, observer_ids: Sequence[int], change: Change) -> Effect:
    """Make the change and roll it back, to return its effect on these observers. Nothing is stored."""
    with connection.begin_nested() as trial:
        effect = _made(connection, observer_ids, change)
        trial.rollback()
    return effect


def make_as_foreseen(connection: Connection, observer_ids: Sequence[int], change: Change, token: str) -> Effect:
    """Make the change, but only if its effect is still the one that had this `token`."""
    with connection.begin_nested():
        effect = _made(connection, observer_ids, change)
        if effect.token != token:
            raise SunspotError(ObserverEdits.EFFECT_CHANGED())
    return effect


def _made(connection: Connection, observer_ids: Sequence[int], change: Change) -> Effect:
    ledger.begin(connection)
    involved = _spellings(connection, observer_ids)
    before = roster.observers(connection, involved)
    shared_days = connection.execute(_SHARED_DAYS, {"spellings": involved}).all() if len(before) > 1 else []
    said = change(connection)
    return Effect(said, before, roster.observers(connection, _spellings(connection, involved)), shared_days)


def _spellings(connection: Connection, observer_ids: Sequence[int]) -> list[int]:
    return list({each for number in observer_ids for each in spellings.of_the_same_person(connection, number)})
