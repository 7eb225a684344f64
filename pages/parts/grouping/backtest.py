"""Would grouping have paid? The pairings, the levels and the choices at past origins."""

from dataclasses import replace

import streamlit as st

from pages.parts.grouping.controls import Viewed
from pages.parts.grouping.use import CHOICE_NOTES
from pages.parts.shared.long_run import long_run
from pages.parts.shared.show import show_chart, show_notices, show_table
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import kept, kept_among
from partwise.charts import (
    chosen_level_figure,
    error_by_level_figure,
    pairings_figure,
    rank_by_level_figure,
)
from partwise.evaluation import (
    CRISES,
    Benchmark,
    GroupingBacktest,
    Plan,
    backtest_grouping,
    backtest_sentence,
    chosen_groups,
    level_ranks,
    plan_on_todays_figures,
    score_grouping,
    scored_horizons,
    spans_of,
    yardstick_sentence,
)
from partwise.grouping import MEASURE_LABELS, MODEL_LABELS
from partwise.periods import PERIOD_NOUN, period_in_words, period_label

_USUAL_ORIGINS = 60
_BENCHMARKS: dict[Benchmark, str] = {"direct": "Direct", "bottom-up": "Bottom-up"}


def show_backtest(viewed: Viewed) -> None:
    toolbar = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    with toolbar:
        plan = _choose_origins(viewed)
        every = st.selectbox(
            "Measures",
            [True, False],
            format_func=lambda every: "All six" if every else "Only the one shown",
            width=170,
            **kept("tree_backtest_measures"),
        )
    measures = tuple(MEASURE_LABELS) if every else (viewed.measure,)
    breakdown, settings = viewed.desk.breakdown, viewed.settings
    approach, model = viewed.approach, viewed.model
    result = long_run(
        "tree_backtest",
        (breakdown, settings, plan, approach, model, measures),
        lambda control: backtest_grouping(
            breakdown,
            settings,
            plan,
            approach=approach,
            model=model,
            measures=measures,
            control=control,
        ),
        label="Growing and cutting the trees",
        button="Run the backtest",
    )
    if result is None:
        st.caption(
            f"At each of {len(plan.origins)} origins the trees are grown and cut from the data up "
            f"to then, and their groups are forecast with {MODEL_LABELS[model]}."
        )
        return
    with toolbar:
        result, horizon, benchmark = _choose_scoring(viewed, result)
    _show_scores(viewed, result, horizon, benchmark)
    show_notices(plan.notices)
    if result.failures:
        first = result.failures[0]
        st.warning(
            f"{len(result.failures)} of the origins failed and are left out for every pairing. "
            + plain(f"In {period_label(first.origin)}: {first.message}")
        )


def _choose_origins(viewed: Viewed) -> Plan:
    breakdown, settings = viewed.desk.breakdown, viewed.settings
    possible = plan_on_todays_figures(breakdown, settings).origins
    origins = {period_in_words(then): then for then in possible}
    labels, key = list(origins), viewed.desk.key("tree_backtest")
    start = kept_among(f"{key}_start", labels, labels[-_USUAL_ORIGINS:][0])
    first = st.selectbox("First origin", labels, width=160, **start)
    later = labels[labels.index(first) :]
    last = st.selectbox(
        "Last origin", later, width=160, **kept_among(f"{key}_end", later, later[-1])
    )
    return plan_on_todays_figures(breakdown, settings, start=origins[first], end=origins[last])


def _choose_scoring(
    viewed: Viewed, result: GroupingBacktest
) -> tuple[GroupingBacktest, int, Benchmark]:
    """None of these choices runs anything again."""
    breakdown, horizons = viewed.parts.breakdown, scored_horizons(result) or [1]
    horizon = st.selectbox(
        f"{PERIOD_NOUN[breakdown.frequency].capitalize()}s ahead",
        horizons,
        width=110,
        **kept_among("tree_backtest_horizon", horizons, horizons[0]),
    )
    benchmark = st.selectbox(
        "Against",
        list(_BENCHMARKS),
        format_func=_BENCHMARKS.__getitem__,
        width=130,
        **kept("tree_backtest_benchmark"),
    )
    with st.popover("Leave out"):
        spans = [
            span
            for name, span in CRISES.items()
            if st.checkbox(name, **kept(f"tree_without_{name}"))
        ]
    plan = replace(result.plan, leave_out=spans_of(breakdown, spans))
    return replace(result, plan=plan), horizon, benchmark


def _show_scores(
    viewed: Viewed, result: GroupingBacktest, horizon: int, benchmark: Benchmark
) -> None:
    scores, measure = score_grouping(result, horizon=horizon, benchmark=benchmark), viewed.measure
    st.markdown(f"**{plain(backtest_sentence(scores))}**", help=CHOICE_NOTES)
    show_chart(pairings_figure(scores), key="pairings")
    st.caption(
        plain(yardstick_sentence(scores))
        + " The best of many pairings is picked after the fact, so its mark flatters it. "
        "Hindsight takes the best level at each origin once the outcome is known."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(error_by_level_figure(scores, measure), key="error_by_level")
    with right:
        ranks = level_ranks(result, measure, horizon)
        show_chart(rank_by_level_figure(ranks, measure), key="rank_by_level")
    chosen = chosen_groups(result, measure)
    show_chart(chosen_level_figure(chosen, measure, viewed.tree.size), key="chosen_level")
    with st.expander("The table in numbers"):
        show_table(scores.table(), key="grouping_backtest", hide_index=True)
