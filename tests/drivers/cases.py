"""Made-up prices whose response to oil is known."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tests.made_up import summed

MONTHS = 180
RNG = np.random.default_rng(0)
OIL = pd.Series(
    60 * np.exp(RNG.normal(0, 0.08, MONTHS + 36).cumsum()),
    pd.period_range("1999-01", periods=MONTHS + 36, freq="M"),
)
_CHANGES = np.log(OIL).diff()
# Fuel takes half at once and a fifth a month later; fares take a tenth over the next year.
_FUEL = 0.5 * _CHANGES + 0.2 * _CHANGES.shift()
_FARES = 0.1 / 9 * _CHANGES.shift(4).rolling(9).sum()


def _level(start, explained, noise):
    growth = explained.fillna(0)["2000-01":].to_numpy()[:MONTHS] + RNG.normal(0.002, noise, MONTHS)
    return start * np.exp(growth.cumsum())


PLAIN = summed(
    {
        "Fuel": _level(10, _FUEL, 0.004),
        "Fares": _level(20, _FARES, 0.0005),
        "Rent": _level(70, 0 * _FUEL, 0.001),
    },
    {"Kind": ["Travel", "Travel", "Home"]},
    frequency="M",
)
ORIGIN = PLAIN.series.index[-1]


def with_drivers(breakdown=PLAIN, **drivers):
    return replace(breakdown, drivers=drivers)


PRICES = with_drivers(Oil=OIL.loc[:ORIGIN])
