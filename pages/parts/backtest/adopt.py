"""Taking what a backtest supports into the scenario."""

import streamlit as st

from pages.parts.backtest.sections import number, offer_all_methods
from pages.parts.shared.desk import Desk, say
from pages.parts.shared.show import show_table
from pages.parts.shared.text import plain
from partwise.baseline import SCHEME_LABELS
from partwise.evaluation import Scores, best_scheme, horizon_in_words, supported_reliabilities


def show_adopt_button(desk: Desk, scores: Scores, horizon: int) -> None:
    when = horizon_in_words(horizon, scores.record.breakdown.frequency)

    def adopt() -> None:
        change = supported_reliabilities(scores, horizon).applied_to
        if desk.edit(f"Adopt the reliabilities from the backtest, {when}", change):
            say(
                "The scenario now has the backtest's reliabilities. Undo brings yours back.",
                "success",
            )

    st.button(
        "Adopt reliabilities",
        icon=":material/check:",
        on_click=adopt,
        disabled=not scores.outcomes_at(horizon),
        help=f"Trust each series and model in inverse proportion to its errors {when}. The "
        "values are under “What should I trust?”.",
    )


def show_reliabilities(desk: Desk, scores: Scores, horizon: int) -> None:
    supported = supported_reliabilities(scores, horizon)
    series, models = supported.series, supported.labelled_models
    columns = {
        "error": number("Error, %", "Root mean square error of the level."),
        "current": number("Yours", "The scenario's reliability now.", "%.3g"),
        "supported": number("Supported", "In inverse proportion to the error.", "%.3g"),
    }
    left, right = st.columns(2, gap="medium")
    with left:
        show_table(series, key="backtest_supported", column_config={"_index": "Series", **columns})
    with right:
        show_table(models, key="backtest_model_trust", column_config={"_index": "Model", **columns})
        _show_schemes(desk, scores, horizon)


def _show_schemes(desk: Desk, scores: Scores, horizon: int) -> None:
    scheme = best_scheme(scores, horizon)
    if scheme is None:
        offer_all_methods(scores)
        return
    table = scores.accuracy(horizon)
    show_table(
        table.loc[table["family"].isin(["Scenario", "Scheme"]), ["label", "rmse", "relative"]],
        key="backtest_schemes",
        hide_index=True,
        column_config={
            "label": "Your reliabilities beside the schemes",
            "rmse": number("Error", form="%.3f"),
            "relative": number("Relative", "Over the benchmark's error.", "%.3f"),
        },
    )
    changes: dict[str, object] = {"scheme": scheme, "reliability": {}, "model_reliability": {}}

    def adopt() -> None:
        desk.update(f"Adopt the best scheme: {SCHEME_LABELS[scheme].lower()}", **changes)

    st.button(
        plain(f"Use the best scheme alone: {SCHEME_LABELS[scheme].lower()}"),
        on_click=adopt,
        disabled=desk.scenario == desk.scenario.replace(**changes),
    )
