"""Turn a file's bytes into text.

An 8-bit file does not name its code page, and a few surnames are too little for statistical detectors.
So each candidate is judged by whether its words could be spelled that way in any one language.
"""

import codecs
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from etl.errors import Answer, QuestionError, UnreadableError
from etl.files import cjk, spelling
from etl.wording.reading.files import Texts

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Windows' and ISO's pages come first; one of DOS or the old Macintosh has to fit strictly better.
_CODE_PAGES = (("windows-1250", "iso-8859-2", "windows-1252", "windows-1251"), ("cp852", "mac-latin2", "mac-roman"))
_CYRILLIC_PAGES = ("windows-1251", "cp866")
# Two-byte UTF-8 that is neither common Latin nor Cyrillic, which a short Chinese or Korean text can form by chance.
_UNUSUAL_UTF8 = re.compile(rb"[\xc6-\xcf\xd4-\xdf][\xa1-\xbf]")
# A run of letters in any 8-bit code page.
WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORDS_TO_JUDGE = 2000


@dataclass(frozen=True)
class Verdict:
    """Which code pages could have produced some bytes."""

    pages: list[str]
    """The single-byte pages that fit best."""
    eastern: list[cjk.Decoded]
    """The Japanese, Chinese and Korean readings that compete with `pages`, or the one that beats them all."""
    words: list[bytes]
    """The words that were judged."""
    valid: list[str]
    """The single-byte pages in which every byte is a character."""
    fits_badly: bool
    """Whether even the best page spells more than a third of the words oddly."""


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with plain line ends, and its code page if that had to be inferred."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    shifted = None if marked or encoding else cjk.shifted_page(data)
    encoding = marked or encoding or shifted or _unmarked_unicode(data)
    if encoding is None and b"\0" in data:
        raise UnreadableError(Texts.NOT_TEXT())
    inferred = shifted if encoding else _code_page(data)
    try:
        text = data.decode(encoding or inferred or "")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableError(Texts.NOT_IN_ITS_ENCODING(encoding=encoding or inferred), line) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    text = text.replace("\x1a", "")  # Ctrl-Z, with which DOS ended a file.
    if "\0" in text:
        raise UnreadableError(Texts.ZERO_BYTES(), text.count("\n", 0, text.index("\0")) + 1)
    return text, inferred


def _unmarked_unicode(data: bytes) -> str | None:
    """UTF-8 or UTF-16, if the bytes are one of these without a byte-order mark. Asks if an Asian page fits as well."""
    start = data[:400]
    for name, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    if b"\0" in data:
        return None
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    if not damaged:
        if rival := _rival_of_utf8(data):
            word = next(word for word in WORD.findall(data) if not word.isascii())
            raise _question({word.decode(): "utf-8", rival.sample: rival.page}, data, word)
        return "utf-8"
    if cjk.evident(cjk.readings(data)):
        return None
    # Code pages rarely form valid UTF-8 by chance: this is UTF-8 with a flaw, which decoding will name.
    return "utf-8" if len(text) - len(text.encode("ascii", errors="ignore")) > 3 * damaged + 2 else None


def _rival_of_utf8(data: bytes) -> cjk.Decoded | None:
    """A Japanese, Chinese or Korean reading that fits bytes which are also valid UTF-8."""
    if data.isascii() or not _UNUSUAL_UTF8.search(data):
        return None
    return next((reading for reading in cjk.readings(data) if reading.is_wholly_familiar), None)


def judge(data: bytes, ranks: Sequence[Sequence[str]], is_odd: Callable[[str], bool]) -> Verdict:
    """Find the code pages that give the fewest odd words.

    A page in a later list of `ranks` has to fit strictly better.
    """
    raw = dict.fromkeys(word for word in WORD.findall(data) if not word.isascii())
    words = list(raw)[:_WORDS_TO_JUDGE]
    scores = {}
    for rank, pages in enumerate(ranks):
        for page in pages:
            if "\ufffd" not in b"".join(raw).decode(page, errors="replace"):
                scores[page] = sum(is_odd(word.decode(page)) for word in words), rank
    best = [page for page in scores if scores[page] == min(scores.values())]
    odd_words, _ = scores[best[0]]
    fits_badly = 3 * odd_words > len(words)
    eastern = cjk.readings(data)
    if odd_words and (evident := cjk.evident(eastern)):
        return Verdict([], [evident], words, [], fits_badly=False)
    if not fits_badly and best[0] in _CYRILLIC_PAGES:  # Any two of their capitals make an everyday character.
        eastern = [reading for reading in eastern if reading.is_wholly_familiar]
    elif not fits_badly:
        eastern = [reading for reading in eastern if reading.is_wholly_everyday]
    return Verdict(best, eastern, words, list(scores), fits_badly)


def _code_page(data: bytes) -> str:
    """The code page of text that is not Unicode. Asks if the fitting pages spell some word differently."""
    verdict = judge(data, _CODE_PAGES, spelling.is_odd)
    if not verdict.pages:
        return verdict.eastern[0].page
    likeliest = verdict.pages[0]
    if verdict.fits_badly:
        pages, doubtful = verdict.valid, [word for word in verdict.words if spelling.is_odd(word.decode(likeliest))]
    else:
        pages = verdict.pages
        doubtful = [word for word in verdict.words if len({word.decode(page) for page in pages}) > 1]
    word = (doubtful or verdict.words)[0]
    european: dict[str, str] = {}
    for page in pages:
        european.setdefault(word.decode(page), page)
    if len(european) == 1 and not verdict.eastern:
        return likeliest
    eastern = {reading.sample: reading.page for reading in verdict.eastern}
    raise _question(dict(list(european.items())[:3]) | eastern, data, word)


def _question(pages: dict[str, str], data: bytes, word: bytes) -> QuestionError:
    """Ask which spelling is right, at the line of `word`. `pages` gives the code page for each spelling."""
    answers = [Answer(Texts.SPELLING(text=text[:40]), {"encoding": page}) for text, page in pages.items()]
    doubt = Texts.WHICH_ENCODING(spellings=[answer.meaning for answer in answers])
    return QuestionError(doubt, answers, data.count(b"\n", 0, data.index(word)) + 1)
