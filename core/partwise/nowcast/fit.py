"""Every series' growth, regressed on what the indicators' months make of each quarter."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, ratio
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.hierarchy import HEADLINE
from partwise.breakdown.history import History
from partwise.drivers.seen import cutoff_day
from partwise.errors import listed
from partwise.memo import memoise
from partwise.models.autoregression import fit_ar
from partwise.models.outliers import robust_scale
from partwise.models.sample import Estimation, sample_of
from partwise.nowcast.indicators import LIMIT, Indicators, by_quarter, indicators_seen
from partwise.nowcast.monthly import Completion, autoregressions, common_factors
from partwise.nowcast.settings import NowcastMethod
from partwise.periods import period_label

QUARTERS = 2
FEWEST_QUARTERS = 12
# Recessions teach the most and are rare, so the nowcast looks further back than the models.
_WINDOWS = 2
# The ridge penalty on standardised regressors: in quarters of data that say a slope is zero.
_PENALTIES: dict[NowcastMethod, float] = {"bridge": 20.0, "factor": 4.0}
_COMPLETIONS = {"bridge": autoregressions, "factor": common_factors}
# The quarters before the origin's end that a completion is shown.
_RUN_UP = 5
_EXTREME = 10.0
_MOST_EXPLAINED = 0.95


@dataclass(frozen=True, eq=False)
class Nowcasts:
    """Growth is as in a `Sample`: without seasons and pass-through. NaN is no nowcast.

    usual
        Growth if every indicator were at its mean, (series,).
    added
        What each indicator adds to that, (steps, indicators, series).
    explained
        The share of the variance of an AR(1)'s errors that the same months have removed in
        the past, (steps, series).
    """

    names: tuple[str, ...]
    last: tuple[pd.Period, ...]
    usual: Floats
    added: Floats
    explained: Floats

    @property
    def growth(self) -> Floats:
        growth: Floats = self.usual + self.added.sum(axis=1)
        return growth


@memoise
def fit_nowcasts(
    breakdown: Breakdown,
    history: History,
    estimation: Estimation,
    names: tuple[str, ...],
    method: NowcastMethod,
    lead: float,
) -> tuple[Nowcasts | None, tuple[str, ...]]:
    """With the indicators dated up to `lead` months after the origin; and the notices."""
    longer = replace(estimation, window=estimation.window and _WINDOWS * estimation.window)
    sample, count = sample_of(history, longer), len(history.hierarchy.names)
    growth, usable = sample.unclipped[:, :count], sample.usable[:, :count]
    rows = len(growth)
    months = pd.period_range(
        end=(history.origin + QUARTERS).asfreq("M", how="end"), periods=3 * (rows + 1 + QUARTERS)
    )
    headline = np.where(usable[:, HEADLINE], growth[:, HEADLINE], np.nan)
    cutoff = cutoff_day(history.origin, lead)
    seen = indicators_seen(breakdown.drivers, names, months, cutoff, headline)
    if not seen.names:
        return None, seen.notices
    if max(last.asfreq("Q", how="end") for last in seen.last) < history.origin:
        stale = f"There is no nowcast: every indicator ends before {period_label(history.origin)}."
        return None, (*seen.notices, f"{stale} Load newer values.")

    past = seen.values[: 3 * (rows + 1)]
    own = by_quarter(past)
    kept = np.isfinite(own).sum(axis=1) > 0
    if estimation.robust and kept.any():
        kept &= _is_ordinary(np.nan_to_num(own), kept)
        growth = _within_limits(growth)
    usable = usable & kept[:, None]
    if usable[:, HEADLINE].sum() < FEWEST_QUARTERS:
        short = (
            f"There is no nowcast: the indicators cover under {FEWEST_QUARTERS} usable quarters."
        )
        return None, (*seen.notices, f"{short} Load a longer history.")
    fits = [
        _fit(seen.values, growth, usable, each) for each in _PENALTIES if method in (each, "both")
    ]
    usual, added, errors = (np.mean(part, axis=0) for part in zip(*fits, strict=True))
    explained = _explained(growth, usable, errors)
    nowcasts = Nowcasts(seen.names, seen.last, usual, added, explained)
    return nowcasts, (*seen.notices, *_stale(seen, history.origin), *_extremes(seen))


def _fit(
    values: Floats, growth: Floats, usable: Flags, method: NowcastMethod
) -> tuple[Floats, Floats, Floats]:
    """`usual` and `added`, and the errors, (steps, quarters, series), that today's months would
    have left in each past quarter had it been left out of the fit.
    """
    past = values[: -3 * QUARTERS]
    complete = _COMPLETIONS[method](past[np.isfinite(past).any(axis=1).argmax() :])
    regressors = by_quarter(complete(values[None])[0])[:-QUARTERS]
    usual, slopes, leverage = _ridge(regressors, growth, usable, _PENALTIES[method])
    # Each indicator alone, with the others at their means and as ragged as they are.
    alone = values[-3 * (_RUN_UP + QUARTERS) :] * np.eye(values.shape[1])[:, None]
    added = (by_quarter(complete(alone))[:, -QUARTERS:] @ slopes).swapaxes(0, 1)
    luck = (growth - usual - regressors @ slopes) * leverage / (1 - leverage)
    return usual, added, growth - usual - _as_ragged(values, complete) @ slopes + luck


def _is_ordinary(quarterly: Floats, kept: Flags) -> Flags:
    """False in a lockdown, when the indicators as a whole lie far out."""
    deviations = quarterly - np.median(quarterly[kept], axis=0)
    distances = ratio(deviations, robust_scale(deviations[kept]))
    is_ordinary: Flags = (distances**2).mean(axis=1) < LIMIT**2
    return is_ordinary


def _within_limits(growth: Floats) -> Floats:
    centre = np.median(growth, axis=0)
    reach = (LIMIT + 1) * robust_scale(growth - centre)
    return np.clip(growth, centre - reach, centre + reach)


def _ridge(x: Floats, y: Floats, usable: Flags, penalty: float) -> tuple[Floats, Floats, Floats]:
    """Intercepts, slopes (regressors, series) and each row's leverage (rows, series)."""
    from sklearn.linear_model import Ridge

    usual, slopes = np.full(y.shape[1], np.nan), np.zeros((x.shape[1], y.shape[1]))
    leverage = np.zeros(y.shape)
    patterns, pattern_of = np.unique(usable, axis=1, return_inverse=True)
    for number, rows in enumerate(patterns.T):
        if rows.sum() < FEWEST_QUARTERS:
            continue
        series, centre = pattern_of.ravel() == number, x[rows].mean(axis=0)
        scale = np.where((spread := x[rows].std(axis=0)) > 1e-9, spread, np.inf)
        z = (x[rows] - centre) / scale
        fit = Ridge(penalty).fit(z, y[rows][:, series])
        slopes[:, series] = (fit.coef_.reshape(-1, len(scale)) / scale).T
        usual[series] = fit.intercept_ - centre @ slopes[:, series]
        hat = (z * np.linalg.solve(z.T @ z + penalty * np.eye(len(scale)), z.T).T).sum(axis=1)
        leverage[np.ix_(rows, series)] = hat[:, None] + 1 / len(z)
    return usual, slopes, leverage


