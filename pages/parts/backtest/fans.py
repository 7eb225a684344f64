"""The Backtest page's half on fans: are they honest, and do they beat a plain one?"""

from dataclasses import replace

import streamlit as st

from pages.parts.shared.long_run import long_run
from pages.parts.shared.show import show_chart, show_notices, show_table
from pages.parts.shared.text import plain
from partwise import Breakdown, Risk, Scenario
from partwise.charts import coverage_figure, gain_figure, pit_figure, shares_figure
from partwise.evaluation import (
    FAN_LABELS,
    DensityBacktest,
    Plan,
    as_of_the_past,
    backtest_densities,
    calibration_tests,
    coverage_by_horizon,
    cumulative_gains,
    density_verdict,
    outcome_count,
    pit_shares,
    score_table,
)
from partwise.periods import PERIOD_NOUN, frequency_of, period_label

_NUMBER = st.column_config.NumberColumn


def show_fan_backtest(breakdown: Breakdown, scenario: Scenario, plan: Plan, horizon: int) -> None:
    """Run the backtest of the fans, then show it for forecasts `horizon` periods ahead."""
    scenario, whole = as_of_the_past(scenario), replace(plan, leave_out=())
    result = long_run(
        "fan_backtest",
        (breakdown, scenario, whole),
        lambda control: backtest_densities(breakdown, scenario, whole, control),
        label="Testing the fans",
    )
    if result is not None:
        if scenario.risk != Risk():
            show_notices(["These fans have your width and balance of risks at every origin."])
        show_density_backtest(result.scored_by(plan), horizon)


def show_density_backtest(result: DensityBacktest, horizon: int) -> None:
    st.markdown(f"**{plain(density_verdict(result, horizon))}**")
    if result.failures:
        first = result.failures[0]
        where = f"{len(result.failures)} of the origins, first in {period_label(first.origin)}"
        show_notices([f"There is no fan at {where}. {first.message}"])
    if not outcome_count(result, horizon):
        return
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(pit_figure(pit_shares(result, horizon)), key="fan_pits")
    with right:
        noun = PERIOD_NOUN[frequency_of(result.origins)]
        show_chart(coverage_figure(coverage_by_horizon(result), noun), key="fan_coverage")
    _tables(result, horizon)
    gains = cumulative_gains(result, horizon)
    for place, column in enumerate(st.columns(2, gap="medium")):
        with column:
            show_chart(gain_figure(gains.iloc[:, place]), key=f"fan_gain_{place}")
    _weights(result)


def _tables(result: DensityBacktest, horizon: int) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_table(
            calibration_tests(result, horizon),
            key="fan_tests",
            column_config={label: _NUMBER(format="%.3f") for label in FAN_LABELS},
        )
        spaced = " Only forecasts that do not overlap are tested together." * (horizon > 1)
        st.caption(
            f"P-values: under 0.05, the answer is no. A dash means too few outcomes.{spaced}"
        )
    with right:
        table = score_table(result, horizon)
        formats = {name: _NUMBER(format="%.3f") for name in table.columns}
        show_table(table, key="fan_scores", column_config=formats)
        st.caption(
            "CRPS is the fan's mean miss in percent of the headline: lower is better. A higher "
            "log score is better; its p-value is the KLIC test of equal accuracy."
        )


def _weights(result: DensityBacktest) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        subtitle = "By origin. Choose how they are set on the Fan charts page"
        figure = shares_figure(result.weights, "Weights in the pool", subtitle, stacked=True)
        show_chart(figure, key="fan_weights")
    if not result.probabilities.empty:
        with right:
            title, subtitle = "What the filters believed", "Probability of each kind of model"
            figure = shares_figure(result.probabilities, title, subtitle, stacked=False)
            show_chart(figure, key="fan_probabilities")
