"""The sections under the Backtest page's verdict."""

from typing import Any

import pandas as pd
import streamlit as st

from pages.parts.backtest.controls import ALL_METHODS
from pages.parts.shared.show import show_chart, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept, kept_among
from partwise.charts import (
    bias_figure,
    components_figure,
    error_caption,
    fluctuation_figure,
    heat_figure,
    persistence_figure,
    ranking_figure,
    rolling_figure,
    signed_errors_figure,
    weights_figure,
)
from partwise.evaluation import (
    Scores,
    Split,
    commonality,
    efficiency_verdict,
    horizon_in_words,
    persistence_over_time,
    weighing_methods,
    weighs_components,
    weights_over_time,
    winners,
)
from partwise.plotting import series_colours
from partwise.scenario import Setup

_SPLITS: dict[Split, str] = {"level": "By level", "model": "By model"}


def number(label: str, explanation: str | None = None, form: str = "%.2f") -> Any:
    return st.column_config.NumberColumn(label, help=explanation, format=form)


def show_methods(scores: Scores, horizon: int) -> None:
    frequency = scores.record.breakdown.frequency
    relative = number("Relative", "Root mean square error over the benchmark's. Lower is better.")
    p_value = number(
        "p-value", "Small when the gap to the benchmark is unlikely to be luck.", "%.3f"
    )
    chart, tables = st.columns([4, 5], gap="medium")
    with chart:
        show_chart(ranking_figure(scores, horizon), key="backtest_ranking")
        _explain_marks(scores)
        st.caption(
            "The best of many methods is flattered by luck, and its p-value with it. "
            "“Could be best” allows for that: methods with 0.10 "
            "or more hold the best with 90% confidence."
        )
        offer_all_methods(scores)
    with tables:
        best = winners(scores).rename(lambda h: horizon_in_words(h, frequency).capitalize())
        show_table(
            best[["label", "relative", "p_value", "scenario"]],
            key="backtest_winners",
            column_config={
                "_index": "Horizon",
                "label": "Best method",
                "relative": relative,
                "p_value": p_value,
                "scenario": number("Yours", "Your scenario's error over the benchmark's."),
            },
        )
        table = scores.accuracy(horizon).sort_values(
            "rmse", kind="stable", key=lambda e: e.round(9)
        )
        show_table(
            table[["label", "rmse", "relative", "relative_msfe", "p_value"]].assign(
                kept=scores.confidence_set(horizon)
            ),
            key="backtest_methods",
            hide_index=True,
            column_config={
                "label": "Method",
                "rmse": number("Error", f"Root mean square, in {error_caption(scores)}."),
                "relative": relative,
                "relative_msfe": number("Squared", "Mean squared error over the benchmark's."),
                "p_value": p_value,
                "kept": number("Could be best", "The model confidence set's p-value."),
            },
        )


def show_models(scores: Scores, horizon: int) -> None:
    show_chart(heat_figure(scores, horizon), key="backtest_heat")
    _explain_marks(scores)
    st.caption(
        "Each column adds a model's forecasts up from one level; Reconciled uses them all at equal "
        "reliabilities. Models tame outliers if the scenario does; the simple benchmarks never do. "
        "Add models under “Window, horizon and models”."
    )


def show_components(scores: Scores, horizon: int) -> None:
    chart, table = st.columns(2, gap="medium")
    with chart:
        show_chart(components_figure(scores, horizon), key="backtest_components")
        st.caption("Errors that offset each other in the headline still count here.")
        offer_all_methods(scores)
    with table:
        show_table(
            scores.series_accuracy(horizon)[["rmse", "before", "relative", "bias"]],
            key="backtest_series",
            column_config={
                "_index": "Series",
                "rmse": number("Error, %", "Root mean square error of your scenario's level."),
                "before": number("Unreconciled", "The same for the models' own forecast."),
                "relative": number("Relative", "Your scenario's error over bottom-up AR(1)'s."),
                "bias": number("Bias, %", "Mean of forecast less outcome.", "%+.2f"),
            },
        )


