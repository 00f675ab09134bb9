"""The one rule for which drawing a row is. It is applied when the row comes, and the answer is stored.

A row is, in this order:

1. the drawing that the same row has made before, wherever a person has since moved that;
2. the drawing that is now at the row's observer, day and time;
3. where the row or the drawing has no time, the one drawing of that observer and day that it can only be;
4. a new drawing.

In a new version of a file, `succession` comes before all these.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from etl.archive import vicinity
from etl.archive.draft import Draft, Drawing
from etl.archive.registry import Names
from etl.archive.values import Statement, Values, contradicted
from etl.content import Identity
from etl.findings import Finding, Kind, quarantined
from etl.wording.archive.loading import Rivals
from etl.wording.terms import counted
from store.sayings import Saying

Found = dict[Statement, Drawing | None]
"""Each row's drawing, which may be a new one; or None where the row could be any of several drawings."""


def identify(draft: Draft, rows: Sequence[Statement]) -> Found:
    """Find each row's drawing, without adding the row to it. All rows must share one `identity`, as a file's do."""
    if not rows:
        return {}
    names, identity = draft.names, rows[0].identity
    by_day: dict[int, dict[int, list[Statement]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        by_day[row.values["day"]][_owner(row.values, identity, names)].append(row)
    _load(draft, [row.values for row in rows], identity)

    found: Found = dict.fromkeys(rows)
    for day, by_owner in by_day.items():
        days: dict[int, _Day] = {owner: _Day(identity, names) for owner in by_owner}
        for drawing in draft.ever_on(day):
            for said in (None, *remembered(drawing)):
                values = said.values if said else drawing.values
                if values["day"] == day and (owner := _owner(values, identity, names)) in days:
                    days[owner].note(drawing, said)
        for owner, of_the_owner in by_owner.items():
            found |= days[owner].identify(of_the_owner)
    return found


def add_rows(draft: Draft, found: Found) -> dict[Statement, Finding]:
    """Add each row to its drawing. Returns the rows that cannot be added, each with a finding for the quarantine."""
    refused = {}
    for row, drawing in found.items():
        if drawing is None:
            refused[row] = refusal(draft, row, Kind.AMBIGUOUS_DRAWING, Rivals.AMBIGUOUS())
        elif rival := _rival(row, drawing):
            message = Rivals.LINE_STANDS(line=rival.line.number) if rival.line else Rivals.ROW_STANDS()
            refused[row] = refusal(draft, row, Kind.CONFLICTING_ROWS, message)
        else:
            before = drawing.values
            if (outcome := draft.add(drawing, row)) and row in outcome.misfits:
                drawing.retract(row)
                draft.move(drawing, before)
                refused[row] = refusal(draft, row, Kind.CONFLICTING_ROWS, _misfit(row, drawing))
    return refused


def refusal(draft: Draft, row: Statement, kind: Kind, message: Saying) -> Finding:
    """The finding that puts a row into quarantine."""
    place = {"sheet": row.line.sheet, "line": row.line.number} if row.line else {"line": 0}
    return quarantined(draft.names.with_names(row.values) | place, kind, message)


def in_the_way(draft: Draft, values: Values) -> list[Drawing]:
    """The drawings, in use or withdrawn, that could not be told from one with this observer, day and time."""
    _load(draft, [values], Identity.OBSERVER_AND_TIME)
    return [each for each in draft.ever_on(values["day"]) if could_be(values, each.values, draft.names)]


def rival_in_use(draft: Draft, drawing: Drawing, wanted: Values) -> Drawing | None:
    """Another drawing that keeps this one from having the `wanted` observer, day and time."""
    return next((other for other in in_the_way(draft, wanted) if other is not drawing and not other.is_withdrawn), None)


def could_be(one: Values, other: Values, names: Names, identity: Identity = Identity.OBSERVER_AND_TIME) -> bool:
    """Whether two sets of values have the same observer, day and time, where an unknown time matches any."""
    (*day, minute), (*other_day, other_minute) = (place(values, identity, names) for values in (one, other))
    return day == other_day and (minute == other_minute or None in (minute, other_minute))


def place(values: Values, identity: Identity, names: Names) -> tuple[int, int, int | None]:
    """A drawing's owner, day and minute. For a station that draws once a day, the minute is None."""
    minute = None if identity.is_daily else values.get("minute")
    return _owner(values, identity, names), values["day"], minute


def has_the_same_place(row: Statement, earlier: Statement, names: Names) -> bool:
    return place(row.values, row.identity, names) == place(earlier.values, row.identity, names)


def is_the_same_row(row: Statement, earlier: Statement, names: Names) -> bool:
    """Whether a row repeats an earlier one: the same place, and no cell that the two give differently."""
    same_place = has_the_same_place(row, earlier, names)
    if row.identity is earlier.identity is Identity.SHARED_REPORT:
        # The later row includes the earlier row's lines of groups, which must not count in two drawings.
        return same_place
    return same_place and set(contradicted(row.values, earlier.values)) <= {"observer_id"}


def remembered(drawing: Drawing) -> Iterator[Statement]:
    """The rows by which a drawing can be found: those that hold it, and struck ones that stood when it was edited."""
    edits = [each.change_id for each in drawing.statements if each.import_id is None and each.stands]
    rows = (each for each in drawing.statements if each.import_id is not None)
    return (row for row in rows if row.stands or any(map(row.stood_at, edits)))


class _Day:
    """The drawings and remembered rows that the archive has for one owner and day."""

    def __init__(self, identity: Identity, names: Names) -> None:
        self._identity, self._names = identity, names
        self._here: dict[int | None, list[Drawing]] = defaultdict(list)
        """The drawings that are there now, by minute."""
        self._said: dict[int | None, list[tuple[Drawing, Statement]]] = defaultdict(list)
        """The rows that have put a drawing there, by minute."""

    def note(self, drawing: Drawing, said: Statement | None) -> None:
        """Record that the drawing is on this day now or, with `said`, that this row once put it here."""
        if said:
            self._said[self._minute(said.values)].append((drawing, said))
        else:
            self._here[self._minute(drawing.values)].append(drawing)

    def identify(self, rows: list[Statement]) -> Found:
        found: Found = {row: drawing for row in rows if (drawing := self._exactly(row))}
        # A drawing that a person has moved away is found by its own row only, and not by that row's neighbours.
        still_here = {
            row: drawing
            for row, drawing in found.items()
            if drawing and could_be(row.values, drawing.values, self._names, self._identity)
        }
        at_the_minute: dict[int | None, Drawing | None] = {
            self._minute(row.values): drawing for row, drawing in still_here.items()
        }
        taken = set(found.values())
        is_alone = len({self._minute(row.values) for row in rows}) == 1
        # Rows with a time go first, so that a row without one can join their drawings. Both kinds of row are left
        # on one day only where the file spells the observer in two ways.
        for row in sorted((row for row in rows if row not in found), key=lambda row: "minute" not in row.values):
            minute = self._minute(row.values)
            if minute not in at_the_minute:
                at_the_minute[minute] = self._without_the_time(row, taken, is_alone)
                taken.add(at_the_minute[minute])
            found[row] = at_the_minute[minute]
        return found

    def _exactly(self, row: Statement) -> Drawing | None:
        """The drawing that is at the row's very time, or that the same row has made before."""
        minute, spelling = self._minute(row.values), row.values["observer_id"]
        here, said = self._here.get(minute, []), self._said.get(minute, [])
        repeated = [drawing for drawing, earlier in said if is_the_same_row(row, earlier, self._names)]

        def preference(drawing: Drawing) -> tuple[bool, ...]:
            """Merging two spellings leaves each its own drawings, so there can be several at one place."""
            spellings = [drawing.values, *(earlier.values for other, earlier in said if other is drawing)]
            spelt_alike = any(values["observer_id"] == spelling for values in spellings)
            return spelt_alike, drawing in repeated, drawing in here, not drawing.is_withdrawn

        return max(sorted({*here, *repeated}, key=_age), key=preference, default=None)

    def _without_the_time(self, row: Statement, taken: set[Drawing | None], is_alone: bool) -> Drawing | None:
        """Match a row where either the row or the drawing has no time.

        A drawing is the row's if their counts agree, or if the day has no other row and no other drawing. Otherwise the
        row makes a new drawing; but a row without a time beside several drawings is ambiguous, and gets None.
        """
        if self._identity is not Identity.OBSERVER_AND_TIME:
            return Drawing(row.values)
        has_a_time = "minute" in row.values
        there = self._here.get(None, []) if has_a_time else [each for at in self._here.values() for each in at]
        candidates = sorted((each for each in there if each not in taken), key=_age)
        if not has_a_time and not candidates:
            of_the_day = (each for each in taken if each and could_be(row.values, each.values, self._names))
            candidates, is_alone = sorted(of_the_day, key=_age), True
        for drawing in candidates:
            if any(_same_counts(row.values, said) for said in (drawing.values, *(s.values for s in drawing.holders))):
                return drawing
        if is_alone and len(candidates) == 1:
            return candidates[0]
        return None if candidates and not has_a_time else Drawing(row.values)

    def _minute(self, values: Values) -> int | None:
        return None if self._identity.is_daily else values.get("minute")


def _owner(values: Values, identity: Identity, names: Names) -> int:
    """The id of the station, where a station makes one drawing a day; otherwise that of the person."""
    if identity.is_daily:
        return int(values.get("station_id", 0))
    return names.person(values["observer_id"])


def _load(draft: Draft, places: Iterable[Values], identity: Identity) -> None:
    """Bring into the draft the drawings that these owners have, or were said to have, on these days."""
    wanted = {(_owner(values, identity, draft.names), values["day"]) for values in places}
    near = vicinity.around(draft.connection, np.array([day for _, day in wanted])).places
    owners = np.nan_to_num(near.station_id if identity.is_daily else near.person_id)
    found = zip(near.drawing_id.tolist(), owners.tolist(), near.day.tolist(), strict=True)
    draft.load(int(drawing_id) for drawing_id, owner, day in found if (owner, day) in wanted)


def _age(drawing: Drawing) -> tuple[bool, int, int]:
    """A sort key that puts the oldest drawing first, so that a tie is always decided alike."""
    return drawing.drawing_id is None, drawing.drawing_id or 0, drawing.values.get("minute", -1)


def _same_counts(one: Values, other: Values) -> bool:
    return {"groups", "spots"}.isdisjoint(contradicted(one, other))


def _rival(row: Statement, drawing: Drawing) -> Statement | None:
    """An earlier row of the same file that holds this drawing too, and contradicts `row`."""
    siblings = (each for each in drawing.holders if each.change_id == row.change_id)
    who_and_when = {"observer_id", "day", "minute"}
    return next((each for each in siblings if not who_and_when.issuperset(contradicted(row.values, each.values))), None)


def _misfit(row: Statement, drawing: Drawing) -> Saying:
    """Why a row is refused whose counts would be impossible beside the drawing's, such as 5 groups with 3 spots."""

    def counts_in_words(values: Values) -> list[Saying]:
        return [counted(name, values[name]) for name in ("groups", "spots") if name in values]

    phrase = Rivals.MISFIT if "spots" in row.values else Rivals.LACKS_SPOTS
    return phrase(drawing=drawing.drawing_id, ours=counts_in_words(row.values), theirs=counts_in_words(drawing.values))
