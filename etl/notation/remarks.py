"""What a remark says of the Sun: that it was not seen, that it was spotless, or that a region had no spots."""

import re
from enum import StrEnum, auto
from functools import cache, lru_cache

from etl.notation.vocabulary import ranked, words_of

_LONGEST_PHRASE = 3


class Remark(StrEnum):
    """What a remark can say. Each is a key of the vocabulary; where a cell says several, the first here counts."""

    SPOTLESS = auto()
    PLAGE = auto()
    UNSEEN = auto()
    """Nobody observed, as "no observation" or "holiday" says."""
    CLOUDY = auto()


HIDDEN = Remark.UNSEEN, Remark.CLOUDY


@lru_cache(maxsize=10_000)
def within(text: str) -> Remark | None:
    """What some words of the text say. "Partly cloudy" and "no clouds" do not hide the Sun."""
    said = next((remark for remark in Remark if mentions(text, remark)), None)
    return None if said is Remark.CLOUDY and mentions(text, "partly") else said


@lru_cache(maxsize=10_000)
def whole(text: str) -> Remark | None:
    """What the text says, if it says nothing else."""
    key = "".join(words_of(text))
    return next((remark for remark in Remark if key in ranked(remark)), None)


def mentions(text: str, meaning: str) -> bool:
    """Whether the text has a word or phrase of this meaning. Japanese and Chinese put no spaces around theirs."""
    words = words_of(text)
    phrases = ("".join(words[at : at + n]) for at in range(len(words)) for n in range(1, _LONGEST_PHRASE + 1))
    return any(phrase in ranked(meaning) for phrase in phrases) or any(
        phrase in word for word in words if not word.isascii() for phrase in _unspaced(meaning)
    )


@cache
def _unspaced(meaning: str) -> list[str]:
    return [phrase for phrase in ranked(meaning) if re.match("[\u3040-\u9fff]", phrase)]
