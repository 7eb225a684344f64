"""How a breakdown is made from downloads, kept so that it can be made again from newer ones."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from partwise.breakdown.definition import Kind
from partwise.breakdown.validation import DEFAULT_APPROACH
from partwise.errors import WorkspaceError
from partwise.periods import Frequency
from partwise.readers import FoundSeries, ReadOptions
from partwise.readers.rates import Rate

RECIPE_VERSION = 1

Role = Literal["headline", "component", "indicator", "unused"]
Weighting = Literal["sum", "weights", "nominal", "typed", "estimated"]


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def changed(self, **changes: Any) -> Self:
        return type(self)(**(dict(self) | changes))


class Pick(Frozen):
    """What identifies a series in a download, apart from its values."""

    name: str
    dimensions: dict[str, str] = {}
    sheet: str = ""
    file: str = ""

    @classmethod
    def of(cls, series: FoundSeries) -> "Pick":
        dimensions = dict(series.dimensions)
        return cls(name=series.name, dimensions=dimensions, sheet=series.sheet, file=series.file)

    @property
    def address(self) -> tuple[str, str, str]:
        return self.file, self.sheet, self.name


class Member(Frozen):
    """One series of the breakdown. `companion` holds its weights or current-price values."""

    name: str
    pick: Pick
    role: Role = "component"
    sign: Literal[1, -1] = 1
    approach: str = DEFAULT_APPROACH
    groups: dict[str, str] = {}
    companion: Pick | None = None
    weight: float | None = None
    rate: Rate | None = None
    division: int | None = None


class Recipe(Frozen):
    """`weights_lag` is 1 where weights are dated by the first period they apply to, and 0 where
    by the period whose prices they are at. Annual weights always apply to their own year.
    """

    version: int = RECIPE_VERSION
    title: str = ""
    kind: Kind = "prices"
    seasonally_adjusted: bool = False
    source: str = ""
    notes: str = ""
    frequency: Frequency
    members: tuple[Member, ...]
    groupings: tuple[str, ...] = ()
    weighting: Weighting = "sum"
    weights_lag: Literal[0, 1] = 0
    weights_period: str | None = None
    start: str | None = None
    residuals: tuple[str, ...] = ()
    options: ReadOptions = ReadOptions()

    @property
    def components(self) -> list[Member]:
        return [member for member in self.members if member.role == "component"]

    def to_json(self) -> dict[str, Any]:
        used = tuple(member for member in self.members if member.role != "unused")
        return self.changed(members=used).model_dump(mode="json")

    @classmethod
    def from_json(cls, stored: Any) -> "Recipe":
        version = stored.get("version") if isinstance(stored, dict) else None
        if isinstance(version, int) and version > RECIPE_VERSION:
            raise WorkspaceError(
                "This breakdown was set up by a newer Partwise. Upgrade to update its data."
            )
        try:
            return cls.model_validate(stored)
        except ValidationError:
            raise WorkspaceError(
                "The saved set-up of this breakdown is damaged. Make it again from its downloads."
            ) from None
