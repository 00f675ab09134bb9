"""The Okabe–Ito colours, which stay apart for the colour-blind. The stylesheet has them too, with their dark forms."""

from compositor.studies.study import Chart, Hue

ON_WHITE: dict[Hue, str] = {
    "blue": "#0072B2",
    "orange": "#E69F00",
    "green": "#009E73",
    "pink": "#CC79A7",
    "sky": "#56B4E9",
    "red": "#D55E00",
    "ink": "#000000",
    "grey": "#8C959F",
}
_IN_TURN: tuple[Hue, ...] = "blue", "orange", "green", "pink", "sky", "red", "ink"


def hues_of(chart: Chart) -> list[Hue]:
    """The hue of each trace: the one that it asks for, or the next that no trace has asked for.

    A band shares that of the line after it, and unnamed traces share one. Rings are red.
    """
    asked_for = {trace.hue for trace in chart.traces}
    free = [hue for hue in _IN_TURN if hue not in asked_for] or _IN_TURN
    hues: list[Hue] = []
    taken = 0
    for trace in chart.traces:
        own = trace.hue or ("grey" if trace.stroke == "faint" else None)
        hues.append(own or ("red" if trace.style == "rings" else free[taken % len(free)]))
        taken += bool(trace.name) and trace.style != "band" and not own
    return hues


def colours_of(chart: Chart) -> list[str]:
    return [ON_WHITE[hue] for hue in hues_of(chart)]
