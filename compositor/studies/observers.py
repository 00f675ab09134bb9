"""Studies that set observers against each other: pairs, chains, models and health."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from compositor.numerics.drawings import QUANTITIES, Ints, mean_by, ratio
from compositor.numerics.observers import health as observer_health
from compositor.numerics.seeing import reduce
from compositor.studies.study import K_GAP, TITLES, Chart, Study, Subject, Trace, agreement, dates, over_time, residuals
from store.errors import SunspotError

_GO_BETWEENS, _MODELLED, _DRAWN, _EVIDENCED = 5, 8, 6, 12


def pair(subject: Subject, first: str | None = None, second: str | None = None) -> Study:
    one, other = _two(subject, first, second)
    both = subject.log_of(one).join(subject.log_of(other).add_suffix("_other"), how="inner")
    name, other_name = (subject.archive.observers[index] for index in (one, other))
    if both.empty:
        raise SunspotError(f"{name} and {other_name} have no day in common. `study chains` can link them.")
    subsets = {"all": both, "equal quality": both[both.quality == both.quality_other]}
    rows = [
        {"common_days": label, "quantity": quantity} | agreement(days[quantity], days[f"{quantity}_other"])
        for label, days in subsets.items()
        for quantity in TITLES
    ]
    charts = [
        Chart(
            title,
            "Each point is a day; observers who differ only in scale give a line through the origin.",
            other_name,
            name,
            [
                Trace(label.capitalize(), days[f"{quantity}_other"], days[quantity], "points")
                for label, days in subsets.items()
            ],
        )
        for quantity, title in TITLES.items()
        if both[[quantity, f"{quantity}_other"]].notna().all(axis=1).any()
    ]
    return Study({"pair": pd.DataFrame(rows)}, charts, [f"The slope is {name} over {other_name}."])


def chains(subject: Subject, first: str | None = None, second: str | None = None, via: Sequence[str] = ()) -> Study:
    """The k between two observers, directly and through others. k(A→B) is the median of A/B on common days of equal
    quality, and a chain multiplies its links.
    """
    ends = _two(subject, first, second)
    chosen = [subject.archive.index_of(name) for name in via] or subject.drawings.largest_observers()[:_GO_BETWEENS]
    between = [observer for observer in dict.fromkeys(chosen) if observer not in ends]
    logs = {observer: subject.log_of(observer) for observer in (*ends, *between)}
    unrated = all(log.quality.isna().all() for log in logs.values())

    def link(one: int, other: int) -> pd.Series:
        a, b = logs[one].align(logs[other], join="inner")
        a, b = (log.loc[(a.quality == b.quality) | unrated, list(QUANTITIES)] for log in (a, b))
        return (a.where(a > 0) / b.where(b > 0)).apply(lambda x: x.dropna().median()) if len(a) else a.mean()

    links = {ends_: link(*ends_) for ends_ in itertools.permutations(logs, 2)}
    rows = []
    for route in (route for length in range(3) for route in itertools.permutations(between, length)):
        k = np.prod([links[step] for step in itertools.pairwise([ends[0], *route, ends[1]])], axis=0)
        name = " → ".join(subject.archive.observers[observer] for observer in route) or "direct"
        rows.append({"via": name, "through": len(route), "k_groups": k[0], "k_spots": k[1]})
    table = pd.DataFrame(rows)
    means = table.groupby("through")[["k_groups", "k_spots"]].mean().reset_index()
    traces = [Trace(TITLES[quantity], table[f"k_{quantity}"], table.via, "points") for quantity in QUANTITIES]
    title = " → ".join(subject.archive.observers[end] for end in ends)
    chart = Chart(title, "If chains could be trusted, all would give the same k.", "k", "Via", traces)
    return Study(
        {"chains": table, "means": means}, [chart], [f"{title}. A chain is empty if a link has no common day."]
    )


def models(subject: Subject, observer: str | None = None) -> Study:
    """Learn the others' k on the first half of an observer's drawings, and predict the second."""
    tested = [subject.archive.index_of(observer)] if observer else subject.drawings.largest_observers()[:_MODELLED]
    rows = []
    for index in tested:
        own = subject.log_of(index)
        second_half = own.iloc[len(own) // 2 :]
        for model, predicted in _predictions(subject, index, own).items():
            predicted["sunspot_number"] = 10 * predicted.groups + predicted.spots
            label = {"observer": subject.archive.observers[index], "model": model}
            rows += [label | {"quantity": q} | residuals(predicted[q], second_half[q]) for q in TITLES]
    table = pd.DataFrame(rows)
    shown = table[table.quantity == ("sunspot_number" if len(subject.drawings.counts) > 1 else "groups")]
    traces = [Trace(str(model), own.rmse, own.observer, "points") for model, own in shown.groupby("model", sort=False)]
    how = "The further left, the better a model foretells the observer's counts."
    return Study(
        {"models": table}, [Chart("Models of an observer", how, "Mean squared relative residual", "Observer", traces)]
    )


def _predictions(subject: Subject, observer: int, own: pd.DataFrame) -> dict[str, pd.DataFrame]:
    counts = own[list(QUANTITIES)]
    recent = counts.set_axis(dates(own.index)).rolling("30D", closed="left").mean().set_axis(own.index)
    predictions = {"previous drawing": counts.shift(), "30-day mean": recent}

    others, size = subject.drawings[subject.drawings.observer != observer], len(subject.archive.observers)
    theirs = np.array([others.groups, others.spots])
    learning = own.iloc[: len(own) // 2].reindex(others.day)
    target = learning[list(QUANTITIES)].to_numpy().T
    thresholds, slopes = np.array(subject.recipe.thresholds)[:, None], subject.recipe.slopes
    comparable = (target > thresholds) & (theirs > thresholds)
    raw = ratio(target, theirs)
    reduced = ratio(reduce(target, learning.quality.to_numpy(), slopes), reduce(theirs, others.quality, slopes))
    for model, ratios, weighted in (
        ("mean of the others", raw, False),
        ("weighted mean", raw, True),
        ("weighted mean, Q reduced", reduced, True),
    ):
        predicted = {}
        for x, quantity in enumerate(QUANTITIES):
            paired = others.observer[comparable[x]]
            estimate = pd.Series(
                mean_by(paired, ratios[x, comparable[x]], size)[others.observer] * theirs[x], others.day
            )
            weight = estimate.notna() * (np.bincount(paired, minlength=size)[others.observer] if weighted else 1)
            predicted[quantity] = np.rint((weight * estimate).groupby(level=0).sum() / weight.groupby(level=0).sum())
        predictions[model] = pd.DataFrame(predicted)
    return predictions


def health(subject: Subject) -> Study:
    drawings = subject.drawings
    found = observer_health.assess(drawings, subject.recipe)
    changes = found.assign(observer=[drawings.observers[index] for index in found.observer])
    notes = [notice.message for notice in observer_health.notices(found, drawings, subject.recipe)]
    if found.empty:
        notes = ["Nobody can be judged: that takes two observers with 30 common active days in each of two years."]
    evidence = list(_evidence(subject, found).values())
    if len(evidence) > _EVIDENCED:
        notes.append(f"The evidence is drawn for the {_EVIDENCED} largest of the {len(evidence)} flagged observers.")
        evidence = evidence[:_EVIDENCED]
    try:
        ranked = subject.coefficients_by_observer()
    except SunspotError as error:
        return Study({"changes": changes}, evidence, [*notes, f"There are no coefficients to show. {error}"])
    trends = [
        {"observer": name}
        | {f"k_{q}_{end}": k[f"k_{q}"].iloc[at] for q in QUANTITIES for end, at in (("first", 0), ("last", -1))}
        for name, k in ranked.items()
    ]
    charts = [
        Chart(
            f"k for {quantity}",
            "A rising k means that the observer has come to count fewer than the rest.",
            "Date",
            "k",
            [over_time(name, k[f"k_{quantity}"], K_GAP) for name, k in list(ranked.items())[:_DRAWN]],
        )
        for quantity in QUANTITIES[: len(drawings.counts)]
    ]
    tables = {"changes": changes, "coefficients": pd.DataFrame(trends)}
    return Study(tables, charts + evidence, notes or ["Nobody is flagged."])


def flag_evidence(subject: Subject) -> dict[str, Chart]:
    """For each flagged observer, from the largest down, the single years that raised the flag."""
    return _evidence(subject, observer_health.assess(subject.drawings, subject.recipe))


def _evidence(subject: Subject, found: pd.DataFrame) -> dict[str, Chart]:
    drawings, flagged = subject.drawings, found[found.flagged]
    flags = defaultdict(list)
    courses = observer_health.courses(flagged, drawings, subject.recipe)
    for change, course in zip(flagged.itertuples(), courses, strict=True):
        flags[change.observer].append((change, course))
    names = {index: drawings.observers[index] for index in drawings.largest_observers() if index in flags}
    return {name: _evidence_chart(name, flags[index]) for index, name in names.items()}


def _evidence_chart(name: str, flags: list[tuple[Any, pd.Series]]) -> Chart:
    lines, marks, reasons = [], [], []
    for change, course in flags:
        title, ends = TITLES[change.quantity], [change.from_year, change.to_year]
        lines.append(over_time(f"{title}, {change.from_year} = 1", course.set_axis(_midyears(course.index)), 366))
        label = f"Flagged: {change.quantity}, {change.from_year} to {change.to_year}"
        marks.append(Trace(label, dates(_midyears(ends)), course[ends].to_numpy()))
        others = "one other observer" if change.partners == 1 else f"{change.partners} other observers"
        reasons.append(f"{observer_health.in_words(change)}, against {others}")
    how = f"Each year alone, against those who drew on the same days. The flag is for {'; '.join(reasons)}."
    return Chart(f"Why {name} is flagged", how, "Date", "Yearly k, relative", lines + marks)


def _midyears(years: Any) -> Ints:
    return np.array([f"{year:04}-07-02" for year in years], "datetime64[D]").astype(np.int64)


def _two(subject: Subject, first: str | None, second: str | None) -> tuple[int, int]:
    """The indices of the two observers to compare: those that were named, filled up with the largest observers."""
    named = [subject.archive.index_of(name) for name in (first, second) if name]
    two = named + [observer for observer in subject.drawings.largest_observers() if observer not in named]
    if len(two) < 2 or two[0] == two[1]:
        raise SunspotError("This study needs two different observers.")
    return two[0], two[1]
