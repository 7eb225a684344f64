"""The expert settings of a scenario: its models and how they are estimated."""

from functools import partial
from typing import Any

import streamlit as st

from pages.parts.scenario.combination import show_combination
from pages.parts.shared.desk import Desk
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, reliability_label, reliability_slider, show_popover
from partwise.baseline import SCHEME_LABELS
from partwise.models import MODELS
from partwise.periods import PERIOD_NOUN
from partwise.scenario import LONGEST_HORIZON, pool_of, with_frequency

_METHODS = {
    "multi-level": "With sub-aggregations",
    "joint": "Headline and components only",
    "mint": "By past errors (MinT)",
}
_SWITCHES = {
    "robust": ("Tame outliers", "Clip extreme growth rates, and keep models from exploding."),
    "spillover": (
        "Let views spill over",
        "A view also moves the components that have moved with its series in the past.",
    ),
    "update_weights": (
        "Weights at the last year's prices",
        "Estimate the coming weights from the latest current-price values.",
    ),
}


def show_settings(desk: Desk) -> None:
    show_popover("Models", partial(_all, desk), icon=":material/tune:", key="settings", inside=640)


def _all(desk: Desk) -> None:
    models, estimation = st.columns(2, gap="medium")
    with models:
        _models(desk)
    with estimation:
        _estimation(desk)
    show_combination(desk)


def _setting(desk: Desk, key: str, label: str, value: object) -> dict[str, Any]:
    def save(new: object) -> None:
        desk.update(f"{label}: {new}", **{key: new})

    return {"label": label, **bound(f"setting_{key}", value, save)}


def _models(desk: Desk) -> None:
    scenario = desk.scenario

    def trust(model: str, value: float) -> None:
        desk.edit(
            f"Reliability of model {MODELS[model].label}: {reliability_label(value)}",
            lambda s: s.replace(model_reliability={**s.model_reliability, model: value}),
        )

    def choose(models: list[str]) -> None:
        labels = ", ".join(MODELS[model].label for model in models) or "the default"
        desk.update(f"Models: {labels}", models=models or None)

    st.multiselect(
        "Models",
        dict.fromkeys([*MODELS, *desk.setup.pool]),
        format_func=lambda model: MODELS[model].label,
        wrap=True,
        help="Each forecasts every series. Clear the list to return to the default pool.",
        **bound("setting_models", list(desk.setup.pool), choose),
    )
    with st.container(gap="xsmall"):
        for model, value in pool_of(desk.breakdown, scenario).items():
            reliability_slider(
                MODELS[model].label,
                value,
                certain=False,
                **bound(f"model_{model}", value, trust, model),
            )
    st.selectbox(
        options=SCHEME_LABELS,
        format_func=SCHEME_LABELS.__getitem__,
        help="Reliabilities taken from the data. Your own multiply them.",
        **_setting(desk, "scheme", "Starting reliabilities", scenario.scheme),
    )
    st.selectbox(
        options=_METHODS,
        format_func=_METHODS.__getitem__,
        help="The first two share a gap by size. MinT shares it by the size and correlation of "
        "past errors. Your reliabilities count in all three.",
        **_setting(desk, "method", "Reconcile", scenario.method),
    )


def _estimation(desk: Desk) -> None:
    scenario, setup = desk.scenario, desk.setup
    periods = f"{PERIOD_NOUN[setup.breakdown.frequency]}s"
    horizon, window = st.columns(2)
    horizon.number_input(
        min_value=1,
        max_value=LONGEST_HORIZON,
        **_setting(desk, "horizon", f"Horizon, {periods}", setup.horizon),
    )
    window.number_input(
        f"Window, {periods}",
        min_value=3,
        value=None,
        placeholder="All",
        help="How much history the models are fitted on. Leave it empty for all.",
        **bound(
            "setting_window",
            setup.estimation.window,
            lambda new: desk.update(f"Window: {new or 'all'}", window=new or "expanding"),
        ),
    )
    st.number_input(
        min_value=1,
        max_value=LONGEST_HORIZON,
        value=None,
        placeholder="Half a year",
        help="The worksheet's later reliabilities take over after this, in as long again.",
        **_setting(desk, "near_term", f"Near term, {periods}", scenario.near_term),
    )
    st.text_input(
        "Leave out of estimation",
        placeholder="2020 to 2021, 2008-Q4",
        help="Years or periods, or spans of them, separated by commas.",
        **bound(
            "setting_leave_out",
            ", ".join(" to ".join(dict.fromkeys(span)) for span in scenario.leave_out),
            lambda text: desk.update(f"Left out: {text or 'nothing'}", leave_out=_spans(text)),
        ),
    )
    for key, (label, explanation) in _SWITCHES.items():
        if key != "update_weights" or desk.breakdown.nominal is not None:
            st.toggle(help=explanation, **_setting(desk, key, label, getattr(scenario, key)))
    if desk.breakdown.frequency == "monthly":
        st.toggle(
            "Quarterly means",
            help="Model the data as quarters. Published months and monthly judgement still count.",
            **bound("setting_frequency", scenario.frequency == "quarterly", _set_frequency, desk),
        )
    st.text_area(height=68, **_setting(desk, "note", "Note on this scenario", scenario.note))
    if scenario.tree is not None:
        st.caption(f"Also in use, from the Grouping page: {plain(scenario.tree.label)}")


def _set_frequency(desk: Desk, quarterly: bool) -> None:
    desk.edit(
        "Quarterly means" if quarterly else "Monthly data",
        lambda scenario: with_frequency(scenario, quarterly=quarterly),
    )


def _spans(text: str) -> list[tuple[str, str]]:
    ends = [span.split(" to ", 1) for span in text.split(",") if span.strip()]
    return [(span[0].strip(), span[-1].strip()) for span in ends]
