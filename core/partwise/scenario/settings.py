"""A scenario: every choice that turns a breakdown into a forecast."""

import tomllib
from typing import Annotated, Literal, Self

import tomli_w
from pydantic import Field, PlainValidator, field_validator

from partwise.density.settings import FanSettings
from partwise.drivers.settings import Anchor, Assumption, Conversion
from partwise.errors import ScenarioError, listed, suggestion
from partwise.grouping.settings import TreeForecast
from partwise.models.registry import FORMER_NAMES, MODELS
from partwise.nowcast.settings import Nowcast
from partwise.reconcile.by_reliability import Reconciliation
from partwise.reconcile.combination_settings import Combination
from partwise.scenario.entries import Outside, Risk, Shock, View
from partwise.settings import PeriodLabel, Reliability, Settings

FORMAT_VERSION = 1
LONGEST_HORIZON = 120
_EMPTY: tuple[object, ...] = ("", [], {})
_NONE_IF_EMPTY = ("groupings", "pass_through")
_UNUSED: dict[str, dict[str, object]] = {
    "assumption": {"values": {}},
    "shock": {"over": 1, "share": 1},
    "outside": {"news": False},
    "risk": {"conditional": False},
}
Scheme = Literal["equal", "in-sample", "out-of-sample", "structural"]


def _window(value: object) -> object:
    if value != "expanding" and (type(value) is not int or value < 3):
        raise ValueError(f'{value!r} is not a window. Write a whole number from 3, or "expanding"')
    return value


class Scenario(Settings):
    """Every choice that turns a breakdown into a forecast. It is frozen: see `replace`.

    All arguments are optional keywords, and dictionaries do as well as the classes named here.
    docs/scenarios.md gives the defaults. Reconciliation follows Cobb (2018, chapter 2).

    Args:
        name: What charts and lists call it.
        note: Plain text about it.
        horizon: Periods ahead, at most 120; by default two years.
        window: How many growth rates the models are fitted on, or "expanding".
        leave_out: Spans not to fit on, such as [("2020", "2021")].
        frequency: "quarterly" models monthly data as quarterly means.
        models: The names of the models to pool.
        model_reliability: A weight for each of them.
        groupings: The sub-aggregations in use; by default all.
        own_groupings: Further ones, as grouping -> group -> components.
        method: How to reconcile: "multi-level", "joint" or "mint".
        scheme: Starting reliabilities: "equal", "in-sample", "out-of-sample" or "structural".
        reliability: By series, a number from 0 (ignore) up, or "certain".
        later_reliability: The same, for series that are trusted otherwise after the near term.
        near_term: Its length in periods, by default half a year. The change takes as long again.
        aggregates: Further series for reporting, as name -> members. They change no forecast.
        robust: Whether to tame outliers and explosive roots.
        update_weights: Whether to weigh volumes at the last year's prices.
        spillover: Whether views move related components.
        views: Each a `View`.
        shocks: Each a `Shock`.
        outside: Each an `Outside`.
        assumptions: Each an `Assumption` on a driver.
        conversions: Each a `Conversion` of a driver's price to home currency.
        pass_through: By series, the drivers that may move it; [] for none. Other components'
            links are chosen from the data.
        anchor: An `Anchor` for the long run.
        nowcast: A `Nowcast`. Quarterly volumes with monthly drivers get the default one.
        tree: A `TreeForecast`, as one more forecast of the headline.
        combination: A `Combination`, likewise.
        risk: The fan's `Risk`.
        fan: Its `FanSettings`.
        seed: Of the fan's random numbers.
        version: Of the file format.

    Raises:
        ScenarioError: If a key is unknown or its value cannot be used.

    Example:
        >>> scenario = pw.Scenario(horizon=6, reliability={"Motor fuel": 0.25})
        >>> len(pw.forecast(cpi, scenario).level)
        6
    """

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
    later_reliability: dict[str, Reliability] = Field(default_factory=dict)
    near_term: int | None = Field(None, ge=1, le=LONGEST_HORIZON)
    model_reliability: dict[str, Annotated[float, Field(ge=0, le=1e30)]] = Field(
        default_factory=dict
    )
    own_groupings: dict[str, dict[str, tuple[str, ...]]] = Field(default_factory=dict)
    aggregates: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    views: tuple[View, ...] = Field((), alias="view")
    shocks: tuple[Shock, ...] = Field((), alias="shock")
    outside: tuple[Outside, ...] = ()
    assumptions: tuple[Assumption, ...] = Field((), alias="assumption")
    conversions: tuple[Conversion, ...] = Field((), alias="conversion")
    pass_through: dict[str, tuple[str, ...]] | tuple[()] = Field(default_factory=dict)
    anchor: Anchor | None = None
    nowcast: Nowcast | None = None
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

    @field_validator("conversions")
    @classmethod
    def _one_rate_each(cls, ties: tuple[Conversion, ...]) -> object:
        prices = [tie.price for tie in ties]
        for tie in ties:
            if prices.count(tie.price) > 1 or tie.rate in prices:
                raise ValueError(
                    f"'{tie.price}' needs one exchange rate, which is not itself converted"
                )
        return ties

    @field_validator("models", "groupings", "outside")
    @classmethod
    def _no_repeats(cls, items: tuple[str | Outside, ...] | None) -> object:
        names = [item if isinstance(item, str) else item.name for item in items or ()]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"{listed(repeated)} stands more than once. Keep one")
        return items

    @classmethod
    def from_toml(cls, text: str | bytes) -> Self:
        """Read a scenario file, in the format of docs/scenarios.md.

        Args:
            text: The file's content. Bytes may be UTF-8, or UTF-16 with a byte order mark.

        Returns:
            A `Scenario`.

        Raises:
            ScenarioError: If it is not a valid scenario, or comes from a newer Partwise.

        Example:
            >>> pw.Scenario.from_toml("horizon = 6").horizon
            6
        """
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
        """The scenario as a file, in the format of docs/scenarios.md.

        Returns:
            Text that `from_toml`, the commands and the dashboard read.

        Example:
            >>> scenario = pw.Scenario(name="Short", horizon=6)
            >>> pw.Scenario.from_toml(scenario.to_toml()) == scenario
            True
        """
        values = self.model_dump(mode="json", exclude_none=True)
        # Keys that a file of the first release lacks are written only where they are used.
        for part, unused in _UNUSED.items():
            for entry in values[part] if isinstance(values[part], list) else [values[part]]:
                for key in [key for key, value in unused.items() if entry[key] == value]:
                    del entry[key]
        kept = {
            k: v for k, v in values.items() if v not in _EMPTY or (k in _NONE_IF_EMPTY and v == [])
        }
        return tomli_w.dumps(kept)
