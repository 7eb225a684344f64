"""The track record: how the scenario's settings would have done over the last ten years."""

from dataclasses import replace

import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError
from partwise.evaluation.backtest import judgement_notices
from partwise.evaluation.density_summary import coverage_by_band, coverage_sentence
from partwise.evaluation.methods import BOTTOM_UP, DIRECT, SCENARIO
from partwise.evaluation.plan import make_plan, spans_of
from partwise.evaluation.record import Record, backtested, run_backtest
from partwise.evaluation.runner import Control
from partwise.evaluation.scores import Scores
from partwise.evaluation.verdict import horizon_in_words, key_horizons, significance_in_words
from partwise.export.briefing import Briefing
from partwise.export.slide import Slide, Table
from partwise.export.wording import figure
from partwise.measures import decimals_for, is_rate, measure_caption
from partwise.periods import period_in_words
from partwise.plotting.chart import Chart, Trace
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL
from partwise.scenario.settings import Scenario

_PANDEMIC = ("2020", "2021")
_YEARS, _FEWEST_ORIGINS = 10, 20
_METHODS = {
    SCENARIO: "These settings",
    DIRECT: "Headline only",
    BOTTOM_UP: "Components only",
    "ao": "Naive",
}


def recent_record(
    breakdown: Breakdown, scenario: Scenario, control: Control | None = None
) -> Record:
    """Takes seconds to minutes. It depends on `backtested(scenario)` only."""
    plan = make_plan(breakdown, scenario)
    recent = [origin for origin in plan.origins if origin.year >= plan.origins[-1].year - _YEARS]
    plan = replace(plan, origins=plan.origins[-max(len(recent), _FEWEST_ORIGINS) :])
    return run_backtest(breakdown, backtested(scenario), plan, control=control)


def record_slide(briefing: Briefing) -> Slide:
    assert briefing.record is not None
    measure, frequency = briefing.measure_of(), briefing.setup.breakdown.frequency
    scores = Scores(briefing.record, measure)
    horizons = key_horizons(scores)
    if not horizons:
        raise DataError("No past forecast has an outcome to be scored on. Load a longer history.")
    horizon = max((h for h in horizons if h <= briefing.step + 1), default=horizons[0])
    accuracy, ahead = scores.accuracy(horizon), horizon_in_words(horizon, frequency)
    own, unit = accuracy.loc[SCENARIO], " points" if is_rate(measure) else "%"

    origins, published = briefing.record.origins, scores.published().dropna()
    past = scores.paths()[horizon].reindex(origins)
    past = pd.Series(past.to_numpy(), origins + horizon).loc[: published.index[-1]]
    outcomes = scores.published().loc[: past.index[-1]]
    lines = (
        Trace("Outcome", outcomes[outcomes.index.year >= past.index[0].year], NEUTRAL),
        Trace(f"Forecast {ahead}", past, HEADLINE_COLOUR),
    )
    shown = sorted({horizons[0], horizon, horizons[-1]})
    errors = scores.rmse_by_horizon().loc[shown]
    rows = [
        (label, *map(figure, errors[name])) for name, label in _METHODS.items() if name in errors
    ]
    header = ("Error", *(horizon_in_words(h, frequency).removesuffix(" ahead") for h in shown))
    notes = [
        f"Root mean square errors in {'percentage points' if is_rate(measure) else 'percent'}. "
        f"{own['outcomes']} forecasts {ahead}, made from {period_in_words(origins[0])} on, with "
        "today's data cut off at each date. The naive forecast continues the last year's "
        "average growth. The difference from it: "
        f"{significance_in_words(own['p_value'])}.",
        *_without_the_pandemic(scores, horizon),
        *judgement_notices(briefing.outlook.scenario),
    ]
    return Slide(
        f"{ahead.capitalize()}, the typical miss was {own['rmse']:.2f}{unit} (naive forecast: "
        f"{accuracy.loc[scores.benchmark, 'rmse']:.2f})",
        f"{briefing.outlook.headline}. {measure_caption(measure, frequency)}",
        chart=Chart(lines=lines, decimals=decimals_for(measure, published)),
        table=Table(tuple(cell.capitalize() for cell in header), tuple(rows), totals=(0,)),
        note=" ".join(notes),
    )


def bands_record(briefing: Briefing) -> Slide:
    """How often each band of the headline's fan held the outcome a year later."""
    assert briefing.pits is not None
    pits = briefing.pits[briefing.outlook.headline].dropna()
    if pits.empty:
        raise DataError("No past fan has an outcome one year ahead. Load a longer history.")
    rows = [
        (f"{band:g}% band", f"{held:.0f}%", f"{round(held * len(pits) / 100)} of {len(pits)}")
        for band, held in coverage_by_band(pits, briefing.coverages).items()
    ]
    return Slide(
        coverage_sentence(pits, max(briefing.coverages)).removesuffix("."),
        f"{briefing.outlook.headline}. Outcomes inside each band, one year ahead",
        table=Table(("", "Covered", "Outcomes"), tuple(rows)),
        note="Each fan was made from the data up to its own date, with these settings but without "
        "views, shocks, width and balance of risks.",
    )


def _without_the_pandemic(scores: Scores, horizon: int) -> list[str]:
    """Its errors can be ten times the usual, and would be all that the figures say."""
    record = scores.record
    calm = Scores(record.leaving_out(spans_of(record.breakdown, [_PANDEMIC])), scores.measure)
    if calm.outcomes_at(horizon) in (0, scores.outcomes_at(horizon)):
        return []
    errors = calm.accuracy(horizon)["rmse"]
    own, naive = errors[SCENARIO], errors[scores.benchmark]
    return [f"Without forecasts that run into or through 2020-21: {own:.2f} against {naive:.2f}."]
