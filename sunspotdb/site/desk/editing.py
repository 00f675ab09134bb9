"""What the forms that change one row or drawing have in common."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from flask import abort, request

from etl.edits.months import clock
from etl.findings import HALVES
from store.errors import Interrupted, SunspotError, Unreachable
from sunspotdb.site.desk.wording import DeskRefusals

LARGEST_ID = 2**31 - 1
ID = f"int(max={LARGEST_ID})"
PAGE_AND_FORM = "GET", "POST"
"""Both methods share one route. With a route for each, Werkzeug answers too large a number with 405, not 404."""
_FIELDS = "observer", "day", "time", "quality", "groups", "spots", *HALVES, "station", "instrument"
_CHARACTERS = 1000


@dataclass
class Attempt:
    """What a person typed into a form, and the refusal if it could not be saved."""

    refusal: str | None = None
    changes: dict[str, str] = field(default_factory=dict)
    reason: str = ""

    def changes_as_meant(self) -> dict[str, str]:
        """A time is read as in the month's grid, where 9,25 is 09:25. In a file it could be decimal hours."""
        return {name: clock.with_a_colon(typed) if name == "time" else typed for name, typed in self.changes.items()}


@contextmanager
def attempt() -> Iterator[Attempt]:
    """Read the form's changes and reason. A `SunspotError` ends the block quietly, and becomes the `refusal`."""
    tried = Attempt(changes=_changes(), reason=request.form.get("reason", "").strip())
    try:
        yield tried
    except (Unreachable, Interrupted):
        raise
    except SunspotError as error:
        tried.refusal = error.said


def check(tried: Attempt, *, needs_a_reason: bool = True, takes_changes: bool = True) -> None:
    """Refuse a text that is too long, a missing reason, or changes that the pressed button would not save."""
    for typed in (tried.reason, *tried.changes.values()):
        if len(typed) > _CHARACTERS:
            raise SunspotError(DeskRefusals.BOX_TOO_FULL(n=_CHARACTERS))
    if needs_a_reason and not tried.reason:
        raise SunspotError(DeskRefusals.NEEDS_A_REASON())
    if tried.changes and not takes_changes:
        raise SunspotError(DeskRefusals.UNSAVED_CHANGE())


def _changes() -> dict[str, str]:
    """The fields that differ from what the form showed. Saving the others could take back somebody else's change."""
    typed = {name: request.form[name].strip() for name in _FIELDS if name in request.form}
    shown = {name: request.form[f"was_{name}"].strip() for name in typed if f"was_{name}" in request.form}
    return {name: value for name, value in typed.items() if value != shown.get(name)}


def number_asked(name: str) -> int | None:
    """A positive number from the address or the form, or None if it is absent. Any other text gives 404."""
    written = request.values.get(name)
    if not written:
        return None
    if not re.fullmatch(r"[0-9]{1,10}", written) or not 0 < int(written) <= LARGEST_ID:
        abort(404, DeskRefusals.NO_SUCH_PAGE())
    return int(written)
