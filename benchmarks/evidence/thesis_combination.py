"""Cobb (2018), tables 2.2 to 2.4: single models, and their combination over several levels."""

from dataclasses import dataclass, replace
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import Study
from benchmarks.evidence.thesis_data import COUNTRIES, LAST_OUTCOME, as_in_thesis
from partwise.arrays import Floats
from partwise.baseline.reconciled import levels_of
from partwise.breakdown.hierarchy import HEADLINE
from partwise.evaluation.forecasts import OriginForecasts
from partwise.evaluation.methods import levels_of_aggregation, methods_for
from partwise.evaluation.plan import outcomes_after
from partwise.models.bvar import BayesianVar
from partwise.models.registry import MODELS
from partwise.models.unit_root import DifferencedAsTested
from partwise.scenario.setup import set_up

TITLE = "Thesis, tables 2.2 to 2.4: combining levels"
HORIZONS = (1, 4)

_SMALL = BayesianVar("", tightness="matched")
_LARGE = replace(_SMALL, large=True)
_MODELS = {
    "last rate": MODELS["rw"],
    "AR(1)": MODELS["ar1"],
    "small VAR": _SMALL,
    "small VAR, unit roots removed": DifferencedAsTested("", _SMALL),
    "large VAR": _LARGE,
    "large VAR, unit roots removed": DifferencedAsTested("", _LARGE),
}
_TRADITIONAL = {"equal": "average/equal", "least error": "average/least-error"}
_MULTI_LEVEL = {
    "equal": "scheme/equal",
    "recent fit": "scheme/in-sample",
    "recent errors": "scheme/out-of-sample",
    "structural": "scheme/structural",
}
_PARTS = {"Four groups": "Goods and services", "Components": None}

# The thesis' figures: France at one and four quarters, then the UK.
_SINGLES = {
    ("AR(1)", "Direct"): (0.91, 0.67, 0.96, 0.94),
    ("AR(1)", "Tradables"): (0.89, 0.66, 0.75, 0.80),
    ("AR(1)", "Components"): (0.89, 0.71, 0.79, 0.84),
    ("small VAR", "Components"): (0.95, 0.73, 0.87, 0.96),
    ("large VAR", "Components"): (1.11, 0.93, 0.95, 1.08),
    ("large VAR, unit roots removed", "Components"): (1.13, 0.94, 1.03, 1.12),
}
_COMBINED = {
    "best single": (0.85, 0.66, 0.75, 0.80),
    "median single": (0.99, 0.92, 0.97, 1.00),
    "traditional, equal": (0.90, 0.78, 0.85, 0.88),
    "traditional, least error": (1.19, 0.90, 0.99, 1.08),
    "multi-level, equal": (0.90, 0.78, 0.85, 0.88),
    "multi-level, recent fit": (0.98, 0.81, 0.89, 0.95),
    "multi-level, recent errors": (0.91, 0.76, 0.84, 0.88),
    "multi-level, structural": (0.91, 0.78, 0.85, 0.88),
}
_OF_PARTS = {
    ("Four groups", "median single"): (1.12, 1.34, 1.06, 1.16),
    ("Four groups", "traditional, equal"): (1.01, 1.13, 0.95, 0.98),
    ("Four groups", "multi-level, equal"): (0.98, 1.10, 0.84, 0.91),
    ("Components", "median single"): (1.12, 1.24, 1.09, 1.18),
    ("Components", "traditional, equal"): (1.03, 1.08, 1.00, 1.03),
    ("Components", "multi-level, equal"): (1.02, 1.07, 1.00, 1.02),
}


@dataclass(frozen=True, eq=False)
class Errors:
    """In percent of the headline at the origin, by name, each (horizon,).

    `of_parts` are the summed absolute errors of a partition's contributions.
    """

    singles: dict[tuple[str, str], Floats]
    combined: dict[str, Floats]
    of_parts: dict[tuple[str, str], Floats]


