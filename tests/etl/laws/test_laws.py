"""Random sequences of every operation, done to the real archive and to model.py, which have to agree after each step.

The laws are numbered as in docs/architecture.md. The model keeps laws 3 and 5 to 8; laws 1, 2 and 4 have steps of their
own, which need no model. `make laws` is the long run. A failure prints its steps in words.
"""

import copy
import os
from collections import Counter
from datetime import date
from itertools import combinations

import pytest
from hypothesis import Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from etl.edits import corrections, mending, undo
from etl.edits.months import grid, moving, saving
from etl.edits.observers import merging
from etl.edits.rereading import reread
from etl.findings import Severity
from etl.scans import counting, measuring
from store.errors import SunspotError
from tests.etl import blank_sheets
from tests.etl.laws import files, sheets
from tests.etl.laws.files import File, as_typed
from tests.etl.laws.operations import Archive, RefusedError
from tests.etl.laws.real import RealArchive, shown
from tests.etl.laws.rows import COUNTS, PLACE, agree, is_impossible, is_report, name_of, pick

SEQUENCES = int(os.environ.get("LAWS_SEQUENCES", "4"))
STEPS = int(os.environ.get("LAWS_STEPS", "30"))
IS_A_LONG_RUN = "LAWS_SEQUENCES" in os.environ
FIRST_SEED = int(os.environ.get("LAWS_SEED", "1"))
SEQUENCES_A_SEED = 10  # Beyond ten, Hypothesis mostly varies the sequences that it has tried.
MOST_VERSIONS = 3  # After more mendings, a file may no longer be a copy of its first version.
WHY = "checked"

choices = st.integers(0, 11)
"""Which of the drawings, files or rows that there are by then, counted from the latest."""
new_counts = st.sampled_from(
    [
        {"spots": 9},
        {"spots": 6},
        {"spots": 3},
        {"spots": None},
        {"groups": 3},
        {"groups": 2},
        {"groups": 5, "spots": 40},
        {"group_halves": (1, 2)},
        {"group_halves": (1, 1), "spot_halves": (5, 4)},
        {"quality": 5},
        {"quality": 3},
    ]
)
new_places = st.one_of(
    st.fixed_dictionaries({"observer": files.observers}),
    st.fixed_dictionaries({"day": files.days}),
    st.fixed_dictionaries({"time": files.times}),
)
mends = st.sampled_from([None, {"spots": 9}, {"groups": 2, "spots": 6}, {"time": "14:00"}, {"time": "16:00"}])


KINDS_OF_STEP = []


def step(weight, needs=lambda machine: True, **arguments):
    """Instead of a rule each: Hypothesis leaves out some rules in each sequence, often all but one, and has no weights."""

    def register(method):
        KINDS_OF_STEP.extend([(needs, st.tuples(st.just(method.__name__), st.fixed_dictionaries(arguments)))] * weight)
        return method

    return register


def possible_steps(machine):
    met = {needs for needs in {needs for needs, _ in KINDS_OF_STEP} if needs(machine)}
    return st.sampled_from([steps for needs, steps in KINDS_OF_STEP if needs in met]).flatmap(lambda steps: steps)


def choose(things, choice):
    things = list(things)
    return things[-1 - choice % len(things)]


