"""pandas' fixed HDF format. Its text columns are a pickle, which is read here without calling anything."""

import io
import pickle
from collections.abc import Iterator, Sequence
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import h5py
import numpy as np

from etl import limits
from etl.errors import UnreadableError
from etl.wording.reading.files import Workbooks

_ARRAY_CONSTRUCTORS = {
    ("numpy.core.multiarray", "_reconstruct"),
    ("numpy._core.multiarray", "_reconstruct"),
    ("numpy", "ndarray"),
    ("numpy", "dtype"),
}
_FIXED_ZONES = {
    ("datetime", "timezone"): timezone,
    ("datetime", "timedelta"): timedelta,
    ("pytz", "_UTC"): lambda: UTC,
    ("pytz", "FixedOffset"): lambda minutes: timezone(timedelta(minutes=minutes)),
}


class _StandIn:
    """Takes the place of numpy's constructors, and only keeps what an array would be filled with."""

    def __init__(self, *arguments: object) -> None:
        self.state: Any = None

    def __setstate__(self, state: object) -> None:
        self.state = state


class _TextUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        if (module, name) not in _ARRAY_CONSTRUCTORS:
            raise UnreadableError(Workbooks.PICKLE(name=f"{module}.{name}"))
        return _StandIn


class _ZoneUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if (module, name) not in _FIXED_ZONES:
            raise UnreadableError(Workbooks.ODD_ZONE(name=f"{module}.{name}"))
        return _FIXED_ZONES[module, name]


def sheets(data: bytes) -> Iterator[tuple[str, bool, Sequence[Sequence[object]]]]:
    with h5py.File(io.BytesIO(data), "r") as file:
        frame = _member(file, "db")
        columns: dict[str, list[object]] = {}
        for block in range(int(frame.attrs["nblocks"])):
            titles = [title.decode() for title in _member(frame, f"block{block}_items")[:]]
            values = _values(_member(frame, f"block{block}_values")).reshape(-1, len(titles))
            columns |= zip(titles, values.T.tolist(), strict=True)
        yield "", False, [list(columns), *zip(*columns.values(), strict=True)]


def _member(group: Any, name: str) -> Any:
    """A member of an HDF group. Refuses one that is too large, or that points into another file of this computer."""
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise UnreadableError(Workbooks.NOT_FROM_PANDAS(name=name))
    member = group[name]
    if isinstance(member, h5py.Dataset) and (member.external or member.is_virtual):
        raise UnreadableError(Workbooks.OUTSIDE(name=name))
    if isinstance(member, h5py.Dataset) and member.nbytes > limits.UNPACKED_BYTES:
        raise UnreadableError(Workbooks.TOO_LARGE(name=name, megabytes=limits.UNPACKED_BYTES // limits.MEGABYTE))
    return member


def _values(dataset: Any) -> np.ndarray:
    if dataset.dtype == object:
        *_, cells = _TextUnpickler(io.BytesIO(dataset[0].tobytes())).load().state
        return np.array([cell if isinstance(cell, str | int | float) else None for cell in cells], dtype=object)
    kind = dataset.attrs.get("value_type", b"").decode()
    if not kind.startswith(("datetime64", "timedelta64")):
        return np.asarray(dataset[:])
    values = dataset[:].astype(kind if "[" in kind else f"{kind}[ns]").ravel()
    if kind.startswith("timedelta64"):
        return np.asarray(values.astype("timedelta64[us]").astype(object))
    moments = values.astype("datetime64[s]").tolist()  # NaT becomes None.
    if zone := _zone(dataset.attrs.get("tz", b"")):
        # They are saved in UT. Their own clock is shown, so that a date at local midnight keeps its day.
        moments = [moment and moment.replace(tzinfo=UTC).astimezone(zone) for moment in moments]
    return np.array(moments, dtype=object)


def _zone(saved: bytes | str) -> tzinfo | None:
    """The time zone of a column of dates. pandas saves a zone's name, or a pickle if it has none."""
    text = saved if isinstance(saved, str) else saved.decode("latin-1")
    if not text.endswith("."):
        return ZoneInfo(text.removeprefix("dateutil/").rpartition("zoneinfo/")[2]) if text else None
    zone: tzinfo | None = _ZoneUnpickler(io.BytesIO(text.encode("latin-1"))).load()
    return zone
