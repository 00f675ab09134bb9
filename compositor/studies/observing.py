"""Studies of the drawings themselves: coverage and seeing."""

import numpy as np
import pandas as pd

from compositor.methods import iterative
from compositor.methods.iterative import slopes
from compositor.numerics.composite import headline
from compositor.numerics.drawings import QUANTITIES, running_mean
from compositor.numerics.recipe import SLOPE_REFERENCES
from compositor.studies.study import TITLES, Chart, Study, Subject, Trace, dates, in_bins, log, over_time
from store import names
from store.errors import SunspotError

_HISTORIES_DRAWN = 25
_SEEING_DAYS = 13


def coverage(subject: Subject) -> Study:
    drawings = subject.drawings
    frame = pd.DataFrame(
        {"year": drawings.year, "day": drawings.day, "observer": drawings.observer, "active": drawings.groups > 0}
    )
    years = (
        frame.groupby("year")
        .agg(
            drawings=("day", "size"),
            with_spots=("active", "sum"),
            days=("day", "nunique"),
            observers=("observer", "nunique"),
        )
        .reset_index()
    )
    largest = drawings.largest_observers()
    people = frame.groupby("observer").day.agg(drawings="size", first_day="min", last_day="max").loc[largest]
    observers = people.apply(lambda column: column if column.name == "drawings" else dates(column)).reset_index(
        drop=True
    )
    observers.insert(0, "observer", [drawings.observers[index] for index in largest])
    means = log(drawings).drop(columns="quality").groupby(level=0).mean()

    histories = []
    for index in people.head(_HISTORIES_DRAWN).sort_values("first_day").index:
        month = np.unique(drawings.day[drawings.observer == index] // 30 * 30 + 15)
        histories.append(Trace("", dates(month), [drawings.observers[index]] * len(month), "points"))
    quantity = headline(means)
    charts = [
        Chart(
            "Who observed when",
            f"A mark is a month with a drawing, for each of the {len(histories)} largest observers.",
            "Date",
            "Observer",
            histories,
        ),
        Chart(
            "Drawings a year",
            "Where the two bars differ, the Sun was often spotless.",
            "Year",
            "Drawings",
            [
                Trace("All", years.year, years.drawings, "bars"),
                Trace("With spots", years.year, years.with_spots, "bars"),
            ],
        ),
        Chart(
            "The plain mean",
            "Everyone's counts with no coefficients, in 27-day means.",
            "Date",
            TITLES[quantity],
            [over_time("Mean", in_bins(means[quantity], 27), 27)],
        ),
    ]
    daily = means.reset_index(names="day").assign(day=dates(means.index))
    return Study({"years": years, "observers": observers, "daily_mean": daily}, charts)


def seeing(subject: Subject) -> Study:
    daily = log(subject.drawings).quality.dropna().groupby(level=0).mean()
    if daily.empty:
        raise SunspotError("No drawing has a seeing quality.")
    day = daily.index.to_numpy()
    smoothed = pd.Series(running_mean(day, daily.to_numpy(), day, _SEEING_DAYS), day)
    table = pd.DataFrame({"day": dates(day), "quality": daily.to_numpy(), "smoothed": smoothed.to_numpy()})
    tables = {
        f"{period}s": table.groupby(getattr(table.day.dt, period).rename(period)).quality.mean().reset_index()
        for period in ("year", "month")
    }
    how = "The daily mean quality over 13 days; higher is better, and a yearly wave is the seasons."
    return Study(
        tables | {"days": table},
        [Chart("Seeing", how, "Date", "Quality", [over_time("Quality", smoothed, _SEEING_DAYS)])],
    )


def seeing_slopes(subject: Subject, against: str = "run") -> Study:
    """`against` is `run` (made with both slopes 0), `mean`, or an imported series."""
    if against in SLOPE_REFERENCES:
        reference = iterative.slope_reference(subject.by_spell, subject.recipe, against)
    else:
        known = {name.casefold(): found for name, found in subject.references.items()}
        if (imported := known.get(names.tidy(against).casefold())) is None:
            raise SunspotError(
                f"There is no daily reference {against!r}. Choose from {', '.join(['run', 'mean', *known])}."
            )
        reference = pd.DataFrame(
            dict.fromkeys(["groups"] if imported.quantity == "groups" else QUANTITIES, imported.values)
        )
    table = slopes.fit(subject.by_spell, reference)
    mean = slopes.averaged(table)
    options = " ".join(f"--{name.replace('_', '-')} {value:.5f}" for name, value in mean.items())
    traces = [Trace(TITLES[quantity], table[f"c_{quantity}"], table.observer, "points") for quantity in QUANTITIES]
    chart = Chart(
        "Seeing slopes", "The further left, the more an observer misses in poor seeing.", "Slope c", "Observer", traces
    )
    return Study(
        {"observers": table, "mean": pd.DataFrame([mean])}, [chart], [f"To use them: sunspotdb compose {options}"]
    )
