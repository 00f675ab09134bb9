"""The commands about observers: their names, and what the keeper knows of them."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

from compositor.numerics.notices import counted
from sunspotdb.cli.common import Json, Reason, Remark, group, open_database, print_json, print_query, say

if TYPE_CHECKING:
    from etl.edits.knowledge import Noted

app = group("List observers; rename, merge or part them; leave a period out, or recalibrate.")


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise BadParameter(f"{text!r} is no day. Write it as 2018-02-27.") from None


@app.command("list")
def list_observers(as_json: Json = False) -> None:
    """List the observers, the largest first."""
    print_query("SELECT * FROM observers ORDER BY drawings DESC, observer", as_json=as_json)


@app.command()
def merge(spelling: str, into: str, reason: Remark = None) -> None:
    """Count the drawings of SPELLING as those of INTO."""
    from etl.edits import merging

    with open_database().transaction() as connection:
        merged, kept = merging.merge(connection, spelling, into, reason)
    say(f"{merged} now stands for {kept}.")


@app.command()
def rename(old: str, new: str, reason: Remark = None) -> None:
    """Give an observer another name. Files with the old one still match, and releases keep it."""
    from etl.edits import merging

    with open_database().transaction() as connection:
        before, after = merging.rename(connection, old, new, reason)
    say(f"{before} is now {after}. Releases so far keep the former name; the next one has the new.")


@app.command()
def part(spelling: str, reason: Remark = None) -> None:
    """Make a merged spelling an observer of its own again."""
    from etl.edits import merging

    with open_database().transaction() as connection:
        parted, person = merging.part(connection, spelling, reason)
    say(f"{parted} no longer stands for {person}.")


@app.command("leave-out")
def leave_out(
    name: str,
    reason: Reason,
    first_day: Annotated[
        date | None, Option("--from", metavar="YYYY-MM-DD", parser=_day, help="The first day. Default: open.")
    ] = None,
    last_day: Annotated[
        date | None, Option("--to", metavar="YYYY-MM-DD", parser=_day, help="The last day. Default: open.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Keep an observer's drawings of a period out of the series. They stay in the archive."""
    from etl.edits import knowledge

    with open_database().transaction() as connection:
        noted = knowledge.leave_out(connection, name, first_day, last_day, reason)
    _tell(noted, f"is left out from {first_day or 'the start'} {f'to {last_day}' if last_day else 'on'}", as_json)


@app.command()
def recalibrate(
    name: str,
    day: Annotated[date, Argument(metavar="DAY", parser=_day, help="The first day of the new way, as YYYY-MM-DD.")],
    reason: Reason,
    as_json: Json = False,
) -> None:
    """Find an observer's k anew from a day on, as after a new telescope."""
    from etl.edits import knowledge

    with open_database().transaction() as connection:
        noted = knowledge.recalibrate(connection, name, day, reason)
    _tell(noted, f"is calibrated anew from {day} on", as_json)


@app.command()
def facts(as_json: Json = False) -> None:
    """List the left-out periods and the recalibrations."""
    query = """
        SELECT change_id, kind, observer, first_day, last_day, reason, author, changed_at::timestamp(0)
        FROM observer_facts ORDER BY change_id
    """
    print_query(query, as_json=as_json)


def _tell(noted: "Noted", what: str, as_json: bool) -> None:
    if as_json:
        print_json(noted)
        return
    say(f"{noted.observer} {what}: {counted(noted.drawings, 'drawing')} so far.")
    already = "" if noted.is_new else f"Nothing was changed: change {noted.change_id} says so already. "
    say(f"{already}`sunspotdb undo {noted.change_id}` takes this back.")
