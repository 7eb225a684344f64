"""What can be read off a fan: chances, one period's density, and where the spread comes from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats, Ints, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.density.scores import kernel_density
from partwise.errors import ScenarioError
from partwise.fan.fan import Fan, bands_of
from partwise.measures import Measure, express, in_words, is_rate, measure_label
from partwise.periods import PERIOD_NOUN, frequency_of, period_in_words
from partwise.plotting.chart import Bands
from partwise.scenario.focus import nearest_measure, usual_period
from partwise.scenario.setup import Setup
from partwise.scenario.tables import all_periods

_CURVE_POINTS = 201
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Thresholds:
    """One threshold, or two with `low` below `high`."""

    low: float
    high: float | None = None

    def __post_init__(self) -> None:
        if self.high is not None and not self.low < self.high:
            raise ScenarioError("The second threshold must lie above the first. Change one.")

    def outcomes(self, measure: Measure) -> dict[str, tuple[float, float]]:
        """Each range of values by name, from the lowest."""
        top = self.low if self.high is None else self.high
        low, high = (threshold_in_words(value, measure) for value in (self.low, top))
        between = {} if self.high is None else {f"{low} to {high}": (self.low, top)}
        return {f"Below {low}": (-np.inf, self.low), **between, f"Above {high}": (top, np.inf)}


def threshold_in_words(value: float, measure: Measure) -> str:
    return f"{value + 0:,.10g}{'%' if is_rate(measure) else ''}".replace("-", "−")


def usual_thresholds(fan: Fan, series: str, measure: Measure, by: str | None = None) -> Thresholds:
    """Round numbers near the quartiles a year ahead."""
    quartiles = fan.quantiles(series, (25, 75), measure=measure, by=by)
    setup = fan._draws.projection.setup
    low, high = quartiles.loc[usual_period(setup, quartiles.index)]
    if high - low <= _ROUNDING * max(abs(high), 1):
        return Thresholds(float(f"{low:.3g}"))
    decimals = -int(np.floor(np.log10(high - low)))
    return Thresholds(round(low, decimals) + 0, round(high, decimals) + 0)


def chances(
    fan: Fan, series: str, measure: Measure, thresholds: Thresholds, by: str | None = None
) -> pd.DataFrame:
    """In percent, for each period and range. Rows sum to 100: a tie counts as between or above."""
    draws = fan.draws(series, measure=measure, by=by)
    values = draws.to_numpy()
    below = (values < thresholds.low).mean(axis=1)
    if thresholds.high is None:
        shares = [below, 1 - below]
    else:
        above = (values > thresholds.high).mean(axis=1)
        shares = [below, np.maximum(1 - below - above, 0), above]
    return pd.DataFrame(100 * np.transpose(shares), draws.index, list(thresholds.outcomes(measure)))


def density_curve(fan: Fan, series: str, measure: Measure, period: pd.Period) -> pd.Series:
    """A smoothed density by value. It is empty where the value is known or not forecast."""
    table = fan.draws(series, measure=measure, by=_step_of(period))
    if period not in table.index:
        return pd.Series(dtype=float)
    draws = table.loc[period].to_numpy()
    low, high = np.quantile(draws, [0.003, 0.997])
    if high - low <= _ROUNDING * max(abs(high), 1):
        return pd.Series(dtype=float)
    room = (high - low) / 20
    grid = np.linspace(low - room, high + room, _CURVE_POINTS)
    # Half as much smoothing again as for scoring: the eye takes every ripple for a finding.
    return pd.Series(kernel_density(draws, grid, smoothing=1.5), grid)


def uncertainty_sources(
    fan: Fan, series: str, measure: Measure, period: pd.Period, parts: Ints
) -> pd.Series:
    """Each part's share in the variance of `series`, in percent, largest first.

    `parts` sum to the series. A share is the covariance of a part's contribution with the whole,
    so shares sum to 100, and one that offsets the others is negative. Empty without a spread.
    """
    draws = fan._draws
    setup, hierarchy = draws.projection.setup, draws.projection.setup.hierarchy
    slopes = _slopes(setup, draws.projection.levels, hierarchy.index(series), measure, period)
    moves = sum(slopes[step] * draws.contributions_at(int(step)) for step in np.flatnonzero(slopes))
    drawn = hierarchy.add_up(np.asarray(moves))[:, parts]
    centred = drawn - drawn.mean(axis=0)
    whole = centred.sum(axis=1)
    if whole.std() <= _ROUNDING * np.abs(drawn).mean(axis=0).sum():
        return pd.Series(dtype=float)
    names = [hierarchy.names[part] for part in parts]
    shares = pd.Series(100 * ratio(whole @ centred, whole @ whole), names, name="Share, %")
    return shares.sort_values(ascending=False)


def parts_to_explain(setup: Setup, series: int, split: Ints) -> tuple[int, Ints]:
    """What to explain and by which parts: a group by its members, all else by the headline's."""
    members = setup.hierarchy.members_of(series)
    if series == HEADLINE or len(members) == 1:
        return HEADLINE, split
    return series, members + setup.hierarchy.first_component


def fan_sentence(bands: Bands, period: pd.Period) -> str:
    measure, coverage = bands.measure, bands.coverages[0]
    how = {
        "level": "",
        "growth": f" on the {PERIOD_NOUN[bands.frequency]}",
        "year_average": " on average",
        "year_average_growth": " on the year's average",
    }.get(measure, f" {measure_label(measure, bands.frequency).lower()}")
    edges = (bands.lower.loc[period, coverage], bands.upper.loc[period, coverage])
    path, low, high = (in_words(value, measure, 1) for value in (bands.path[period], *edges))
    if low == high:
        path, low, high = (in_words(value, measure, 3) for value in (bands.path[period], *edges))
    start = f"{bands.series}: {path}{how} in {period_in_words(period)}"
    if low == high:
        return f"{start}, with no spread"
    article = "an" if f"{coverage:g}".startswith("8") or int(coverage) in (11, 18) else "a"
    return f"{start}, with {article} {coverage:g}% chance of {low} to {high}"


def _step_of(period: pd.Period) -> str:
    return PERIOD_NOUN[frequency_of(period)]


def _slopes(
    setup: Setup, levels: Floats, series: int, measure: Measure, period: pd.Period
) -> Floats:
    """How the measure in `period` moves with the level in each step, along the path."""
    past, path = setup.history.panel.levels[:, series], levels[:, series]
    nudge = 1e-6 * (np.abs(path).max() or 1.0)
    nudged = path + nudge * np.eye(len(path) + 1, len(path), k=-1)
    joined = np.hstack([np.tile(past, (len(nudged), 1)), nudged])
    values, periods = express(joined[..., None], all_periods(setup), measure, _step_of(period))
    at = values[:, periods.get_loc(period), 0]
    slopes: Floats = (at[1:] - at[0]) / nudge
    return slopes


def component_bands(
    fan: Fan,
    names: Sequence[str],
    measure: Measure,
    coverages: Sequence[float],
    years: int | None,
    by: str | None = None,
) -> list[Bands]:
    """Each in the nearest measure that it has; a late starter may have only its level."""
    setup, panels = fan._draws.projection.setup, []
    for name in names:
        own = nearest_measure(setup, setup.hierarchy.index(name), measure)
        try:
            panels.append(bands_of(fan, name, own, coverages=coverages, years=years, by=by))
        except ScenarioError:
            panels.append(bands_of(fan, name, "level", coverages=coverages, years=years, by=by))
    return panels