def errors_at(breakdown: pw.Breakdown, origin: pd.Period) -> Errors:
    # The thesis' VARs are variants that no scenario can name.
    with patch.dict(MODELS, _MODELS):
        scenario = pw.Scenario(models=tuple(_MODELS), window=40, robust=False, horizon=4)
        setup = set_up(breakdown, scenario, origin)
        levels = levels_of_aggregation(setup.hierarchy)
        methods = {m.name: m for m in methods_for(levels, all_methods=True, has_growth=True)}
        contest = OriginForecasts(setup, levels)
        forecasts = {model: contest.base(model) for model in _MODELS}
        entries = {
            f"{kind}, {weights}": contest.forecast(methods[name])
            for kind, names in (("traditional", _TRADITIONAL), ("multi-level", _MULTI_LEVEL))
            for weights, name in names.items()
        }
        history, outcomes = setup.history, outcomes_after(setup)
        reconciled = entries["multi-level, equal"].contributions
        assert reconciled is not None
        of_all_series = forecasts | {
            "traditional, equal": contest.pooled,
            "multi-level, equal": levels_of(setup, reconciled, history.discrepancy),
        }
    percent, actual = 100 / history.panel.levels[-1, HEADLINE], outcomes[:, HEADLINE]
    misses = {name: np.abs(own - outcomes) * history.units for name, own in of_all_series.items()}
    return Errors(
        singles={
            (model, level): percent * (path - actual)
            for model, own in forecasts.items()
            for level, path in zip(levels.labels, contest.by_level(own).T, strict=True)
        },
        combined={name: percent * (entry.headline - actual) for name, entry in entries.items()},
        of_parts={
            (parts, name): percent * own[:, setup.hierarchy.partition(0, grouping)].sum(axis=1)
            for parts, grouping in _PARTS.items()
            for name, own in misses.items()
        },
    )


