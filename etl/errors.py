"""Why a whole file is refused."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from store.errors import SunspotError


class UnreadableError(SunspotError):
    """The file cannot be read safely. The importer puts the file's name in front."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


@dataclass(frozen=True)
class Answer:
    meaning: str
    """What the file then says, with its own values."""
    options: Mapping[str, Any]
    """The `ImportOptions` that choose it."""

    def flags(self) -> str:
        words = []
        for name, value in self.options.items():
            flag = f"--{name.replace('_', '-')}"
            if name == "columns":
                words += [f"--column {_quoted(f'{role}={column}')}" for role, column in value.items()]
            else:
                words.append(flag if value is True else f"{flag} {_quoted(str(value))}")
        return " ".join(words)


def _quoted(word: str) -> str:
    """To be pasted into a shell. Double quotes serve on Windows too, but leave $ and ` alive elsewhere."""
    if re.fullmatch(r"[\w.=+:/-]+", word):
        return word
    return shlex.quote(word) if re.search(r'[$`"\\!]', word) else f'"{word}"'


class QuestionError(UnreadableError):
    """Two readings fit and would store different things, so a person has to choose."""

    def __init__(self, doubt: str, answers: list[Answer], line: int | None = None) -> None:
        choices = ", or ".join(f"{answer.flags()} ({answer.meaning})" for answer in answers)
        super().__init__(f"{doubt} Give {choices}.", line)
        self.answers = answers
