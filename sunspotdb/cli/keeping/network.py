"""The `network` command."""

from typing import Annotated

from typer import Option

from sunspotdb.cli.common import Json, group, notify, open_database, print_json, say

app = group()


@app.command("network")
def show_or_set_network(
    name: Annotated[str | None, Option("--name", metavar="NAME", help="What the site is called.")] = None,
    contact: Annotated[str | None, Option(metavar="ADDRESS", help="How to reach its keeper. It is public.")] = None,
    about: Annotated[str | None, Option(metavar="TEXT", help="The text of the page About.")] = None,
    cron: Annotated[str | None, Option(metavar="EXPRESSION", help="When `start` publishes.")] = None,
    timezone: Annotated[str | None, Option(metavar="ZONE", help="Of that schedule, like Europe/Prague.")] = None,
    sheets: Annotated[str | None, Option(metavar="WHO", help="Who may see scans: signed-in or everyone.")] = None,
    language: Annotated[str | None, Option(metavar="CODE", help="The site's own language, like cs.")] = None,
    as_json: Json = False,
) -> None:
    """Show or set the network's name, contact, schedule, page About, language, and who sees sheets."""
    from scheduler.cron import Cron
    from sunspotdb import network

    with open_database().transaction() as connection:
        now = network.change(
            connection,
            name=name,
            contact=contact,
            about=about,
            schedule=cron,
            time_zone=timezone,
            sheets=sheets,
            language=language,
        )
    schedule = Cron(now.schedule, now.time_zone)
    if schedule.warning:
        notify(f"Warning: {schedule.warning}")
    if as_json:
        print_json(now)
        return
    shown = {
        "Name": now.name,
        "Contact": now.contact,
        "Schedule": str(schedule),
        "Sheets": now.sheets,
        "Language": now.language,
        "About": now.about,
    }
    say("\n".join(f"{title + ':':10}{value or 'not set'}" for title, value in shown.items()))
