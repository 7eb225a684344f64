"""Level weights: every way of aggregating as one sum, A(t) = sum w(n,t) q(n,t).

Row t of a weight array is valid for the step from t to t + 1.
"""

from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Floats, crosses_zero, ratio
from partwise.breakdown.cleaning import Panel
from partwise.breakdown.definition import Breakdown
from partwise.memo import memoise
from partwise.periods import PERIODS_PER_YEAR, frequency_of

Link = Literal["sum", "weights", "previous-period", "annual-overlap"]
# Not a published link: the estimate of coming weights in Cobb (2017, section 3.3.4).
LATEST_YEAR = "latest-year"

# In place of no weight at all, so that a contribution can always be turned back into a level.
NEGLIGIBLE_SHARE = 1e-15


def possible_links(breakdown: Breakdown) -> tuple[Link, ...]:
    if breakdown.nominal is not None:
        return ("previous-period", "annual-overlap")
    return ("sum",) if breakdown.weights is None else ("weights",)


def level_weights(breakdown: Breakdown, panel: Panel, links: tuple[str, ...]) -> Floats:
    """Weights, (periods, components), for a panel of the headline and the components."""
    hierarchy = breakdown.hierarchy
    headline, levels = panel.levels[:, :1], panel.levels[:, 1:]
    raw_by_link = {link: _raw_weights(breakdown, panel, link) for link in set(links)}
    started = panel.started[:, 1:]
    weights = np.empty_like(levels)
    for approach, link in enumerate(links):
        inside = hierarchy.approach_of == approach
        raw = (raw_by_link[link] * started)[:, inside]
        gross = np.abs(raw * levels[:, inside]).sum(axis=1, keepdims=True)
        typical = np.abs(levels[:, inside]).mean(axis=0)
        negligible = NEGLIGIBLE_SHARE * ratio(np.where(gross > 0, gross, 1.0), typical, 1.0)
        signed = np.where(raw == 0, negligible, raw) * hierarchy.signs[inside]
        if panel.additive[0]:
            # A ratio to a headline near zero means nothing; any gap stays a discrepancy.
            unit = 1.0 if link == "sum" else _headline_deflator(breakdown, panel)
            weights[:, inside] = signed / unit
        else:
            total = (signed * levels[:, inside]).sum(axis=1, keepdims=True)
            weights[:, inside] = signed * ratio(headline, total, 1.0)
    return weights


def identity_errors(panel: Panel, weights: Floats, members: Floats) -> Floats:
    """100 (sum w(n,t) q(n,t+1) - A(t+1)) / A(t), as (steps, approaches); NaN once a part is stale.

    `members` is the 0/1 matrix of (approaches, components).
    """
    headline = panel.levels[:, :1]
    implied = (weights[:-1] * panel.levels[1:, 1:]) @ members.T
    base = np.abs(headline).mean(keepdims=True) if panel.additive[0] else headline[:-1]
    errors = 100 * ratio(implied - headline[1:], base)
    stale = panel.started & ~panel.observed & ~panel.gaps
    return np.where(stale[1:, 1:] @ members.T > 0, np.nan, errors)


def _raw_weights(breakdown: Breakdown, panel: Panel, link: str) -> Floats:
    if breakdown.weights is not None:
        return _basket_weights(breakdown, breakdown.weights, panel)
    if breakdown.nominal is not None:
        return _price_weights(breakdown, breakdown.nominal, panel, link)
    return np.ones_like(panel.levels[:, 1:])


def _basket_weights(breakdown: Breakdown, basket: pd.DataFrame, panel: Panel) -> Floats:
    shares = np.nan_to_num(basket.to_numpy())
    rows = basket.index.asi8 - panel.periods[0].ordinal
    prices = panel.levels[np.clip(rows, 0, len(panel.periods) - 1), 1:]
    if rows[0] >= len(panel.periods):
        # The first basket is part of the definition, so it is carried back with its own prices.
        later = _first_baskets_prices(breakdown)
        prices[0] = np.where(np.isnan(later), prices[0], later)
    latest = np.searchsorted(rows, np.arange(len(panel.periods)), side="right") - 1
    weights: Floats = (shares / prices)[np.maximum(latest, 0)]
    return weights


@memoise
def _first_baskets_prices(breakdown: Breakdown) -> Floats:
    basket = breakdown.weights
    assert basket is not None
    prices: Floats = breakdown.series.loc[: basket.index[0], basket.columns].ffill().to_numpy()[-1]
    return prices


def _price_weights(breakdown: Breakdown, nominal: pd.DataFrame, panel: Panel, link: str) -> Floats:
    """Each component's deflator, N / q, over the span that the link takes its prices from."""
    components = list(breakdown.hierarchy.components)
    values = nominal.reindex(panel.periods)[components].to_numpy()
    values = np.where(panel.observed[:, 1:], values, np.nan)
    own = _deflators(values, panel.levels[:, 1:], panel.periods, link)
    borrows = panel.additive[1:] | crosses_zero(values) | np.isnan(own).any(axis=0)
    if borrows.any():
        own = np.where(borrows, _headline_deflator(breakdown, panel, link), own)
    return own


def _headline_deflator(breakdown: Breakdown, panel: Panel, link: str = "previous-period") -> Floats:
    assert breakdown.nominal is not None
    hierarchy = breakdown.hierarchy
    nominal = breakdown.nominal.reindex(panel.periods)
    if panel.additive[0]:
        gross = nominal[list(hierarchy.components)].abs().sum(axis=1, min_count=1).to_numpy()
        values, levels = gross[:, None], np.abs(panel.levels[:, 1:]).sum(axis=1, keepdims=True)
    elif hierarchy.headline in nominal.columns:
        values, levels = nominal[[hierarchy.headline]].to_numpy(), panel.levels[:, :1]
    else:
        signs = hierarchy.signs * hierarchy.approach_members[hierarchy.lead_approach]
        total = (nominal[list(hierarchy.components)] * signs).sum(axis=1, min_count=1)
        values, levels = total.to_numpy()[:, None], panel.levels[:, :1]
    return np.nan_to_num(_deflators(values, levels, panel.periods, link), nan=1.0)


def _deflators(values: Floats, levels: Floats, periods: pd.PeriodIndex, link: str) -> Floats:
    """Where current prices are missing, the nearest earlier deflator holds, or else the first."""
    each_period = ratio(values, levels, np.nan)
    per_year = PERIODS_PER_YEAR[frequency_of(periods)]
    if link == "previous-period" or len(periods) < per_year:
        return _carried(each_period)
    windows = np.lib.stride_tricks.sliding_window_view(np.stack([values, levels]), per_year, axis=1)
    value_sums, level_sums = windows.sum(axis=-1)
    yearly = np.full_like(each_period, np.nan)
    yearly[per_year - 1 :] = ratio(value_sums, level_sums, np.nan)
    if link != LATEST_YEAR:
        yearly[periods.year == (periods + 1).year] = np.nan
    without_a_year = np.isnan(yearly).all(axis=0)
    return _carried(np.where(without_a_year, each_period, yearly))


def _carried(values: Floats) -> Floats:
    carried: Floats = pd.DataFrame(values).ffill().bfill().to_numpy()
    return carried
