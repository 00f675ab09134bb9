"""Time zones: by IANA name, by offset, or by an abbreviation that has only one meaning."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from etl.notation.vocabulary import ranked, words_of
from etl.wording.reading.moments import Times
from store import days, names

UT = "UT"
LOCAL = "local"
"""A zone that is not UT, and is not named clearly enough to be obeyed."""

_HOURS_AHEAD = {
    0: "ut utc gmt tu wz z wet ut1 世界時",
    1: "cet mez met sec",
    2: "cest mesz mest selc eet",
    3: "eest msk мск",
    8: "awst hkt 北京时间",
    9: "jst kst 日本時間 日本標準時 日本時",
    10: "aest",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
    -4: "edt",
    -5: "est",
    -6: "mdt",
    -7: "mst pdt",
    -8: "pst",
    -10: "hst",
}
_ABBREVIATIONS = {word: hours for hours, words in _HOURS_AHEAD.items() for word in words.split()}
_ORDINARY_WORDS = {"est", "met", "sec", "wet", "tu", "z"}  # Zones only in capitals.
# `+02:00`, `-5`, `UTC+9` or `GMT +1 h`.
_OFFSET = re.compile(r"(?:utc?|gmt|tuc?|wz)? ?([+-]) ?(\d\d?)(?::?([0-5]\d))? ?h?", re.ASCII | re.IGNORECASE)
# An offset or an IANA name among other words: `UT+2`, `(+09:00`, `Europe/Prague`.
_WITHIN_TEXT = re.compile(
    r"(?i:(?:\but|\butc|\bgmt|\btuc?|\bwz|\() ?[+-] ?\d\d?(?::?\d\d)?)|\b[A-Z][a-z]+/[A-Z][a-z]\w+"
)
# Capitals that look like a zone's abbreviation, such as `CST` or `BST`, which have several meanings.
_SOME_ZONE = re.compile(r"\b(?!LAST|EAST)[A-Z]{1,3}[SDE]T\b")


@lru_cache(maxsize=1000)
def find(name: str) -> tzinfo:
    """The zone of a name such as `JST`, `+02:00` or `Europe/Prague`. Raises ValueError if there is none."""
    text = name.strip().replace("−", "-")
    if (hours := _ABBREVIATIONS.get(names.unaccented(text))) is not None:
        return timezone(timedelta(hours=hours))
    if (offset := _OFFSET.fullmatch(text)) and int(offset[2]) <= 14:
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(ahead if offset[1] == "+" else -ahead)
    try:
        return ZoneInfo(text)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(Times.UNKNOWN_ZONE(name=name[:40])) from None


def is_known(name: str) -> bool:
    try:
        find(name)
    except ValueError:
        return False
    return True


def is_abbreviation(word: str) -> bool:
    """Whether a word in capitals is the abbreviation of a zone other than UT, as `JST` is."""
    return word.isupper() and bool(_ABBREVIATIONS.get(names.unaccented(word)))


def is_ut(name: str) -> bool:
    return is_known(name) and find(name) == UTC


def minutes_ahead(zone: tzinfo, day: float, minute: float) -> int:
    """By how many minutes the zone's clock is ahead of UT, at that local day and minute."""
    local = datetime.combine(days.to_date(day), datetime.min.time(), zone) + timedelta(minutes=minute)
    return round((local.utcoffset() or timedelta()) / timedelta(minutes=1))


def named_in(text: str) -> tuple[str | None, str]:
    """The zone that a title or a remark names, if any, and the text without it."""
    found = []
    for match in _WITHIN_TEXT.findall(text.replace("−", "-")):
        if is_known(name := match.lstrip("(")):
            found.append(name)
            text = text.replace("−", "-").replace(name, " ")
    for word in re.findall(r"[^\W_はでのす为是]+", text):
        small = "".join(words_of(word))
        if small in _ABBREVIATIONS and (word.isupper() or small not in _ORDINARY_WORDS):
            found.append(word.upper())
        elif small in ranked("universal"):
            found.append(UT)
        elif small in ranked("local") or _SOME_ZONE.fullmatch(word):
            found.append(LOCAL)
        else:
            continue
        text = text.replace(word, " ")
    named = [name for name in found if name != LOCAL]
    if len({find(name) for name in named}) == 1:
        return UT if is_ut(named[0]) else named[0], text
    return LOCAL if found else None, text
