"""What a workbook holds that calamine drops: errors, formulas with no value, early serials, merged cells and fonts."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import Enum, auto

Place = tuple[int, int]
"""Row and column, from 0."""

UNCOMPUTED, BAD_DATE, UNKNOWN_ERROR = "#UNCOMPUTED!", "#BADDATE!", "#ERROR!"
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
"""The spreadsheet errors, by their codes in xls."""
MARCH_1900 = 61
"""From this serial on, all programs mean the same day."""
DAY_ZERO = date(1899, 12, 30)
_FALSE_LEAP_DAY = 60


class Calendar(Enum):
    """What a serial (a spreadsheet's day number) before March 1900 means, which depends on the program that wrote it."""

    EXCEL = auto()
    """1 is 1900-01-01 and 60 a leap day that never was. Excel shows no negative date, and its imitators differ on them."""
    LIBREOFFICE = auto()
    """Days from 1899-12-30, both ways."""
    STANDARD = auto()
    """As Excel above 0, and as LibreOffice below."""
    FROM_1904 = auto()

    def moment(self, serial: float) -> date | str:
        """The date, perhaps with a time, that a serial stands for; or `BAD_DATE`."""
        start = date(1904, 1, 1) if self is Calendar.FROM_1904 else DAY_ZERO
        if serial < 0 and self is Calendar.EXCEL:
            return BAD_DATE
        if serial > 0 and self in (Calendar.EXCEL, Calendar.STANDARD):
            if serial >= _FALSE_LEAP_DAY:
                return BAD_DATE
            serial += 1
        try:
            moment = datetime.combine(start, time()) + timedelta(seconds=round(serial * 86_400))
        except OverflowError:
            return BAD_DATE
        return moment.date() if moment.time() == time() else moment


@dataclass
class SheetExtras:
    faults: dict[Place, str] = field(default_factory=dict)
    """Cells that have no value, with the text that says why."""
    serials: dict[Place, float] = field(default_factory=dict)
    """Numbers that calamine misreads if they are shown as dates."""
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    struck: list[Place] = field(default_factory=list)
    texts: dict[Place, str] = field(default_factory=dict)
    """The text of cells of which a part is struck out or raised, in characters that show this: `12¹`."""
    blank_formulas: list[Place] = field(default_factory=list)
    """Formulas saved as 0 or nothing, which is what writers that cannot compute put there."""
    has_computed_formula: bool = False

    def note_number(self, place: Place, number: float) -> None:
        if number < 0 or 1 <= number < MARCH_1900:
            self.serials[place] = number

    def note_formula(self, place: Place, *, blank: bool) -> None:
        if blank:
            self.blank_formulas.append(place)
        else:
            self.has_computed_formula = True


@dataclass(frozen=True)
class Extras:
    sheets: list[SheetExtras]
    """Each sheet's extras, in the workbook's order."""
    calendar: Calendar = Calendar.STANDARD
    day_zero: date = DAY_ZERO
    """The day that a bare time has, where it is saved with one."""

    def doubt_blank_formulas(self) -> None:
        """Fault the formulas that were saved as 0 or nothing, since the workbook's writer may not have computed them.

        One real result anywhere shows that it did, and then nothing is faulted.
        """
        if not any(sheet.has_computed_formula for sheet in self.sheets):
            for sheet in self.sheets:
                sheet.faults |= dict.fromkeys(sheet.blank_formulas, UNCOMPUTED)


def as_text(cell: object) -> str:
    match cell:
        case None:
            return ""
        case float():
            return "" if cell != cell else f"{cell:.15g}"
        case datetime() | date() | time():
            return cell.isoformat()
        case timedelta():
            minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
            sign = "-" if cell < timedelta() else ""
            return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell).encode(errors="replace").decode().replace("\0", "\ufffd")


def error_text(shown: str) -> str:
    return shown if shown in (*ERRORS.values(), "#SPILL!", "#CALC!") else UNKNOWN_ERROR
