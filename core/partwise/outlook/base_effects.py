"""What the past alone does to coming annual rates: base effects, and carry-over."""

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.judgement.projection import Projection
from partwise.measures import express, in_words
from partwise.outlook.contributions import contributions_to
from partwise.periods import period_in_words
from partwise.scenario.setup import Setup
from partwise.scenario.tables import all_periods, series_after_history

_USUAL_YEARS = 10
# Of a swing in the annual rate: it is worth a sentence from this many points, if base effects make
# this share of it.
_NOTABLE_POINTS, _NOTABLE_SHARE = 0.25, 0.4


def base_effects(projection: Projection, series: int) -> pd.DataFrame:
    setup = projection.setup
    _require_rates(setup, series)
    rates, change, base = _effects(projection, series)
    table = {"annual_growth": rates, "change": change, "base_effect": base, "new": change - base}
    return pd.DataFrame(table, all_periods(setup)).dropna()


def yearly_carry_over(projection: Projection, series: int) -> pd.DataFrame:
    setup = projection.setup
    _require_rates(setup, series)
    levels = series_after_history(setup, projection.levels, series, "level")
    means = series_after_history(setup, projection.levels, series, "year_average")
    rows = {}
    for year in means.index[1:][means.index[1:] >= setup.periods[0].asfreq("Y")]:
        last = max(setup.history.origin, (year - 1).asfreq(levels.index.freq, how="end"))
        own = levels[levels.index.year == year.year]
        still = own.where(own.index <= last, levels[last]).mean()
        rows[year] = 100 * (np.array([still, means[year]]) / means[year - 1] - 1)
    index = pd.PeriodIndex(list(rows), freq="Y", name="period")
    return pd.DataFrame(np.reshape([*rows.values()], (-1, 2)), index, ["carry_over", "growth"])


def explain_base_effects(projection: Projection, name: str) -> str | None:
    """Explains the largest swing in the annual rate over the next year, if the past causes it."""
    setup = projection.setup
    series, year = setup.hierarchy.index(name), setup.history.periods_per_year
    if year == 1 or setup.history.panel.additive[series]:
        return None
    rates, changes, bases = _effects(projection, series)
    rows = np.flatnonzero(~np.isnan(changes + bases))
    rows = rows[rows >= len(setup.history.periods)][:year]
    if not len(rows):
        return None
    runs = np.split(rows, np.flatnonzero(np.diff(np.sign(bases[rows]))) + 1)
    run = max(runs, key=lambda run: abs(bases[run].sum()))
    base, change, end = bases[run].sum(), changes[run].sum(), rates[run[-1]]
    if abs(change) < _NOTABLE_POINTS or base / change < _NOTABLE_SHARE:
        return None
    first, last = all_periods(setup)[run[[0, -1]]]
    before, after = (in_words(rate, "annual_growth") for rate in (end - change, end))
    sentence = (
        f"{name} {'rises' if change > 0 else 'falls'} from {before} in "
        f"{period_in_words(first - 1)} to {after} in {period_in_words(last)}. Base effects "
        f"{'add' if base > 0 else 'take off'} {abs(base):.2f} points, as the unusually "
        f"{'weak' if base > 0 else 'strong'} growth of a year earlier drops out"
    )
    members = setup.hierarchy.members_of(series) + setup.hierarchy.first_component
    if len(members) == 1 or setup.history.panel.additive[HEADLINE]:
        return f"{sentence}."
    parts = contributions_to(projection, "growth").to_numpy()[:, members]
    unusual = np.nansum((_usual(setup, parts) - parts)[run - year], axis=0) * np.sign(base)
    return f"{sentence}, above all that of {setup.hierarchy.names[members[unusual.argmax()]]}."


def _effects(projection: Projection, series: int) -> tuple[Floats, Floats, Floats]:
    """The annual rate, its change and the base effect in that, through history and forecast."""
    setup, year = projection.setup, projection.setup.history.periods_per_year
    levels = series_after_history(setup, projection.levels, series, "level").to_numpy()[:, None]
    rates, growth = (
        express(levels, all_periods(setup), measure)[0] for measure in ("annual_growth", "growth")
    )
    unusual = (100 + _usual(setup, growth)) / (100 + growth) - 1
    base = (100 + _earlier(rates, 1)) * _earlier(unusual, year)
    return rates[:, 0], (rates - _earlier(rates, 1))[:, 0], base[:, 0]


def _earlier(values: Floats, periods: int) -> Floats:
    return np.vstack([np.full((periods, values.shape[1]), np.nan), values])[: len(values)]


def _usual(setup: Setup, growth: Floats) -> Floats:
    """The mean of the last ten years: for that time of year, unless the data are adjusted."""
    history, rows = setup.history, np.arange(len(growth))
    count = 1 if history.seasonally_adjusted else history.periods_per_year
    recent = rows[: len(history.periods)][-_USUAL_YEARS * history.periods_per_year :]
    seasons = (recent % count == np.arange(count)[:, None]).astype(float)
    known = ~np.isnan(growth[recent])
    means = ratio(seasons @ np.where(known, growth[recent], 0), seasons @ known, np.nan)
    return means[rows % count]


def _require_rates(setup: Setup, series: int) -> None:
    if setup.history.panel.additive[series]:
        raise ScenarioError(
            f"'{setup.hierarchy.names[series]}' reaches zero or nets one part against another, so "
            "it has no growth rate. Choose another series."
        )
