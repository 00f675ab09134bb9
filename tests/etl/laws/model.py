"""The specification of the archive, without a database. test_laws.py holds the real archive against it.

Files and people make *statements*. `Ledger.identify` says which drawing a row is about, once, when the row comes.
`add_up` says what a drawing is: the sum of the statements that still stand. In operations.py, each operation adds or
strikes statements. rows.py has the small words that are used here.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from tests.etl.laws.rows import (
    COUNTS,
    DETAILS,
    PLACE,
    agree,
    counted,
    fits,
    given,
    is_impossible,
    is_report,
    is_successor,
    pick,
)
from tests.etl.laws.sheets import marked

UNITS = [*zip(PLACE), ("quality",), COUNTS, *zip(DETAILS)]
"""Cells that a file says together: 3 groups with 6 spots is news, even if each of the numbers was said before."""
AMBIGUOUS = "one of several drawings"


@dataclass(eq=False)
class Import:
    rows: list
    when: int
    persons: dict  # Whom each spelling stood for at the time.
    versions: tuple = ()  # The earlier imports of which it is a mended copy.
    quarantined: list = field(default_factory=list)
    with_a_rival: list = field(default_factory=list)  # Those quarantined rows that the archive's drawings kept out.
    released: list = field(default_factory=list)  # The names of quarantined rows whose sound form it brought.
    undone: bool = False
    replaced_by: "Import | None" = None

    @property
    def is_replaced(self):
        return self.replaced_by is not None and not self.replaced_by.undone

    @property
    def stands(self):
        return not self.undone and not self.is_replaced


@dataclass(eq=False)
class Statement:
    drawing: int
    cells: dict
    when: int
    persons: dict
    files: list = field(default_factory=list)  # It stands while one of them does. A correction needs none.
    typed: tuple = ()  # The cells that a person gave.
    seen: list = field(default_factory=list)  # The rows that stood when the person gave them.
    left: dict = field(default_factory=dict)  # The drawing as the person left it.
    withdraws: bool = False
    measurement: object = None
    undone: bool = False  # Then it has left the ledger.

    @property
    def holds(self):
        """A drawing exists only while a row of a standing file holds it."""
        return any(file.stands for file in self.files)


@dataclass
class Drawing:
    cells: dict = field(default_factory=dict)
    by_hand: set = field(default_factory=set)  # The cells whose present value is a person's.
    withdrawn: bool = False
    misfits: list = field(default_factory=list)  # The rows that would have made its counts impossible.


# What a drawing's values are.


def add_up(statements):
    """One drawing's statements, in their order, struck ones too. `filled` has the units that some row has given."""
    drawing, said, filled, left = Drawing(), [], set(), {}
    for statement in those_that_count(statements):
        if statement.files:
            take_the_news(drawing, statement, said, filled)
            said.append(statement.cells)
        else:
            drawing.withdrawn = statement.withdraws  # No file ends a withdrawal, but any correction does.
        # A person's cell always counts. What it superseded stays superseded, even if the file that said it is undone.
        drawing.cells |= given(statement.cells, statement.typed)
        drawing.by_hand |= set(statement.typed)
        touched = [name for unit in UNITS if set(unit) & set(statement.typed) for name in unit]
        said += [given(cells, touched) for cells in [*statement.seen, statement.left]]
        left = statement.left if "groups" in touched else left
        if is_impossible(drawing.cells) or (drawing.misfits and "groups" not in drawing.cells):
            drawing.cells |= {name: left.get(name) for name in COUNTS}  # An undo took away the count that fitted.
        if COUNTS in filled:
            drop_details_that_do_not_fit(drawing)
    if details := details_by_marks(statements, drawing.cells):
        drawing.cells = given(drawing.cells, drawing.cells.keys() - DETAILS.keys()) | details
        drawing.by_hand -= DETAILS.keys()
    return drawing


def details_by_marks(statements, cells):
    """The latest marks decide the details while they are as many as the groups, wherever the drawing is by now."""
    measurements = [each.measurement for each in statements if each.measurement]
    if not measurements or len(measurements[-1].marks) != cells.get("groups") or "day" not in cells:
        return {}
    details = marked(measurements[-1], cells)
    return given(details, DETAILS if details["spots"] == cells.get("spots") else ["group_halves", "single_groups"])


