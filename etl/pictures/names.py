"""The day and time that a scan's name gives. A name that can mean two things gives none, and a person is asked."""

import re
from datetime import UTC, date, datetime, timedelta

from etl.notation.moments.months import MONTH_NUMBERS, YEAR
from etl.pictures.kinds import without_ending
from store.names import unaccented

# Cameras, scanners and messengers name a file after the moment at which they made it, which is not the drawing's.
_DEVICES = (
    r"img|image|pxl|dsc[nf]?|dcim|mvimg|win|wp|pano|photo|foto|fotka|pic|picture|bild|obraz|obrazek|zdjecie|"
    r"(?:cam|tap|simple|hp|br)?scan(?:ned|ner|nen|s|bot)?|(?:ge|ein)scannt\w*|(?:na|ze)?sk[ae]n[^\W\d_]*|numeri[sz][a-z]*|"
    r"scansione|escane[a-z]*|скан[^\W\d_]*|doc|document|dokument|cc[ief]|epson|canon|xerox|lens|"
    r"whatsapp|signal|viber|telegram|screen ?shot|snimek|zrzut|bildschirmfoto|capture"
)
_DEVICE = re.compile(rf"(?<![^\W\d_])(?:{_DEVICES})(?![^\W\d_])")
# Other devices write only that moment, to the second, and perhaps a count: 20240105_101500, 2024-01-05 10.15.00-1.
_BARE_STAMP = re.compile(r"20\d\d(?:[-_. ]?\d\d){5}[-_~ ()\d]*(?:hdr)?")
_FIRST_YEAR_OF_DEVICES = 1995
_UNSET_CLOCKS = date(1970, 1, 1), date(1980, 1, 1)
_YEAR = rf"(?P<year>{YEAR})"
_WORD = r"(?P<month>[^\W\d_]+)"
_GAP = r"[-_./ ]{0,2}"
_DATES = [
    re.compile(pattern)
    for pattern in (
        rf"(?<!\d){_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?=(?:\d{{4}}|\d{{6}})?(?!\d))",  # 20130924, 201309240745
        rf"(?<!\d){_YEAR}(?P<gap>[-_. ])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?)(?!\d)",  # 2013-09-24
        rf"(?<!\d){_YEAR} ?年(?P<month>\d\d?) ?月(?P<day>\d\d?) ?日",
        rf"(?<!\d){_YEAR}[-_. ]?(?!v[-_. ]?\d|set){_WORD}[-_. ]?(?P<day>\d\d?)(?!\d)",  # 2013-Sep-24, not 2013_v2
        rf"(?<!\d)(?P<day>\d\d?)(?:st|nd|rd|th)?{_GAP}{_WORD}{_GAP}{_YEAR}(?!\d)",  # 24 September 2013
        rf"(?<![^\W\d_]){_WORD}{_GAP}(?P<day>\d\d?)(?:st|nd|rd|th)?[-_., ]{{1,2}}{_YEAR}(?!\d)",  # Sep 24, 2013
        rf"(?<!\d)(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}(?!\d)",  # 24.9.2013: with dots, the day is first
    )
]
_EITHER_ORDER = [
    re.compile(rf"(?<!\d)(?P<one>\d\d?)(?P<gap>[-_ ])(?P<other>\d\d?)(?P=gap){_YEAR}(?!\d)"),
    re.compile(rf"(?<!\d)(?P<one>\d\d)(?P<other>\d\d){_YEAR}(?!\d)"),
]
_SPAN = re.compile(
    rf"{YEAR}-\d\d-\d\d-\d\d$|^\D*\d\d?\.?(?:\d\d?\.)? ?[-–] ?\d\d?\. ?\d\d?\. ?{YEAR}"
)  # As 1.-30.9.2013.
_FOLDERS = re.compile(rf"(?:^|/){_YEAR}(?:[-_./ ]?)(?P<month>\d\d?|[^\W\d_]+)/(?P<day>\d\d?)(?![^_ ])")
_CLOCK = re.compile(
    r"(?P<before>[-_t., ]{0,3})(?P<hour>[01]\d|2[0-3]|\d(?=[h:.]))(?P<gap>[-_.:h]?)(?P<minute>[0-5]\d)"
    r"(?:(?P=gap)[0-5]\d)?(?!\d)(?P<after>.*)"
)
_NOT_UT = re.compile(
    r"(?<![a-z])(?:[ap]\.?m|[cew]es?t|mes?z|se[cl]|selc|[ecmp][sd]t|bst|jst|msk|lt|local)(?![a-z])|\+\d"
)
_NOT_A_CLOCK = re.compile(r"[-_ ]?(?:dpi|px|x\d)")
_SIZES = ("1024", "2048")
_FIRST_LIKELY_HOUR = 3


def moment(name: str) -> tuple[date | None, int | None]:
    """The day, and the minute of that day in UT. The name may have folders before it, as `2013/09/24.jpg` has."""
    path = unaccented(without_ending(name).replace("\\", "/")).lower()[-500:]
    own = path.rpartition("/")[2]
    found = _days_in(own) or _days_of_folders(path)
    if len(found) != 1 or _SPAN.search(own):
        return None, None
    [(day, rest)] = found.items()
    if day > datetime.now(UTC).date() + timedelta(days=1):
        return None, None
    if _is_a_stamp(own) and _may_be_a_devices(day):
        return None, None
    return day, _minute(rest)


def _is_a_stamp(name: str) -> bool:
    return bool(_DEVICE.search(name) or _BARE_STAMP.fullmatch(name))


def _may_be_a_devices(day: date) -> bool:
    """Whether a device's clock could have given this day. None did in 1941, but a clock never set begins in 1970 or 1980."""
    return day.year >= _FIRST_YEAR_OF_DEVICES or any(-1 <= (day - start).days <= 31 for start in _UNSET_CLOCKS)


def _days_in(name: str) -> dict[date, str]:
    """Every day that the name can mean, with what follows it."""
    readings = [(match, match["month"], match["day"]) for pattern in _DATES for match in pattern.finditer(name)]
    for pattern in _EITHER_ORDER:
        for match in pattern.finditer(name):
            readings += [(match, match["one"], match["other"]), (match, match["other"], match["one"])]
    days = {_day(match["year"], month, day): name[match.end() :] for match, month, day in readings}
    return {day: rest for day, rest in days.items() if day}


def _days_of_folders(path: str) -> dict[date, str]:
    """The day of a path like `2013/09/24.jpg`.

    A folder named for a whole day gives none, since it may be the day of scanning.
    """
    match = _FOLDERS.search(path)
    if match is None or "/" in (rest := path[match.end() :]):
        return {}
    day = _day(match["year"], match["month"], match["day"])
    return {day: rest} if day else {}


def _day(year: str, month: str, day: str) -> date | None:
    try:
        return date(int(year), int(month) if month.isdecimal() else MONTH_NUMBERS.get(month, 0), int(day))
    except ValueError:
        return None


def _minute(rest: str) -> int | None:
    """The time in what follows a date."""
    clock = _CLOCK.fullmatch(rest)
    if clock is None or _NOT_UT.search(clock["after"]) or _NOT_A_CLOCK.match(clock["after"]):
        return None
    is_bare = clock["before"] not in ("", "t") and not clock["gap"] and not clock["after"]
    may_be_a_count = int(clock["hour"]) < _FIRST_LIKELY_HOUR or clock["hour"] + clock["minute"] in _SIZES
    if is_bare and may_be_a_count:  # As in 20130924_0001, which is a scanner's first page.
        return None
    return 60 * int(clock["hour"]) + int(clock["minute"])
