"""What the archive has to do, without a database. test_laws.py holds the real archive against it.

Files and people make *statements*. `Archive.identify` says which drawing a statement is about, once, when it is made.
`add_up` says what a drawing is: the sum of the statements that still stand. Every operation adds or strikes statements.

A row is a dict of cells, such as {"observer": "A", "day": "2018-01-01", "groups": 2, "spots": 6}. Blanks are left out.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace

PLACE = "observer", "day", "time"
COUNTS = "groups", "spots"
DETAILS = {"group_halves": ("groups", sum), "spot_halves": ("spots", sum), "single_groups": ("groups", len)}
"""What breaks a count down, and how it adds up to that count."""
UNITS = [*zip(PLACE), ("quality",), COUNTS, *zip(DETAILS)]
"""Cells that a file says together: 3 groups with 6 spots is news, even if each of the numbers was said before."""
AMBIGUOUS = "one of several drawings"


class RefusedError(Exception):
    """The real archive has to refuse too, and change nothing."""


@dataclass(eq=False)
class Import:
    rows: list
    when: int
    persons: dict  # Whom each spelling stood for at the time.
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


def pick(cells, names):
    return tuple(cells.get(name) for name in names)


def given(cells, names):
    return {name: cells[name] for name in names if name in cells}


def agree(one, other, names=("quality", *COUNTS, *DETAILS)):
    return all(None in pair or pair[0] == pair[1] for pair in zip(pick(one, names), pick(other, names), strict=True))


def is_impossible(cells):
    groups, spots = pick(cells, COUNTS)
    return None not in (groups, spots) and (spots < groups or (groups == 0 and spots > 0))


def fits(detail, value, cells):
    total, measure = DETAILS[detail]
    return measure(value) == cells.get(total) and (detail != "spot_halves" or "group_halves" in cells)


def name_of(row):
    """Faulty rows with one name wait in the quarantine as one, however many files have them."""
    return pick(row, PLACE + COUNTS)


def is_successor(row, former):
    """In a mended copy, a row takes the place of the one from which it differs in one thing."""
    return sum(pick(row, unit) != pick(former, unit) for unit in [*zip(PLACE), COUNTS]) == 1


def is_report(row):
    return row["observer"].endswith("(USAF)")


def counted(groups):
    """The cells that single groups give. Each is a latitude and a number of spots, which is None if not counted."""
    halves = [[spots for latitude, spots in groups if (latitude > 0) == is_north] for is_north in (True, False)]
    cells = {"single_groups": frozenset(groups), "groups": len(groups), "group_halves": tuple(map(len, halves))}
    if any(spots is None for _, spots in groups):
        return cells | {"spots": None}
    return cells | {"spots": sum(map(sum, halves)), "spot_halves": tuple(map(sum, halves))}


# What a drawing's values are.


def add_up(statements):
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
    return drawing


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
        return not drawing.withdrawn and not any(known.items() <= plain(earlier).items() for earlier in said)

    row, counts_before = statement.cells, pick(drawing.cells, COUNTS)
    for unit in UNITS:
        if unit[0] not in row or (unit[0] in DETAILS and not fits(unit[0], row[unit[0]], drawing.cells)):
            continue
        if unit == ("spot_halves",) and row.get("groups") != drawing.cells.get("groups"):
            continue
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


class Archive:
    def __init__(self, spellings):
        self.persons = {spelling: spelling for spelling in spellings}
        self.merged_with = {}  # For a merged spelling, those that stood for it and went along.
        self.statements, self.imports = [], []
        self.mended = []  # The name of each row that a person mended or dismissed, and the imports that have it.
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

    def quarantine(self):
        rows = {name_of(row): row for file in reversed(self.imports) if file.stands for row in file.quarantined}
        settled = [name for name, files in self.mended if any(file.stands for file in files)]
        settled += [name for file in self.imports if file.stands for name in file.released]
        return {name: row for name, row in rows.items() if name not in settled}

    def place(self, cells):
        return self.persons[cells["observer"]], cells["day"], cells.get("time")

    def could_be_one(self, one, other):
        return self.place(one)[:2] == self.place(other)[:2] and agree(one, other, ["time"])

    def is_edited(self, number):
        return any(not statement.files for statement in self.about(number))

    # Which drawing a row is.

    def identify(self, rows, earlier=(), replacing=False):
        """For each row of a file its drawing, or AMBIGUOUS. `earlier` are the imports of which it is a mended copy."""
        drawings, found = self.drawings(), {}
        standing = [each for each in self.statements if each.holds]
        former = [each for each in reversed(standing) if each.files[0] in earlier and not each.typed]
        known = [(each.drawing, each.cells) for each in standing]
        known += [(each.drawing, row) for each in self.statements if not each.files for row in each.seen]

        def in_the_earlier_version(row):
            return [each.drawing for each in former if pick(each.cells, PLACE) == pick(row, PLACE)]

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
            free = [n for n, each in drawings.items() if n not in found.values() and self.could_be_one(row, each.cells)]
            if "single_groups" in row or not free:
                return []
            counts = {n: [drawings[n].cells, *(each.cells for each in standing if each.drawing == n)] for n in free}
            if equal := [n for n in free if any(agree(row, cells, COUNTS) for cells in counts[n])]:
                return equal
            is_alone = len({self.place(other) for other in rows if self.place(other)[:2] == self.place(row)[:2]}) == 1
            return free if is_alone and len(free) == 1 else [] if "time" in row else [AMBIGUOUS]

        def a_new_one(row):
            return [self.tick()]

        exact = in_the_earlier_version, the_same_row_again_or_at_that_place
        for rule in (*exact, on_that_day_where_a_time_is_missing, a_new_one):
            for at, row in enumerate(rows):
                beside_it = [found[n] for n in found if self.place(rows[n]) == self.place(row) and rule not in exact]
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
                if numbers[at] not in former and is_free(numbers[at]) and not self.is_edited(numbers[at]):
                    gone = [n for n in former if n not in numbers and is_free(n) and is_successor(row, former[n])]
                    numbers[at] = gone[0] if gone else numbers[at]
        return numbers

    # What files do.

    def load(self, rows, earlier=(), replacing=False):
        file, distinct = Import(rows, self.tick(), self.persons), {}
        for row in rows:  # Two rows at one place count once if they agree. If not, the second one waits.
            if is_impossible(row) or not agree(distinct.setdefault(pick(row, PLACE), row), row):
                file.quarantined.append(row)
            else:
                distinct[pick(row, PLACE)] = row | distinct[pick(row, PLACE)]
        numbers = self.identify(list(distinct.values()), earlier, replacing)
        for old in earlier if replacing else ():
            old.replaced_by = file
        for row, number in zip(distinct.values(), numbers, strict=True):
            self.state(file, row, number)
        self.keep_the_edited(file, earlier if replacing else ())
        for name, files in self.mended:  # A mended row stays mended while any file has it.
            is_in_force = any(each.stands or each.replaced_by is file for each in files)
            if is_in_force and name in map(name_of, file.quarantined):
                files.append(file)
        for old in earlier:
            inherited = old.released if replacing else []
            fresh = [row for row in rows if row not in old.rows and row not in file.quarantined]
            mended = [held for held in old.quarantined if any(is_successor(row, held) for row in fresh)]
            mended += [held for held in old.quarantined if held in rows and held not in file.quarantined]
            file.released += {*inherited, *map(name_of, mended)} - set(map(name_of, file.quarantined))
        self.imports.append(file)
        return file

    def state(self, file, row, number):
        """Put a row on its drawing, or into the quarantine."""
        rivals = [each for each in self.about(number) if each.when == file.when and not agree(each.cells, row)]
        self.statements.append(Statement(number, row, file.when, file.persons, [file]))
        if number is AMBIGUOUS or rivals or any(each is row for each in add_up(self.about(number)).misfits):
            self.statements.pop()
            file.quarantined.append(row)
            file.with_a_rival.append(row)

    def keep_the_edited(self, file, replaced):
        """A slip in a replacing file does not take a person's work away: the drawing stays while the row waits."""
        for old in reversed([each for each in self.statements if set(each.files) & set(replaced)]):
            slips = [
                row for row in file.quarantined if is_successor(row, old.cells) or name_of(row) == name_of(old.cells)
            ]
            if slips and self.is_edited(old.drawing) and not any(each.holds for each in self.about(old.drawing)):
                self.statements.append(Statement(old.drawing, old.cells, file.when, file.persons, [file]))

    def undo(self, *files):
        """What an undone import replaced stands again."""
        if not all(file.stands for file in files):
            raise RefusedError
        before = self.drawings()
        for file in files:
            file.undone = True
        for number, drawing in self.drawings().items():
            if number not in before or not self.could_be_one(drawing.cells, before[number].cells):
                self.unite(number, since=min(file.when for file in files))

    def unite(self, returning, since):
        """A drawing that comes back to a place which a later one has taken becomes one with it."""
        drawings = self.drawings()
        there = [
            n for n in drawings if n != returning and self.could_be_one(drawings[n].cells, drawings[returning].cells)
        ]
        later = [n for n in there if min(each.when for each in self.about(n) if each.holds) > since]
        if len(later) == 1 and self.is_edited(returning) and self.is_edited(later[0]):
            if not (drawings[returning].withdrawn or drawings[later[0]].withdrawn):
                raise RefusedError
        elif len(later) == 1:
            going, staying = (later[0], returning) if self.is_edited(returning) else (returning, later[0])
            for statement in self.about(going):
                statement.drawing = staying if statement.holds else going

    # What people do.

    def say(self, number, cells, typed, **more):
        seen = [each.cells for each in those_that_count(self.about(number)) if each.holds]
        self.statements.append(statement := Statement(number, cells, self.tick(), self.persons, [], typed, seen))
        vars(statement).update(more)
        return statement

    def correct(self, number, cells):
        """A cell of None makes a value unknown. Halves give their total."""
        others = self.drawings()
        drawing = others.pop(number)
        cells = cells | {total: sum(cells[name]) for name, (total, _) in DETAILS.items() if name in cells}
        wanted = drawing.cells | cells
        if is_impossible(wanted) or (pick(wanted, cells) == pick(drawing.cells, cells) and not drawing.withdrawn):
            raise RefusedError
        if "group_halves" in cells and wanted.get("spot_halves"):
            hemispheres = zip(wanted["group_halves"], wanted["spot_halves"], strict=True)
            if any(is_impossible(dict(zip(COUNTS, half, strict=True))) for half in hemispheres):
                raise RefusedError
        arrives = drawing.withdrawn or pick(wanted, PLACE) != pick(drawing.cells, PLACE)
        if arrives and any(self.could_be_one(wanted, each.cells) for each in others.values() if not each.withdrawn):
            raise RefusedError
        self.say(number, cells, tuple(cells), left=wanted)

    def withdraw(self, number):
        if self.drawings()[number].withdrawn:
            raise RefusedError
        self.say(number, {}, (), withdraws=True)

    def type(self, row):
        """Type a row into a day that the month's grid shows as blank."""
        self.imports.append(file := Import([row], self.tick(), self.persons))
        self.say(self.tick(), row, tuple(row.keys() - {"observer", "day"}), files=[file], left=row)
        return file

    def mend(self, name, cells):
        """Let a quarantined row in with these cells, if its drawing then has all that it says. None dismisses it."""
        files = [file for file in self.imports if file.stands and name in map(name_of, file.quarantined)]
        if cells is not None:
            mended = Drawing(self.quarantine()[name] | cells)
            drop_details_that_do_not_fit(mended)
            row = mended.cells
            if is_impossible(row) or (number := self.identify([row])[0]) is AMBIGUOUS:
                raise RefusedError
            self.say(number, row, tuple(cells), files=files, left=row)
            drawing = self.drawings()[number]
            is_there = self.place(drawing.cells)[:2] == self.place(row)[:2]
            told = row.keys() - {"observer"}
            if (
                drawing.withdrawn
                or not is_there
                or row in drawing.misfits
                or pick(drawing.cells, told) != pick(row, told)
            ):
                raise RefusedError
        self.mended.append((name, files))

    def merge(self, spelling, into):
        """Merging never makes two drawings one."""
        merged, kept = self.persons[spelling], self.persons[into]
        if merged == kept:
            raise RefusedError
        self.merged_with[merged] = [name for name, person in self.persons.items() if person == merged]
        self.persons = self.persons | dict.fromkeys(self.merged_with[merged], kept)

    def part(self, spelling):
        """A row that joined a drawing, or was quarantined, only because two spellings were one finds its own drawing."""
        leaving = [name for name in self.merged_with[spelling] if self.persons[name] == self.persons[spelling]]
        self.persons = self.persons | dict.fromkeys(leaving, spelling)
        strays = []
        for statement in sorted(self.statements, key=lambda each: each.when):
            if self.is_astray(statement):
                strays.append(statement)
                self.statements.remove(statement)
                for each in self.about(statement.drawing):
                    each.seen = [row for row in each.seen if row is not statement.cells]
        homes = {}
        for stray in sorted(strays, key=lambda each: not each.holds):  # A replaced row goes where its successor does.
            came_from = stray.drawing, self.place(stray.cells)
            if stray.holds or came_from not in homes:
                [homes[came_from]] = self.identify([stray.cells])
            self.statements.append(replace(stray, drawing=homes[came_from]))
        for file in self.imports:
            for row in list(file.with_a_rival) if file.stands else ():
                is_waiting = name_of(row) in self.quarantine()
                if is_waiting and any(self.were_parted(row["observer"], other, file.persons) for other in self.persons):
                    file.quarantined.remove(row)
                    file.with_a_rival.remove(row)
                    self.state(file, row, *self.identify([row]))

    def is_astray(self, statement):
        """A drawing's first row keeps it, with its corrections. A later row stays if it would have come there anyway."""
        before = self.about(statement.drawing)
        before = before[: before.index(statement)]
        rows = [each.cells for each in before if not all(file.undone for file in each.files)]
        if not rows or all(file.undone for file in statement.files):
            return False
        row, then = statement.cells, rows[0] | add_up(before).cells
        if self.could_be_one(row, then) or any(self.place(row) == self.place(old) and agree(row, old) for old in rows):
            return False
        return any(self.were_parted(row["observer"], other["observer"], statement.persons) for other in [then, *rows])

    def were_parted(self, one, other, then):
        return then[one] == then[other] and self.persons[one] != self.persons[other]