def those_that_count(statements):
    groups, standing = set(), [each.cells for each in statements if each.holds]
    for statement in statements:
        if statement.holds and is_report(statement.cells):  # The lines of a USAF report add up, from file to file.
            groups |= statement.cells["single_groups"]
            yield replace(statement, cells=given(statement.cells, [*PLACE, "quality"]) | counted(groups))
        elif statement.holds or not statement.files:
            yield statement
        elif any(file.is_replaced for file in statement.files):
            # What a mended copy repeats keeps its place in the order, and so does not overrule files that came between.
            kept = [unit for unit in UNITS if pick(statement.cells, unit) in [pick(row, unit) for row in standing]]
            cells = given(statement.cells, [name for unit in kept for name in unit])
            yield replace(statement, cells=cells, typed=tuple(given(cells, statement.typed)))


def take_the_news(drawing, statement, said, filled):
    """A file's value counts unless it was said before: an old file never brings back what was superseded."""

    def plain(cells):  # Spellings that are one person are one value.
        return {name: statement.persons[value] if name == "observer" else value for name, value in cells.items()}

    def is_news(*names):
        known = {name: value for name, value in plain(given(row, names)).items() if value is not None}
        # USAF's groups have areas and classes, and so are never the same set as a table's.
        alike = [
            each
            for each in said
            if "single_groups" not in known.keys() & each.keys() or is_report(each) == is_report(row)
        ]
        return not drawing.withdrawn and not any(known.items() <= plain(earlier).items() for earlier in alike)

    row, counts_before = statement.cells, pick(drawing.cells, COUNTS)
    for unit in UNITS:
        if unit[0] not in row or (unit[0] in DETAILS and not fits(unit[0], row[unit[0]], drawing.cells)):
            continue
        if unit[0] in DETAILS and row.get("groups") != drawing.cells.get("groups"):
            continue
        # New counts bring their own details, and a set of groups never seen before is news in all that it says.
        comes_with_new_counts = unit[0] in DETAILS and pick(drawing.cells, COUNTS) != counts_before
        counts = unit not in filled or is_news(*unit) or is_news("single_groups")
        counts = counts or (comes_with_new_counts and not drawing.withdrawn)
        # A person's cell yields only to news of its own. After 2/6 and a correction to 9 spots, a file's 3/6 gives 3/9.
        taken = {name: row[name] for name in given(row, unit) if (is_news(name) if name in drawing.by_hand else counts)}
        filled.add(unit)
        if is_impossible(drawing.cells | taken):
            drawing.misfits.append(row)
        else:
            drawing.cells |= taken
            drawing.by_hand -= taken.keys()


def drop_details_that_do_not_fit(drawing):
    for detail in given(drawing.cells, DETAILS):
        if not fits(detail, drawing.cells[detail], drawing.cells):
            del drawing.cells[detail]
            drawing.by_hand.discard(detail)


# Which drawing a row is.


