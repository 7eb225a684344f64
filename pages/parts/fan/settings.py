"""The saved settings of a fan: its risks, its target, and how it is estimated."""

from dataclasses import asdict
from typing import Any

import streamlit as st

from pages.parts.shared.desk import Desk
from pages.parts.shared.widgets import bound, clicked
from partwise import FanSettings, PartwiseError
from partwise.density import METHODS, MOST_COMPONENTS, MethodName
from partwise.fan import COVERAGES, NINE_BANDS, Thresholds, fan_steps
from partwise.measures import Measure
from partwise.plotting import HEADLINE_COLOUR, Target, as_colour

_BANDS = (10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 68.0, 70.0, 75.0, 80.0, 90.0, 95.0, 99.0)
_REPORT_RED = "#C8102E"
_CHOICES = {
    "pool": (
        "Combine them",
        "A mixture widens where the methods disagree. A consensus keeps what all find likely.",
        {
            "linear": "As a mixture (linear pool)",
            "logarithmic": "As a consensus (logarithmic pool)",
        },
    ),
    "weights": (
        "Weigh them",
        "By how well each method has forecast the headline one period ahead.",
        {
            "equal": "Equally",
            "mse": "By squared errors",
            "log-score": "By log score",
            "crps": "By CRPS",
        },
    ),
    "weight_window": (
        "Judge them on",
        "The outcomes that the weights rest on.",
        {"all": "The whole window", "two-years": "The last two years", "last": "The last outcome"},
    ),
    "selection": (
        "Within a drifting model",
        "Each runs in several variants, from steady to quickly changing.",
        {"average": "Average the variants", "likeliest": "Take the likeliest variant"},
    ),
}


def coverages_of(desk: Desk) -> tuple[float, ...]:
    return tuple(desk.recall("fan_bands") or COVERAGES)


def colour_of(desk: Desk) -> str | None:
    """None leaves each series its own."""
    try:
        return as_colour(desk.recall("fan_colour"))
    except PartwiseError:
        return None


def step_of(desk: Desk) -> str:
    steps, saved = fan_steps(desk.setup), desk.recall("fan_step")
    return str(saved) if saved in steps else steps[0]


def choose_step(desk: Desk) -> str:
    steps = fan_steps(desk.setup)
    if len(steps) > 1:
        st.selectbox(
            "Steps",
            steps,
            width=130,
            format_func=lambda step: f"By {step}",
            label_visibility="collapsed",
            **bound("fan_step", step_of(desk), desk.remember, "fan_step"),
        )
    return step_of(desk)


def target_of(desk: Desk, series: str, measure: Measure, by: str | None = None) -> Target:
    saved = _saved_target(desk, series, measure, by)
    low, high = saved.get("low"), saved.get("high")
    return Target(
        saved.get("value"), None if None in (low, high) else (saved["low"], saved["high"])
    )


def thresholds_of(
    desk: Desk, series: str, measure: Measure, by: str | None = None
) -> Thresholds | None:
    """The analyst's own, or else those of the target, if there is one."""
    if saved := _recalled(desk, "fan_thresholds", _subject(series, measure, by)):
        return Thresholds(**saved)
    target = target_of(desk, series, measure, by)
    if target.span is not None and target.span[0] != target.span[1]:
        return Thresholds(*sorted(target.span))
    return None if target.value is None else Thresholds(target.value)


def save_thresholds(
    desk: Desk, series: str, measure: Measure, by: str | None, *values: float | None
) -> None:
    """In either order. With none, the usual ones return."""
    given = sorted({value for value in values if value is not None})
    saved = asdict(Thresholds(*given)) if given else {}
    _remember(desk, "fan_thresholds", _subject(series, measure, by), saved)


def show_risks(desk: Desk) -> None:
    def save(key: str, label: str, value: float) -> None:
        desk.edit(f"{label}: {value:g}", lambda s: s.replace(risk=s.risk.replace(**{key: value})))

    def save_conditional(is_on: bool) -> None:
        what = "if the assumptions and certain views hold" if is_on else "with all uncertainty"
        desk.edit(f"Fan {what}", lambda s: s.replace(risk=s.risk.replace(conditional=is_on)))

    risk = desk.scenario.risk
    st.slider(
        "Width",
        0.0,
        max(3.0, risk.width),
        step=0.05,
        format="×%.2f",
        help="Multiplies the spread of the headline's fan. Components take their share of it.",
        **bound("fan_width", risk.width, save, "width", "Width of the fan"),
    )
    st.slider(
        "Balance of risks",
        -1.0,
        1.0,
        step=0.05,
        format="%+.2f",
        help="To the right, the upper tail lengthens and the lower shortens. The path stays put.",
        **bound("fan_skew", risk.skew, save, "skew", "Balance of risks"),
    )
    st.toggle(
        "If the assumptions hold",
        help="Takes the drivers' paths and the certain views as true, so that the fan shows only "
        "the uncertainty that is left.",
        **bound("fan_conditional", risk.conditional, save_conditional),
    )


