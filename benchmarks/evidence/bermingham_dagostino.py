"""Bermingham and D'Agostino (2011), tables 2, 3 and 6: forecasting inflation by its parts."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import Study
from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE, STRUCTURE_COLUMNS
from partwise.evaluation.methods import levels_of_aggregation
from partwise.models.bvar import BayesianVar
from partwise.models.direct import direct_forecasts
from partwise.models.factor import first_factor
from partwise.models.sample import sample_of
from partwise.scenario.setup import set_up

TITLE = "Bermingham and D'Agostino, tables 2, 3 and 6"
_BENCHMARK = ("Benchmark", "direct")
_LEVELS = ("direct", "groups", "components")
_VAR = BayesianVar("", tightness="half", lags="year", in_levels=True)


@dataclass(frozen=True)
class _Case:
    source: str
    grouping: str
    first_origin: str
    last_outcome: str
    horizons: tuple[int, ...]


_CASES = {
    "US": _Case("us-pce", "durability", "1995Q2", "2009Q4", (1, 4, 8)),
    "France": _Case("france-hicp", "Goods and services", "2001-12", "2009-12", (1, 6, 12)),
}
# The US at each horizon, then the euro area.
_PAPER = {
    _BENCHMARK: (0.35, 1.63, 1.32, 0.07, 0.83, 1.84),
    ("AR", "direct"): (0.74, 1.22, 1.62, 0.92, 0.96, 0.64),
    ("AR", "groups"): (0.66, 1.01, 1.49, 0.76, 0.54, 0.57),
    ("AR", "components"): (0.69, 0.94, 1.50, 0.78, 0.60, 0.47),
    ("Factor", "direct"): (0.66, 1.09, 1.59, 0.94, 0.95, 0.64),
    ("Factor", "components"): (0.66, 0.86, 1.18, 0.80, 0.59, 0.47),
    ("VAR", "groups"): (0.50, 0.99, 1.31, 0.67, 0.56, 0.72),
    ("VAR", "components"): (0.51, 0.85, 0.93, 0.75, 0.56, 0.72),
}
_TABLES = {"AR": "2: AR", "Factor": "3: AR with a factor", "VAR": "6: Bayesian VAR"}


def forecasts_at(breakdown: pw.Breakdown, horizon: int, origin: pd.Period) -> pd.DataFrame:
    """Year-on-year log rates in percent, horizons by (model, level), for one grouping."""
    setup = set_up(breakdown, pw.Scenario(window="expanding", robust=False), origin)
    history, year = setup.history, breakdown.periods_per_year
    sample, past = sample_of(history, setup.estimation), history.panel.levels

    def annual(levels: Floats) -> Floats:
        return 100 * np.log(levels[year:] / levels[:-year])

    rates = annual(past)
    regress = partial(
        direct_forecasts,
        rates,
        np.ones(rates.shape, dtype=bool),
        horizon,
        np.array([len(rates)]),
        cumulative=False,
        largest=year + 1,
    )
    by_series = {
        "AR": regress()[0],
        "Factor": regress(first_factor(rates[:, sample.roles.components]))[0],
        "VAR": annual(np.vstack([past[-year:], sample.to_levels(_VAR.forecast(sample, horizon))])),
    }
    shares = history.units * past[-1] / past[-1, HEADLINE]
    weights = levels_of_aggregation(setup.hierarchy).members * shares
    columns = {
        (model, level): own @ row
        for model, own in by_series.items()
        for level, row in zip(_LEVELS, weights, strict=True)
    }
    return pd.DataFrame({_BENCHMARK: rates[-1, HEADLINE], **columns}, range(1, horizon + 1))


def measure(study: Study) -> pd.DataFrame:
    """MSEs: (model, level) by (case, horizon)."""
    squares = {}
    for name, case in _CASES.items():
        whole = study.load(case.source)
        breakdown = replace(whole, structure=whole.structure[[*STRUCTURE_COLUMNS, case.grouping]])
        published = whole.series[whole.headline].loc[: case.last_outcome]
        actual = 100 * np.log(published).diff(whole.periods_per_year)
        origins = published.loc[case.first_origin :].index[:-1]
        job = partial(forecasts_at, breakdown, max(case.horizons))
        results = study.at_origins(job, list(origins))
        for horizon in case.horizons:
            made = pd.DataFrame([result.loc[horizon] for result in results], origins + horizon)
            errors = made.sub(actual, axis=0).loc[origins[0] + horizon : published.index[-1]]
            squares[name, horizon] = (errors**2).mean(skipna=False)
    return pd.DataFrame(squares)


def write(study: Study) -> str:
    squares = measure(study)
    relative = squares / squares.loc[_BENCHMARK]
    by_ar = relative.loc["AR", "components"]
    parts = by_ar / relative.loc["AR", "direct"]
    factor, var = (relative.loc[model, "components"] for model in ("Factor", "VAR"))
    rows = {
        f"{_TABLES[model]}, {level}": (relative.loc[model, level], paper)
        for (model, level), paper in _PAPER.items()
        if model in _TABLES
    }
    rows["The benchmark's MSE"] = squares.loc[_BENCHMARK], _PAPER[_BENCHMARK]
    return page.blocks(
        [
            page.claim(
                "ARs of the US components beat the direct AR.",
                parts["US"] < 1,
                f"The ratio of MSEs is {page.span(parts['US'])} (0.77 to 0.93).",
            ),
            page.claim(
                "they also beat the benchmark one year ahead.",
                [by_ar["US", 4] < 1],
                f"They score {page.figure(by_ar['US', 4], 3)} (0.94).",
            ),
            page.claim(
                "a common factor improves them.",
                (gain := (factor / by_ar)["US"]) < 1,
                f"The ratio is {page.span(gain)} (0.79 to 0.96).",
            ),
            page.claim(
                "the VAR of the US components beats the benchmark at every horizon.",
                var["US"] < 1,
                f"It scores {page.span(var['US'])}.",
            ),
            page.claim(
                "in Europe too, ARs of the components beat the direct AR.",
                parts["France"] < 1,
                f"For France the ratio is {page.span(parts['France'])} (euro area: 0.63 to 0.85).",
            ),
        ],
        page.table(
            [
                "Table and row",
                *(f"{case}, {h}{'q' if case == 'US' else 'm'}" for case, h in squares),
            ],
            ([name, *map(page.beside, here, paper)] for name, (here, paper) in rows.items()),
        ),
        page.paragraph("""
            The MSE of year-on-year inflation over that of the latest such rate continuing, on an
            expanding window, with origins from 1995-Q2 (France: 2001-12) and outcomes up to 2009.
            The paper's notes call its figures RMSEs, but its text says MSE; the last row is the
            check. **Departures.** `us-pce` is of 2024, with three groups and sixteen components for
            the paper's fifteen. The factor comes from those, not from 169 items, and finer levels
            are left out: `us-pce-200` starts only in 1997. `france-hicp`, with four groups and
            twelve divisions, stands in for the euro area's five and twelve, whose figures are in
            the brackets. The VAR has 5 or 13 lags, where the paper may take more. The ARs have at
            most as many; the paper does not give its limit.
        """),
    )
