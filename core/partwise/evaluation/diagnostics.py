"""What the data say about the kind of model to use: how alike, and how persistent, series are."""

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats, ratio
from partwise.evaluation.methods import levels_of_aggregation
from partwise.models.autoregression import fit_ar
from partwise.models.factor import first_factor, standardised
from partwise.models.sample import sample_of
from partwise.scenario.setup import Setup


def persistence(growth: Floats, usable: Flags) -> Floats:
    """The AR(1) coefficient of each column and its standard error, (2, series) (Zeng 2015)."""
    fit, counted = fit_ar(growth, usable, 1), usable[1:] & usable[:-1]
    lags = growth[:-1] - ratio((growth[:-1] * counted).sum(axis=0), counted.sum(axis=0))
    information = (lags**2 * counted).sum(axis=0) * np.maximum(fit.rows - 2, 0)
    return np.array([fit.slopes[:, 0], np.sqrt(ratio(fit.residual_squares, information, np.nan))])


def commonality(setup: Setup) -> pd.DataFrame:
    """For each level of aggregation, in the estimation window (Bermingham and D'Agostino 2011).

    `r_squared` is the mean share of a series' variance that the components' first factor
    explains, and `correlation` the mean over pairs. Series that never vary are passed over.
    """
    sample, levels = (
        sample_of(setup.history, setup.estimation),
        levels_of_aggregation(setup.hierarchy),
    )
    rows = sample.usable[:, 0] if sample.usable[:, 0].any() else slice(None)
    standard = standardised(sample.growth[rows])
    explained = (first_factor(standard[:, sample.roles.components]) @ standard / len(standard)) ** 2
    table = []
    for members in levels.members:
        series = np.flatnonzero(members)
        varying = series[standard[:, series].any(axis=0)]
        count = len(varying)
        pairs = (standard[:, varying].sum(axis=1) ** 2).mean() - count
        table.append(
            {
                "series": len(series),
                "r_squared": explained[varying].mean() if count else np.nan,
                "correlation": pairs / (count * (count - 1)) if count > 1 else np.nan,
            }
        )
    return pd.DataFrame(table, pd.Index(levels.labels, name="level"))
