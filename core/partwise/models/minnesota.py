"""The conjugate VAR with a Minnesota prior (Banbura, Giannone and Reichlin 2010).

Each series is divided by sigma, the residual deviation of its own autoregression. Then

    y(t) = c + sum B(r) y(t - r) + e(t),    e ~ N(0, Sigma),    Sigma ~ IW(I, M + 2),

the intercept is free, and lag r has prior covariance Sigma (lambda / r)^2. One eigendecomposition,
of the regressors' Gram matrix or of its T x T dual if that is smaller, serves every lambda.
"""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.models.autoregression import LARGEST_ROOT, affordable_order, fit_ar, rows_before
from partwise.models.search import best_on_grid
from partwise.models.var_posterior import Posterior, Regressors

LAGS = 5
TIGHTNESS_GRID = np.geomspace(0.005, 5, 13)
# The sum-of-coefficients prior is this many times looser than lambda, as in the paper.
SUM_LOOSENESS = 10.0
_LARGEST_ROOT_IN_LEVELS = 1.01
_MOST_TIGHTENINGS = 12


@dataclass(frozen=True, eq=False)
class _Spectrum:
    """Whitened regressors Z = U diag(values) V', with `directions` V and `inside` U'Y.

    `outside` is a root of the part of Y'Y that no regressor can explain.
    """

    values: Floats
    directions: Floats
    inside: Floats
    outside: Floats
    rows: int

    def kept(self, tightness: float | Floats) -> Floats:
        """The share of each direction that the fit leaves in the residuals."""
        return 1 / (1 + np.multiply.outer(tightness, self.values) ** 2)

    def scale_root(self, tightness: float) -> Floats:
        """R, with the posterior scale of Sigma equal to I + R'R."""
        return np.vstack([np.sqrt(self.kept(tightness))[:, None] * self.inside, self.outside])

    def log_likelihood(self, tightness: Floats) -> Floats:
        """The marginal likelihood of each lambda, up to a constant, with Sigma ~ IW((M + 2) I).

        That scale expects a precision of I. The scale I would expect M + 2 times as much, and
        in a wide VAR would buy it with a loose lambda, even on white noise.
        """
        kept, series = self.kept(tightness), self.inside.shape[1]
        prior = series + 2
        if series <= len(self.inside) + len(self.outside):
            scale = self.inside.T @ (kept[..., None] * self.inside)
            scale += prior * np.eye(series) + self.outside.T @ self.outside
        else:
            stacked = np.vstack([self.inside, self.outside])
            roots = np.sqrt(np.pad(kept, ((0, 0), (0, len(self.outside))), constant_values=1))
            scale = roots[..., None] * (stacked @ stacked.T) * roots[:, None]
            scale += prior * np.eye(len(stacked))
        half_log_det = np.log(np.linalg.cholesky(scale).diagonal(axis1=1, axis2=2)).sum(axis=1)
        freedom = self.rows + series + 1
        likelihood: Floats = series / 2 * np.log(kept).sum(axis=1) - freedom * half_log_det
        return likelihood

    def r_squared(self, tightness: Floats) -> Floats:
        """The mean over the series, for each lambda."""
        inside, outside = self.inside**2, (self.outside**2).sum(axis=0)
        total = np.maximum(inside.sum(axis=0) + outside, 1e-300)
        explained: Floats = ((1 - self.kept(tightness) ** 2) @ inside / total).mean(axis=1)
        return explained


