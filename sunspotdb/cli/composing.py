"""The `compose` and `demo` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sunspotdb.cli.common import Json, group, notify_of, open_database, print_json, say
from sunspotdb.cli.recipe import METHOD, PARAMETERS, SELECTION, with_recipe

if TYPE_CHECKING:
    from compositor.numerics.recipe import Recipe

app = group()


@app.command()
@with_recipe(METHOD | PARAMETERS | SELECTION)
def compose(recipe: "Recipe", as_json: Json = False) -> None:
    """Combine the drawings into a series: a run."""
    from compositor.runs import composing

    with open_database().transaction() as connection:
        run = composing.compose(connection, recipe)
    notify_of(run.notices)
    if as_json:
        print_json(run)
        return
    say(f"Run {run.run_id} ({run.method}): {run.days:,} days, from {run.first_day} to {run.last_day}")
    if run.filled_days:
        say(f"  {run.filled_days:,} of them filled from the days around (observers = 0)")
    say(f"  {run.drawings_used:,} drawings used")
    for reason, number in run.unused.items():
        say(f"  {number:,} unused: {reason}")
    if run.method == "iterative":
        say("The scale is arbitrary, and changes with the iterations: fit one before comparing with another series.")
    say(f'Read it with: sunspotdb sql "SELECT * FROM run_series WHERE run_id = {run.run_id} ORDER BY day" --csv')


@app.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where its files and database go.")] = Path("sunspotdb-demo"),
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives another Sun and other observers.")] = 1,
) -> None:
    """Try it all on simulated data. Yours is left alone."""
    from sunspotdb.demo import run_demo

    for line in run_demo(out, seed):
        say(line)
