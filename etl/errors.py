"""Why a whole file is refused."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from etl.wording.refusals import Refusals
from store.errors import SunspotError
from store.sayings import Saying


class UnreadableError(SunspotError):
    """The file cannot be read safely. The importer puts the file's name in front.

    `asks_for` names the `ImportOptions` in which a person can type what the file does not say, such as its observer.
    """

    def __init__(self, cause: Saying, line: int | None = None, *, asks_for: Sequence[str] = ()) -> None:
        super().__init__(cause if line is None else Refusals.AT_LINE(line=line, cause=cause))
        self.asks_for = tuple(asks_for)

    @property
    def said(self) -> Saying:
        saying: Saying = self.args[0]
        return saying


@dataclass(frozen=True)
class Answer:
    """One way to read a file, which a `QuestionError` offers."""

    meaning: Saying
    """What the file says under this answer, shown with the file's own values."""
    options: Mapping[str, Any]
    """The `ImportOptions` that choose this answer."""

    def flags(self) -> str:
        """The options as they are typed on the command line."""
        words = []
        for name, value in self.options.items():
            flag = f"--{name.replace('_', '-')}"
            if name == "columns":
                words += [f"--column {_quoted(f'{role}={column}')}" for role, column in value.items()]
            else:
                words.append(flag if value is True else f"{flag} {_quoted(str(value))}")
        return " ".join(words)


def _quoted(word: str) -> str:
    """Quote a word for pasting into a shell.

    Double quotes are preferred, since they work on Windows too. Elsewhere they leave $ and ` active, so a word with
    such characters gets single quotes.
    """
    if re.fullmatch(r"[\w.=+:/-]+", word):
        return word
    return shlex.quote(word) if re.search(r'[$`"\\!]', word) else f'"{word}"'


class QuestionError(UnreadableError):
    """Two readings fit and would store different things, so a person has to choose. The likeliest answer comes first.

    `is_routine` is False where the file contradicts itself, so that an answer given for an earlier file must not serve.
    """

    def __init__(
        self,
        doubt: Saying,
        answers: list[Answer],
        line: int | None = None,
        *,
        asks_for: Sequence[str] = (),
        is_routine: bool = True,
    ) -> None:
        choices = ", or ".join(f"{answer.flags()} ({answer.meaning})" for answer in answers)
        super().__init__(Refusals.QUESTION(doubt=doubt, choices=choices) if answers else doubt, line, asks_for=asks_for)
        self.answers, self.is_routine = answers, is_routine
