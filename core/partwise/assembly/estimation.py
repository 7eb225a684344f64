"""Basket weights estimated from the series, where none are published."""

import numpy as np
import pandas as pd

from partwise.errors import DataError
from partwise.periods import PERIODS_PER_YEAR, frequency_of

_YEARS = 5
_STEPS_PER_WEIGHT = 4
_FEWEST_STEPS = 6
# Enough to make the answer unique when components move alike, and too little to bias it.
_PULL_TO_EQUAL = 1e-4
_CONSTRAINT = 1e5


def estimate_weights(headline: pd.Series, components: pd.DataFrame) -> pd.DataFrame:
    """One row of shares in percent, at the prices of the last period that all series have.

    The shares s >= 0, summing to one, minimise sum_t (dA(t)/A(T) - sum_n s(n) dq(n,t)/q(n,T))^2
    over the last five years, or four steps for each weight if that is longer.
    """
    from scipy.optimize import nnls

    table = pd.concat([headline, components], axis=1)
    if (table <= 0).any(axis=None):
        raise DataError(
            f"'{(table <= 0).any().idxmax()}' is zero or negative at times, so its weight cannot "
            "be estimated. If it is a rate of change, chain it; or attach current-price values."
        )
    count = components.shape[1]
    span = max(_YEARS * PERIODS_PER_YEAR[frequency_of(table.index)], _STEPS_PER_WEIGHT * count)
    steps = table.diff().dropna().iloc[-span:]
    if len(steps) < max(_FEWEST_STEPS, count):
        raise DataError(
            f"{count} weights cannot be estimated from the {len(steps)} changes that all series "
            "share. Attach or type the weights, choose fewer components, or load a longer history."
        )
    relative = (steps / table.loc[steps.index[-1]]).to_numpy()
    relative = relative / (np.linalg.norm(relative[:, 0]) or 1.0)
    design = np.vstack([relative[:, 1:], _PULL_TO_EQUAL * np.eye(count), [_CONSTRAINT] * count])
    target = np.concatenate([relative[:, 0], [_PULL_TO_EQUAL / count] * count, [_CONSTRAINT]])
    shares = nnls(design, target, maxiter=50 * count)[0]
    return pd.DataFrame([100 * shares / shares.sum()], steps.index[-1:], components.columns)
