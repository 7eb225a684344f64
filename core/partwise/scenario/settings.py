"""A scenario: every choice that turns a breakdown into a forecast."""

import tomllib
from typing import Annotated, Literal, Self

import tomli_w
from pydantic import Field, PlainValidator, field_validator

from partwise.density.settings import FanSettings
from partwise.errors import ScenarioError, listed, suggestion
from partwise.grouping.settings import TreeForecast
from partwise.models.registry import DEFAULT_POOL, FORMER_NAMES, MODELS
from partwise.reconcile.by_reliability import Reconciliation
from partwise.reconcile.combination_settings import Combination
from partwise.scenario.entries import Outside, Risk, Shock, View
from partwise.settings import PeriodLabel, Reliability, Settings

FORMAT_VERSION = 1
LONGEST_HORIZON = 120
_EMPTY: tuple[object, ...] = ("", [], {})
Scheme = Literal["equal", "in-sample", "out-of-sample", "structural"]


def _window(value: object) -> object:
    if value != "expanding" and (type(value) is not int or value < 3):
        raise ValueError(f'{value!r} is not a window. Write a whole number from 3, or "expanding"')
    return value


class Scenario(Settings):
    """Every setting is optional; docs/scenarios.md describes each."""

    version: int = FORMAT_VERSION
    name: str = Field("Baseline", min_length=1)
    note: str = ""
    horizon: int | None = Field(None, ge=1, le=LONGEST_HORIZON)
    window: Annotated[int | Literal["expanding"], PlainValidator(_window)] | None = None
    leave_out: tuple[tuple[PeriodLabel, PeriodLabel], ...] = ()
    frequency: Literal["quarterly"] | None = None
    models: tuple[str, ...] | None = None
    groupings: tuple[str, ...] | None = None
    method: Reconciliation = "multi-level"
    scheme: Scheme = "equal"
    robust: bool = True
    update_weights: bool = False
    spillover: bool = False
    seed: int = Field(0, ge=0, lt=2**63)
    reliability: dict[str, Reliability] = Field(default_factory=dict)
    model_reliability: dict[str, Annotated[float, Field(ge=0, le=1e30)]] = Field(
        default_factory=dict
    )
    own_groupings: dict[str, dict[str, tuple[str, ...]]] = Field(default_factory=dict)
    views: tuple[View, ...] = Field((), alias="view")
    shocks: tuple[Shock, ...] = Field((), alias="shock")
    outside: tuple[Outside, ...] = ()
    tree: TreeForecast | None = None
    combination: Combination | None = None
    risk: Risk = Risk()
    fan: FanSettings = FanSettings()

    @field_validator("version")
    @classmethod
    def _readable_version(cls, version: int) -> int:
        if version != FORMAT_VERSION:
            raise ValueError(f"there is no version {version}. Write {FORMAT_VERSION}")
        return version

    @field_validator("models", "model_reliability")
    @classmethod
    def _known_models(cls, names: tuple[str, ...] | dict[str, float] | None) -> object:
        for name in names or ():
            if name not in MODELS and name not in FORMER_NAMES:
                raise ValueError(f"there is no model '{name}'. {suggestion(name, MODELS)}")
        if names == ():
            raise ValueError(
                "name at least one model. To use outside forecasts on their own, give the "
                "models 0 under model_reliability"
            )
        return names

    @field_validator("models", "groupings", "outside")
    @classmethod
    def _no_repeats(cls, items: tuple[str | Outside, ...] | None) -> object:
        names = [item if isinstance(item, str) else item.name for item in items or ()]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"{listed(repeated)} stands more than once. Keep one")
        return items

    @property
    def pool(self) -> tuple[str, ...]:
        """The models in use."""
        return self.models or DEFAULT_POOL

    @classmethod
    def from_toml(cls, text: str | bytes) -> Self:
        try:
            if isinstance(text, bytes):
                # Windows editors save UTF-16 as "Unicode".
                text = text.decode("utf-16" if text[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
            values = tomllib.loads(text.removeprefix("\ufeff"))
        except UnicodeDecodeError:
            raise ScenarioError("The scenario is not UTF-8 text. Save it as UTF-8.") from None
        except tomllib.TOMLDecodeError as error:
            raise ScenarioError(f"The scenario is not valid TOML: {error}. Correct it.") from None
        version = values.get("version")
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise ScenarioError(
                f"The scenario has format version {version}, from a newer Partwise; this one "
                f"reads up to version {FORMAT_VERSION}. Upgrade Partwise to open it."
            )
        return cls(**values)

    def to_toml(self) -> str:
        values = self.model_dump(mode="json", exclude_none=True)
        return tomli_w.dumps(
            {k: v for k, v in values.items() if k == "groupings" or v not in _EMPTY}
        )
