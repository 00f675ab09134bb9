"""The `study` commands."""

import functools
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sunspotdb.cli.common import group, open_database, progress
from sunspotdb.cli.series.study_options import study_command

if TYPE_CHECKING:
    from compositor.studies.study import Study, Subject

app = group("The paper's studies, on your archive. Those of a run take the newest, unless options say otherwise.")
Observer = Annotated[str | None, Argument(help="An observer; by default one of the largest.")]
_study = functools.partial(study_command, app)


@_study("coverage")
def coverage(subject: "Subject") -> "Study":
    """Drawings a year, each observer's history, and the daily mean."""
    from compositor.studies import observing

    return observing.coverage(subject)


@_study("seeing")
def seeing(subject: "Subject") -> "Study":
    """The seeing quality over time."""
    from compositor.studies import observing

    return observing.seeing(subject)


@_study("pair")
def pair(subject: "Subject", first: Observer = None, second: Observer = None) -> "Study":
    """Two observers on their common days."""
    from compositor.studies import observers

    return observers.pair(subject, first, second)


@_study("seeing-slopes")
def seeing_slopes(
    subject: "Subject", against: Annotated[str, Option(metavar="run|mean|NAME", help="The reference.")] = "run"
) -> "Study":
    """How much the largest observers miss in poor seeing."""
    from compositor.studies import observing

    return observing.seeing_slopes(subject, against)


@_study("chains")
def chains(
    subject: "Subject",
    first: Observer = None,
    second: Observer = None,
    via: Annotated[list[str] | None, Option(metavar="NAME", help="Go through these, not the five largest.")] = None,
) -> "Study":
    """k between two observers, directly and through others."""
    from compositor.studies import observers

    return observers.chains(subject, first, second, via or ())


@_study("models")
def models(
    subject: "Subject", observer: Annotated[str | None, Argument(help="By default the largest eight.")] = None
) -> "Study":
    """How well an observer's counts can be foretold."""
    from compositor.studies import observers

    return observers.models(subject, observer)


@_study("coefficient-spread", of_a_run=True)
def coefficient_spread(subject: "Subject") -> "Study":
    """The mean and spread of everyone's k, against activity."""
    from compositor.studies import diagnostics

    return diagnostics.coefficient_spread(subject)


@_study("windows")
def windows(
    subject: "Subject",
    lengths: Annotated[list[int] | None, Option("--try-window", min=1, metavar="DAYS", help="A W of the grid.")] = None,
    steps: Annotated[list[int] | None, Option("--try-step", min=1, metavar="DAYS", help="A ΔW of the grid.")] = None,
) -> "Study":
    """Try a grid of W and ΔW, by default 10 × 10, and recommend a W."""
    from compositor.studies import windows

    with progress() as show:
        return windows.windows(
            subject, lengths or (), steps or (), lambda done, total: show(f"{done} of {total} runs", done, total)
        )


@_study("convergence", of_a_run=True)
def convergence(
    subject: "Subject", up_to: Annotated[int, Option(min=1, metavar="N", help="Iterations.")] = 5
) -> "Study":
    """How much each further pass changes."""
    from compositor.studies import diagnostics

    return diagnostics.convergence(subject, up_to)


@_study("initial-series", of_a_run=True)
def initial_series(
    subject: "Subject", starts: Annotated[list[str] | None, Argument(help="Observers, mean, flat.")] = None
) -> "Study":
    """Runs from other initial series."""
    from compositor.studies import diagnostics

    return diagnostics.initial_series(subject, starts or ())


@_study("reference", of_a_run=True)
def reference(
    subject: "Subject", name: Annotated[str | None, Argument(help="By default every one.")] = None
) -> "Study":
    """A run against imported reference series."""
    from compositor.studies import references

    return references.reference(subject, name)


@_study("observer-health", of_a_run=True)
def observer_health(subject: "Subject") -> "Study":
    """Each observer's k over time, and who changed abruptly."""
    from compositor.studies import observers

    return observers.health(subject)


@_study("uncertainty", of_a_run=True)
def uncertainty(subject: "Subject") -> "Study":
    """σ over time."""
    from compositor.studies import diagnostics

    return diagnostics.uncertainty(subject)


@_study("held-out")
def held_out(subject: "Subject") -> "Study":
    """Whether the joint method's error bars hold hidden drawings."""
    from compositor.studies import held_out

    return held_out.held_out(subject)


@_study("methods")
def methods(
    subject: "Subject",
    runs: Annotated[list[int] | None, Argument(help="By default a fresh run of each method.")] = None,
) -> "Study":
    """Runs side by side against each reference."""
    from compositor import subjects
    from compositor.runs import reading
    from compositor.studies import references

    if not runs:
        return references.every_method(subject)
    with open_database().transaction() as connection:
        return references.methods({str(run): subjects.of_run(connection, reading.run(connection, run)) for run in runs})
