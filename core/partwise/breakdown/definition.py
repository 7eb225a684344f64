"""A breakdown as the analyst supplies it: the published series and how they add up."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from partwise.breakdown.drivers import Drivers
from partwise.breakdown.hierarchy import Hierarchy, build_hierarchy
from partwise.breakdown.provenance import tidy_fetched
from partwise.breakdown.read_only import ReadOnlyFrame
from partwise.breakdown.validation import (
    tidy_nominal,
    tidy_series,
    tidy_structure,
    tidy_weights,
)
from partwise.breakdown.vintages import Vintages, is_by_vintage
from partwise.errors import DataError, ScenarioError, suggestion
from partwise.periods import PERIODS_PER_YEAR, Frequency, frequency_of
from partwise.readers.vintages import latest_of

Kind = Literal["prices", "volumes", "values"]
KINDS: tuple[Kind, ...] = ("prices", "volumes", "values")


@dataclass(frozen=True, eq=False, init=False)
class Breakdown:
    """A headline, its components and their structure, as in docs/breakdown-format.md.

    The arguments are kept as attributes, and the tables as read-only copies.

    Args:
        series: Levels on a `PeriodIndex`: the headline first, then components and any indicators.
        structure: Columns `series`, `approach`, `sign`, then one for each grouping ("" for no
            group). Without it, all other columns are components of one approach.
        weights: Basket weights on any scale, indexed by the period whose prices they are at.
        nominal: In place of weights: the series at current prices.
        drivers: Series from outside that move the components, as a table or by name. Each may
            be daily, weekly, monthly, quarterly or annual, and may run past `series`.
        vintages: By the name of a table, that table as it was published: indexed by `vintage`,
            the month, and `period`. `series`, `nominal` and `drivers` may themselves be given
            so, and then keep their latest vintage.
        title: By default the headline's name.
        kind: "prices", "volumes" or "values". By default `weights` mean prices, `nominal` means
            volumes, and neither means values that simply add up.
        seasonally_adjusted: If not, the models estimate the seasons.
        source: Whom charts and exports credit.
        notes: Plain text about the data.
        caveats: What was assumed or left out in reading the files, and could change a number.
        asides: Other notices from reading. They are no part of the content, and are not stored.
        fetched: Where updates come from: sources and their public codes, as in docs/fetching.md.

    Raises:
        DataError: If the tables cannot be used, or do not fit each other.

    Example:
        >>> earlier = pw.Breakdown(cpi.series.loc[:"2026-06"], cpi.structure, weights=cpi.weights)
        >>> earlier
        <Breakdown 'All items': 21 components, monthly>
    """

    series: pd.DataFrame
    structure: pd.DataFrame
    weights: pd.DataFrame | None
    nominal: pd.DataFrame | None
    drivers: Drivers
    vintages: Vintages
    title: str
    kind: Kind
    seasonally_adjusted: bool
    source: str
    notes: str
    caveats: tuple[str, ...]
    asides: tuple[str, ...]
    fetched: tuple[str, ...]

    def __init__(
        self,
        series: pd.DataFrame,
        structure: pd.DataFrame | None = None,
        *,
        weights: pd.DataFrame | None = None,
        nominal: pd.DataFrame | None = None,
        drivers: Mapping[str, pd.Series] | pd.DataFrame | None = None,
        vintages: Mapping[str, pd.DataFrame] | None = None,
        title: str = "",
        kind: Kind | None = None,
        seasonally_adjusted: bool = False,
        source: str = "",
        notes: str = "",
        caveats: Sequence[str] = (),
        asides: Sequence[str] = (),
        fetched: Sequence[str] = (),
    ) -> None:
        if weights is not None and nominal is not None:
            raise DataError(
                "The breakdown has both weights and nominal (current-price) values. Remove one."
            )
        if kind is not None and kind not in KINDS:
            raise DataError(f"about: '{kind}' is not a kind of data. {suggestion(kind, KINDS)}")
        given = {"series": series, "nominal": nominal, "drivers": drivers}
        dated = {name: table for name, table in given.items() if is_by_vintage(table)}
        if dated or not isinstance(vintages, Vintages):
            vintages = Vintages({**(vintages or {}), **dated})
            given |= {name: latest_of(vintages[name]) for name in dated}
            series, nominal, drivers = given.values()
            if "drivers" in dated:
                drivers = given["drivers"].dropna(axis=1, how="all")
        drivers = drivers if isinstance(drivers, Drivers) else Drivers(drivers)
        series = tidy_series(series)
        structure = tidy_structure(structure, series)
        implied_kind = "values" if nominal is None else "volumes"
        weights = None if weights is None else tidy_weights(weights, series, structure)
        nominal = None if nominal is None else tidy_nominal(nominal, series, structure)
        vars(self).update(
            series=ReadOnlyFrame(series),
            structure=ReadOnlyFrame(structure),
            weights=None if weights is None else ReadOnlyFrame(weights),
            nominal=None if nominal is None else ReadOnlyFrame(nominal),
            drivers=drivers,
            vintages=vintages.ending_with(series, nominal, drivers),
            title=title or series.columns[0],
            kind=kind or (implied_kind if weights is None else "prices"),
            seasonally_adjusted=seasonally_adjusted,
            source=source,
            notes=notes,
            caveats=tuple(dict.fromkeys(caveats)),
            asides=tuple(asides),
            fetched=tidy_fetched(fetched),
        )

    def __deepcopy__(self, _: object) -> "Breakdown":
        return self  # A copy would have tables that can be edited, under the old digest.

    def __repr__(self) -> str:
        return f"<Breakdown {self.title!r}: {len(self.structure)} components, {self.frequency}>"

    @property
    def headline(self) -> str:
        return str(self.series.columns[0])

    @property
    def frequency(self) -> Frequency:
        return frequency_of(self.series.index)

    @property
    def periods_per_year(self) -> int:
        return PERIODS_PER_YEAR[self.frequency]

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return build_hierarchy(self.headline, self.structure)

    @cached_property
    def indicators(self) -> tuple[str, ...]:
        components = set(self.structure["series"])
        return tuple(name for name in self.series.columns[1:] if name not in components)

    @cached_property
    def cache_key(self) -> str:
        """A digest of the whole content."""
        about = (self.title, self.kind, self.seasonally_adjusted, self.source, self.notes)
        digest = hashlib.sha256(repr((about, self.structure.to_csv())).encode())
        for table in (self.series, self.weights, self.nominal):
            if table is not None:
                digest.update(repr((list(table.columns), list(map(str, table.index)))).encode())
                digest.update(table.to_numpy().tobytes())
            digest.update(b"|")
        if self.caveats:  # Without them, the digest is the one that workspaces have stored.
            digest.update(repr(self.caveats).encode())
        if self.drivers:
            digest.update(self.drivers.digest())
        if self.vintages:
            digest.update(self.vintages.digest())
        if self.fetched:
            digest.update(repr(("fetched", self.fetched)).encode())
        return digest.hexdigest()


def with_groupings(
    breakdown: Breakdown, groupings: Mapping[str, Mapping[str, Sequence[str]]]
) -> Breakdown:
    """The breakdown with further groupings, each given as group -> components."""
    structure = breakdown.structure.copy()
    components = breakdown.hierarchy.components
    for grouping, groups in groupings.items():
        if grouping in structure.columns:
            raise ScenarioError(f"The data already have a column '{grouping}'. Use another name.")
        group_of: dict[str, str] = {}
        for group, members in groups.items():
            for member in members:
                if member not in components:
                    raise ScenarioError(
                        f"Grouping '{grouping}' names '{member}', which is not a component. "
                        + suggestion(member, components)
                    )
                if group_of.setdefault(member, group) != group:
                    raise ScenarioError(
                        f"Grouping '{grouping}' has '{member}' in two groups. Keep it in one."
                    )
        structure[grouping] = [group_of.get(name, "") for name in components]
    return replace(breakdown, structure=structure)
