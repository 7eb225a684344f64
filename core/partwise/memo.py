"""Caches bounded by size, so that a fit is reused and memory stays flat however long a run."""

import dataclasses
import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, ParamSpec, TypeVar, cast

import cachetools
import numpy as np
import pandas as pd

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_MEGABYTE = 2**20
_ENTRY_OVERHEAD = 2048
_caches: list[Any] = []


def memoise(
    megabytes: int,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Keep the latest results up to a total size. Callers must not change what they get.

    Arguments are hashable or offer a hashable `cache_key`, which stands in for them so that
    the cache keeps no data alive. Threads that ask for one result share one computation.
    """
    capacity = megabytes * _MEGABYTE

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        # An oversized result takes the whole cache: refitting it on every edit would be worse.
        cache: cachetools.LRUCache[Hashable, Any] = cachetools.LRUCache(
            capacity, getsizeof=lambda value: min(capacity, _ENTRY_OVERHEAD + _size(value))
        )
        cached = cachetools.cached(cache, key=_key, condition=threading.Condition())(function)
        _caches.append(cached)
        return cast(Callable[Arguments, Result], cached)

    return decorate


def clear_caches() -> None:
    for cached in _caches:
        cached.cache_clear()


def _key(*args: Any, **kwargs: Any) -> Hashable:
    values = (*args, *kwargs.values())
    return (*kwargs, *(getattr(value, "cache_key", value) for value in values))


def _size(value: object) -> int:
    if isinstance(value, np.ndarray):
        return int(value.nbytes)
    if isinstance(value, pd.DataFrame):
        return int(8 * value.size)
    if dataclasses.is_dataclass(value):
        return sum(_size(getattr(value, field.name)) for field in dataclasses.fields(value))
    if isinstance(value, Mapping):
        return sum(map(_size, value.values()))
    if isinstance(value, tuple | list):
        return sum(map(_size, value))
    return sys.getsizeof(value)
