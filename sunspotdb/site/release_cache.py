"""Keeps in memory what was computed from a release. Since a release never changes, nothing here goes stale."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakValueDictionary

from compositor.releases.catalogue import Release

T = TypeVar("T")
P = ParamSpec("P")


def kept(
    most: int, *, in_turn: bool = False
) -> Callable[[Callable[Concatenate[Release, P], T]], Callable[Concatenate[Release, P], T]]:
    """Decorate a function of a release, so that the `most` results that were last asked for are kept.

    A request waits only for another that computes the same result. With `in_turn`, only one result is computed at a
    time, which spares memory where results are large.
    """

    def keeping(compute: Callable[Concatenate[Release, P], T]) -> Callable[Concatenate[Release, P], T]:
        results: OrderedDict[Hashable, T] = OrderedDict()
        turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()
        looking = threading.Lock()

        def look_up(key: Hashable) -> T | None:
            with looking:
                if key in results:
                    results.move_to_end(key)
                return results.get(key)

        def result_of(release: Release, /, *more: P.args, **by_name: P.kwargs) -> T:
            key = release.record.identity, more, *by_name.items()  # A restore can reuse a version's number.
            if (known := look_up(key)) is not None:
                return known
            with looking:
                turn = turns.setdefault(None if in_turn else key, threading.Lock())
            with turn:
                if (result := look_up(key)) is None:
                    result = compute(release, *more, **by_name)
                with looking:
                    results[key] = result
                    if len(results) > most:
                        results.popitem(last=False)
            return result

        return result_of

    return keeping
