"""What was published, against what a round forecast."""

from contextlib import suppress

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.errors import PartwiseError, ScenarioError
from partwise.fan.fan import COVERAGES
from partwise.periods import period_label
from partwise.rounds.bands import frozen_bands
from partwise.rounds.paths import Paths, published_paths, require_comparable
from partwise.rounds.records import Grid, Surprise
from partwise.rounds.round import Round
from partwise.scenario.tables import DISCREPANCY

COLUMNS = ["period", "series", "kind", "forecast", "actual", "surprise", "contribution"]
OUTCOME = "Outcome"
NEGLIGIBLE = 1e-11


def score(frozen: Round, breakdown: Breakdown) -> pd.DataFrame:
    """A round against the periods that have been published since. docs/rounds.md has the method.

    Args:
        frozen: From `freeze` or `Round.read`.
        breakdown: A later release of its data. Series are matched by name.

    Returns:
        The rows of `partwise score`: `period`, `series`, `kind`, the growth on the period as
        `forecast` and `actual`, the `surprise`, and its `contribution` to the headline's. Each
        approach's components add up to that, with a `Discrepancy` if the data's own do not.

    Raises:
        DataError: If the data are of another breakdown or frequency.

    Example:
        >>> june = pw.Breakdown(cpi.series.loc[:"2026-06"], cpi.structure, weights=cpi.weights)
        >>> [str(period) for period in pw.score(pw.freeze(june), cpi)["period"].unique()]
        ['2026-07', '2026-08']
    """
    old, new = _sides(frozen, breakdown)
    names, rows = list(dict.fromkeys([*old.levels, *new.levels])), []
    kinds = new.kinds.combine_first(old.kinds)[names]
    for period in _published(old, new):
        table = _compared(old, new, period).reindex(names).assign(kind=kinds)
        # A group that only one side has would show its whole contribution as a surprise.
        shared = table.index.isin(old.kinds.index) & table.index.isin(new.kinds.index)
        table.loc[~shared & (kinds != "component"), "contribution"] = np.nan
        for approach in new.approaches:
            parts = _components(old, new, approach)
            gap = table["contribution"].iloc[0] - table.loc[parts, "contribution"].sum()
            if abs(gap) > NEGLIGIBLE:
                name = DISCREPANCY if len(new.approaches) == 1 else f"{DISCREPANCY}: {approach}"
                table.loc[name, ["kind", "contribution"]] = ["component", gap]
        rows.append(table.rename_axis("series").reset_index().assign(period=period))
    return pd.concat(rows, ignore_index=True)[COLUMNS] if rows else pd.DataFrame(columns=COLUMNS)


def scored_periods(frozen: Round, breakdown: Breakdown) -> pd.PeriodIndex:
    return _published(*_sides(frozen, breakdown))


def surprise_of(
    frozen: Round,
    breakdown: Breakdown,
    period: pd.Period | None = None,
    approach: str | None = None,
) -> Surprise:
    """In one period, by default the latest."""
    old, new = _sides(frozen, breakdown)
    published, headline, measure = _published(old, new), new.headline, old.usual_measure
    if not len(published):
        raise ScenarioError(f"Nothing that '{frozen.name}' forecast has been published yet.")
    period = published[-1] if period is None else period
    names = [headline, *_components(old, new, new.approach(approach))]
    table = _compared(old, new, period).reindex(names)
    # Of the annual rate, since that is what revisions to earlier periods go on moving.
    then, now = (
        paths.points(measure, old.origin - old.per_year).reindex([old.origin]).iloc[0]
        for paths in (old, new)
    )
    table["revised"] = now.reindex(names, fill_value=0) - then.reindex(names, fill_value=0)
    rates, percentile, bands = bool(old.has_rates.iloc[0]), None, []
    fan = old.path(measure).loc[old.origin :, headline].to_frame("Forecast")
    with suppress(PartwiseError):  # The round has no fan.
        fan = fan.join(frozen_bands(frozen, frozen.headline, measure, COVERAGES).edges())
        draws = frozen._draws("growth" if rates else "level")
        if not rates:
            draws = draws.diff().fillna(draws - old.levels.loc[old.origin, headline])
        for coverage in sorted(COVERAGES, reverse=True):
            low, high = np.percentile(draws.loc[period], [50 - coverage / 2, 50 + coverage / 2])
            bands.append((coverage, low, high))
        if np.ptp(draws.loc[period].to_numpy()) > NEGLIGIBLE:
            percentile = 100 * float((draws.loc[period] < table["actual"].iloc[0]).mean())
    outcome = new.path(measure).loc[old.origin - 2 * old.per_year : period, headline]
    shown = pd.concat([outcome.rename(OUTCOME), fan.loc[: period + old.per_year]], axis=1)
    was, actual = (paths.path("annual_growth").loc[period, headline] for paths in (old, new))
    return Surprise(
        against=frozen.name,
        origin=period_label(old.origin),
        period=period_label(period),
        rates=rates,
        parts=Grid.of(largest_first(table, ["contribution", "revised"], table["contribution"])),
        annual=(was, actual),
        percentile=percentile,
        bands=tuple(bands),
        measure=measure,
        fan=Grid.of(shown.sort_index()),
    )


def largest_first(table: pd.DataFrame, summed: list[str], size: pd.Series) -> pd.DataFrame:
    """The first row is the total. What its parts leave of the `summed` columns comes last."""
    order = size.iloc[1:].abs().sort_values(ascending=False, kind="stable").index
    gap = table[summed].iloc[0] - table[summed].iloc[1:].sum()
    table = table.loc[[table.index[0], *order]]
    if gap.abs().max() <= NEGLIGIBLE:
        return table
    name = f"{DISCREPANCY} in the total" if DISCREPANCY in table.index else DISCREPANCY
    return pd.concat([table, gap.to_frame(name).T])


def _sides(frozen: Round, breakdown: Breakdown) -> tuple[Paths, Paths]:
    scenario = None
    with suppress(PartwiseError):  # Only its own groups go unscored.
        scenario = frozen.scenario
    new = published_paths(breakdown, frozen.origin, scenario)
    require_comparable(frozen._paths, new)
    old = frozen._paths.with_headline(new.headline)
    # A component that was split, or a group that was merged, would otherwise count twice.
    changed = [name for name, kind in old.kinds.items() if new.kinds.get(name, kind) != kind]
    return old.renamed({name: f"{name} (former {old.kinds[name]})" for name in changed}), new


def _published(old: Paths, new: Paths) -> pd.PeriodIndex:
    return old.ahead[old.ahead.isin(new.levels.index[1:])]


def _components(old: Paths, new: Paths, approach: str) -> list[str]:
    """Today's, and those of the round that have gone."""
    today = new.components(approach)
    nearest = max(
        old.approaches, key=lambda k: (len({*today} & {*old.approaches[k]}), k == approach)
    )
    gone = [name for name in old.approaches[nearest] if name not in new.kinds]
    return [*today, *gone]


def _compared(old: Paths, new: Paths, period: pd.Period) -> pd.DataFrame:
    """A component that one side lacks added nothing there."""
    if old.has_rates.iloc[0]:
        forecast, actual = (paths.path("growth").loc[period] for paths in (old, new))
        expected, added = (paths.points("growth").loc[period] for paths in (old, new))
    else:
        forecast, actual = (paths.levels.diff().loc[period] for paths in (old, new))
        expected, added = (paths.steps.loc[period] for paths in (old, new))
    return pd.DataFrame(
        {
            "forecast": forecast,
            "actual": actual,
            "surprise": actual - forecast,
            "contribution": added.sub(expected, fill_value=0),
        }
    )
