"""The answers that settle a file which can be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from partwise.errors import DataError
from partwise.periods import Frequency

Decimal = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
Duplicates = Literal["first", "last"]
Dash = Literal["missing", "zero"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each option left at None is worked out from the file.

    `frequency` is what dates and months stand for: without it, their spacing decides.
    """

    decimal: Decimal | None = None
    dates: DateOrder | None = None
    duplicates: Duplicates | None = None
    dash: Dash | None = None
    frequency: Frequency | None = None
    encoding: str | None = None


class AmbiguityError(DataError):
    """The file has two readings. Setting `option` to one of `choices` picks between them."""

    def __init__(
        self, cause: str, option: str, choices: Mapping[str, str], remedy: str = ""
    ) -> None:
        flags = " or ".join(f"--{option} {choice}" for choice in choices)
        super().__init__(f"{cause} {remedy or f'Say which on the Data page, or with {flags}.'}")
        self.cause = cause
        self.option = option
        self.choices = dict(choices)
