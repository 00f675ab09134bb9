"""What each operation does to the statements of model.py, and to the quarantine."""

from dataclasses import replace

from tests.etl.laws.model import (
    AMBIGUOUS,
    Drawing,
    Import,
    Ledger,
    Statement,
    add_up,
    details_by_marks,
    drop_details_that_do_not_fit,
    those_that_count,
)
from tests.etl.laws.rows import COUNTS, DETAILS, PLACE, agree, is_impossible, is_successor, name_of, pick
from tests.etl.laws.sheets import Scan


class RefusedError(Exception):
    """The real archive has to refuse too, and change nothing."""


class Archive(Ledger):
    def __init__(self, spellings):
        super().__init__(spellings)
        self.imports = []
        self.scans = []
        self.mended = []  # The name of each row that a person mended or dismissed, and the imports that have it.
        self.merged_with = {}  # For a merged spelling, those that stood for it and went along.

    def quarantine(self):
        rows = {name_of(row): row for file in reversed(self.imports) if file.stands for row in file.quarantined}
        settled = [name for name, _ in self.standing_mends()]
        settled += [name for file in self.imports if file.stands for name in file.released]
        return {name: row for name, row in rows.items() if name not in settled}

    # What files do.

    def load(self, rows, earlier=(), replacing=False):
        mends, waiting = self.standing_mends(), self.quarantine()
        file, distinct = Import(rows, self.tick(), self.persons, earlier), {}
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
        for old in earlier:
            self.release(file, old, waiting)
        self.imports.append(file)
        self.hand_on(mends)
        return file

    def release(self, file, old, waiting):
        """A mended copy lets the rows out of the quarantine that it has in a sound form."""
        sound = [row for row in file.rows if row not in file.quarantined]
        names = set(old.released if old.is_replaced else ())
        for held in (row for row in old.quarantined if name_of(row) in waiting):
            if any(is_successor(row, held) for row in file.quarantined if row not in old.rows):
                continue  # It was changed, and is still wrong.
            is_sound_now = any(pick(row, PLACE) == pick(held, PLACE) for row in sound)
            if is_sound_now or any(is_successor(row, held) for row in sound if row not in old.rows):
                names.add(name_of(held))
        file.released += names - set(map(name_of, file.quarantined))

    def standing_mends(self):
        return [(name, files) for name, files in self.mended if any(file.stands for file in files)]

    def hand_on(self, mends):
        """A row that a person mended stays mended while any standing file has it."""
        for name, files in mends:
            files += [file for file in self.having(name) if file not in files]

    def having(self, name):
        return [file for file in self.imports if file.stands and name in map(name_of, file.quarantined)]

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
            slips = [row for row in slips if row not in old.files[0].quarantined]
            if slips and self.is_edited(old.drawing) and not any(each.holds for each in self.about(old.drawing)):
                self.statements.append(Statement(old.drawing, old.cells, file.when, file.persons, [file]))

    def undo(self, *files):
        """What an undone import replaced stands again."""
        if not all(file.stands for file in files):
            raise RefusedError
        before, mends = self.drawings(), self.standing_mends()
        for file in files:
            file.undone = True
        self.hand_on(mends)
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
        self.statements.append(Statement(number, cells, self.tick(), self.persons, typed=typed, seen=seen, **more))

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
        if decided := details_by_marks(self.about(number), wanted):
            if any(cells[name] != decided.get(name) for name in DETAILS if name in cells):
                raise RefusedError
            cells = {name: value for name, value in cells.items() if name not in DETAILS}
        self.say(number, cells, tuple(cells), left=wanted)

    def move(self, person, month, to):
        """Each of a person's drawings in use keeps its day of the month, and stays if its new place is taken."""
        in_use = {number: each.cells for number, each in self.drawings().items() if not each.withdrawn}
        theirs = {n: row for n, row in in_use.items() if self.day(row)[0] == person and row["day"].startswith(month)}
        wanted = {n: row | {"day": row["day"].replace(month, to)} for n, row in theirs.items()}
        moving = {n: row for n, row in wanted.items() if not any(self.could_be_one(row, it) for it in in_use.values())}
        if not moving:
            raise RefusedError
        for number, row in moving.items():
            self.say(number, {"day": row["day"]}, ("day",), left=row)

    def withdraw(self, number):
        if self.drawings()[number].withdrawn:
            raise RefusedError
        self.say(number, {}, (), withdraws=True)

    def type(self, row):
        """Type a row into a day that the month's grid shows as blank."""
        self.imports.append(file := Import([row], self.tick(), self.persons))
        self.say(self.tick(), row, tuple(row.keys() - {"observer", "day"}), files=[file], left=row)
        return file

    def add_scan(self, observer):
        """A scan says nothing of any drawing."""
        self.imports.append(file := Import([], self.tick(), self.persons))
        self.scans.append(Scan(observer, file))
        return self.scans[-1]

    def measure(self, number, measurement, answer):
        """Marks that contradict the counts are asked about."""
        drawing, counts = self.drawings()[number], measurement.counts
        if drawing.withdrawn or not (answer or agree(counts, drawing.cells, COUNTS)):
            raise RefusedError
        taken = {} if answer == "typed" or pick(counts, COUNTS) == pick(drawing.cells, COUNTS) else counts
        self.say(number, taken, tuple(taken), left=drawing.cells | taken, measurement=measurement)

    def take_back(self, statement):
        """A measurement, or counts that were corrected from a sheet."""
        self.statements.remove(statement)
        statement.undone = True

    def mend(self, name, cells):
        """Let a quarantined row in with these cells, if its drawing then has all that it says. None dismisses it."""
        files = self.having(name)
        if cells is not None:
            mended = Drawing(self.quarantine()[name] | cells)
            drop_details_that_do_not_fit(mended)
            row = mended.cells
            if is_impossible(row) or (number := self.identify([row])[0]) is AMBIGUOUS:
                raise RefusedError
            self.say(number, row, tuple(cells), files=files, left=row)
            drawing = self.drawings()[number]
            told = row.keys() - {"observer"}
            has_all = self.day(drawing.cells) == self.day(row) and pick(drawing.cells, told) == pick(row, told)
            if drawing.withdrawn or row in drawing.misfits or not has_all:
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
        strays, held = [], self.drawings()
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
                emptied = [
                    n
                    for n in held
                    if n not in self.drawings() and self.could_be_one(stray.cells, self.about(n)[0].cells)
                ]
                if (
                    emptied and homes[came_from] is not AMBIGUOUS and not self.about(homes[came_from])
                ):  # Its own drawing, which only a stray had kept.
                    homes[came_from] = emptied[0]
            if homes[came_from] is not AMBIGUOUS:
                self.statements.append(replace(stray, drawing=homes[came_from]))
            elif stray.holds:
                stray.files[0].quarantined.append(stray.cells)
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
        if self.is_a_successor(statement, [each for each in before if not all(file.undone for file in each.files)]):
            return False
        row, then = statement.cells, rows[0] | add_up(before).cells
        if self.could_be_one(row, then) or any(self.place(row) == self.place(old) and agree(row, old) for old in rows):
            return False
        return any(self.were_parted(row["observer"], other["observer"], statement.persons) for other in [then, *rows])

    def is_a_successor(self, statement, before):
        """Of an earlier version's row at the same place; or, in a replacing file, of all the drawing's rows."""
        file = statement.files[0]
        former = [each for each in before if each.files[0] in file.versions]
        is_alone = [each.when for each in self.about(statement.drawing)].count(statement.when) == 1
        replaces_all = all(each.files[0].is_replaced for each in before) and before[-1].files[0].replaced_by is file
        return any(self.place(each.cells) == self.place(statement.cells) for each in former) or (
            is_alone and replaces_all
        )

    def were_parted(self, one, other, then):
        return then[one] == then[other] and self.persons[one] != self.persons[other]
