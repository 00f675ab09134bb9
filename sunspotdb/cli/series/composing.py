"""The `compose`, `recipe` and `demo` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sunspotdb.cli.common import Json, group, notify, notify_of, open_database, print_json, say
from sunspotdb.cli.series.recipe import EVERY_OPTION, FLAGS, as_recipe, with_given

if TYPE_CHECKING:
    from compositor.releases.plans import Plan

app = group()


@app.command()
@with_given(EVERY_OPTION)
def compose(given: dict[str, Any], as_json: Json = False) -> None:
    """Combine the drawings into a series: a run."""
    from compositor.releases import showing
    from compositor.runs import composing, reading

    recipe = as_recipe(given)
    with open_database().transaction() as connection:
        run = composing.compose(connection, recipe, asked=given)
        scale = showing.scale(connection, reading.run(connection, run.run_id))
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
    if recipe.scale_to:
        say(scale)
    elif run.method == "iterative":
        say("The scale is arbitrary, and changes with the iterations: fit one before comparing with another series.")
    say(f'Read it with: sunspotdb sql "SELECT * FROM run_series WHERE run_id = {run.run_id} ORDER BY day" --csv')


@app.command("recipe")
@with_given(EVERY_OPTION)
def show_or_set_recipe(
    given: dict[str, Any],
    unset: Annotated[
        list[str] | None,
        typer.Option(metavar="OPTION", help="Take an option back, as in --unset scale-to. Repeatable."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the recipe of the next release, or change the options that you give."""
    from compositor import methods
    from compositor.releases import catalogue, plans

    taken_back = [_name_of(flag, given) for flag in unset or []]
    with open_database().transaction() as connection:
        plan = plans.change(connection, given, taken_back) if given or taken_back else plans.current(connection)
        latest = catalogue.latest(connection)
    if as_json:
        method = plan.recipe.method
        about = {"version": latest and latest.version, "method": method, "algorithm": methods.newest_algorithm(method)}
        print_json(about | {"recipe": plan.recipe.to_json(), "asked": plan.asked})
        return
    say("\n".join(["The next release is made with:", *_options_in_words(plan)]))
    if latest and latest.run.recipe != plan.recipe:
        notify(f"Release {latest.version} stays as it is. `sunspotdb release` makes the next one now.")


def _name_of(flag: str, given: dict[str, Any]) -> str:
    names = {known.removeprefix("--"): name for name, known in FLAGS.items()}
    name = flag if flag in FLAGS else names.get(flag.removeprefix("--"))
    if name is None:
        raise typer.BadParameter(f"There is no option {flag!r} to unset. Choose from {', '.join(names)}.")
    if name in given:
        raise typer.BadParameter(f"Give {FLAGS[name]} or unset it, not both.")
    return name


def _options_in_words(plan: "Plan") -> list[str]:
    lines = []
    for name, value in plan.recipe.to_json().items():
        if name in plan.pinned:
            lines.append(f"  {FLAGS[name]} {value} (chosen automatically, and kept while it works)")
        elif name in plan.asked and value is not None:
            values = value if isinstance(value, list) else [value]
            lines += [f"  {FLAGS[name]}" if each is True else f"  {FLAGS[name]} {each}" for each in values]
        elif name == "method":
            lines.append(f"  {FLAGS[name]} {value} (the default)")
    if plan.recipe.scale_to is None:
        lines.append("The scale is not fixed. To keep it from release to release, add --scale-to previous.")
    return lines


@app.command()
def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where its files and database go.")] = Path("sunspotdb-demo"),
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives another Sun and other observers.")] = 1,
) -> None:
    """Try it all on simulated data. Yours is left alone."""
    from sunspotdb.demo import run_demo

    for line in run_demo(out, seed):
        say(line)
