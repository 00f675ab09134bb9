"""Turns each form about an observer, such as merge or rename, into a change that can be previewed or made."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from flask import request
from sqlalchemy import Connection

from etl.archive import registry
from etl.edits import undo
from etl.edits.observers import knowledge, merging, roster
from etl.edits.observers.effects import Change
from etl.edits.observers.roster import Observer
from store import typed_days
from store.errors import SunspotError
from store.sayings import Saying
from sunspotdb.site.desk import editing
from sunspotdb.site.keeper.observer_wording import ObserverActs, ObserverRefusals, period

_LONGEST = 1000


class Asked(NamedTuple):
    observer_ids: list[int]
    change: Change


def _merge(connection: Connection, observer: Observer, reason: str) -> Asked:
    into = merging.find(registry.spellings(connection), _typed("into"))

    def change(connection: Connection) -> Saying:
        merged, kept = merging.merge(connection, observer.name, into.observer, reason or None)
        return ObserverActs.MERGED(merged=merged, kept=kept)

    return Asked([observer.person_id, int(into.person_id)], change)


def _part(_connection: Connection, observer: Observer, reason: str) -> Asked:
    spelling = _typed("spelling")
    if spelling not in observer.spellings:
        raise SunspotError(ObserverRefusals.ANOTHERS_SPELLING(spelling=spelling, name=observer.name))

    def change(connection: Connection) -> Saying:
        parted, person = merging.part(connection, spelling, reason or None)
        return ObserverActs.PARTED(parted=parted, name=person)

    return Asked([observer.person_id], change)


def _rename(_connection: Connection, observer: Observer, reason: str) -> Asked:
    def change(connection: Connection) -> Saying:
        former, name = merging.rename(connection, observer.name, _typed("name"), reason or None)
        return ObserverActs.RENAMED(former=former, name=name)

    return Asked([observer.person_id], change)


def _leave_out(_connection: Connection, observer: Observer, reason: str) -> Asked:
    first, last = (_day(name) if _typed(name) else None for name in ("from", "to"))

    def change(connection: Connection) -> Saying:
        noted = _new(knowledge.leave_out(connection, observer.name, first, last, reason))
        return ObserverActs.LEFT_OUT(name=noted.observer, period=period(first, last), n=noted.drawings)

    return Asked([observer.person_id], change)


def _recalibrate(_connection: Connection, observer: Observer, reason: str) -> Asked:
    day = _day("from")

    def change(connection: Connection) -> Saying:
        noted = _new(knowledge.recalibrate(connection, observer.name, day, reason))
        return ObserverActs.RECALIBRATED(name=noted.observer, day=day, n=noted.drawings)

    return Asked([observer.person_id], change)


def _take_back(connection: Connection, observer: Observer, reason: str) -> Asked:
    number = editing.number_asked("change")
    fact = next((each for each in roster.facts(connection, observer) if each.change_id == number), None)
    if fact is None:
        raise SunspotError(ObserverRefusals.NO_SUCH_FACT(name=observer.name))

    def change(connection: Connection) -> Saying:
        undo.undo(connection, fact.change_id, reason or None)
        if fact.kind == knowledge.RECALIBRATION:
            return ObserverActs.RECALIBRATION_UNDONE(name=observer.name, day=fact.first_day, n=fact.drawings)
        days = period(fact.first_day, fact.last_day)
        return ObserverActs.LEAVE_OUT_UNDONE(name=observer.name, period=days, n=fact.drawings)

    return Asked([observer.person_id], change)


KINDS: dict[str, Callable[[Connection, Observer, str], Asked]] = {
    "merge": _merge,
    "part": _part,
    "rename": _rename,
    "leave-out": _leave_out,
    "recalibrate": _recalibrate,
    "take-back": _take_back,
}


def _new(noted: knowledge.Noted) -> knowledge.Noted:
    if not noted.is_new:
        raise SunspotError(ObserverRefusals.SAID_ALREADY(name=noted.observer))
    return noted


def _typed(name: str) -> str:
    typed = request.values.get(name, "").strip()
    if len(typed) > _LONGEST:
        raise SunspotError(ObserverRefusals.TOO_LONG(n=_LONGEST))
    return typed


def _day(name: str) -> date:
    try:
        return typed_days.read(_typed(name))
    except ValueError:
        raise SunspotError(ObserverRefusals.NO_DAY(written=_typed(name))) from None
