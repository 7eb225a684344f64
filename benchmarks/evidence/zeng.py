"""Zeng (2015), table 3: euro-area growth as a freely weighted sum of the countries' forecasts."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import Study
from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.models.autoregression import rows_before
from partwise.models.sample import sample_of
from partwise.reconcile.combination_settings import Combination
from partwise.reconcile.free_weights import FITTED, fitted_weights, fixed_weights
from partwise.scenario.setup import set_up

TITLE = "Zeng, table 3: free weights on countries"
HORIZONS = (1, 2, 4)
_COUNTRIES = (
    *("Austria", "Belgium", "Finland", "France", "Germany", "Greece"),
    *("Ireland", "Italy", "Luxembourg", "Netherlands", "Portugal", "Spain"),
)
_FIRST_FORECAST, _FIRST_SCORED, _LAST = "2003Q4", "2010Q4", "2018Q4"
_SHARES, _EQUAL, _HIERARCHICAL = (
    Combination(weights=weights) for weights in ("shares", "equal", "hierarchical")
)
# Real GDP at each horizon.
_PAPER = {
    _SHARES: (1.017, 0.973, 1.021),
    _EQUAL: (1.092, 1.000, 1.060),
    _HIERARCHICAL: (1.009, 0.975, 1.017),
    Combination(weights="least-squares"): (0.845, 1.120, 1.071),
    Combination(weights="no-intercept"): (0.905, 1.110, 1.096),
    Combination(weights="sum-to-one"): (0.900, 1.110, 1.085),
    Combination(shrinkage=0.25): (0.899, 1.101, 1.087),
    Combination(shrinkage=1.0): (0.887, 1.076, 1.065),
}


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Of each quarter's growth: `parts` is (horizon, parts) and `direct` (horizon,)."""

    parts: Floats
    direct: Floats
    shares: Floats


def forecasts_at(breakdown: pw.Breakdown, parts: tuple[str, ...], origin: pd.Period) -> Forecasts:
    setup = set_up(breakdown, pw.Scenario(window="expanding", robust=False), origin)
    history, series = setup.history, [setup.hierarchy.index(name) for name in parts]
    sample, sizes = sample_of(history, setup.estimation), history.units * history.panel.levels[-1]
    return Forecasts(
        parts=np.column_stack([regressions(sample.growth[:, part], 2) for part in series]),
        direct=regressions(sample.growth[:, HEADLINE], 4),
        shares=sizes[series] / sizes[series].sum(),
    )


def regressions(growth: Floats, lags: int) -> Floats:
    """One for each horizon. Partwise's `direct-ar` picks its order, and the paper fixes it."""
    lagged = rows_before(growth[:, None], np.arange(lags, len(growth) + 1), lags)[..., 0]
    table = np.column_stack([np.ones(len(lagged)), lagged])
    steps = range(max(HORIZONS))
    fits = [np.linalg.lstsq(table[: -1 - step], growth[lags + step :])[0] for step in steps]
    return np.array(fits) @ table[-1]


def combined(
    combination: Combination, made: tuple[Forecasts, ...], growth: Floats, horizon: int
) -> float:
    """From the last of consecutive origins. `growth` is the headline's in each of them."""
    now, step = made[-1], horizon - 1
    if combination.weights in FITTED:
        weights = fitted_weights(
            combination.weights,
            now.shares,
            np.array([then.parts[step] for then in made[:-horizon]]),
            growth[horizon:],
            shrinkage=combination.shrinkage,
        )
    else:
        weights = fixed_weights(combination.weights, now.shares)
    return float(weights.apply(now.parts[step], now.direct[step]))


def measure(study: Study) -> pd.DataFrame:
    """MSEs over the direct AR(4)'s: weightings by horizons."""
    breakdown = study.load("euro-area-gdp")
    origins = pd.period_range(_FIRST_FORECAST, _LAST, freq="Q")
    made = study.at_origins(partial(forecasts_at, breakdown, _COUNTRIES), list(origins))
    growth = np.log(breakdown.series[breakdown.headline]).diff().loc[origins[0] :].to_numpy()
    scored, columns = np.arange(origins.get_loc(_FIRST_SCORED), len(origins)), {}
    for horizon in HORIZONS:
        forecasts = [
            [combined(c, made[: at + 1], growth[: at + 1], horizon) for c in _PAPER]
            + [made[at].direct[horizon - 1]]
            for at in scored
        ]
        squares = ((np.array(forecasts) - growth[scored + horizon, None]) ** 2).mean(axis=0)
        columns[horizon] = squares[:-1] / squares[-1]
    return pd.DataFrame(columns, [combination.label for combination in _PAPER])


def write(study: Study) -> str:
    relative = measure(study)
    shares, equal, hierarchical = (relative.loc[c.label] for c in (_SHARES, _EQUAL, _HIERARCHICAL))
    fitted = relative.loc[[c.label for c in _PAPER if c.weights in FITTED]]
    return page.blocks(
        [
            page.claim(
                "one quarter ahead, fitted and shrunk weights beat the shares and the direct AR.",
                fitted[1] < min(1, shares[1]),
                f"They score {page.span(fitted[1])}.",
            ),
            page.claim(
                "further ahead they do worse than the shares.",
                (fitted[[2, 4]] > shares[[2, 4]]).to_numpy().ravel(),
                f"They score {page.span(fitted[[2, 4]].to_numpy().ravel())}.",
            ),
            page.claim(
                "equal weights do worse than the shares.",
                equal > shares,
                f"The ratio of MSEs is {page.span(equal / shares)}.",
            ),
            page.claim(
                "adding the direct forecast to the shares changes little (under 5%).",
                (hierarchical / shares - 1).abs() < 0.05,
                f"The ratio is {page.span(hierarchical / shares)}.",
            ),
        ],
        page.table(
            ["Weights", *(f"{horizon}q" for horizon in HORIZONS)],
            (
                [combination.label, *map(page.beside, relative.loc[combination.label], paper)]
                for combination, paper in _PAPER.items()
            ),
        ),
        page.paragraph("""
            The MSE of one quarter's growth in real GDP, from AR(2)s of the paper's twelve countries
            over that of a direct AR(4), on an expanding window at 33 origins. **Departures.** They
            are large. `euro-area-gdp` starts in 2000, not 1970, so the origins are 2010-Q4 to
            2018-Q4, not 2002-Q4 to 2010-Q4, and the weights learn from forecasts made since
            2003-Q4. The financial crisis, to which the paper traces its gain, therefore falls in
            the training span and is not scored. The headline covers twenty countries, and the
            shares are those of each origin. The paper's other three variables are not in the data.
        """),
    )
