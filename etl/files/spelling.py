"""Whether a word could be spelled that way in any one European language."""

import re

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
# A run of anything but ASCII's digits, spaces and punctuation, and typographic dashes and quotes.
_WORD = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f\xa0–—„“”‘’…]+")
# Signs that may stand alone or before one letter, as in `°C` or `µm`.
_SYMBOLS = re.compile(r"[°±µ×§€²³½]+[a-zA-Z]?")


def is_odd(text: str) -> bool:
    """Whether the text has a word that no European language spells that way, as a wrong code page produces."""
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
