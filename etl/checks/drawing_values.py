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
    return list(mask.nonzero()[0].tolist())


@lru_cache(maxsize=100)
def _scale(text: str) -> QualityScale:
    return QualityScale.parse(text)


class DrawingValues:
    def __init__(self, written: WrittenDrawings, options: ImportOptions) -> None:
        self.text = text = hemispheres.with_totals(_completed(written.rows, options))
        self.when = moments.read(written)
        scales = set(text["scale"])
        self.cells: dict[str, Parsed[Any]] = {
            "day": self.when.dates,
            "time": self.when.times,
            "quality": parse(text["quality"], _scale(next(iter(scales), "")).quality)
            if len(scales) < 2
            else parse(
                list(zip(text["scale"], text["quality"], strict=True)), lambda pair: _scale(pair[0]).quality(pair[1])
            ),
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
        """A number is a code even where no network is named. It then belongs to its station."""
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
        """Beside a typed R of 0, a dash is no spot. A blank is not: a formula gives 0 for a day that nobody saw."""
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
        spots = self.values["spots"]
        no_spots = (
            self.cells["spots"].blank | self.filled["spots"] | (spots == 0) | (self.filled["groups"] & (spots == 99))
        )
        return np.asarray((self.no_groups & no_spots & ~self.misshapen) | self._stray_totals())

    def _stray_totals(self) -> Mask:
        """Rows without a date whose groups are the sum of those since the last such row, or of all."""
        groups = self.values["groups"]
        dateless: Mask = self.cells["day"].blank & ~np.isnan(groups)
        if not dateless.any():
            return dateless
        daily = np.where(dateless, 0, np.nan_to_num(groups))
        running, total = np.cumsum(daily)[dateless], groups[dateless]
        is_sum = np.zeros(len(groups), dtype=bool)
        is_sum[dateless] = (
            ((total == running) | (total == np.diff(running, prepend=0))) & (total > daily.max()) & (running > 0)
        )
        return is_sum


def _sunspot_number(cell: str) -> float | None:
    """With a k, it need not be whole."""
    if "+" in cell:
        return values.count(cell)
    return None if values.is_fill(cell) or (number := values.number(cell)) == -1 else number


def _completed(text: Cells, options: ImportOptions) -> Cells:
    """Options supply what the file lacks."""
    given = {name: value for name in ("observer", "station", "instrument") if (value := getattr(options, name))}
    filled = {name: [cell or value for cell in text[name]] for name, value in given.items()}
    return replace(text, columns=text.columns | filled)