def show_over_time(scores: Scores, horizon: int) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(rolling_figure(scores, horizon), key="backtest_rolling")
        st.caption(
            "The bands span every model at every level of aggregation. Where they are wide, the "
            "choice mattered; a combination earns its keep by staying away from the top."
        )
    with right:
        if not (test := scores.fluctuation(horizon)).window:
            st.caption("There are too few outcomes to test whether the lead changed over time.")
            return
        figure = fluctuation_figure(test, scores.record.origins, f"“{scores.benchmark_label}”")
        show_chart(figure, key="backtest_fluctuation")
        st.caption("Where the line leaves the dashes, one of the two was better for a time.")


def show_bias(scores: Scores, horizon: int) -> None:
    st.markdown(f"**{plain(efficiency_verdict(scores, horizon))}**")
    over_time, by_method = st.columns(2, gap="medium")
    with over_time:
        show_chart(signed_errors_figure(scores, horizon), key="backtest_errors")
    with by_method:
        show_chart(bias_figure(scores, horizon), key="backtest_bias")
        st.caption(plain("*, ** and ***: the mean differs from zero at 10%, 5% and 1%."))


def show_weights(scores: Scores, horizon: int) -> None:
    record = scores.record
    methods = weighing_methods(record)
    if not methods:
        st.caption("Weights over time come with the schemes and yardsticks.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        method = st.selectbox(
            "Method",
            methods,
            format_func=methods.__getitem__,
            width=340,
            label_visibility="collapsed",
            **kept_among("backtest_weights_of", [*methods], next(iter(methods))),
        )
        free = weighs_components(record, method)
        split = st.segmented_control(
            "Split",
            _SPLITS,
            default="level",
            required=True,
            format_func=_SPLITS.__getitem__,
            disabled=free,
            label_visibility="collapsed",
            **kept("backtest_weights_split"),
        )
    what = "The components that weighed most" if free else "Shares of the forecast"
    figure = weights_figure(
        weights_over_time(record, method, horizon, split),
        f"{methods[method]}: weights {horizon_in_words(horizon, record.breakdown.frequency)}",
        f"{what} at each origin, %",
        stacked=not free,
    )
    show_chart(figure, key="backtest_weights")


def show_diagnostics(scores: Scores, setup: Setup) -> None:
    names = setup.hierarchy.names
    chart, table = st.columns([3, 2], gap="medium")
    with chart:
        series = st.selectbox(
            "Series",
            names,
            width=260,
            label_visibility="collapsed",
            **kept_among("backtest_persistence_of", names, names[0]),
        )
        estimates: pd.DataFrame = persistence_over_time(scores.record, series)
        figure = persistence_figure(estimates, series, series_colours(setup.hierarchy)[series])
        show_chart(figure, key="backtest_persistence")
    with table:
        st.markdown("**How much the series move together**")
        show_table(
            commonality(setup),
            key="backtest_commonality",
            column_config={
                "_index": "Level",
                "series": number("Series", form="%d"),
                "r_squared": number(
                    "Common share", "Mean share of variance explained by the first common factor."
                ),
                "correlation": number("Correlation", "Mean over all pairs of series."),
            },
        )
        st.caption(
            "Where the common share is high, models with a common factor, such as “Shared and own "
            "trends”, have more to gain. Where components differ in persistence, bottom-up "
            "forecasts do."
        )


def offer_all_methods(scores: Scores) -> None:
    if not any(method.family == "Scheme" for method in scores.record.methods):
        st.button(
            "Add the schemes and yardsticks",
            icon=":material/add:",
            on_click=st.session_state.update,
            args=({ALL_METHODS: True},),
        )


def _explain_marks(scores: Scores) -> None:
    claim = "differs from the benchmark (Diebold-Mariano)"
    if scores.test == "clark-west":
        claim = "adds to the benchmark (Clark-West; valid only if it contains the benchmark)"
    st.caption(plain(f"*, ** and ***: {claim} at 10%, 5% and 1%."))
