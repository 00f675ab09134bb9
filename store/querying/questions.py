"""The worked questions in `sql/questions/`. Each file has its question as a first line of comment."""

from dataclasses import dataclass
from functools import cache

from store import migrate


@dataclass(frozen=True)
class Question:
    name: str
    title: str
    remark: str
    query: str


@cache
def by_name() -> dict[str, Question]:
    found = {}
    for path in sorted((migrate.resource("sql") / "questions").glob("*.sql")):
        comment, _, query = path.read_text(encoding="utf-8").partition("\n")
        title, mark, remark = comment.removeprefix("--").partition("?")
        found[path.stem] = Question(path.stem, title.strip() + mark, remark.strip(), query.strip())
    return found