def _as_ragged(values: Floats, complete: Completion) -> Floats:
    """Each past quarter's regressors, (steps, quarters, regressors), had it been the first or the
    second after an origin with today's months seen.
    """
    length = 3 * (_RUN_UP + QUARTERS)
    unseen = np.where(np.isnan(values[-length:]), np.nan, 0)
    padded = np.pad(values, ((3 * _RUN_UP, 0), (0, 0)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, length, axis=0)[::3].swapaxes(1, 2)
    ahead = by_quarter(complete(windows + unseen))[:, -QUARTERS:]
    rows = len(values) // 3 - 1 - QUARTERS
    return np.stack([ahead[1 - step : 1 - step + rows, step] for step in range(QUARTERS)])


def _explained(growth: Floats, usable: Flags, errors: Floats) -> Floats:
    fit = fit_ar(growth, usable, 1)
    variance = ratio(fit.residual_squares, np.maximum(fit.rows - 2.0, 0))
    steps = 1 + np.arange(QUARTERS)[:, None] * np.minimum(fit.slopes[:, 0] ** 2, 1)
    errors = np.where(usable, errors, 0)
    left = ratio((errors**2).sum(axis=1), usable.sum(axis=0) * variance * steps, 1.0)
    return np.clip(np.nan_to_num(1 - left), 0, _MOST_EXPLAINED)


def _stale(seen: Indicators, origin: pd.Period) -> list[str]:
    return [
        f"Indicator '{name}' is stale: it ends in {period_label(last)}, and is forecast from "
        "there. Load newer values."
        for name, last in zip(seen.names, seen.last, strict=True)
        if last.asfreq("Q", how="end") < origin
    ]


def _extremes(seen: Indicators) -> list[str]:
    recent = np.abs(np.nan_to_num(seen.values[-3 * QUARTERS - 2 :])).max(axis=0)
    names = [name for name, size in zip(seen.names, recent, strict=True) if size > _EXTREME]
    if not names:
        return []
    return [
        f"The latest months of {listed(names)} lie over {_EXTREME:g} standard deviations out, and "
        "the nowcast follows them. Check for a change of units or base."
    ]
