"""Uncertainty from outside the components' own models: the drivers, and a trend that is high."""

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.breakdown.effects import DriverEffects, padded, responses_to
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History

# Changes in the period means of a random walk are a moving average with this weight (Working 1960).
_CARRIED = 0.268
# Between these mean rates over three years, uncertainty comes to grow with inflation itself.
_MODERATE, _HIGH, _YEARS = 0.04, 0.08, 3
# The standard deviation of a year's change in the log of high trend inflation.
_TREND_VOLATILITY = 0.75


def driver_shocks(
    effects: DriverEffects, horizon: int, draws: int, seed: tuple[int, ...]
) -> Floats:
    """The drivers' changes, (horizon, draws, drivers): whole past periods, drawn again, each with
    its opposite. So drivers move together as they have, with the tails that they had.
    """
    past = effects.changes - effects.changes.mean(axis=0)
    rows = np.random.default_rng(seed).integers(len(past), size=(horizon, draws // 2))
    shocks = np.stack([past[rows], -past[rows]], axis=2).reshape(horizon, draws, -1)
    shocks *= padded(effects.spreads, horizon, 1.0)[:, None] / np.hypot(1, _CARRIED)
    shocks[1:] += _CARRIED * shocks[:-1].copy()
    return shocks


def driver_shifts(effects: DriverEffects, shocks: Floats, components: Ints) -> Floats:
    """What they add to some components' log levels, (horizon, draws, components)."""
    return np.cumsum(responses_to(shocks, effects.response[..., components]), axis=0)


def trend_shifts(
    history: History, horizon: int, draws: int, seed: tuple[int, ...]
) -> Floats | None:
    """What a random walk in the log of trend inflation adds to every log price, (horizon, draws).

    None unless inflation has been high. It then doubles or halves as readily as low inflation
    moves by a point, which no decade of calmer data can show.
    """
    year, levels = history.periods_per_year, history.panel.levels[:, HEADLINE]
    span = min(_YEARS * year, len(levels) - 1)
    if not history.is_prices or history.panel.additive[HEADLINE] or span < year:
        return None
    lately, usual = (np.log(levels[-1] / levels[-1 - n]) * year / n for n in (year, span))
    rate = max(lately, 0) * np.clip((usual - _MODERATE) / (_HIGH - _MODERATE), 0, 1)
    if not rate:
        return None
    steps = np.random.default_rng(seed).standard_normal((horizon, draws // 2))
    walk = _TREND_VOLATILITY / np.sqrt(year) * np.cumsum(np.repeat(steps, 2, axis=1), axis=0)
    walk[:, 1::2] *= -1
    shifts: Floats = np.cumsum(rate / year * (tempered_exp(walk) - 1), axis=0)
    return shifts


def tempered_exp(logs: Floats) -> Floats:
    """exp to second order and as symmetric in logs, but growing no faster than its argument."""
    factors: Floats = logs + np.sqrt(1 + logs**2)
    return factors
