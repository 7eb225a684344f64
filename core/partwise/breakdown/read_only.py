"""Tables that refuse to be edited, since results are cached by a digest of their content."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, NoReturn

import pandas as pd

from partwise.errors import DataError

_OPERATORS = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor")
_EDITS = ("__setitem__", "__delitem__", "insert", "isetitem", "pop", "update")
_INDEXERS = ("loc", "iloc", "at", "iat")


def _refuse(*_: object, **__: object) -> NoReturn:
    raise DataError(
        "A breakdown's tables cannot be changed in place. Edit a copy, such as "
        "series = breakdown.series.copy(), and make a new Breakdown of it."
    )


class _AnyFrame(type):
    def __instancecheck__(cls, instance: object) -> bool:
        # pandas' assert_frame_equal asks whether one frame is of the other's class.
        return isinstance(instance, pd.DataFrame)


class ReadOnlyFrame(pd.DataFrame, metaclass=_AnyFrame):  # type: ignore[misc]
    """Whatever is derived from it, a copy or a slice, is an ordinary DataFrame."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in ("index", "columns") or (not name.startswith("_") and name in self.columns):
            _refuse()
        super().__setattr__(name, value)


class _ReadOnlyIndexer:
    def __init__(self, indexer: Any) -> None:
        self._indexer = indexer

    def __getitem__(self, key: object) -> Any:
        return self._indexer[key]

    def __call__(self, axis: object = None) -> "_ReadOnlyIndexer":
        return _ReadOnlyIndexer(self._indexer(axis))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._indexer, name)

    __setitem__ = _refuse


def _indexer(name: str) -> property:
    return property(lambda frame: _ReadOnlyIndexer(getattr(pd.DataFrame, name).fget(frame)))


def _never_in_place(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def guarded(*arguments: Any, **options: Any) -> Any:
        if options.get("inplace"):
            _refuse()
        return method(*arguments, **options)

    return guarded


def _guard_every_edit() -> None:
    for name in (*_EDITS, *(f"__i{operator}__" for operator in _OPERATORS)):
        setattr(ReadOnlyFrame, name, _refuse)
    for name in _INDEXERS:
        setattr(ReadOnlyFrame, name, _indexer(name))
    for name, method in inspect.getmembers(pd.DataFrame, inspect.isfunction):
        # `query` and `eval` find '@name' by counting stack frames, which a wrapper would upset.
        if name.startswith("_") or name in ("query", "eval"):
            continue
        if "inplace" in inspect.signature(method).parameters:
            setattr(ReadOnlyFrame, name, _never_in_place(method))
    # An in-place `query` ends here, and an in-place `eval` in `loc`.
    ReadOnlyFrame._update_inplace = _refuse


_guard_every_edit()
