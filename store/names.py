"""When two spellings are one name."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from store.errors import SunspotError
from store.sayings import Phrase

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))


class UnknownNames(Phrase):
    OBSERVER = (
        "There is no observer {name!r}.",
        'There is no observer {name!r}. List them with: sunspotdb sql "SELECT DISTINCT observer FROM drawings"',
    )
    STATION = (
        "There is no station {name!r}.",
        'There is no station {name!r}. List them with: sunspotdb sql "SELECT DISTINCT station FROM drawings"',
    )
    NEAR_OBSERVER = "There is no observer {name!r}. Did you mean {meant!r:or}?"
    NEAR_STATION = "There is no station {name!r}. Did you mean {meant!r:or}?"


_REFUSALS = {
    "observer": (UnknownNames.OBSERVER, UnknownNames.NEAR_OBSERVER),
    "station": (UnknownNames.STATION, UnknownNames.NEAR_STATION),
}


def tidy(name: str) -> str:
    """The name as it is stored and shown."""
    return " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())


def key(name: str) -> str:
    """What names are compared by. It is equal for names that differ only in letter case, spacing or Unicode form."""
    return unicodedata.normalize("NFKC", tidy(name).casefold()).replace(" ", "")


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def coded(code: str, network: str) -> str:
    """The name of an observer known by a code, which means something only within its network."""
    return f"{code} ({network})"


def find(typed: str, names: Iterable[str], what: str = "observer") -> str:
    """The one of `names` that a user means. A code needs no network when only one network has it."""
    by_key = {key(name): name for name in names}
    if key(typed) in by_key:
        return by_key[key(typed)]
    codes = [name for name in by_key.values() if key(re.sub(r" \(.*\)$", "", name)) == key(typed)]
    if len(codes) == 1:
        return codes[0]
    plain = {unaccented(name): name for name in by_key.values()}
    wanted = unaccented(tidy(typed))
    near = [name for name in plain if wanted in name] or difflib.get_close_matches(wanted, plain)
    unknown, mistyped = _REFUSALS[what]
    meant = [plain[name] for name in near[:4]]
    raise SunspotError(mistyped(name=typed, meant=meant) if meant else unknown(name=typed))