class Laws(RuleBasedStateMachine):
    def __init__(self, cluster, folder):
        super().__init__()
        self.cluster, self.database = cluster, cluster.create(cluster.template)
        self.real = RealArchive(self.database.settings, folder)
        self.model = Archive([*files.OBSERVERS, files.TELESCOPE, files.BYSTANDER])
        self.ids = {}  # For each of the model's drawings, the real id.
        self.import_ids = {}
        self.sent = {}  # For each of the model's imports, its file.
        self.deliveries = {}
        self.scan_ids = {}
        self.sheet_work = {}  # By their real changes, the statements that were made from a sheet and still stand.
        self.files_made = 0
        self.past = {}
        self.used_ids = set()
        self.story = []

    def teardown(self):
        note("\n".join(["In words:", *self.story]))
        try:
            for state, drawings in self.past.items():
                assert self.real.drawings_at(state) == drawings, f"drawings_at({state}) has changed"
        finally:
            self.real.close()
            self.cluster.drop(self.database)

    @invariant()
    def the_archive_is_as_the_model_says(self):
        snapshot = self.real.snapshot()
        expected = {number: self.shown(drawing) for number, drawing in self.in_use(ballast=True).items()}
        unseen = sorted(snapshot.drawings.keys() - self.used_ids)
        for number in sorted(expected.keys() - self.ids.keys()):  # A new drawing may have any id that none had before.
            if alike := [each for each in unseen if snapshot.drawings[each] == expected[number]]:
                self.ids[number] = alike[0]
                unseen.remove(alike[0])
        self.used_ids |= snapshot.drawings.keys()
        assert_equal(snapshot.drawings, {self.ids.get(n, f"new {n}"): values for n, values in expected.items()})
        assert snapshot.quarantine == Counter(self.model.quarantine().keys())
        if self.model.scans:
            self.check_the_scans()
        if (state := self.real.state()) not in self.past:
            self.past[state] = self.real.drawings_at(state)

    @initialize(content=files.contents)
    def begin(self, content):
        self.import_a_file(content)

    @rule(chosen=st.runner().flatmap(possible_steps))
    def take_a_step(self, chosen):
        name, arguments = chosen
        getattr(self, name)(**arguments)

    # People.

    @step(3, spelling=files.observers, into=files.observers)
    def merge(self, spelling, into):
        if {spelling, into} <= self.real.spellings():
            self.both(
                f"merge {spelling} {into}", (self.model.merge, spelling, into), (merging.merge, spelling, into, WHY)
            )

    @step(3, needs=lambda self: self.aliases(), which=choices)
    def part(self, which):
        spelling = choose(self.aliases(), which)
        self.both(f"part {spelling}", (self.model.part, spelling), (merging.part, spelling, WHY))

    @step(5, needs=lambda self: self.editable(), which=choices, cells=new_counts)
    def correct_values(self, which, cells):
        """The model leaves out correcting a USAF report that is assembled from several files."""
        number = choose(self.editable(), which)
        if sum(each.holds and is_report(each.cells) for each in self.model.about(number)) < 2:
            self.correct(number, cells)

    @step(5, needs=lambda self: self.editable(), which=choices, cells=new_places)
    def correct_who_or_when(self, which, cells):
        self.correct(choose(self.editable(), which), cells)

    @step(2, needs=lambda self: self.editable(), which=choices)
    def withdraw(self, which):
        number = choose(self.editable(), which)
        real = corrections.withdraw, self.ids[number], WHY
        self.both(f"withdraw {self.ids[number]}", (self.model.withdraw, number), real)

    @step(4, needs=lambda self: self.model.quarantine(), which=choices, cells=mends)
    def mend_or_dismiss(self, which, cells):
        """The model leaves out mending a row of single groups, which loses them."""
        name = choose(self.model.quarantine(), which)
        cells = cells if self.has_one_form(name) and "single_groups" not in self.model.quarantine()[name] else None
        real = mending.mend, self.real.quarantine()[name], cells and as_typed(cells), WHY
        self.both(f"mend {name} with {cells}", (self.model.mend, name, cells), real)

    @step(2, row=st.builds(files.row, files.observers, files.days, files.times, files.counts))
    def type_a_day(self, row):
        """A blank day gets a new drawing. On a day with one drawing, its counts are typed over."""
        row = row | {"observer": self.model.persons[row["observer"]]}
        day, drawings, there = date.fromisoformat(row["day"]), self.model.drawings(), self.on_the_day_of(row)
        typed = grid.Values(**{name: value for name, value in as_typed(row).items() if name in grid.Values._fields})
        month = self.real.do(grid.find, row["observer"], day.replace(day=1))
        if not there:
            self.story.append(f"type {row}")
            saved = self.real.do(saving.save, month, [grid.Row(day, typed=typed)])
            self.import_ids[self.model.type(row)] = saved.import_id
        elif len(there) == 1 and not drawings[there[0]].withdrawn and "group_halves" not in drawings[there[0]].cells:
            [old] = [each for each in self.real.do(grid.stored, month) if each.day == day]
            counts = {name: row.get(name) for name in COUNTS}
            if (typed := old.was._replace(**as_typed(counts))) != old.was:
                self.story.append(f"type {counts} over {old.drawing_id}")
                self.real.do(saving.save, month, [grid.Row(day, old.drawing_id, old.was, typed)])
                self.model.correct(there[0], counts)

    @step(2, needs=lambda self: self.editable(), which=choices)
    def move_a_month(self, which):
        """From January, where the files' rows are, to February, or back."""
        person, day = self.model.day(self.model.drawings()[choose(self.editable(), which)].cells)
        month, to = ("2018-01", "2018-02") if day.startswith("2018-01") else ("2018-02", "2018-01")
        real = moving.move, grid.Month(person, grid.first_day(month)), grid.first_day(to), WHY
        self.both(f"move {month} of {person} to {to}", (self.model.move, person, month, to), real)

    # Sheets.

    @step(2, row=st.builds(files.row, files.observers, files.days, files.times, st.sampled_from(files.COUNTS[:6])))
    def type_a_new_sheet(self, row):
        if not self.on_the_day_of(row):
            scan = self.add_a_scan(row["observer"])
            self.story.append(f"type {row} from it")
            counted = self.real.do(counting.save, self.scan_ids[scan], as_on_a_sheet(row), True)
            self.import_ids[typed := self.model.type(row)] = counted.change_id
            scan.ties.append((self.model.statements[-1].drawing, typed))

    @step(1, needs=lambda self: self.tied_scans(), which=choices, counts=st.sampled_from(files.COUNTS[:5]))
    def correct_from_a_sheet(self, which, counts):
        scan = choose(self.tied_scans(), which)
        drawing = self.model.drawings()[scan.drawing]
        if not drawing.withdrawn and pick(counts, COUNTS) != pick(drawing.cells, COUNTS):
            self.story.append(f"type {counts} from scan {self.scan_ids[scan]}")
            counted = self.real.do(counting.save, self.scan_ids[scan], as_on_a_sheet(drawing.cells | counts), True)
            self.model.correct(scan.drawing, counts)
            self.note_sheet_work(scan, counted.change_id)

    @step(6, which=choices, measurement=sheets.measurements, answer=st.sampled_from([None, "marks", "marks", "typed"]))
    def measure(self, which, measurement, answer):
        """The model leaves out USAF's drawings, and a scan with no date beside several drawings of its day."""
        drawings = self.model.drawings()
        alone = [n for n in self.in_use() if len(self.on_the_day_of(drawings[n].cells)) == 1]
        if not (numbers := [n for n in alone if not any(is_report(each.cells) for each in self.model.about(n))]):
            return
        scan = self.scan_of(choose(numbers, which))
        words = f"measure scan {self.scan_ids[scan]}: {measurement.orientation}, {measurement.counts}, answer {answer}"
        real = measuring.save, self.scan_ids[scan], measurement, answer
        if measured := self.both(words, (self.model.measure, scan.drawing, measurement, answer), real):
            if measured.change_id:
                self.note_sheet_work(scan, measured.change_id)
            else:  # Law 1: the same marks again.
                self.model.take_back(self.model.statements[-1])

    @step(2, needs=lambda self: self.sheet_work, which=choices)
    def undo_work_on_a_sheet(self, which):
        number = choose(self.sheet_work, which)
        self.story.append(f"undo {number}")
        self.real.do(undo.undo, number, WHY)
        self.model.take_back(self.sheet_work.pop(number))

    def add_a_scan(self, observer):
        stored = self.real.do(blank_sheets.add, f"sheet {'x' * len(self.scan_ids)}.jpg", observer)
        self.story.append(f"add scan {stored.scan_id} of {observer}, as import {stored.import_id}")
        scan = self.model.add_scan(observer)
        self.scan_ids[scan], self.import_ids[scan.file] = stored.scan_id, stored.import_id
        return scan

    def scan_of(self, number):
        """If the drawing has none, one is added and typed with the drawing's own values, which changes none."""
        if tied := [scan for scan in self.tied_scans() if scan.drawing == number]:
            return tied[0]
        cells = self.model.drawings()[number].cells
        scan = self.add_a_scan(cells["observer"])
        self.story.append(f"type the values of {self.ids[number]} from it")
        self.real.do(counting.save, self.scan_ids[scan], as_on_a_sheet(cells), True)
        scan.ties.append((number, scan.file))
        return scan

    def note_sheet_work(self, scan, change_id):
        self.sheet_work[change_id] = statement = self.model.statements[-1]
        scan.ties.append((statement.drawing, statement))

    def tied_scans(self):
        drawings = self.model.drawings() if self.model.scans else {}
        return [scan for scan in self.model.scans if scan.file.stands and scan.drawing in drawings]

    def check_the_scans(self):
        """Law 7. The model leaves out which drawing a scan finds by its date, once its own is gone."""
        real = self.real.scans()
        assert real.keys() == {self.import_ids[scan.file] for scan in self.model.scans if scan.file.stands}
        for scan in self.tied_scans():
            assert real[self.import_ids[scan.file]] == self.ids[scan.drawing]

    # Files.

    @step(6, content=files.contents)
    def import_a_file(self, content):
        self.send(self.new_file(content))

    @step(2, contents=st.lists(files.contents, min_size=2, max_size=3))
    def import_a_delivery(self, contents):
        self.send(*(self.new_file(each) for each in contents if (each[0] == "groups") == (contents[0][0] == "groups")))

    @step(3, which=choices, replace=st.booleans())
    def import_an_old_file(self, which, replace):
        """It may still stand, or have been undone or replaced."""
        file = choose(self.sent.values(), which)
        self.send(file, replace=replace and file.layout != "usaf")

    @step(6, which=choices, at=choices, change=files.mendings, replace=st.sampled_from([True, True, False]))
    def import_a_mended_copy(self, which, at, change, replace):
        if (file := self.mended_copy(which, at, change)) and file.layout != "usaf" and is_plain(file):
            self.send(file, replace=replace)

    @step(5, which=choices)
    def undo_an_import(self, which):
        file = choose(self.import_ids, which)
        self.both(f"undo {self.import_ids[file]}", (self.model.undo, file), (undo.undo, self.import_ids[file], WHY))

    @step(1, needs=lambda self: self.deliveries, which=choices)
    def undo_a_delivery(self, which):
        number = choose(self.deliveries, which)
        if standing := [file for file in self.deliveries[number] if file.stands]:
            self.both(f"undo delivery {number}", (self.model.undo, *standing), (undo.undo_delivery, number, WHY))

    # Laws that need no model. They leave the archive as it was, so they can also try what the model leaves out.

    @step(1)
    def law_1_rereading_changes_nothing(self):
        self.story.append("reread")
        state, outcome = self.real.state(), reread(self.real)
        assert (outcome.files, outcome.left, self.real.state()) == ([], [], state)

    @step(1, contents=st.lists(files.contents, min_size=1, max_size=2))
    def laws_1_and_2_for_new_files(self, contents):
        layout = contents[0][0]
        self.send_twice_and_undo([self.new_file(each, plain=False) for each in contents if each[0] == layout])

    @step(2, which=choices, at=choices, change=files.mendings, replace=st.booleans())
    def laws_1_and_2_for_a_mended_copy(self, which, at, change, replace):
        if file := self.mended_copy(which, at, change):
            self.send_twice_and_undo([file], replace)

    @step(1, spelling=files.observers, into=files.observers)
    def law_2_parting_undoes_merging(self, spelling, into):
        if spelling != into and {spelling, into} <= self.real.spellings() and not self.aliases():
            self.story.append(f"merge {spelling} {into}, reread, and part")
            before = self.real.snapshot()
            self.real.do(merging.merge, spelling, into, WHY)
            assert reread(self.real).files == []
            self.real.do(merging.part, spelling, WHY)
            assert_same(self.real.snapshot(), before)

    @step(1, one=files.contents, other=files.contents)
    def law_4_unrelated_imports_may_come_in_any_order(self, one, other):
        one, other = self.new_file(one, plain=False), self.new_file(other, plain=False)
        if self.reach(one) & self.reach(other):
            return
        outcomes = []
        for order in ((one, other), (other, one)):
            self.story.append(f"import {order[0]}, then {order[1]}, and undo both")
            reports = [report for file in order for report in self.real.load(file)]
            outcomes.append(self.seen().without_ids())
            for report in reports:
                if report.import_id:
                    self.real.do(undo.undo, report.import_id, WHY)
        assert outcomes[0] == outcomes[1]

    # What the steps share.

    def send(self, *sent, replace=False):
        if not all(self.has_one_form(name, *sent) for name, _ in self.model.mended) or self.has_a_misfit(sent):
            return
        self.story.append(f"import {' and '.join(map(str, sent))}{' --replace' * replace}")
        delivery = {}
        for file, report in zip(sent, self.real.load_in_turn(*sent, replace=replace), strict=True):
            earlier = [each for each, version in self.sent.items() if each.stands and self.is_version(version, file)]
            is_again = [self.sent[each].rows == file.rows for each in earlier]
            if any(is_again) and (all(is_again) or not replace):
                assert report.import_id is None, "Law 1: it is no import"
                continue
            self.story.append(f"  as import {report.import_id}")
            assert sorted(report.replaced) == [self.import_ids[each] for each in earlier if replace]
            drawings, waiting = self.model.drawings(), self.model.quarantine()
            imported = self.model.load(file.with_ballast, earlier, replace)
            self.sent[imported], self.import_ids[imported], delivery[imported] = file, report.import_id, report
            self.require_a_warning(drawings, report)
            self.follow_releases(waiting, imported, earlier)
        if len(delivery) > 1:
            [number] = {report.delivery_id for report in delivery.values()}
            self.deliveries[number] = list(delivery)

    def require_a_warning(self, before, report):
        """Law 6: no file takes away a person's value, or halves, in silence."""
        warnings = [each for each in report.findings if each.severity is Severity.WARNING]
        is_warned = any(not each.kind.doubts_the_counts for each in warnings)
        for number, now in self.in_use().items():
            if (was := before.get(number)) and not report.replaced and now.cells["groups"]:
                overruled = [name for name in was.by_hand if was.cells[name] not in (None, now.cells.get(name))]
                dropped = [
                    name for name in ("group_halves", "spot_halves") if name in was.cells.keys() - now.cells.keys()
                ]
                assert is_warned or not (overruled or dropped), f"No warning of {overruled + dropped}"

    def follow_releases(self, waiting, imported, earlier):
        """The model does not say when a sound row is the mended form of a waiting one, but only when it may be."""
        for name in waiting.keys() & self.model.quarantine().keys() - self.real.quarantine().keys():
            sound = [row for row in imported.rows if row not in imported.quarantined]
            drawings = self.model.drawings()
            sound += [drawings[each.drawing].cells for each in self.model.statements if imported in each.files]
            of_its_day = any(self.model.day(row) == self.model.day(waiting[name]) for row in sound)
            in_its_place = any(name in map(name_of, version.quarantined) for version in earlier)
            if of_its_day or in_its_place:
                imported.released.append(name)

    def send_twice_and_undo(self, sent, replace=False):
        self.story.append(f"import {' and '.join(map(str, sent))}{' --replace' * replace}, twice, and undo that")
        before = self.real.snapshot()
        stored = [report for report in self.real.load(*sent, replace=replace) if report.import_id]
        after, state = self.seen(), self.real.state()
        assert [report.import_id for report in self.real.load(*sent, replace=replace)] == [None] * len(sent), "Law 1"
        assert (self.real.snapshot(), self.real.state()) == (after, state), "Law 1"
        if len(stored) > 1:
            self.real.do(undo.undo_delivery, stored[0].delivery_id, WHY)
        elif stored:
            self.real.do(undo.undo, stored[0].import_id, WHY)
        assert_same(self.real.snapshot(), before)

    def correct(self, number, cells):
        real = corrections.correct, self.ids[number], as_typed(cells), WHY
        self.both(f"correct {self.ids[number]} {cells}", (self.model.correct, number, cells), real)

    def both(self, words, in_the_model, in_the_archive):
        """Each is a function and its arguments. What the model refuses, the archive has to refuse.

        Returns what the archive does, if it does not refuse.
        """
        self.story.append(words)
        try:
            operation, *arguments = copy.deepcopy(in_the_model)  # On a copy, since a refusal may come halfway.
            operation(*arguments)
        except RefusedError:
            with pytest.raises(SunspotError):
                self.real.do(*in_the_archive)
            return None
        in_the_model[0](*in_the_model[1:])
        return self.real.do(*in_the_archive)

    def seen(self):
        snapshot = self.real.snapshot()
        self.used_ids |= snapshot.drawings.keys()
        return snapshot

    def new_file(self, content, plain=True):
        self.files_made += 1
        layout, rows = content
        file = File(self.files_made, layout, rows)
        while plain and not is_plain(file):
            file = file.mended(-1, None)
        return file

    def mended_copy(self, which, at, change):
        file = choose(self.sent.values(), which)
        versions = {repr(each.rows) for each in self.sent.values() if each.number == file.number}
        if file.rows and len(versions) < MOST_VERSIONS:
            mended = file.mended(at, change)
            places = {pick(row, PLACE) for row in mended.rows}
            if mended.with_ballast and (file.layout == "drawings" or len(places) == len(mended.rows)):
                return mended
        return None

    def has_one_form(self, name, *coming):
        """The model leaves out mending a faulty row whose seeing or halves differ from file to file."""
        rows = [row for file in self.model.imports for row in file.quarantined]
        rows += [row for file in coming for row in file.rows]
        rows = [row for row in rows if name_of(row) == name]
        return all(row == rows[0] for row in rows)

    def has_a_misfit(self, sent):
        """The model leaves out USAF lines that would make a corrected drawing's counts impossible."""
        if not (reports := [file for file in sent if file.layout == "usaf"]):
            return False
        trial = copy.deepcopy(self.model)
        misfits = [row for file in reports for row in trial.load(file.rows).with_a_rival]
        misfits += [row for drawing in trial.drawings().values() for row in drawing.misfits]
        return any(row["observer"] == files.TELESCOPE for row in misfits)

    def is_version(self, one, other):
        return one.number == other.number or (one.layout == "usaf" and one.rows == other.rows)

    def reach(self, file):
        """The observers and days of a file's rows, and the drawings that are or were there."""
        days = {self.model.day(row) for row in file.rows}
        stated = [(each.drawing, each.cells) for each in self.model.statements if each.holds]
        now = [(number, each.cells) for number, each in self.model.drawings().items()]
        return days | {number for number, cells in stated + now if self.model.day(cells) in days}

    def in_use(self, ballast=False):
        drawings = {number: each for number, each in self.model.drawings().items() if not each.withdrawn}
        return {n: each for n, each in drawings.items() if ballast or each.cells["observer"] != files.BYSTANDER}

    def on_the_day_of(self, row):
        """The drawings of that person and day, the withdrawn ones too."""
        return [n for n, each in self.model.drawings().items() if self.model.day(each.cells) == self.model.day(row)]

    def editable(self):
        drawings = self.model.drawings().items()
        return [number for number, each in drawings if each.cells["observer"] != files.BYSTANDER and number in self.ids]

    def aliases(self):
        return [spelling for spelling, person in self.model.persons.items() if spelling != person]

    def shown(self, drawing):
        return shown(drawing.cells | {"observer": self.model.persons[drawing.cells["observer"]]})


