"""The names of the months, and the month and year that a heading or a name speaks of."""

import difflib
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime

from store import names

_NAMES = {
    "English": "january jan, february feb, march mar, april apr, may, june jun, july jul, august aug, "
    "september sep sept, october oct, november nov, december dec",
    "Czech": "leden ledna, únor února, březen března, duben dubna, květen května, červen června, červenec července, "
    "srpen srpna, září, říjen října, listopad listopadu, prosinec prosince",
    "Slovak": "január januára jan, február februára feb, marec marca mar, apríl apríla apr, máj mája, jún júna, "
    "júl júla, august augusta aug, september septembra sep, október októbra okt, november novembra nov, "
    "december decembra dec",
    "German": "januar jänner jan, februar feber feb febr, märz maerz mär mrz, april apr, mai, juni jun, juli jul, "
    "august aug, september sep sept, oktober okt, november nov, dezember dez",
    "Dutch": "januari jan, februari feb, maart mrt, april apr, mei, juni jun, juli jul, augustus aug, "
    "september sep sept, oktober okt, november nov, december dec",
    "French": "janvier janv, février févr fév, mars, avril avr, mai, juin, juillet juil juill, août, septembre sept, "
    "octobre oct, novembre nov, décembre déc",
    "Spanish": "enero ene, febrero feb, marzo mar, abril abr, mayo may, junio jun, julio jul, agosto ago, "
    "septiembre setiembre sep sept, octubre oct, noviembre nov, diciembre dic",
    "Italian": "gennaio gen, febbraio feb, marzo mar, aprile apr, maggio mag, giugno giu, luglio lug, agosto ago, "
    "settembre set, ottobre ott, novembre nov, dicembre dic",
    "Polish": "styczeń stycznia sty, luty lutego lut, marzec marca mar, kwiecień kwietnia kwi, maj maja, "
    "czerwiec czerwca cze, lipiec lipca lip, sierpień sierpnia sie, wrzesień września wrz, "
    "październik października paź, listopad listopada lis, grudzień grudnia gru",
    "Russian": "январь января янв, февраль февраля фев февр, март марта мар, апрель апреля апр, май мая, "
    "июнь июня июн, июль июля июл, август августа авг, сентябрь сентября сен сент, октябрь октября окт, "
    "ноябрь ноября ноя нояб, декабрь декабря дек",
    "Portuguese": "janeiro, fevereiro, março, abril, maio, junho, julho, agosto, setembro, outubro, novembro, dezembro",
    "Scandinavian": "januari, februari, marts, april, maj, juni, juli, augusti, september, oktober, november, desember",
    "Finnish": "tammikuu, helmikuu, maaliskuu, huhtikuu, toukokuu, kesäkuu, heinäkuu, elokuu, syyskuu, lokakuu, "
    "marraskuu, joulukuu",
    "Hungarian": "január, február, március, április, május, június, július, augusztus, szeptember, október, "
    "november, december",
    "Romanian": "ianuarie, februarie, martie, aprilie, mai, iunie, iulie, august, septembrie, octombrie, noiembrie, "
    "decembrie",
    "Chinese": "一月, 二月, 三月, 四月, 五月, 六月, 七月, 八月, 九月, 十月, 十一月, 十二月",
    "Roman": "i, ii, iii, iv, v, vi, vii, viii, ix, x, xi, xii",
}
_BY_LANGUAGE = {
    language: {name: month for month, spellings in enumerate(year.split(","), 1) for name in spellings.split()}
    for language, year in ((language, names.unaccented(year)) for language, year in _NAMES.items())
}
MONTH_NUMBERS = {name: month for numbers in _BY_LANGUAGE.values() for name, month in numbers.items()}
YEAR = r"(?:1[6-9]|20)\d\d"
MONTH = r"(?:1[0-2]|0?[1-9])"
# A month in digits, after its year or before it: `2020-03`, `202003`, `3/2020`. No part of a whole date matches.
_NUMBERED = (
    re.compile(rf"(?<![\d./-])(?P<year>{YEAR})(?: ?[-_/.] ?| |(?=\d\d))(?P<month>{MONTH})(?![-/.]?\d)"),
    re.compile(rf"(?<![\d./-])(?P<month>{MONTH})(?: ?[-_/.] ?| )(?P<year>{YEAR})(?!\d)"),
)
# A month in Japanese, Korean or Chinese: `3月`, `3월`, `三月`.
_WITH_A_UNIT = re.compile(rf"(?<!\d)({MONTH}) ?[月월]份?|(十?[一二三四五六七八九十]月)份?")


