"""Turn a file's bytes into text.

An 8-bit file does not name its code page, and a few surnames are too little for statistical detectors.
So each candidate is judged by whether its words could be spelled that way in any one language.
"""

import codecs
import re

from etl.errors import UnreadableError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Windows' and ISO's pages come first; one of DOS or the old Macintosh has to fit strictly better.
_CODE_PAGES = (("windows-1250", "iso-8859-2", "windows-1252", "windows-1251"), ("cp852", "mac-latin2", "mac-roman"))
_ALPHABETS = [
    set(letters)
    for letters in (
        *("áčďéěíňóřšťúůýžäöü", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
        *("äöüßé", "àâçèéêëîïôùûœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "æøåé", "åäöé"),
    )
]
_CYRILLIC = re.compile(r"[а-яёєії]+")
# Places where a letter does not stand in the languages that have it.
_MISPLACED = re.compile(
    r"[cdlt]ň|õ[^e]|ăo|œ[^uid]|[fgqwx]č|[aeiouy]ý|"
    r"[ìòù].|^[èąęěůńýőűć]..|[aeouy][èąę]|è[aeiouyáí]|.è$|[^bdfmnptv]ě|ľ[eií]|[ńćśź][aeiouy]|ñ([^aeiouáéíóú]|$)"
    r"|[aeiou]ø|ø[aei]|[^aeiouyáéíóúůýě]ř[^aeiouyáéíóúůý]|[aeiouy][ïîêæĺŕ]|ĺ[aeiouy]|[æîï]$|^[ĺŕ]|[^aeiouyáí]ĺ[^bčchknpstz]"
)
_WORD = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f\xa0–—„“”‘’…]+")
_SYMBOLS = re.compile(r"[°±µ×§€²³½]+[a-zA-Z]?")
_WORDS_TO_JUDGE = 2000


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with plain line ends, and its code page if that had to be inferred."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_unicode(data)
    if encoding is None and b"\0" in data:
        raise UnreadableError("this is not a text file or a workbook. Save the table as CSV or xlsx.")
    inferred = None if encoding else _code_page(data)
    try:
        text = data.decode(encoding or inferred or "")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableError(
            f"the text is not valid {encoding}. Mend it, or give the right --encoding.", line
        ) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    text = text.replace("\x1a", "")  # Ctrl-Z, with which DOS ended a file.
    if "\0" in text:
        raise UnreadableError("the file is damaged: it has zero bytes.", text.count("\n", 0, text.index("\0")) + 1)
    return text, inferred


def _unmarked_unicode(data: bytes) -> str | None:
    start = data[:400]
    for name, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    if b"\0" in data:
        return None
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    if not damaged:
        return "utf-8"
    # Code pages rarely form valid UTF-8 by chance: this is UTF-8 with a flaw, which decoding will name.
    return "utf-8" if len(text) - len(text.encode("ascii", errors="ignore")) > 3 * damaged + 2 else None


def _code_page(data: bytes) -> str:
    raw = dict.fromkeys(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", data) if not word.isascii())
    words = list(raw)[:_WORDS_TO_JUDGE]
    scores = {}
    for rank, pages in enumerate(_CODE_PAGES):
        for page in pages:
            if "\ufffd" not in b"".join(raw).decode(page, errors="replace"):
                scores[page] = sum(_oddities(word.decode(page)) for word in words), rank
    best = [page for page in scores if scores[page] == min(scores.values())]
    doubtful = [word for word in words if len({word.decode(page) for page in best}) > 1]
    if 3 * scores[best[0]][0] > len(words):
        doubtful, best = [word for word in words if _oddities(word.decode(best[0]))], list(scores)
    if not doubtful:
        return best[0]
    readings = {doubtful[0].decode(page): page for page in reversed(best)}
    if len(readings) == 1:
        return best[0]
    choices = " or ".join(f"{word[:40]!r} ({page})" for word, page in list(reversed(readings.items()))[:3])
    raise UnreadableError(
        f"the encoding is ambiguous: this may be {choices}. Give --encoding, or save the file as UTF-8.",
        data.count(b"\n", 0, data.index(doubtful[0])) + 1,
    )


def _oddities(text: str) -> bool:
    return bool(re.search(r"\w\xa0[a-z]", text)) or not all(_is_plausible(word) for word in _WORD.findall(text))


def _is_plausible(word: str) -> bool:
    if word.isascii() or _SYMBOLS.fullmatch(word):
        return True
    if not (word.islower() or word.replace("ß", "").isupper() or word.istitle()):
        return False
    small = word.lower()
    if _CYRILLIC.fullmatch(small):
        return len(small) > 2
    accented = {letter for letter in small if not letter.isascii()}
    return any(accented <= alphabet for alphabet in _ALPHABETS) and not _MISPLACED.search(small) and small != "è"
