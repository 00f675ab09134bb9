"""The observers as they are now, and which of them may be one person."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Any

from sqlalchemy import Connection, Row, text

from etl.loading.doubts import similar_names
from store import names

_SHORTEST_WORD_WITH_A_SLIP = 5
_OBSERVERS = text("""
    WITH counted AS (
        SELECT observer_id, count(*) AS drawings, min(day) AS first_day, max(day) AS last_day
        FROM core.revisions_at(core.latest()) WHERE :everyone OR observer_id = ANY (:spellings) GROUP BY 1)
    SELECT person_id, observer, jsonb_object_agg(spelling, observer_id), coalesce(sum(drawings), 0)::integer,
           min(first_day), max(last_day)
    FROM core.observers_at(core.latest()) LEFT JOIN counted USING (observer_id)
    WHERE :everyone OR observer_id = ANY (:spellings) GROUP BY 1, 2
""")
_FACTS = text("""
    SELECT f.*, (SELECT count(*) FROM drawings d
                 WHERE d.observer = :name AND daterange(f.first_day, f.last_day, '[]') @> d.day) AS drawings
    FROM observer_facts f WHERE observer = :name ORDER BY change_id
""")


@dataclass(frozen=True)
class Observer:
    person_id: int
    name: str
    spellings: dict[str, int]
    """The number of each spelling. The name itself is among them."""
    drawings: int
    first_day: date | None
    last_day: date | None

    @property
    def aliases(self) -> list[str]:
        return sorted(self.spellings.keys() - {self.name})

    @property
    def partable(self) -> list[str]:
        """The aliases that can be parted from the name: those that differ by more than letter case and spacing."""
        return [alias for alias in self.aliases if names.key(alias) != names.key(self.name)]

    def matches(self, sought: str) -> bool:
        """Whether one spelling holds all the words sought, whatever their case and accents."""
        words = names.unaccented(sought).split()
        return any(all(word in names.unaccented(spelling) for word in words) for spelling in self.spellings)


def observers(connection: Connection, spellings: Collection[int] | None = None) -> list[Observer]:
    """All observers, or those whom these spellings stand for, sorted by name. Give all spellings of each."""
    rows = connection.execute(_OBSERVERS, {"everyone": spellings is None, "spellings": list(spellings or ())})
    return sorted((Observer(*row) for row in rows), key=lambda each: (names.unaccented(each.name), each.person_id))


def facts(connection: Connection, observer: Observer) -> Sequence[Row[Any]]:
    """The left-out periods and recalibrations that stand, each with the number of its drawings."""
    return connection.execute(_FACTS, {"name": observer.name}).all()


def likely_the_same(among: Iterable[Observer]) -> list[tuple[Observer, Observer]]:
    """Pairs like "J. Novák" and "Novak Jan", or with one letter's slip. The one with fewer drawings comes first."""
    by_size = sorted(among, key=lambda each: each.drawings)
    by_word: dict[str, list[int]] = defaultdict(list)
    by_slip: dict[frozenset[str], list[int]] = defaultdict(list)
    for position, observer in enumerate(by_size):
        words = _words(observer.name)
        for word in words:
            by_word[word].append(position)
        for slip in _with_a_letter_less(words):
            by_slip[slip].append(position)
    pairs = {pair for alike in by_slip.values() for pair in combinations(alike, 2)}
    for one, other in {pair for word, alike in by_word.items() if len(word) > 2 for pair in combinations(alike, 2)}:
        if similar_names.may_be_one(by_size[one].name, by_size[other].name):
            pairs.add((one, other))
    return [(by_size[one], by_size[other]) for one, other in sorted(pairs)]


def _words(name: str) -> frozenset[str]:
    """The words of a name. A code has none, since codes that differ in one character are different people."""
    return frozenset(() if re.search(r"\d|\)$", name) else re.findall(r"\w+", names.unaccented(name)))


def _with_a_letter_less(words: frozenset[str]) -> set[frozenset[str]]:
    """The name, and every form of it with one letter left out of a long word.

    Two names share such a form if a letter is missing, wrong or swapped with the next.
    """
    long_words = [word for word in words if len(word) >= _SHORTEST_WORD_WITH_A_SLIP]
    shortened = {words - {word} | {word[:at] + word[at + 1 :]} for word in long_words for at in range(len(word))}
    return (shortened | {words}) if words else set()
