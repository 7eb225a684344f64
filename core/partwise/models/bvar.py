"""`bvar` and its variants: which series share a VAR, and how lambda and the lags are chosen."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from partwise.arrays import Flags, Floats, Ints, ratio
from partwise.models.autoregression import affordable_order, rows_before
from partwise.models.minnesota import LAGS, fit_bvar, fitted_rows
from partwise.models.protocol import FittedModel
from partwise.models.sample import Sample
from partwise.models.var_posterior import Posterior


@dataclass(frozen=True)
class BayesianVar(FittedModel):
    """Indicators join every VAR.

    large
        One VAR for all series. Otherwise there is one for the headline, one for each grouping
        and one for each approach's components, and a series in several takes their mean.
    tightness
        Lambda maximises the marginal likelihood, matches the fit of a least-squares VAR of the
        headline and indicators (Cobb 2018), or explains half the variance (Bermingham and
        D'Agostino 2011).
    lags
        Five, a year and one period, or whichever forecast the last year best.
    """

    label: str
    large: bool = False
    tightness: Literal["likelihood", "matched", "half"] = "likelihood"
    lags: Literal["five", "year", "best"] = "five"
    in_levels: bool = False

    def paths(self, sample: Sample, horizon: int, ends: Ints) -> Floats:
        total = np.zeros((len(ends), horizon, sample.growth.shape[1]))
        counts = np.zeros(sample.growth.shape[1])
        for series in self._systems(sample):
            posterior = self._fit(sample, series, self._lags(sample, series))
            total[..., series] += self._growth(posterior, horizon, ends)
            counts[series] += 1
        return total / np.maximum(counts, 1)

    def _systems(self, sample: Sample) -> list[Ints]:
        if self.large:
            return [np.arange(sample.growth.shape[1])]
        distinct = dict.fromkeys([(0,), *(tuple(sorted(p)) for p in sample.roles.partitions)])
        return [np.array([*series, *sample.roles.indicators], dtype=int) for series in distinct]

    def _fit(self, sample: Sample, series: Ints, lags: int) -> Posterior:
        values, usable = sample.growth[:, series], sample.usable[:, series]
        r_squared = 0.5 if self.tightness == "half" else None
        if self.tightness == "matched":
            small = np.array([0, *sample.roles.indicators])
            r_squared = _least_squares_fit(sample.growth[:, small], sample.usable[:, small], lags)
        if self.in_levels:
            values = np.vstack([np.zeros(len(series)), values.cumsum(axis=0)])
            usable = np.vstack([usable[:1], usable])
        return fit_bvar(
            values,
            usable,
            lags=lags,
            r_squared=r_squared,
            in_levels=self.in_levels,
            stable=sample.robust,
        )

    def _growth(self, posterior: Posterior, horizon: int, ends: Ints) -> Floats:
        if not self.in_levels:
            return posterior.mean_paths(horizon, ends)
        levels = posterior.mean_paths(horizon, ends + 1)
        return np.diff(levels, axis=1, prepend=posterior.values[ends, None])

    def _lags(self, sample: Sample, series: Ints) -> int:
        year = sample.periods_per_year
        end = len(sample.growth) - year
        if self.lags == "year":
            return year + 1
        if self.lags == "five" or not affordable_order(LAGS, end):
            return LAGS
        candidates = sorted({1, 2, 3, LAGS, year + 1})
        held_out, spread = sample.growth[end:, series], sample.growth[:end, series].std(axis=0)
        losses = []
        for lags in candidates:
            posterior = self._fit(sample.first(end), series, lags)
            errors = self._growth(posterior, year, np.array([end]))[0] - held_out
            losses.append((ratio(errors.cumsum(axis=0), spread * (posterior.sigma > 0)) ** 2).sum())
        return candidates[int(np.argmin(losses))]


def _least_squares_fit(growth: Floats, usable: Flags, lags: int) -> float:
    """The mean R-squared of an unrestricted VAR."""
    lags = max(1, affordable_order(lags, len(growth)))
    rows = fitted_rows(usable, lags)
    scaled = ratio(growth, np.abs(growth).max(axis=0))
    lagged = rows_before(scaled, rows, lags).reshape(len(rows), -1)
    lagged, targets = lagged - lagged.mean(axis=0), scaled[rows] - scaled[rows].mean(axis=0)
    fitted = lagged @ np.linalg.lstsq(lagged, targets, rcond=1e-9)[0]
    return float(ratio((fitted**2).sum(axis=0), (targets**2).sum(axis=0)).mean())
