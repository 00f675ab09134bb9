"""What `import` prints: the first few files in full, each new reading once, and a summary of the rest."""

import itertools
from collections import Counter
from typing import TYPE_CHECKING

from sunspotdb.cli.common import notify, say

if TYPE_CHECKING:
    from etl.findings import Finding
    from etl.importing import FileReport

_COUNTS = "added", "unchanged", "revised", "quarantined"
_EXAMPLES = {"error": 10, "warning": 3, "note": 2}
_FILES_IN_FULL = 10
_PLACES = 4


class Printer:
    def __init__(self) -> None:
        self.reports: list[FileReport] = []
        self._layouts: Counter[tuple[str, ...]] = Counter()
        self._first_with: dict[tuple[str, ...], str] = {}
        self._summed_up: list[FileReport] = []

    @property
    def totals(self) -> dict[str, int]:
        return {name: sum(getattr(report, name) for report in self.reports) for name in _COUNTS}

    @property
    def refused(self) -> int:
        return sum(report.refused is not None for report in self.reports)

    @property
    def delivery_id(self) -> int | None:
        """The number of the delivery, or None if no file was stored."""
        return next((report.delivery_id for report in self.reports if report.delivery_id), None)

    def add(self, report: "FileReport", quietly: bool) -> None:
        self.reports.append(report)
        if report.refused and (len(self.reports) <= _FILES_IN_FULL or self.refused <= _FILES_IN_FULL):
            notify(f"Refused {report.source}: {report.refused}")
        if report.refused or quietly:
            return
        layout = (str(report.format), *(report.reading.layout() if report.reading else ()))
        self._layouts[layout] += 1
        first = self._first_with.setdefault(layout, report.source)
        is_new = self._layouts[layout] == 1
        if len(self.reports) > _FILES_IN_FULL and not is_new:
            self._summed_up.append(report)
            return
        _print_counts(report)
        if is_new:
            _print_reading(report)
        else:
            say(f"  read as {first} was")
        _print_findings([("", finding) for finding in report.findings])

    def end(self, dry_run: bool) -> None:
        if self._summed_up:
            alike = [
                f"{number:,} as {self._first_with[layout]}" for layout, number in self._layouts.items() if number > 1
            ]
            say(f"{len(self._summed_up):,} more files. Read alike are: {'; '.join(alike)}")
            _print_findings([(report.source, finding) for report in self._summed_up for finding in report.findings])
        if self.refused > _FILES_IN_FULL:
            notify(
                f"{self.refused - _FILES_IN_FULL:,} more files were refused (--findings FILE lists all, with the causes)."
            )
        if len(self.reports) > 1:
            counts = ", ".join(f"{number:,} {name}" for name, number in self.totals.items())
            say(f"In all, from {len(self.reports):,} files ({self.refused:,} refused): {counts}")
            if replacing := sum(bool(report.replaced) for report in self.reports):
                say(f"{replacing:,} of the files took the place of earlier imports.")
            if number := self.delivery_id:
                say(f"This is delivery {number}. `sunspotdb undo --delivery {number}` takes it all back.")
        if dry_run:
            say("This was a dry run: nothing was stored.")
        elif self.totals["quarantined"]:
            say("Quarantined rows are kept but not used. Mend the file and import it again, or see `sunspotdb mend`.")


def _print_counts(report: "FileReport") -> None:
    counts = [f"{getattr(report, name):,} {name}" for name in _COUNTS]
    if report.mended:
        counts.append(f"{report.mended:,} let out of quarantine")
    number = f", import {report.import_id}" if report.import_id else ""
    say(f"{report.source} ({report.format}{number}): {', '.join(counts)}")
    if report.replaced:
        say(f"  replaces import {', '.join(map(str, report.replaced))}")


def _print_reading(report: "FileReport") -> None:
    if not (reading := report.reading):
        return
    places = reading.places()
    for place in places[:_PLACES]:
        say(f"  table: {place}")
    if len(places) > _PLACES:
        say(f"  and {len(places) - _PLACES:,} more tables")
    for line in reading.layout():
        say(f"  {line}")
    for label, row in zip(["first:", "", ""], reading.first_rows_in_words(), strict=False):
        say(f"  {label:6} {row}")


def _print_findings(findings: list[tuple[str, "Finding"]]) -> None:
    """Print a few findings of each kind, the worst first. Each comes with its file's name, or with empty text."""

    def order(placed: tuple[str, "Finding"]) -> tuple[int, str]:
        return list(_EXAMPLES).index(placed[1].severity), placed[1].kind

    for (_, kind), grouped in itertools.groupby(sorted(findings, key=order), order):
        found = list(grouped)
        severity = found[0][1].severity
        shown = _EXAMPLES[severity]
        say(f"  {'quarantined' if found[0][1].fields else severity}: {kind} ({len(found):,})")
        for source, finding in found[:shown]:
            parts = [f"{name} {value}" for name, value in (("sheet", finding.sheet), ("line", finding.line)) if value]
            place = ", ".join(filter(None, [source, *parts]))
            say(f"    {place}{': ' if place else ''}{finding.message}")
        if len(found) > shown:
            say(f"    and {len(found) - shown:,} more (--findings FILE lists all)")
