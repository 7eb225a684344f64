"""Cobb (2018), table 3.3: forecasts from trees of the components."""

import numpy as np
import pandas as pd

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import Study, refuse
from benchmarks.evidence.thesis_data import COUNTRIES, LAST_OUTCOME, as_in_thesis
from partwise.evaluation.grouping import backtest_grouping
from partwise.evaluation.grouping_scores import score_grouping
from partwise.evaluation.plan import make_plan
from partwise.grouping.settings import CHOICE_LABELS, COMBINATIONS, MODEL_LABELS

TITLE = "Thesis, table 3.3: dynamic grouping"
_BOTTOM_UP = "bottom-up"

# For each choice, the six measures in the thesis' order; France then the UK, AR(1) then VAR.
_THESIS = {
    "in-sample": (
        (0.92, 0.91, 0.96, 0.91, 0.91, 0.89),
        (1.01, 1.06, 1.00, 1.04, 1.04, 1.00),
        (0.90, 0.89, 0.86, 0.94, 0.96, 0.86),
        (0.91, 1.00, 0.96, 0.93, 0.96, 0.87),
    ),
    "out-of-sample": (
        (0.96, 0.93, 0.96, 0.93, 0.93, 0.93),
        (0.98, 1.08, 1.03, 0.98, 1.04, 1.00),
        (0.90, 0.95, 0.94, 0.94, 0.99, 0.91),
        (0.88, 0.91, 0.99, 1.02, 1.00, 0.94),
    ),
    "threshold": (
        (0.92, 0.93, 0.99, 0.90, 0.91, 0.92),
        (0.96, 1.06, 0.98, 0.90, 0.98, 0.98),
        (0.95, 0.87, 0.86, 1.00, 0.86, 0.88),
        (0.93, 1.00, 0.89, 0.95, 1.04, 1.16),
    ),
    "probability": ((1.02,), (1.03,), (1.11,), (1.18,)),
    "average": (
        (0.89, 0.89, 0.92, 0.90, 0.89, 0.92),
        (0.89, 0.94, 0.93, 0.94, 0.94, 0.95),
        (0.88, 0.90, 0.86, 0.94, 0.89, 0.89),
        (0.95, 0.98, 0.89, 1.01, 0.94, 0.95),
    ),
    "distinct": (
        (0.92, 0.92, 0.93, 0.90, 0.91, 0.94),
        (0.91, 0.93, 0.92, 0.92, 0.94, 0.95),
        (0.86, 0.89, 0.88, 0.90, 0.86, 0.90),
        (0.90, 0.91, 0.90, 0.97, 0.91, 0.95),
    ),
    _BOTTOM_UP: ((0.91,), (0.95,), (0.88,), (1.17,)),
}


def measure(study: Study) -> dict[str, pd.DataFrame]:
    """For each country and model, MSEs over the direct forecast's: measures by choices."""
    scenario = pw.Scenario(window=40, robust=False, horizon=1)
    tables = {}
    for country, (prices, _, first) in COUNTRIES.items():
        breakdown = as_in_thesis(study.load(prices))
        plan = make_plan(breakdown, scenario, start=first, end=LAST_OUTCOME - 1)
        for model, label in MODEL_LABELS.items():
            run = backtest_grouping(breakdown, scenario, plan, model=model, control=study.control)
            refuse(run.failures)
            scores = score_grouping(run)
            bottom_up = {_BOTTOM_UP: scores.yardsticks.loc[_BOTTOM_UP, "relative"]}
            tables[f"{country}, {label}"] = scores.relative.assign(**bottom_up) ** 2
    return tables


def write(study: Study) -> str:
    tables = measure(study)
    means = pd.DataFrame({case: table.mean() for case, table in tables.items()})
    pairings = [table.drop(columns=_BOTTOM_UP).stack().dropna() for table in tables.values()]
    better = [int((own < 1).sum()) for own in pairings]
    combined = means.loc[list(COMBINATIONS)].mean()
    rules = means.loc[["in-sample", "out-of-sample", "threshold"]].mean()
    persistence = np.array([table.loc["persistence", "threshold"] for table in tables.values()])
    labels = {**CHOICE_LABELS, _BOTTOM_UP: "Bottom-up (table 3.2)"}
    return page.blocks(
        [
            page.claim(
                "most of the 31 pairings of measure and choice beat the direct forecast.",
                (2 * count > len(own) for count, own in zip(better, pairings, strict=True)),
                f"In the table's four columns, {page.in_prose(map(str, better))} do.",
            ),
            page.claim(
                "the two averages over the tree do better than the rules that pick one level.",
                combined < rules,
                f"Their mean MSE is {page.span(combined / rules)} of the first three rules'.",
            ),
            page.claim(
                "the two averages beat both the direct and the bottom-up forecast.",
                (gain := combined / means.loc[_BOTTOM_UP].clip(upper=1)) < 1,
                f"Their mean MSE is {page.span(gain)} of the better one's.",
            ),
            page.claim(
                "grouping by persistence, cut at the best past height, beats the direct forecast.",
                persistence < 1,
                f"It scores {page.span(persistence)} (0.90 to 1.00).",
            ),
        ],
        page.table(
            ["Choice of level", *tables],
            (
                [labels[choice], *map(page.beside, means.loc[choice], map(np.mean, paper))]
                for choice, paper in _THESIS.items()
            ),
        ),
        page.paragraph("""
            One quarter ahead, MSE over the direct forecast's. Each cell, the thesis' too, is the
            mean over the six measures; likely merges need the Bayesian one. **Departures.** Data,
            spans and seasons are as above. Every series is differenced once, where the thesis
            differences some twice, and a VAR's tightness maximises its marginal likelihood.
        """),
    )
