"""Charts as the data that Plotly's script draws."""

import html
from dataclasses import replace
from typing import Any

import numpy as np

from compositor.studies.study import Chart, Hue, Trace
from sunspotdb import languages
from sunspotdb.colours import ON_WHITE, hues_of
from sunspotdb.report import locales


def for_plotly(chart: Chart) -> dict[str, Any]:
    """A chart as Plotly's data, in the page's language. Plotly reads some HTML in labels, so all text is escaped."""
    traces = [_trace(trace, hue) for trace, hue in zip(chart.traces, hues_of(chart), strict=True)]
    rows = {name for trace in chart.traces for name in trace.y if isinstance(name, str)}
    return {
        "title": _text(chart.title),
        "traces": traces,
        "x": _text(chart.x_label),
        "y": _text(chart.y_label),
        "rows": len(rows),
        "opens": chart.opens,
        "data_address": chart.data_address,
        **_for_saved_data(title=chart.title, x=chart.x_label, y=chart.y_label),
        **_locale(chart),
    }


def for_zooming(levels: list[tuple[int, Chart]]) -> list[dict[str, Any]]:
    """The levels of a chart that zooms.

    A click on a single day opens that day, and one on a mean of several days opens the month of its middle.
    """
    return [
        for_plotly(replace(chart, opens=chart.opens or ("day" if days == 1 else "month"))) | {"days": days}
        for days, chart in levels
    ]


def overview(levels: list[tuple[int, Chart]]) -> list[dict[str, Any]]:
    """The levels of `for_zooming`, but of the finest, which is most of the data, only the first and last day."""
    *coarser, (days, finest) = levels
    line = next(trace for trace in finest.traces if trace.style == "line")
    return [*for_zooming(coarser), {"days": days, "ends": _values(np.asarray(line.x)[[0, -1]])}]


def _trace(trace: Trace, hue: Hue) -> dict[str, Any]:
    look = {"style": trace.style, "stroke": trace.stroke, "hue": hue, "colour": ON_WHITE[hue]}
    drawn = look | {"name": _text(trace.name), "x": _values(trace.x)} | _for_saved_data(name=trace.name)
    if trace.style == "band":
        return drawn | {"low": _values(trace.y[0]), "y": _values(trace.y[1])}
    if trace.style == "density":
        return drawn | {"y": _values(trace.y), "shade": _values(trace.shade)}
    return drawn | {"y": _values(trace.y)}


def _values(values: Any) -> list[Any]:
    array = np.asarray(values)
    if array.dtype.kind == "M":
        return list(np.datetime_as_string(array, "D").tolist())
    if array.dtype.kind in "OU":
        return [_text(name) for name in array]
    return list(np.where(np.isfinite(array), array.astype(float).round(3).astype(object), np.array(None)).tolist())


def _text(text: str) -> str:
    return html.escape(languages.said(text), quote=False)


def _for_saved_data(**labels: str) -> dict[str, dict[str, str]]:
    """The labels in English, if the page is in another language. A chart's saved CSV file is always English."""
    if languages.current() is languages.ENGLISH:
        return {}
    with languages.speaking(languages.ENGLISH):
        return {"english": {name: _text(label) for name, label in labels.items()}}


def _locale(chart: Chart) -> dict[str, Any]:
    if (language := languages.current()) is languages.ENGLISH:
        return {}
    return {"locale": locales.for_plotly(language.code, of_days=chart.opens in ("day", None))}


FILTERS = {"figure": for_plotly, "zooming": for_zooming, "said": languages.said}
