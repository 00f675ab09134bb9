"""Draw a study's charts into a picture file. The report draws the same charts in the browser."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from compositor.studies.study import Chart
from store.errors import SunspotError
from store.files import atomic
from sunspotdb.colours import colours_of


def save(charts: list[Chart], path: Path) -> None:
    if not charts:
        raise SunspotError("This archive gives the study nothing to plot.")
    with rc_context({"text.parse_math": False}):  # A $ in a name is a $.
        figure = Figure(figsize=(9, 4.2 * len(charts)), layout="constrained")
        for chart, axes in zip(charts, figure.subplots(len(charts), squeeze=False)[:, 0], strict=True):
            _draw(chart, axes)
        with atomic.writing(path if path.suffix else path.with_suffix(".png")) as built:
            figure.savefig(built, dpi=120)


def _draw(chart: Chart, axes: Axes) -> None:
    for trace, colour in zip(chart.traces, colours_of(chart), strict=True):
        if trace.style == "band":
            axes.fill_between(trace.x, *trace.y, color=colour, alpha=0.25, linewidth=0, label=trace.name)
        elif trace.style == "bars":
            axes.bar(
                trace.x,
                trace.y,
                0.9 * min(np.diff(trace.x), default=1),
                color=colour,
                label=trace.name,
            )
        elif trace.style == "rings":
            axes.scatter(trace.x, trace.y, facecolors="none", edgecolors=colour, label=trace.name)
        else:
            line, size = ("-", 2) if trace.style == "line" else ("", 4)
            axes.plot(trace.x, trace.y, color=colour, linestyle=line, marker=".", markersize=size, label=trace.name)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set_title(f"{chart.title}\n{textwrap.fill(chart.how_to_read, 100)}", fontsize=10, loc="left")
    if sum(bool(trace.name) for trace in chart.traces) > 1:
        axes.legend(fontsize=8)
