"""Uncertainty from outside the components' own models: the drivers, and a trend that is high."""

import numpy as np

from partwise.arrays import Floats
from partwise.breakdown.effects import DriverEffects, padded
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History
from partwise.density.forecast import seed_for
from partwise.density.observed import Observed

# Changes in the period means of a random walk are a moving average with this weight (Working 1960).
_CARRIED = 0.268
# Between these mean rates over three years, uncertainty comes to grow with inflation itself.
_MODERATE, _HIGH, _YEARS = 0.04, 0.08, 3
# The standard deviation of a year's change in the log of high trend inflation.
_TREND_VOLATILITY = 0.75


class CommonShocks:
    """`moved` marks the components that they reach, in the order of `observed`."""

    def __init__(
        self,
        history: History,
        observed: Observed,
        horizon: int,
        draws: int,
        seed: int,
        driver_risk: bool,
    ) -> None:
        self.history, self.observed, self.horizon, self.draws = history, observed, horizon, draws
        self._additive = history.components.additive[observed.order]
        self._driven = self._rising = np.zeros(len(observed.order), dtype=bool)
        if driver_risk and (effects := history.effects) is not None:
            response = effects.response[..., observed.order]
            self._driven = np.abs(response).sum(axis=(0, 1)) > 0
            self._response = response[..., self._driven]
            shocks = driver_shocks(effects, horizon, draws, seed_for("drivers", seed))
            self._drivers = np.cumsum(shocks, axis=0).swapaxes(1, 2).copy()
        if (trend := trend_shifts(history, horizon, draws, seed_for("trend", seed))) is not None:
            self._rising = ~self._additive & (observed.components.scale > 0)
            self._trend = tempered_exp(trend)
        self.moved = self._driven | self._rising

    def apply(self, step: int, levels: Floats) -> None:
        """To one step's levels, (components, draws), in place."""
        if self._driven.any():
            lags = min(step + 1, len(self._response))
            drivers = self._drivers[step + 1 - lags : step + 1]
            shifts = np.tensordot(self._response[lags - 1 :: -1], drivers, ([0, 1], [0, 1]))
            own, additive = levels[self._driven], self._additive[self._driven]
            moved = own * tempered_exp(shifts)
            moved[additive] = own[additive] + shifts[additive]
            levels[self._driven] = moved
        if self._rising.any():
            levels[self._rising] *= self._trend[step]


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