def as_on_a_sheet(cells):
    return counting.Typed(**as_typed({name: cells.get(name) for name in counting.Typed._fields}))


def is_plain(file):
    """The model leaves out a file with timed and untimed rows on one day, and one that has a faulty row twice."""
    mixes_times = len({(row["day"], "time" in row) for row in file.rows}) > len({row["day"] for row in file.rows})
    places = [pick(row, PLACE) for row in file.rows]
    may_wait = [row for at, row in enumerate(file.rows) if is_impossible(row) or places[at] in places[:at]]
    pairs = combinations(file.rows, 2)
    are_namesakes = any(name_of(one) == name_of(other) and not agree(one, other) for one, other in pairs)
    return not mixes_times and not are_namesakes and len(set(map(name_of, may_wait))) == len(may_wait)


def assert_same(snapshot, expected):
    assert_equal(snapshot.drawings, expected.drawings)
    assert snapshot.quarantine == expected.quarantine


def assert_equal(drawings, expected):
    differing = [number for number in {*drawings, *expected} if drawings.get(number) != expected.get(number)]
    assert not differing, "".join(f"\n{n} is {drawings.get(n)}\n   not {expected.get(n)}" for n in differing)


@pytest.mark.parametrize("first", range(0, SEQUENCES, SEQUENCES_A_SEED))
def test_the_laws_hold_after_every_step(cluster, tmp_path, first):
    machine = seed(FIRST_SEED + first // SEQUENCES_A_SEED)(lambda: Laws(cluster, tmp_path))
    phases = [Phase.generate, Phase.shrink] if IS_A_LONG_RUN else [Phase.generate]  # Shrinking takes minutes.
    sequences = 1 + min(SEQUENCES_A_SEED, SEQUENCES - first)  # The first one is always the simplest possible.
    size = settings(max_examples=sequences, stateful_step_count=STEPS, phases=phases, report_multiple_bugs=False)
    run_state_machine_as_test(machine, settings=size)