def fit_bvar(
    values: Floats,
    usable: Flags | None = None,
    *,
    lags: int = LAGS,
    tightness: float | None = None,
    r_squared: float | None = None,
    in_levels: bool = False,
    stable: bool = True,
) -> Posterior:
    """Fit (periods, series). A series that never varies keeps its mean.

    tightness, r_squared
        Lambda itself, or the mean in-sample fit that it is to give. By default lambda
        maximises the marginal likelihood.
    in_levels
        Centre the prior on a random walk, not on white noise, and add the sum-of-coefficients
        prior. The fit is then that of the differences.
    stable
        Halve lambda until the forecast no longer explodes.
    """
    usable = np.ones(values.shape, dtype=bool) if usable is None else usable
    lags = max(1, affordable_order(lags, len(values)))
    steps = np.diff(values, axis=0) if in_levels else values
    sigma = residual_deviations(steps, usable[len(values) - len(steps) :], lags)
    ends = fitted_rows(usable, lags)
    scaled = values * np.divide(1, sigma, out=np.zeros(len(sigma)), where=sigma > 0)
    lagged = rows_before(scaled, ends, lags)
    regressors = Regressors(lagged.mean(axis=0), _prior_root(scaled, lags, in_levels))
    targets = values[ends] - values[ends - 1] if in_levels else values[ends]
    drift = targets.mean(axis=0)
    moving = sigma > 0
    spectrum = _spectrum(regressors.whiten(lagged), (targets - drift)[:, moving] / sigma[moving])
    if tightness is None:
        tightness = _chosen_tightness(spectrum, r_squared) if moving.any() else TIGHTNESS_GRID[0]
    largest = _LARGEST_ROOT_IN_LEVELS if in_levels else LARGEST_ROOT
    for _ in range(_MOST_TIGHTENINGS):
        kept = spectrum.kept(tightness)
        posterior = Posterior(
            tightness=float(tightness),
            scaled=scaled,
            values=values,
            sigma=sigma,
            drift=drift,
            in_levels=in_levels,
            regressors=regressors,
            directions=spectrum.directions,
            loadings=(tightness**2 * spectrum.values * kept)[:, None] * spectrum.inside,
            kept=kept,
            scale_root=spectrum.scale_root(tightness),
            rows=len(ends),
        )
        if not stable or posterior.dominant_root() <= largest:
            break
        tightness /= 2
    return posterior


def residual_deviations(growth: Floats, usable: Flags, lags: int) -> Floats:
    """Sigma for each series, or 0 where it varies by rounding alone."""
    fit = fit_ar(growth, usable, affordable_order(lags, len(growth)))
    spread = growth.std(axis=0)
    sigma = np.sqrt(fit.residual_squares / np.maximum(fit.rows - fit.slopes.shape[1] - 1, 1))
    varies = spread > 1e-9 * np.abs(growth).mean(axis=0)
    return np.where(varies, np.maximum(sigma, 0.05 * spread), 0.0)


def fitted_rows(usable: Flags, lags: int) -> Ints:
    """The rows that are usable with their lags in every series.

    If that loses half the sample, as one late starter would, most series are enough.
    """
    windows = np.lib.stride_tricks.sliding_window_view
    share = windows(usable.mean(axis=1), lags + 1).min(axis=1)
    chosen = share == 1 if 2 * (share == 1).sum() >= (share >= 0.5).sum() else share >= 0.5
    return lags + (np.flatnonzero(chosen) if chosen.sum() >= 2 else np.arange(len(share)))


def _prior_root(scaled: Floats, lags: int, in_levels: bool) -> Floats:
    """A root of the prior covariance of each series' lags, oldest first, at lambda = 1."""
    distance = np.arange(lags, 0, -1.0)
    if not in_levels:
        return 1 / distance
    # The paper takes each level's mean, which in logs would depend on the series' units.
    size = ((scaled - scaled[0]) ** 2).mean(axis=0) / SUM_LOOSENESS**2
    precision = np.diag(distance**2) + size[:, None, None]
    return np.linalg.cholesky(np.linalg.inv(precision))


def _spectrum(regressors: Floats, targets: Floats) -> _Spectrum:
    dual = regressors.shape[1] > len(regressors)
    gram = regressors @ regressors.T if dual else regressors.T @ regressors
    squares, vectors = np.linalg.eigh(gram)
    present = squares > 1e-12 * squares[-1]
    values = np.sqrt(squares[present])
    if dual:
        left = vectors[:, present]
        directions = regressors.T @ left / values
        outside = vectors[:, ~present].T @ targets
    else:
        directions = vectors[:, present]
        left = regressors @ directions / values
        outside = targets - left @ (left.T @ targets)
        outside = np.asarray(np.linalg.qr(outside, mode="r")) if outside.size else outside
    return _Spectrum(values, directions, left.T @ targets, outside, len(regressors))


def _chosen_tightness(spectrum: _Spectrum, r_squared: float | None) -> float:
    if r_squared is None:
        loss = -spectrum.log_likelihood(TIGHTNESS_GRID)
        return float(np.exp(best_on_grid(np.log(TIGHTNESS_GRID), loss)))
    grid = np.geomspace(1e-4, 1e2, 400)
    return float(np.exp(np.interp(r_squared, spectrum.r_squared(grid), np.log(grid))))
