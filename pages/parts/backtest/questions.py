"""The Backtest page's tabs, each a question that an analyst brings to it."""

import streamlit as st

from pages.parts.backtest import sections
from pages.parts.backtest.adopt import show_reliabilities
from pages.parts.backtest.controls import Trial
from pages.parts.backtest.fans import show_fan_backtest
from pages.parts.backtest.revisions import show_revisions
from pages.parts.backtest.rivals import show_rivals
from pages.parts.shared.desk import Desk
from pages.parts.shared.sections import show_sections
from partwise.evaluation import Scores
from partwise.scenario import set_up


def show_questions(desk: Desk, trial: Trial, scores: Scores, horizon: int) -> None:
    def best() -> None:
        sections.show_methods(scores, horizon)
        sections.show_models(scores, horizon)

    def misses() -> None:
        sections.show_bias(scores, horizon)
        sections.show_over_time(scores, horizon)
        sections.show_components(scores, horizon)

    def trust() -> None:
        show_reliabilities(desk, scores, horizon)
        with st.container():
            sections.show_weights(scores, horizon)
        sections.show_diagnostics(scores, set_up(trial.breakdown, trial.scenario))

    questions = {
        "Which method is best?": best,
        "Where do I miss?": misses,
        "What should I trust?": trust,
        "Are the fans honest?": lambda: show_fan_backtest(
            trial.breakdown, trial.scenario, trial.plan, horizon
        ),
        "Do I beat other forecasters?": lambda: show_rivals(desk, scores.record),
        "How are the data revised?": lambda: show_revisions(desk, trial.gathered),
    }
    show_sections("backtest_section", questions)
