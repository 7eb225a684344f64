"""Errors meant for the analyst: each message says what is wrong, where, and how to mend it."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class PartwiseError(ValueError):
    """Base of every error that comes from the input and not from a bug.

    Example:
        >>> try:
        ...     pw.load("us-cpj")
        ... except pw.PartwiseError as error:
        ...     print(error)
        There is no breakdown 'us-cpj'. Did you mean 'us-cpi'?
    """


class DataError(PartwiseError):
    """A file or a breakdown cannot be used as it stands.

    Example:
        >>> pw.Breakdown(cpi.series, kind="price")
        Traceback (most recent call last):
        partwise.errors.DataError: about: 'price' is not a kind of data. Did you mean 'prices'?
    """


class ScenarioError(PartwiseError):
    """A setting, view or shock cannot be used as it stands.

    Example:
        >>> pw.Scenario(horizn=12)
        Traceback (most recent call last):
        partwise.errors.ScenarioError: 'horizn' is not a setting. Did you mean 'horizon'?
    """


class ClashError(ScenarioError):
    """Forecasts or views marked certain cannot all hold.

    Args:
        message: What clashes, and how to mend it.
        clashing: The names of the certainties at odds, kept as an attribute.

    Example:
        >>> views = [pw.View(series="Core", period="2027-06", annual_growth=g) for g in (2, 3)]
        >>> try:
        ...     pw.forecast(cpi, pw.Scenario(views=views))
        ... except pw.ClashError as error:
        ...     print(len(error.clashing))
        2
    """

    def __init__(self, message: str, clashing: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.clashing = tuple(clashing)


class WorkspaceError(PartwiseError):
    """Saved work cannot be read or written."""


def listed(names: Iterable[object], most: int = 6) -> str:
    """Quote names for a message: 'a', 'b' and 'c', or 'a', 'b' and 7 more."""
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > most:
        quoted = [*quoted[: most - 1], f"{len(quoted) - most + 1} more"]
    if len(quoted) < 2:
        return "".join(quoted)
    return f"{', '.join(quoted[:-1])} and {quoted[-1]}"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists some."""
    by_folded = {option.casefold(): option for option in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from {listed(by_folded.values(), 12)}." if by_folded else "There is none."
