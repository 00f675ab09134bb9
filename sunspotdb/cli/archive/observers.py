"""The commands about observers: their names, and what the keeper knows of them."""

from dataclasses import asdict, replace
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, BadParameter, Option

from compositor.numerics.notices import counted
from store.querying import archive_listings
from sunspotdb.cli.common import (
    Json,
    Reason,
    Remark,
    group,
    notify,
    open_database,
    print_json,
    print_query,
    print_records,
    say,
)

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from etl.edits.observers.knowledge import Noted

app = group("List observers; rename, merge or part them; leave a period out, or recalibrate; keep their register.")


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise BadParameter(f"{text!r} is no day. Write it as 2018-02-27.") from None


@app.command("list")
def list_observers(as_json: Json = False) -> None:
    """List the observers, the largest first."""
    print_query(archive_listings.OBSERVERS, as_json=as_json)


@app.command()
def merge(spelling: str, into: str, reason: Remark = None) -> None:
    """Count the drawings of SPELLING as those of INTO."""
    from etl.edits.observers import merging

    with open_database().transaction() as connection:
        merged, kept = merging.merge(connection, spelling, into, reason)
    say(f"{merged} now stands for {kept}.")


@app.command()
def rename(old: str, new: str, reason: Remark = None) -> None:
    """Give an observer another name. Files with the old one still match, and releases keep it."""
    from etl.edits.observers import merging

    with open_database().transaction() as connection:
        before, after = merging.rename(connection, old, new, reason)
    say(f"{before} is now {after}. Releases so far keep the former name; the next one has the new.")


@app.command()
def part(spelling: str, reason: Remark = None) -> None:
    """Make a merged spelling an observer of its own again."""
    from etl.edits.observers import merging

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
    from etl.edits.observers import knowledge

    with open_database().transaction() as connection:
        noted = knowledge.leave_out(connection, name, first_day, last_day, reason)
    _print_noted(
        noted, f"is left out from {first_day or 'the start'} {f'to {last_day}' if last_day else 'on'}", as_json
    )


@app.command()
def recalibrate(
    name: str,
    day: Annotated[date, Argument(metavar="DAY", parser=_day, help="The first day of the new way, as YYYY-MM-DD.")],
    reason: Reason,
    as_json: Json = False,
) -> None:
    """Find an observer's k anew from a day on, as after a new telescope."""
    from etl.edits.observers import knowledge

    with open_database().transaction() as connection:
        noted = knowledge.recalibrate(connection, name, day, reason)
    _print_noted(noted, f"is calibrated anew from {day} on", as_json)


@app.command()
def facts(as_json: Json = False) -> None:
    """List the left-out periods and the recalibrations."""
    print_query(archive_listings.OBSERVER_FACTS, as_json=as_json)


@app.command()
def add(name: str) -> None:
    """Enter an observer who has no drawing yet, by their public name."""
    from etl.edits.observers import merging

    with open_database().transaction() as connection:
        merging.enter(connection, name)
    say(f"{name} is among the observers.")


@app.command()
def describe(
    name: str,
    station: Annotated[str | None, Option(help="Where they observe.")] = None,
    instrument: Annotated[str | None, Option(help="What they observe with.")] = None,
    about: Annotated[str | None, Option(help="A few words.")] = None,
    as_json: Json = False,
) -> None:
    """Show or change what an observer's public page says of them. An empty text removes a value."""
    from store.register import entries

    with open_database().transaction() as connection:
        named = _spelling(connection, name)
        if given := _given(station=station, instrument=instrument, about=about):
            spelling, stored = entries.meant(entries.descriptions(connection, named), named)
            entries.describe(connection, spelling, replace(stored, **given))
        _print_entries(connection, named, entries.descriptions(connection, named), as_json)


@app.command()
def contact(
    name: str,
    full_name: Annotated[str | None, Option(help="Their full name.")] = None,
    contact: Annotated[str | None, Option(help="How to reach them.")] = None,
    erase: Annotated[bool, Option("--erase", help="Erase both, under all of the observer's spellings.")] = False,
    as_json: Json = False,
) -> None:
    """Show, change or erase an observer's full name and contact, which only the keeper can read."""
    from store.register import entries, erasing, wording

    given, database = _given(full_name=full_name, contact=contact), open_database()
    if given and erase:
        raise BadParameter("Give either --erase or new values.")
    with database.transaction() as connection:
        named = _spelling(connection, name)
        had_one = any(each != entries.Contact() for each in entries.contacts(connection, named).values())
        if erase:
            entries.erase_contacts(connection, named)
        elif given:
            spelling, stored = entries.meant(entries.contacts(connection, named), named)
            entries.set_contact(connection, spelling, replace(stored, **given))
    with database.transaction() as connection:
        is_cleared = bool(erase or given) and erasing.clear_the_log(connection)
        _print_entries(connection, named, entries.contacts(connection, named), as_json)
    if erase or (given and had_one):
        notify(" ".join(["The former values are erased.", *wording.what_stays(clears_the_log=is_cleared)]))


@app.command()
def tie(name: str, account: str) -> None:
    """Say that ACCOUNT is this observer's. The desk then opens on their month."""
    from store.register import ties

    with open_database().transaction() as connection:
        ties.tie(connection, account, _spelling(connection, name))
    say(f"The account {account} is tied to {name}.")


@app.command()
def untie(account: str) -> None:
    """End an account's tie to its observer."""
    from store.register import ties

    with open_database().transaction() as connection:
        ties.untie(connection, account)
    say(f"The account {account} is tied to no observer.")


def _spelling(connection: "Connection", name: str) -> int:
    from etl.edits.observers import merging

    return merging.spelling_id(connection, name)


def _given(**values: str | None) -> dict[str, str]:
    return {name: value for name, value in values.items() if value is not None}


def _print_entries(connection: "Connection", named: int, by_spelling: dict[int, Any], as_json: bool) -> None:
    from store.register import spellings

    spelt = spellings.of_the_same_person(connection, named)
    records = [{"kept_under": spelt[spelling], **asdict(entry)} for spelling, entry in by_spelling.items()]
    print_records(list(records[0]), [list(record.values()) for record in records], as_json=as_json)


def _print_noted(noted: "Noted", what: str, as_json: bool) -> None:
    if as_json:
        print_json(noted)
        return
    say(f"{noted.observer} {what}: {counted(noted.drawings, 'drawing')} so far.")
    already = "" if noted.is_new else f"Nothing was changed: change {noted.change_id} says so already. "
    say(f"{already}`sunspotdb undo {noted.change_id}` takes this back.")