class Ledger:
    def __init__(self, spellings):
        self.persons = {spelling: spelling for spelling in spellings}
        self.statements = []
        self.clock = 0

    def tick(self):
        """A number that is later than all before: for a change, or for a new drawing."""
        self.clock += 1
        return self.clock

    def about(self, number):
        return sorted((each for each in self.statements if each.drawing == number), key=lambda each: each.when)

    def drawings(self):
        """By number, each drawing that a standing file holds, the withdrawn ones too."""
        statements = defaultdict(list)
        for statement in sorted(self.statements, key=lambda each: each.when):
            statements[statement.drawing].append(statement)
        return {n: add_up(statements[n]) for n in sorted(statements) if any(each.holds for each in statements[n])}

    def day(self, cells):
        return self.persons[cells["observer"]], cells["day"]

    def place(self, cells):
        return *self.day(cells), cells.get("time")

    def could_be_one(self, one, other):
        return self.day(one) == self.day(other) and agree(one, other, ["time"])

    def is_edited(self, number):
        return any(not statement.files for statement in self.about(number))

    def identify(self, rows, earlier=(), replacing=False):
        """For each row of a file its drawing, or AMBIGUOUS. `earlier` are the imports of which it is a mended copy."""
        drawings, found = self.drawings(), {}
        standing = [each for each in self.statements if each.holds]
        former = [each for each in reversed(standing) if each.files[0] in earlier and not each.typed]
        known = [(each.drawing, each.cells) for each in standing]
        known += [(each.drawing, row) for each in self.statements if not each.files for row in each.seen]

        def in_the_earlier_version(row):
            if not the_same_row_again_or_at_that_place(row) and on_that_day_where_a_time_is_missing(row) == [AMBIGUOUS]:
                return []  # Even in a mended copy, such a row waits for a person.
            there = [each for each in former if pick(each.cells, PLACE) == pick(row, PLACE)]
            if not there:  # Its row may have had another spelling of the same person.
                gone = [each for each in former if pick(each.cells, PLACE) not in [pick(new, PLACE) for new in rows]]
                there = [each for each in gone if self.place(each.cells) == self.place(row)]
            worked_on = [each for each in there if agree(row, each.cells) and self.is_edited(each.drawing)]
            return [each.drawing for each in worked_on + there]

        def the_same_row_again_or_at_that_place(row):
            """The same row finds its drawing wherever a person has moved that. To any other, the old place is free."""
            said = [(n, cells) for n, cells in known if n in drawings and self.place(cells) == self.place(row)]
            there = [(n, each.cells) for n, each in drawings.items() if self.place(each.cells) == self.place(row)]
            again = {n for n, cells in said if is_report(row) or agree(row, cells)}
            spelt_alike = {n for n, cells in said if cells["observer"] == row["observer"]}
            spelt_alike |= {n for n, each in drawings.items() if each.cells["observer"] == row["observer"]}
            ranks = spelt_alike, again, dict(there), [n for n, each in drawings.items() if not each.withdrawn]
            return sorted({*again, *dict(there)}, key=lambda n: ([n not in rank for rank in ranks], n))

        def on_that_day_where_a_time_is_missing(row):
            its_day = {at: self.place(rows[at]) for at in range(len(rows)) if self.day(rows[at]) == self.day(row)}
            taken = [found.get(at) for at in its_day]
            free = [n for n, each in drawings.items() if n not in taken and self.could_be_one(row, each.cells)]
            if "single_groups" in row or not free:
                return []
            counts = {n: [drawings[n].cells, *(each.cells for each in standing if each.drawing == n)] for n in free}
            if equal := [n for n in free if any(agree(row, cells, COUNTS) for cells in counts[n])]:
                return equal
            if len(set(its_day.values())) == len(free) == 1:
                return free
            return [] if "time" in row else [AMBIGUOUS]

        def a_new_one(row):
            return [self.tick()]

        exact = in_the_earlier_version, the_same_row_again_or_at_that_place
        for rule in (*exact, on_that_day_where_a_time_is_missing, a_new_one):
            for at, row in enumerate(rows):
                beside_it = [found[n] for n in found if self.place(rows[n]) == self.place(row) and rule not in exact]
                beside_it = [n for n in beside_it if n not in drawings or self.could_be_one(row, drawings[n].cells)]
                if at not in found and (numbers := beside_it or rule(row)):
                    found[at] = numbers[0]
        numbers = [found[at] for at in range(len(rows))]
        return self.follow_the_mended(rows, numbers, earlier) if replacing else numbers

    def follow_the_mended(self, rows, numbers, replaced):
        """A row that was mended in observer, day or time takes its drawing along, unless another file needs either place."""

        def is_free(number):
            return all(set(each.files) <= set(replaced) for each in self.about(number) if each.holds)

        for version in reversed(replaced):
            former = {each.drawing: each.cells for each in self.statements if each.when == version.when}
            for at, row in enumerate(rows):
                if numbers[at] not in (*former, AMBIGUOUS) and is_free(numbers[at]) and not self.is_edited(numbers[at]):
                    gone = [n for n in former if n not in numbers and is_free(n) and is_successor(row, former[n])]
                    numbers[at] = gone[0] if gone else numbers[at]
        return numbers