def show_look(desk: Desk) -> None:
    """The bands and their colour, which the slides follow."""

    def restyle(as_report: bool) -> None:
        desk.remember("fan_bands", list(NINE_BANDS if as_report else COVERAGES))
        desk.remember("fan_step", "quarter" if as_report else "")
        desk.remember("fan_colour", (colour_of(desk) or _REPORT_RED) if as_report else "")

    chosen = sorted(coverages_of(desk))
    st.toggle(
        "As in a policy report",
        help="Nine graded bands in one colour, by quarter. The slides follow. Set the target "
        "under History and target.",
        **bound("fan_as_report", tuple(chosen) == NINE_BANDS, restyle),
    )
    st.multiselect(
        "Bands",
        sorted({*_BANDS, *chosen}),
        format_func=lambda coverage: f"{coverage:g}%",
        help="The chance that the outcome falls inside each band.",
        **bound("fan_bands", chosen, desk.remember, "fan_bands"),
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        colour = (colour_of(desk) or HEADLINE_COLOUR).lower()
        st.color_picker("Colour", **bound("fan_colour", colour, desk.remember, "fan_colour"))
        if colour_of(desk):
            st.button("Reset colour", type="tertiary", **clicked(desk.remember, "fan_colour", ""))


def show_target(desk: Desk, series: str, measure: Measure, by: str | None) -> None:
    saved = _saved_target(desk, series, measure, by)

    def save(key: str, value: float | None) -> None:
        now = _saved_target(desk, series, measure, by)
        _remember(desk, "fan_targets", _subject(series, measure, by), now | {key: value})

    labels = {"value": "Target", "low": "Range from", "high": "Range to"}
    for column, (key, label) in zip(st.columns(3, gap="xsmall"), labels.items(), strict=True):
        column.number_input(
            label,
            value=None,
            format="%g",
            placeholder="none",
            **bound(f"fan_target_{key}", saved.get(key), save, key),
        )


def usable_methods(desk: Desk) -> list[MethodName]:
    small = len(desk.breakdown.hierarchy.components) <= MOST_COMPONENTS
    chosen = desk.scenario.fan.methods
    return [name for name in METHODS if small or name != "koop-korobilis" or name in chosen]


def show_method(desk: Desk) -> None:
    def save(key: str, description: str, value: object) -> None:
        desk.edit(description, lambda s: s.replace(fan=s.fan.replace(**{key: value})))

    def choose_methods(names: list[MethodName]) -> None:
        chosen = names or FanSettings().methods
        save("methods", f"Fan: {'; '.join(METHODS[name].label for name in chosen)}", chosen)

    def choose(key: str, value: str) -> None:
        label, _, options = _CHOICES[key]
        save(key, f"Fan: {label.lower()} {options[value][0].lower()}{options[value][1:]}", value)

    settings = desk.scenario.fan
    st.multiselect(
        "Methods in the pool",
        usable_methods(desk),
        format_func=lambda name: METHODS[name].label,
        help="They give the fan its shape; the scenario gives its centre. Koop-Korobilis can "
        "take a minute. Clear the list to return to the default.",
        **bound("fan_methods", list(settings.methods), choose_methods),
    )
    for key, (label, tooltip, options) in _CHOICES.items():
        st.selectbox(
            label,
            options,
            format_func=options.__getitem__,
            help=tooltip,
            disabled=key == "weight_window" and settings.weights == "equal",
            **bound(f"fan_{key}", getattr(settings, key), choose, key),
        )
    st.number_input(
        "Simulated futures",
        200,
        20_000,
        None,
        step=1000,
        placeholder="Automatic",
        help="More give smoother bands, and take longer.",
        **bound("fan_draws", settings.draws, lambda n: save("draws", f"Fan: draws {n}", n)),
    )


def _subject(series: str, measure: Measure, by: str | None) -> str:
    """What a target is kept under. Only growth on the period changes its size with the steps."""
    return f"{measure} by {by}/{series}" if by and measure == "growth" else f"{measure}/{series}"


def _saved_target(desk: Desk, series: str, measure: Measure, by: str | None) -> dict[str, Any]:
    """Calendar years take the annual rate's until they are given their own."""
    saved = _recalled(desk, "fan_targets", _subject(series, measure, by))
    if not saved and measure == "year_average_growth":
        return _saved_target(desk, series, "annual_growth", None)
    return saved


def _recalled(desk: Desk, key: str, subject: str) -> dict[str, Any]:
    return dict(desk.recall(key, {}).get(subject, {}))


def _remember(desk: Desk, key: str, subject: str, value: dict[str, Any]) -> None:
    desk.remember(key, desk.recall(key, {}) | {subject: value})
