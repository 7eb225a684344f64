"""What the past alone does to coming annual rates: base effects, and carry-over."""

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.errors import ScenarioError
from partwise.judgement.projection import Projection
from partwise.measures import in_words
from partwise.outlook.contributions import contributions_to
from partwise.periods import period_in_words
from partwise.scenario.setup import Setup
from partwise.scenario.tables import after_history

_USUAL_YEARS = 10
# Of a swing in the annual rate: it is worth a sentence from this many points, if base effects make
# this share of it.
_NOTABLE_POINTS, _NOTABLE_SHARE = 0.25, 0.4


def base_effects(projection: Projection, series: int) -> pd.DataFrame:
    setup, year = projection.setup, projection.setup.history.periods_per_year
    _require_rates(setup, series)
    rates, growth = (
        after_history(setup, projection.levels, measure).iloc[:, series]
        for measure in ("annual_growth", "growth")
    )
    usual = _usual(setup, growth.to_frame()).iloc[:, 0]
    base = (100 + rates.shift()) * ((100 + usual) / (100 + growth) - 1).shift(year)
    table = {
        "annual_growth": rates,
        "change": rates.diff(),
        "base_effect": base,
        "new": rates.diff() - base,
    }
    return pd.DataFrame(table).dropna()


def yearly_carry_over(projection: Projection, series: int) -> pd.DataFrame:
    setup = projection.setup
    _require_rates(setup, series)
    levels = after_history(setup, projection.levels, "level").iloc[:, series]
    means = after_history(setup, projection.levels, "year_average").iloc[:, series]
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
    table = base_effects(projection, series).loc[setup.periods[0] :].head(year)
    if table.empty:
        return None
    runs = (np.sign(table["base_effect"]).diff() != 0).cumsum()
    run = table[runs == table["base_effect"].groupby(runs).sum().abs().idxmax()]
    base, change = run["base_effect"].sum(), run["change"].sum()
    if abs(change) < _NOTABLE_POINTS or base / change < _NOTABLE_SHARE:
        return None
    first, last, end = run.index[0], run.index[-1], run["annual_growth"].iloc[-1]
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
    parts = contributions_to(projection, "growth").iloc[:, members]
    unusual = (_usual(setup, parts) - parts).loc[first - year : last - year].sum() * np.sign(base)
    return f"{sentence}, above all that of {unusual.idxmax()}."


def _usual(setup: Setup, growth: pd.DataFrame) -> pd.DataFrame:
    """The mean of the last ten years: for that time of year, unless the data are adjusted."""
    history = setup.history
    seasons = growth.index.asi8 % (1 if history.seasonally_adjusted else history.periods_per_year)
    age = history.origin.ordinal - growth.index.asi8
    recent = (age >= 0) & (age < _USUAL_YEARS * history.periods_per_year)
    return growth[recent].reindex(growth.index).groupby(seasons).transform("mean")


def _require_rates(setup: Setup, series: int) -> None:
    if setup.history.panel.additive[series]:
        raise ScenarioError(
            f"'{setup.hierarchy.names[series]}' reaches zero or nets one part against another, so "
            "it has no growth rate. Choose another series."
        )
