"""The base of all saved settings: frozen, strict about keys, and plain in its errors."""

import math
from collections.abc import Mapping
from contextvars import ContextVar
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import pandas as pd
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    model_validator,
)

from partwise.errors import ScenarioError, suggestion
from partwise.periods import PERIOD_FORMS, parse_period, period_label

_LARGEST_RELIABILITY = 1e30
_validating: ContextVar[bool] = ContextVar("validating", default=False)


def _reliability(value: object) -> float | str:
    if value in ("certain", math.inf):
        return "certain"
    if isinstance(value, bool) or not isinstance(value, int | float) or not value >= 0:
        raise ValueError(f'{value!r} is not a reliability. Write a number from 0 up, or "certain"')
    if value > _LARGEST_RELIABILITY or 0 < value < 1 / _LARGEST_RELIABILITY:
        raise ValueError(f'{value!r} is too extreme. Write 0 or "certain" in its place')
    return float(value)


def _period(value: object) -> str:
    period = value if isinstance(value, pd.Period) else parse_period(str(value))
    if period is None:
        raise ValueError(f"'{value}' is not a period. Write {PERIOD_FORMS}, in quotes")
    return period_label(period)


Reliability = Annotated[float | Literal["certain"], PlainValidator(_reliability)]
PeriodLabel = Annotated[str, BeforeValidator(_period)]


def reliability_number(reliability: float | Literal["certain"]) -> float:
    return math.inf if reliability == "certain" else reliability


class Settings(BaseModel):
    """Invalid settings raise a `ScenarioError` that names the key."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        validate_by_alias=True,
        serialize_by_alias=True,
    )

    if not TYPE_CHECKING:  # Type checkers should see the fields, not this signature.

        def __init__(self, /, **values):
            # Nested settings pass their errors up, so that the message holds the whole path.
            if _validating.get():
                return super().__init__(**values)
            token = _validating.set(True)
            try:
                return super().__init__(**values)
            except ValidationError as error:
                raise ScenarioError(_in_plain_words(error)) from None
            finally:
                _validating.reset(token)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        if isinstance(values, Mapping):
            written = {field.alias or name: field for name, field in cls.model_fields.items()}
            for key, value in values.items():
                field = written.get(key) or cls.model_fields.get(key)
                if field is None:
                    raise ValueError(f"'{key}' is not a setting. {suggestion(str(key), written)}")
                if isinstance(value, bool) and field.annotation is not bool:
                    raise ValueError(f"'{key}' is not a switch. Give it a value, not {value}")
        return values

    @property
    def cache_key(self) -> str:
        return self.model_dump_json()

    def replace(self, **changes: Any) -> Self:
        """A copy with some settings changed, checked like a new one.

        Args:
            **changes: New values, by the names that the class takes.

        Returns:
            The copy. The original stays as it is.

        Example:
            >>> longer = pw.Scenario(name="Mine", horizon=6).replace(horizon=12)
            >>> longer.name, longer.horizon
            ('Mine', 12)
        """
        names = {field.alias: name for name, field in type(self).model_fields.items()}
        return type(self)(**{**dict(self), **{names.get(k, k): v for k, v in changes.items()}})


def _in_plain_words(error: ValidationError) -> str:
    first = error.errors()[0]
    place = " ".join(str(part + 1 if isinstance(part, int) else part) for part in first["loc"])
    if first["type"] == "missing":
        return f"Scenario setting {place} is missing. Add it."
    message = first["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if first["type"] == "tuple_type":
        message = "should be a list, written [...] or as [[tables]]"
    if first["type"] != "value_error":
        message = f"{first['input']!r} {message}"
    ending = "" if message.endswith((".", "?")) else "."
    return f"Scenario setting {place}: {message}{ending}" if place else f"{message}{ending}"
