"""Cobb (2018), table 4.3: densities of the headline from a VAR of its components."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import norm

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import SIGNIFICANCE, Study
from benchmarks.evidence.thesis_data import LAST_OUTCOME, as_in_thesis
from partwise.arrays import Floats
from partwise.breakdown.hierarchy import HEADLINE
from partwise.density.autoregressions import ar_density
from partwise.density.forecast import Request, seed_for
from partwise.density.levels import component_levels
from partwise.density.methods import METHODS
from partwise.density.observed import observe
from partwise.evaluation.significance import diebold_mariano
from partwise.scenario.setup import set_up

TITLE = "Thesis, table 4.3: densities from components"
_LAGS, _DRAWS = 4, 4000
_BOTTOM_UP, _DIRECT, _CONSTANT, _SELECTED = (
    "Bottom-up AR",
    "Direct AR",
    "Constant VAR",
    "Koop-Korobilis, selected",
)
# The first origin, and the thesis' direct AR, constant VAR and dynamic model selection.
_CASES = {
    "germany-gdp": ("2001Q1", (7.4, 12.0, 19.3)),
    "france-gdp": ("2000Q4", (22.9, 26.1, 25.9)),
    "uk-gdp": ("2005Q1", (7.0, 10.1, 8.3)),
    "france-hicp": ("2006Q1", (0.2, 2.9, 4.8)),
    "uk-cpi": ("2000Q4", (-0.4, 1.8, 0.6)),
}


def forecasts_at(breakdown: pw.Breakdown, origin: pd.Period) -> pd.DataFrame:
    """The mean and deviation of the headline's next log difference, by method."""
    setup = set_up(breakdown, pw.Scenario(window=40, robust=False), origin)
    history, observed = setup.history, observe(setup.history, setup.estimation)
    request = Request(1, _DRAWS, "likeliest", seed_for(str(origin), 0))
    densities = {
        _BOTTOM_UP: ar_density(observed, observed.components, request, _LAGS),
        _DIRECT: ar_density(observed, observed.headline, request, _LAGS),
        _CONSTANT: METHODS["bvar"].density(observed, request),
        _SELECTED: METHODS["koop-korobilis"].density(observed, request),
    }
    components = setup.hierarchy.first_component + observed.order

    def headline_growth(method: str) -> Floats:
        series = np.array([HEADLINE]) if method == _DIRECT else components
        levels = next(component_levels(observed.sample, series, densities[method].steps, 1)).T
        return np.log(levels @ history.units[series] / history.panel.levels[-1, HEADLINE])

    return pd.DataFrame({name: headline_growth(name) for name in densities}).agg(["mean", "std"])


def measure(study: Study) -> dict[str, pd.DataFrame]:
    """For each breakdown, log scores: origins by methods."""
    logs = {}
    for name, (first, _) in _CASES.items():
        breakdown = as_in_thesis(study.load(name))
        origins = pd.period_range(first, LAST_OUTCOME - 1)
        made = study.at_origins(partial(forecasts_at, breakdown), list(origins))
        growth = np.log(breakdown.series[breakdown.headline]).diff().loc[origins + 1]
        scores = [norm.logpdf(y, *own.to_numpy()) for y, own in zip(growth, made, strict=True)]
        logs[name] = pd.DataFrame(scores, origins, made[0].columns)
    return logs


def write(study: Study) -> str:
    logs = measure(study)
    means = pd.DataFrame({name: own.mean(skipna=False) for name, own in logs.items()}).T
    gains = 100 * (means.div(means.pop(_BOTTOM_UP), axis=0) - 1)
    lead = gains[_SELECTED] - gains[_DIRECT]
    p_values = pd.Series(
        {
            name: float(diebold_mariano(*own[[_SELECTED, _DIRECT]].to_numpy().T).p_value)
            for name, own in logs.items()
        }
    )
    return page.blocks(
        [
            page.claim(
                "the selected VAR beats independent ARs added up.",
                gains[_SELECTED] > 0,
                f"It gains {page.span(gains[_SELECTED], 1)}%.",
            ),
            page.claim(
                "it also beats the direct AR.",
                lead > 0,
                f"It leads by {page.span(lead, 1)} points (1.0 to 11.9).",
            ),
            page.claim(
                "the constant VAR beats the direct AR too.",
                (constant := gains[_CONSTANT] - gains[_DIRECT]) > 0,
                f"It leads by {page.span(constant, 1)} points (2.2 to 4.6).",
            ),
            page.claim(
                "the selected VAR and the direct AR do not differ significantly.",
                p_values >= SIGNIFICANCE,
                f"P-values run from {page.span(p_values)}.",
            ),
        ],
        page.table(
            ["Breakdown", "Outcomes", *gains],
            (
                [f"`{name}`", len(logs[name])]
                + [page.beside(*pair, 1) for pair in zip(row, paper, strict=True)]
                for (name, (_, paper)), row in zip(_CASES.items(), gains.to_numpy(), strict=True)
            ),
        ),
        page.paragraph("""
            The gain in percent over the mean log score of independent AR(4)s added up, one quarter
            ahead, on a rolling 40 quarters, with outcomes up to 2015. A percentage of a log score
            depends on the units, here log differences, so compare signs and order rather than
            sizes. **Departures.** GDP has eleven parts, not twelve, German prices are missing, and
            a breakdown is scored from 2001 or once it has ten years of history. The constant VAR is
            Partwise's Minnesota VAR, and the filters start anew in each window. Each density is
            scored as the normal with the mean and variance of its 4,000 draws. The thesis' figures
            were read from a text copy with disordered columns, and placed by its discussion of
            them; its two direct ARs of prices may be swapped.
        """),
    )
