"""The message about a visitor's query that would not stop. The site records it, and the scheduler sends it."""

from sqlalchemy import Connection, text

from scheduler.messages import outbox
from scheduler.messages.outbox import Kind, Message
from store.visitors import Runaway

_QUOTED = 300  # Characters of the query.
_TOLD_LATELY = text("""
    SELECT 1 FROM core.messages WHERE (kind, subject) = (:kind, :subject) AND noted_at > now() - interval '1 day'
""")


def in_words(runaway: Runaway) -> str:
    return (
        f"A query on the site, by {_asker(runaway)}, did not stop at its time limit. It keeps a core busy, and its "
        "asker's turn, until it ends. Do not kill its process, since PostgreSQL would restart. If this goes on, "
        f"{'remove the account' if runaway.account else 'serve without --public-sql'}. "
        f"The query begins: {runaway.query[:_QUOTED]!r}"
    )


def note(connection: Connection, runaway: Runaway) -> None:
    """Record the message, at most once a day for each account and for all strangers, so that nobody floods the keeper."""
    message = Message(Kind.RUNAWAY, _asker(runaway), in_words(runaway))
    if not connection.scalar(_TOLD_LATELY, {"kind": message.kind, "subject": message.subject}):
        outbox.add(connection, message)


def _asker(runaway: Runaway) -> str:
    return f"the account {runaway.account.name}" if runaway.account else "a stranger"
