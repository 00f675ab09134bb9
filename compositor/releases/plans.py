"""The recipe of the next release: what a person asked for, and what was chosen for them and is kept.

A setting holds until a release is made, and from then on that release's run does. So withdrawing a release gives back
the recipe that held before it, and never takes back a setting.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection, func, insert, select, text

from compositor import methods, snapshots
from compositor.methods.iterative import initial
from compositor.numerics import selection
from compositor.numerics.drawings import Drawings
from compositor.numerics.notices import Notice, NoticeKind
from compositor.numerics.recipe import PREVIOUS, Recipe, foreign_to
from compositor.releases import catalogue
from compositor.runs import anchors, composing, reading
from compositor.runs.composing import CannotCompose
from compositor.runs.reading import Run
from compositor.snapshots import Snapshot
from compositor.wording.methods import MethodNotices
from store import settings
from store.connections import locks
from store.errors import SunspotError
from store.tables.publishing import recipe_settings, releases

_CHOSEN_ANEW = {"initial": MethodNotices.INITIAL_CHOSEN_ANEW(), "primary": MethodNotices.PRIMARY_CHOSEN_ANEW()}
"""What a run says when a pinned observer no longer works and another is chosen, by the option's name."""
_IN_FORCE = text("SELECT * FROM core.next_recipe")
_REFERENCES = text("SELECT name FROM core.reference_series")
_JOINT_INSTEAD = Notice(NoticeKind.JOINT_INSTEAD, MethodNotices.JOINT_INSTEAD())


@dataclass(frozen=True)
class Plan:
    recipe: Recipe
    asked: dict[str, Any]
    """The options that a person gave, as in `Recipe.to_json`. The rest are defaults, or were chosen and pinned."""

    @classmethod
    def of(cls, run: Run) -> "Plan":
        return cls(run.recipe, run.asked)

    @property
    def pinned(self) -> dict[str, Any]:
        """The options that no person gave, but a run chose and later runs keep, such as the initial series."""
        return {name: value for name, value in self.recipe.options().items() if name not in self.asked}


def current(connection: Connection) -> Plan:
    row = connection.execute(_IN_FORCE).first()
    if row is None:
        return Plan(Recipe(), {})
    if row.run_id:
        return Plan.of(reading.run(connection, row.run_id))
    return Plan(Recipe.from_json(row.recipe), row.asked)


def is_set(connection: Connection) -> bool:
    """Whether a recipe is in force, because a person has set one or a release was made."""
    return connection.execute(_IN_FORCE).first() is not None


def scales(connection: Connection) -> list[str]:
    """The reference series that `scale_to` can name, and the one that it names now."""
    state, in_force = snapshots.latest_change(connection), current(connection).recipe.scale_to
    fit = {in_force} if in_force else set()
    for name in connection.scalars(_REFERENCES).all():
        with suppress(SunspotError):
            anchors.check(connection, name, state)
            fit.add(name)
    return sorted(fit - {PREVIOUS})


def change(connection: Connection, given: Mapping[str, Any], unset: Collection[str] = ()) -> Plan:
    """Set and unset options, by their names in `Recipe`. The others stay, if the method has them."""
    locks.hold(connection, locks.Lock.RELEASES)
    before = current(connection)
    method = given.get("method", Recipe.method if "method" in unset else before.recipe.method)
    dropped = {*unset, *foreign_to(method)}
    asked = {name: value for name, value in before.asked.items() if name not in dropped} | dict(given)
    pinned = {name: value for name, value in _pins_for(connection, before, method).items() if name not in dropped}
    recipe = _checked(connection, Recipe.from_json(pinned | asked | {"method": method}), asked)
    spelled = recipe.to_json()
    return adopt(connection, Plan(recipe, {name: spelled[name] for name in asked}))


def adopt(connection: Connection, plan: Plan) -> Plan:
    """Make this the plan of the next release. The caller must hold the lock on releases."""
    if plan != current(connection):
        connection.execute(
            insert(recipe_settings).values(
                recipe=plan.recipe.to_json(),
                asked=plan.asked,
                algorithm=methods.newest_algorithm(plan.recipe.method),
                releases_before=select(func.count()).select_from(releases).scalar_subquery(),
                author=settings.author(),
                set_at=func.clock_timestamp(),  # After any wait for the lock, or the scheduler could overlook it.
            )
        )
    return plan


def _pins_for(connection: Connection, before: Plan, method: str) -> dict[str, Any]:
    """The pinned options that go with `method`.

    A return to the latest release's method finds that release's observer again, so that setting a recipe back changes
    nothing.
    """
    if method == before.recipe.method:
        return before.pinned
    latest = catalogue.latest(connection)
    return Plan.of(latest.run).pinned if latest and latest.run.recipe.method == method else {}


def _checked(connection: Connection, recipe: Recipe, asked: Collection[str]) -> Recipe:
    """The recipe with its names checked, and spelled as the archive has them. An empty archive accepts any name."""
    snapshot = snapshots.read(connection)
    state, archive = snapshot.change_id, snapshot.drawings
    if recipe.scale_to and (len(archive) or anchors.is_imported(connection, recipe.scale_to, state)):
        anchors.check(connection, recipe.scale_to, state)
    return _spelled(recipe, archive, asked) if len(archive) else recipe


def _spelled(recipe: Recipe, archive: Drawings, asked: Collection[str]) -> Recipe:
    if "initial" in asked and recipe.initial and recipe.initial not in (initial.MEAN, initial.FLAT):
        recipe = replace(recipe, initial=archive.spelling(recipe.initial))
    if "primary" in asked and recipe.primary:
        recipe = replace(recipe, primary=archive.spelling(recipe.primary))
    return selection.with_stored_names(recipe, archive)


def compose(connection: Connection, plan: Plan, snapshot: Snapshot) -> int:
    """Store a run, and return its id. If a choice that no person made fails, another is made, and the run says so."""
    *earlier_ways, (last_recipe, last_notices) = _ways(plan)
    for recipe, notices in earlier_ways:
        try:
            trial = composing.try_recipe(snapshot, recipe)
        except CannotCompose:
            continue
        if not trial.misses_all_spots:
            return composing.store(connection, trial, plan.asked, notices).run_id
    return composing.store(connection, composing.try_recipe(snapshot, last_recipe), plan.asked, last_notices).run_id


def _ways(plan: Plan) -> Iterator[tuple[Recipe, tuple[Notice, ...]]]:
    """The recipes to try in turn, each with the notices that explain how it departs from the plan."""
    yield plan.recipe, ()
    for role, said in _CHOSEN_ANEW.items():
        if role in plan.pinned:
            yield Recipe.from_json(plan.recipe.to_json() | {role: None}), (Notice(NoticeKind.CHOSEN_ANEW, said),)
    # Whoever gave one of the iterative method's parameters has chosen that method.
    if plan.recipe.method == "iterative" and not plan.asked.keys() & {"method", *foreign_to("joint")}:
        yield plan.recipe.for_method("joint"), (_JOINT_INSTEAD,)
