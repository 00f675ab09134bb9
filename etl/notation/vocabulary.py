"""The words of observers' tables, in all languages at once. They are listed in `vocabulary.toml`."""

import importlib.resources
import re
import tomllib
from functools import cache, lru_cache

from etl import limits
from store import names


def words_of(text: str) -> list[str]:
    """A text's words, without case, accents or punctuation."""
    return list(_words_of(text[: limits.NAME_CHARACTERS]))


@lru_cache(maxsize=10_000)
def _words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", names.unaccented(text)))


@cache
def ranked(meaning: str) -> dict[str, int]:
    """The words that the vocabulary lists under a key, such as `groups`, with their ranks. Rank 0 is the surest."""
    ranks: dict[str, int] = {}
    for language in _languages().values():
        for rank, tier in enumerate(language.get(meaning, "").split("|")):
            for word in names.unaccented(tier).split():
                ranks[word] = min(rank, ranks.get(word, rank))
    return ranks


@cache
def _languages() -> dict[str, dict[str, str]]:
    return tomllib.loads((importlib.resources.files("etl.notation") / "vocabulary.toml").read_text(encoding="utf-8"))
