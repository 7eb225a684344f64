"""Which method should I have trusted, are the fans honest, and do I beat the others?"""

from functools import partial

import streamlit as st

from pages.parts.backtest.adopt import show_adopt_button
from pages.parts.backtest.controls import choose_scores, choose_trial
from pages.parts.backtest.questions import show_questions
from pages.parts.data.warnings import other_notices, show_data_warnings
from pages.parts.frame.shell import open_desk
from pages.parts.shared.long_run import long_run
from pages.parts.shared.sections import show_footer
from pages.parts.shared.show import show_answer, show_chart
from pages.parts.shared.text import plain
from partwise.charts import horizons_figure
from partwise.evaluation import (
    data_verdict,
    judgement_notices,
    luck_verdict,
    other_horizons,
    overall_verdict,
    paths_figure,
    run_backtest,
    scenario_verdict,
)

desk = open_desk()
show_data_warnings(desk)
with st.sidebar:
    trial = choose_trial(desk)
breakdown, plan = trial.breakdown, trial.whole_plan
work = partial(
    run_backtest,
    breakdown,
    trial.scenario,
    plan,
    models=trial.models,
    all_methods=trial.all_methods,
)
record = long_run(
    "backtest",
    (breakdown, trial.scenario, plan, trial.models, trial.all_methods),
    lambda control: work(control=control),
    label=f"Forecasting from {len(plan.origins)} past origins",
)
if record is None:
    st.caption(
        "Each method forecasts from past dates with the data of the day, and is then scored "
        "against what happened."
    )
    st.stop()

answer = st.container(gap=None)
with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    scores, horizon = choose_scores(record.leaving_out(trial.plan.leave_out))
    show_adopt_button(desk, scores, horizon)
with answer:
    show_answer(overall_verdict(scores, horizon))
    verdicts = (scenario_verdict, luck_verdict, other_horizons)
    st.caption(
        plain(" ".join([*(each(scores, horizon) for each in verdicts), data_verdict(scores)]))
    )

if scores.outcomes_at(horizon):
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(horizons_figure(scores, horizon), key="backtest_horizons")
    with right:
        show_chart(paths_figure(scores), key="backtest_paths")
    show_questions(desk, trial, scores, horizon)

show_footer(desk, other_notices(desk, [*record.notices, *judgement_notices(desk.scenario)]))
