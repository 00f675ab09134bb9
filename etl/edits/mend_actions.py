"""What a person can do about an item of the list Mend, and doing it."""

from dataclasses import replace
from enum import StrEnum, auto

from sqlalchemy import Connection

from etl.edits import corrections, mending
from etl.edits.attention import Item, Need
from etl.wording.archive.months import Waiting
from store.errors import SunspotError


class Action(StrEnum):
    MEND = auto()
    CONFIRM = auto()
    DISMISS = auto()
    WITHDRAW = auto()


def possible_for(item: Item) -> list[Action]:
    """A month in doubt has none of these actions: `etl.edits.months` moves or confirms it as a whole."""
    if item.need is Need.MONTH:
        return []
    if item.need is Need.ROW:
        return [Action.MEND, Action.DISMISS]
    if item.need is Need.WARNING:
        return [Action.MEND, Action.DISMISS] if item.drawing else [Action.DISMISS]
    return [Action.MEND, Action.CONFIRM, Action.WITHDRAW]


def apply(
    connection: Connection, item: Item, action: Action, changes: dict[str, str], reason: str, revision: int | None
) -> corrections.Corrected:
    """Carry out an action on an item. `revision` is the revision of its drawing that the person saw."""
    outcome = corrections.Corrected([], [])
    if item.need is Need.ROW and action in (Action.MEND, Action.DISMISS):
        mended = changes if action is Action.MEND else None
        return replace(outcome, slips=mending.mend(connection, item.number, mended, reason))
    if action not in possible_for(item):
        raise SunspotError(Waiting.NOT_POSSIBLE())
    if item.drawing and action is not Action.DISMISS:
        drawing_id = item.drawing.drawing_id
        corrections.require_revision(connection, drawing_id, revision)
        if action is Action.MEND:
            outcome = corrections.correct(connection, drawing_id, changes, reason)
        elif action is Action.CONFIRM:
            corrections.confirm(connection, drawing_id, reason)
        else:
            corrections.withdraw(connection, drawing_id, reason)
    if item.need is Need.WARNING:
        mending.dismiss_warning(connection, item.number, reason)
    return outcome
