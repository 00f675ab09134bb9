"""The Okabe–Ito colours, which stay apart for the colour-blind."""

from compositor.studies.study import Chart

_PALETTE = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000"
_RINGS = "#D55E00"


def colours_of(chart: Chart) -> list[str]:
    """One for each trace. A band shares that of the line after it, and unnamed traces share one. Rings have their own."""
    colours, taken = [], 0
    for trace in chart.traces:
        colours.append(_RINGS if trace.style == "rings" else _PALETTE[taken % len(_PALETTE)])
        taken += bool(trace.name) and trace.style != "band"
    return colours
