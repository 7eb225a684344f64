"""One memory budget for all that a process caches, so that fits are reused and memory is flat."""

import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, ParamSpec, TypeVar, cast

import cachetools
import numpy as np
import pandas as pd

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

BUDGET_MEGABYTES = 240
_BRIEF_MEGABYTES = 32
_ENTRY_OVERHEAD = 2048
_SCALARS, _SCALAR_BYTES = {str, int, float}, 64
_condition = threading.Condition()


def _cache(megabytes: int) -> cachetools.LRUCache[Hashable, Any]:
    capacity = megabytes * 2**20
    # A huge result counts for a third at most: redoing it on every edit would be worse.
    return cachetools.LRUCache(
        capacity, getsizeof=lambda value: min(capacity // 3, _ENTRY_OVERHEAD + _size(value))
    )


_lasting, _brief = _cache(BUDGET_MEGABYTES - _BRIEF_MEGABYTES), _cache(_BRIEF_MEGABYTES)


def memoise(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Keep the latest results within the budget. Callers must not change what they get.

    Arguments are hashable or offer a hashable `cache_key`, which stands in for them so that
    the cache keeps no data alive. Threads that ask for one result share one computation.
    """
    return _kept_in(_lasting, function)


def memoise_briefly(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For quick results that come in floods, as from a backtest, and must not push out fits."""
    return _kept_in(_brief, function)


def clear_caches() -> None:
    with _condition:
        _lasting.clear()
        _brief.clear()


def shrink_caches(megabytes: int) -> None:
    """Drop the least recently used results until this much is left, and a quarter as much of the
    brief ones.
    """
    with _condition:
        for cache, most in ((_lasting, megabytes), (_brief, megabytes / 4)):
            while cache.currsize > most * 2**20:
                cache.popitem()


def _kept_in(
    cache: cachetools.LRUCache[Hashable, Any], function: Callable[Arguments, Result]
) -> Callable[Arguments, Result]:
    def key(*args: Any, **kwargs: Any) -> Hashable:
        values = (*args, *kwargs.values())
        return (function, *kwargs, *(getattr(value, "cache_key", value) for value in values))

    cached = cachetools.cached(cache, key=key, condition=_condition)(function)
    return cast(Callable[Arguments, Result], cached)


def _size(value: object) -> int:
    if isinstance(value, np.ndarray):
        return int(value.nbytes)
    if isinstance(value, pd.DataFrame):
        return int(8 * value.size)
    if isinstance(value, tuple | list):
        is_flat = set(map(type, value)) <= _SCALARS
        return _SCALAR_BYTES * len(value) if is_flat else sum(map(_size, value))
    if fields := getattr(type(value), "__dataclass_fields__", None):
        return sum([_size(getattr(value, name, None)) for name in fields])
    if isinstance(value, Mapping):
        return sum(map(_size, value.values()))
    return sys.getsizeof(value)