def measure(study: Study) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The three tables whole, with a column for each country and horizon."""
    squares: dict[str, dict[tuple[str, int], pd.Series]] = {f: {} for f in Errors.__annotations__}
    for country, (prices, gdp, first) in COUNTRIES.items():
        breakdown = _with_gdp(as_in_thesis(study.load(prices)), study.load(gdp))
        origins = pd.period_range(first, LAST_OUTCOME - 1)
        results = study.at_origins(partial(errors_at, breakdown), list(origins))
        for field, columns in squares.items():
            for horizon in HORIZONS:
                scored = results[: len(results) - horizon + 1]
                errors = [pd.DataFrame(getattr(each, field)).iloc[horizon - 1] for each in scored]
                columns[country, horizon] = (pd.DataFrame(errors) ** 2).mean(skipna=False)
    singles, combined, of_parts = map(pd.DataFrame, squares.values())
    combined.loc["best single"], combined.loc["median single"] = singles.min(), singles.median()
    benchmark, by_parts = singles.loc["last rate", "Direct"], {}
    for parts in _PARTS:
        roots = np.sqrt(of_parts.loc[parts])
        roots.loc["median single"] = roots.loc[list(_MODELS)].median()
        by_parts[parts] = roots / roots.loc[list(_MODELS)].min()
    return singles / benchmark, combined / benchmark, pd.concat(by_parts)


def write(study: Study) -> str:
    singles, combined, of_parts = measure(study)
    rows = [
        *(
            (f"2.2: {model}, {level.lower()}", singles.loc[model, level], paper)
            for (model, level), paper in _SINGLES.items()
        ),
        *((f"2.3: {name}", combined.loc[name], paper) for name, paper in _COMBINED.items()),
        *(
            (f"2.4: {parts.lower()}, {name}", of_parts.loc[parts, name], paper)
            for (parts, name), paper in _OF_PARTS.items()
        ),
    ]
    here, printed = (np.array([r[at] for r in rows if "2.4" not in r[0]]) for at in (1, 2))
    gap, root_gap = (np.abs(ours - printed).mean() for ours in (here, np.sqrt(here)))
    sizes = (
        f"Our figures for tables 2.2 and 2.3 lie {gap:.2f} from the thesis' on average, and their "
        f"square roots {root_gap:.2f}."
    )
    if root_gap < gap:
        sizes += " The thesis' figures may be ratios of RMSEs, although it calls them MSEs."
    return page.blocks(
        [*_claims(singles, combined, of_parts), page.bullet(sizes)],
        page.table(
            ["Table and row", *(f"{country}, {horizon}q" for country, horizon in singles)],
            ([name, *map(page.beside, here, paper)] for name, here, paper in rows),
        ),
        page.paragraph("""
            Six models forecast at five levels of aggregation, on a rolling 40 quarters. Tables 2.2
            and 2.3 give the headline's MSE over that of its last rate continuing. Table 2.4 gives
            the root mean square of the parts' summed absolute errors, over the best single model's.
            The four groups are food, energy, other goods and services.
        """),
        page.paragraph("""
            **Departures.** The data are quarterly means of `uk-cpi`, scored over 2001–2015 as in
            the thesis, and of `france-hicp`, which starts in 1996 and is scored from 2006-Q2. There
            are no German prices. As in the thesis, the headline is the sum of its components; UK
            weights before 2008 are those of 2008. The thesis has adjusted series; here seasons are
            estimated at each origin, and their error is in every score. The VARs include GDP, which
            for the UK starts in 1995. All are Bayesian, the headline's too, with their tightness
            matched anew at each origin. Unit roots are found by a Dickey-Fuller test at each
            origin, where the thesis fixes them once.
        """),
    )


def _claims(singles: pd.DataFrame, combined: pd.DataFrame, of_parts: pd.DataFrame) -> list[str]:
    by_model = singles.groupby(level=0).mean().T.groupby(level=0).mean()
    best, worst = by_model.idxmin(axis=1), by_model.idxmax(axis=1)
    equal, median = combined.loc["multi-level, equal"], combined.loc["median single"]
    schemes = combined.loc[[f"multi-level, {weights}" for weights in _MULTI_LEVEL]]
    last = schemes.idxmax().str.removeprefix("multi-level, ")
    fitted = combined.loc["traditional, least error"] / combined.loc["traditional, equal"]
    reconciled, pooled = (
        of_parts.xs(f"{kind}, equal", level=1) for kind in ("multi-level", "traditional")
    )
    gains = (reconciled / pooled).to_numpy().ravel()

    def by_country(models: pd.Series) -> str:
        return "; ".join(f"{model} ({country})" for country, model in models.items())

    return [
        page.claim(
            "AR(1) is the best of the six models.",
            best == "AR(1)",
            f"Best on average here: {by_country(best)}.",
        ),
        page.claim(
            "the large VAR with unit roots removed is the worst.",
            worst == "large VAR, unit roots removed",
            f"Worst on average here: {by_country(worst)}.",
        ),
        page.claim(
            "combining with equal weights beats the median model.",
            equal < median,
            f"Its MSE is {page.span(equal / median)} of the median's.",
        ),
        page.claim(
            "of the four multi-level weightings, recent fit does worst.",
            last == "recent fit",
            f"The worst here: {page.in_prose(dict.fromkeys(last))}.",
        ),
        page.claim(
            "weights that minimise past error do worse than equal ones.",
            fitted > 1,
            f"The ratio of MSEs is {page.span(fitted)}.",
        ),
        page.claim(
            "multi-level combination forecasts the parts better than combining each on its own.",
            gains < 1,
            f"The ratio of errors is {page.span(gains, 3)}.",
        ),
        page.claim(
            "for the UK's four groups it beats even the best single model.",
            reconciled.loc["Four groups", "UK"] < 1,
            f"The ratio is {page.span(reconciled.loc['Four groups', 'UK'])}.",
        ),
    ]


def _with_gdp(prices: pw.Breakdown, gdp: pw.Breakdown) -> pw.Breakdown:
    return replace(prices, series=prices.series.assign(GDP=gdp.series[gdp.headline]))
