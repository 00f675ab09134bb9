"""A file's drawings, as text and as values."""

from dataclasses import replace
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from etl.checks import hemispheres, moments
from etl.content import Cells, WrittenDrawings
from etl.notation import parsing, values
from etl.notation.parsing import Mask, Parsed, parse
from etl.notation.seeing import QualityScale
from etl.options import ImportOptions
from store import names

_DASHES = {"-", "--", "–", "—"}


def where(mask: Mask) -> list[int]:
    """The positions at which a mask is true."""
    return list(mask.nonzero()[0].tolist())


@lru_cache(maxsize=100)
def _scale(text: str) -> QualityScale:
    return QualityScale.parse(text)


class DrawingValues:
    """A file's rows in three forms: `text` as written, `cells` as parsed with their problems, and `values` to store."""

    def __init__(self, written: WrittenDrawings, options: ImportOptions) -> None:
        self.text = text = hemispheres.with_totals(_completed(written.rows, options))
        self.when = moments.read(written)
        self.cells: dict[str, Parsed[Any]] = {
            "day": self.when.dates,
            "time": self.when.times,
            "quality": _qualities(text),
            "second_quality": parse(text["second_quality"], lambda cell: values.number(cell) or None),
            "groups": parse(text["groups"], values.group_count),
            "spots": parse(text["spots"], values.count),
            "sunspot_number": parse(text["sunspot_number"], _sunspot_number),
            **{name: parse(text[name], parsing.name) for name in ("observer", "station", "instrument")},
        }
        self.values: dict[str, NDArray[Any]] = {
            "line": np.array(text.lines, dtype=np.int64),
            "sheet": parse(text["sheet"], str).objects(),
            "day": self.when.day,
            "minute": self.when.minute,
            "quality_written": parse(text["quality"], lambda cell: cell[:40] or None).objects(),
            **{name: self.cells[name].numbers() for name in ("quality", "second_quality", "groups", "spots")},
            **{name: self.cells[name].objects() for name in ("station", "instrument")},
        }
        self.values["observer"] = self._observers(options.network or written.network)
        self.total = self.cells["sunspot_number"].numbers()
        self.misshapen = ~parse(text["fault"], lambda fault: fault or None).blank
        self.filled = {name: self.cells[name].failed_with(values.FillValueError) for name in ("groups", "spots")}
        self.half_counted = self.cells["spots"].failed_with(values.MissingPartError)
        self._take_dashes_for_spotless()

    def row(self, at: int) -> dict[str, Any]:
        return {name: column[at] for name, column in self.values.items()}

    def _observers(self, network: str | None) -> NDArray[np.object_]:
        """The observers' names. A code is qualified by its network; without a network, a number by the row's station."""
        observers = self.cells["observer"]
        if network:
            return observers.objects(lambda code: names.coded(code, names.tidy(network)))
        spelled = observers.objects()
        coded = cache(names.coded)
        for at in where(observers.numbers(str.isdigit) == 1):
            if station := self.values["station"][at]:
                spelled[at] = coded(spelled[at], station)
        return spelled

    def _take_dashes_for_spotless(self) -> None:
        """Where R is 0 and the groups are a dash, the Sun was spotless.

        Blank groups do not say so, since a formula gives an R of 0 for a day that nobody saw.
        """
        undecided = where((self.total == 0) & self.cells["groups"].blank & self.cells["spots"].blank)
        groups = self.text["groups"] if undecided else []
        spotless = [at for at in undecided if set(groups[at].split("+")) <= _DASHES]
        self.values["groups"][spotless] = 0
        self.values["spots"][spotless] = 0 if "spots" in self.text.columns else np.nan

    @cached_property
    def zones(self) -> NDArray[np.object_]:
        return self.when.times.objects(lambda time: time.zone)

    @cached_property
    def no_groups(self) -> Mask:
        return np.asarray((self.cells["groups"].blank | self.filled["groups"]) & np.isnan(self.values["groups"]))

    def without_an_observation(self) -> Mask:
        """The rows to skip: days without counts, and totals."""
        spots = self.values["spots"]
        no_spots = (
            self.cells["spots"].blank | self.filled["spots"] | (spots == 0) | (self.filled["groups"] & (spots == 99))
        )
        return np.asarray((self.no_groups & no_spots & ~self.misshapen) | self._stray_totals())

    def _stray_totals(self) -> Mask:
        """The rows of totals: they have no date, and their groups sum all rows above, or those since the last total."""
        groups = self.values["groups"]
        dateless: Mask = self.cells["day"].blank & ~np.isnan(groups)
        if not dateless.any():
            return dateless
        daily = np.where(dateless, 0, np.nan_to_num(groups))
        running, total = np.cumsum(daily)[dateless], groups[dateless]
        is_sum = np.zeros(len(groups), dtype=bool)
        adds_up = (total == running) | (total == np.diff(running, prepend=0))
        is_sum[dateless] = adds_up & (total > daily.max()) & (running > 0)
        return is_sum


def _qualities(text: Cells) -> Parsed[Any]:
    """Read each row's seeing on its own scale. Most files have one scale, which is quicker."""
    scales = set(text["scale"])
    if len(scales) < 2:
        return parse(text["quality"], _scale(next(iter(scales), "")).quality)
    pairs = list(zip(text["scale"], text["quality"], strict=True))
    return parse(pairs, lambda pair: _scale(pair[0]).quality(pair[1]))


def _sunspot_number(cell: str) -> float | None:
    """Read a cell of R, which need not be whole if the observer has applied a k."""
    if "+" in cell:
        return values.count(cell)
    return None if values.is_fill(cell) or (number := values.number(cell)) == -1 else number


def _completed(text: Cells, options: ImportOptions) -> Cells:
    """The rows with empty cells of observer, station and instrument filled from the options."""
    given = {name: value for name in ("observer", "station", "instrument") if (value := getattr(options, name))}
    filled = {name: [cell or value for cell in text[name]] for name, value in given.items()}
    return replace(text, columns=text.columns | filled)