@dataclass(frozen=True)
class Period:
    """A year, a month, or both, as far as they are known."""

    year: int | None = None
    month: int | None = None


def first_day(period: Period) -> date:
    return date(period.year or 2000, period.month or 1, 1)


def filled_from(period: Period, fallback: Period) -> Period:
    """The period, with the fallback's year or month where it has none."""
    return Period(period.year or fallback.year, period.month or fallback.month)


def languages_of(name: str) -> set[str]:
    return {language for language, numbers in _BY_LANGUAGE.items() if name in numbers}


def is_nearly_a_month(word: str) -> bool:
    """Whether a word is a misspelled month's name, as `aprill` is."""
    as_long = [name for name in MONTH_NUMBERS if abs(len(name) - len(word)) < 2]
    return len(word) > 3 and bool(difflib.get_close_matches(word, as_long, 1, 0.8))


def split_off(text: str) -> tuple[Period, list[str]]:
    """The one year and the one month that a text names, and its other words.

    A text with several of either names neither.
    """
    text, years, months = names.unaccented(text), set(), set()
    for number, name in _WITH_A_UNIT.findall(text):
        months.add(int(number) if number else MONTH_NUMBERS.get(name, 0))
    text = re.sub(r"(?<=\d) ?[年년]", " ", _WITH_A_UNIT.sub(" ", text))
    for pattern in _NUMBERED:
        if not any(word in MONTH_NUMBERS and len(word) > 2 for word in words_in(text)):
            for found in pattern.finditer(text):
                years.add(int(found["year"]))
                months.add(int(found["month"]))
            text = pattern.sub(" ", text)
    words, rest = words_in(text), []
    for at, word in enumerate(words):
        is_beside_a_year = any(re.fullmatch(YEAR, other) for other in words[max(at - 1, 0) : at + 2])
        if re.fullmatch(YEAR, word):
            years.add(int(word))
        elif word in MONTH_NUMBERS and (len(word) > 2 or is_beside_a_year or len(words) == 1):
            months.add(MONTH_NUMBERS[word])
        else:
            rest.append(word)
    if len(years) > 1 or len(months) > 1 or 0 in months:
        return Period(), words
    return Period(min(years, default=None), min(months, default=None)), rest


def named_in(text: str) -> set[int]:
    """All months that a sentence names. A short word, such as `may` or `set`, is one only with a capital."""
    words = [word for word in re.findall(r"[^\W\d_]{3,}", text) if len(word) > 3 or word[0].isupper()]
    named = {MONTH_NUMBERS.get(names.unaccented(word)) for word in words}
    named |= {int(number) if number else MONTH_NUMBERS.get(name) for number, name in _WITH_A_UNIT.findall(text)}
    return {month for month in named if month}


def with_short_year(text: str) -> Period:
    """The month of `Mrz 23` or `Mar-20`, in the last year that ended so."""
    found = re.fullmatch(r"([^\W\d_]{3,})[-./ ']*(\d\d)", names.unaccented(text))
    if not found or found[1] not in MONTH_NUMBERS:
        return Period()
    this_year = datetime.now(UTC).year
    return Period(this_year - (this_year - int(found[2])) % 100, MONTH_NUMBERS[found[1]])


def words_in(text: str) -> list[str]:
    """Runs of letters and runs of digits, without case or accents."""
    return re.findall(r"\d+|[^\W\d_]+", names.unaccented(text))
