"""The posterior of a conjugate VAR: its mean path, and draws with parameter uncertainty."""

from dataclasses import dataclass

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.models.autoregression import rows_before

# Draws are simulated in blocks that hold about this many numbers.
_BLOCK = 2_000_000
_ROOT_STEPS = 24
_DIED_AWAY = 1e-2


@dataclass(frozen=True, eq=False)
class Regressors:
    """Turns lags, (..., lags, series) and oldest first, into regressors with a white prior.

    `root` is a root of the prior covariance: (lags,) if diagonal, else (series, lags, lags).
    """

    means: Floats
    root: Floats

    def whiten(self, lagged: Floats) -> Floats:
        return self.rotate(lagged - self.means)

    def rotate(self, lagged: Floats) -> Floats:
        if self.root.ndim == 1:
            white = lagged * self.root[:, None]
        else:
            white = np.einsum("...ls,slk->...ks", lagged, self.root)
        return white.reshape(*lagged.shape[:-2], -1)


@dataclass(frozen=True, eq=False)
class Posterior:
    """`scaled` is `values` over `sigma`; a series with a sigma of 0 takes no part.

    On whitened regressors the coefficients have the mean `directions @ loadings`, and along
    each direction the share `kept` of their prior variance. Sigma is inverse Wishart with the
    scale I + R'R, where R is `scale_root`.
    """

    tightness: float
    values: Floats
    scaled: Floats
    sigma: Floats
    drift: Floats
    in_levels: bool
    regressors: Regressors
    directions: Floats
    loadings: Floats
    kept: Floats
    scale_root: Floats
    rows: int

    @property
    def lags(self) -> int:
        return len(self.regressors.means)

    @property
    def covariance(self) -> Floats:
        """The posterior mean of the shocks' covariance, (series, series), in the data's units."""
        root = self._spread(self.scale_root) * self.sigma
        covariance: Floats = (np.diag(self.sigma**2) + root.T @ root) / self.rows
        return covariance

    def mean_path(self, horizon: int) -> Floats:
        """The forecast at the posterior mean, (horizon, series)."""
        path: Floats = self.mean_paths(horizon, np.array([len(self.values)]))[0]
        return path

    def mean_paths(self, horizon: int, ends: Ints) -> Floats:
        """The same from the first `ends` rows of the data, (ends, horizon, series)."""
        path, loadings = self._start(horizon, ends), self._spread(self.loadings)
        surprises = np.empty((len(ends), horizon, len(self.sigma)))
        for step in range(horizon):
            white = self.regressors.whiten(path[:, step : step + self.lags])
            surprises[:, step] = white @ self.directions @ loadings
            self._advance(path, step, surprises[:, step])
        return self._in_units(surprises, ends)

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Floats:
        """Draws from the predictive distribution, (draws, horizon, series).

        No coefficients are drawn. Each step comes from the Student t predictive of a posterior
        that has been updated with the path so far, which has the same distribution and costs
        far less.
        """
        size = max(1, _BLOCK // (horizon * (len(self.directions) + 1)))
        blocks = [self._draw(horizon, min(size, draws - at), rng) for at in range(0, draws, size)]
        return np.concatenate(blocks)

    def dominant_root(self) -> float:
        """The factor by which the latest state grows each period, left to itself for long."""
        state, loadings = self.scaled[-self.lags :] - self.regressors.means, self.loadings
        path = np.vstack([state, np.zeros((2 * _ROOT_STEPS, len(self.sigma)))])
        loadings, start = self._spread(loadings), np.linalg.norm(state)
        for step in range(2 * _ROOT_STEPS):
            state = path[step : step + self.lags]
            if step % 4 == 0 and np.linalg.norm(state) <= _DIED_AWAY * start:
                return 0.0
            path[step + self.lags] = self.regressors.rotate(state) @ self.directions @ loadings
            if self.in_levels:
                path[step + self.lags] += state[-1]
        earlier, later = np.linalg.norm(path[self.lags :].reshape(2, -1), axis=1)
        return float((later / earlier) ** (1 / _ROOT_STEPS)) if earlier else 0.0

    def _draw(self, horizon: int, draws: int, rng: np.random.Generator) -> Floats:
        ends = np.full(draws, len(self.values))
        path, loadings = self._start(horizon, ends), self._spread(self.loadings)
        root, moving = self._spread(self.scale_root), self.sigma > 0
        surprises = np.empty((draws, horizon, len(self.sigma)))
        shocks = np.empty(surprises.shape)
        gains = np.empty((draws, horizon, len(self.directions) + 1))
        # The regressors times a root of their posterior covariance, then the intercept's.
        spread = np.full(gains[:, 0].shape, self.rows**-0.5)
        for step in range(horizon):
            white = self.regressors.whiten(path[:, step : step + self.lags])
            along = white @ self.directions
            learnt = (along * (1 - np.sqrt(self.kept))) @ self.directions.T
            spread[:, :-1] = self.tightness * (white - learnt)
            overlap = (gains[:, :step] @ spread[..., None]).swapaxes(1, 2)
            gain = spread - (overlap @ gains[:, :step])[:, 0]
            width = np.sqrt(1 + np.einsum("dk,dk->d", gain, spread))[:, None]
            gains[:, step] = gain / width

            noise = rng.standard_normal((draws, len(moving))) * moving
            noise += rng.standard_normal((draws, len(root))) @ root
            noise += (rng.standard_normal((draws, 1, step)) @ shocks[:, :step])[:, 0]
            shocks[:, step] = noise / np.sqrt(rng.chisquare(self.rows + 2 + step, (draws, 1)))
            revision = (overlap @ shocks[:, :step])[:, 0]
            surprises[:, step] = along @ loadings + revision + width * shocks[:, step]
            self._advance(path, step, surprises[:, step])
        return self._in_units(surprises, ends)

    def _start(self, horizon: int, ends: Ints) -> Floats:
        path = np.empty((len(ends), self.lags + horizon, len(self.sigma)))
        path[:, : self.lags] = rows_before(self.scaled, ends, self.lags)
        return path

    def _advance(self, path: Floats, step: int, surprise: Floats) -> None:
        row = self.lags + step
        path[:, row] = surprise + self.drift / np.where(self.sigma > 0, self.sigma, np.inf)
        if self.in_levels:
            path[:, row] += path[:, row - 1]

    def _in_units(self, surprises: Floats, ends: Ints) -> Floats:
        steps = self.drift + self.sigma * surprises
        return self.values[ends - 1, None] + steps.cumsum(axis=1) if self.in_levels else steps

    def _spread(self, columns: Floats) -> Floats:
        """Columns for the series that move, among zeros for those that do not."""
        spread = np.zeros((len(columns), len(self.sigma)))
        spread[:, self.sigma > 0] = columns
        return spread
