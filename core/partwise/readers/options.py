"""The answers that settle a file which can be read in more than one way."""

import calendar
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import SerializerFunctionWrapHandler, model_serializer

from partwise.errors import DataError
from partwise.periods import Frequency
from partwise.readers.grid import Grid
from partwise.readers.pointing import Layout

Decimal = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
Duplicates = Literal["first", "last"]
Dash = Literal["missing", "zero"]
Month = Literal["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
FinancialYear = Literal["start", "end", "calendar"]
SiblingsAre = Literal["periods", "series"]

WHICH_DUPLICATE = {"first": "Keep the first value", "last": "Keep the last value"}
FIRST_MONTHS = {name[:3].lower(): name for name in calendar.month_name[1:]}
_POINT = "Point at the periods on the Data page, or with --periods."
_ADDED_LATER = ("year_starts", "financial_year", "siblings", "layouts")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each option left at None is worked out from the file.

    `frequency` is what dates and months stand for: without it, their spacing decides.
    `year_starts` is the first month of a financial year, and `financial_year` whether one that is
    called 2024 starts or ends then. `siblings` is what twelve or four doubtful series are.
    """

    decimal: Decimal | None = None
    dates: DateOrder | None = None
    duplicates: Duplicates | None = None
    dash: Dash | None = None
    frequency: Frequency | None = None
    encoding: str | None = None
    year_starts: Month | None = None
    financial_year: FinancialYear | None = None
    siblings: SiblingsAre | None = None
    layouts: tuple[Layout, ...] = ()

    @model_serializer(mode="wrap")
    def _as_stored(self, stored: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A recipe that needs none of the later options stays as the first version wrote it."""
        return {key: one for key, one in stored(self).items() if one or key not in _ADDED_LATER}


class LayoutError(DataError):
    """No reading of a sheet passes the tests. A `Layout` can say where its periods are."""

    def __init__(self, cause: str, grid: Grid | None = None, remedy: str = _POINT) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause, self.file, self.sheet = cause, *((grid.file, grid.sheet) if grid else ("", ""))


@contextmanager
def without_pointing() -> Iterator[None]:
    """For a table that is read where nobody can point at it."""
    try:
        yield
    except LayoutError as error:
        raise DataError(f"{error.cause} Mend the periods, and load it again.") from None


class AmbiguityError(DataError):
    """The file has two readings. Setting `option` to one of `choices` picks between them."""

    def __init__(
        self, cause: str, option: str, choices: Mapping[str, str], remedy: str = ""
    ) -> None:
        flags = " or ".join(f"--{option.replace('_', '-')} {choice}" for choice in choices)
        super().__init__(f"{cause} {remedy or f'Say which on the Data page, or with {flags}.'}")
        self.cause = cause
        self.option = option
        self.choices = dict(choices)
