"""The Fan charts page's chart, its track record, and the sections below them."""

from dataclasses import replace

import streamlit as st

from pages.parts.fan.focus import FanFocus
from pages.parts.fan.records import past_fans, past_forecasts
from pages.parts.fan.settings import colour_of, save_thresholds, target_of, thresholds_of
from pages.parts.rounds.overlays import round_bands
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import errors_shown, show_chart, show_table
from pages.parts.shared.slow_tree import forecast_when_ready
from pages.parts.shared.text import plain
from pages.parts.shared.widgets import bound, kept_among
from partwise import Fan, PartwiseError
from partwise.charts import density_figure, multiples_figure, sources_figure
from partwise.evaluation import ERRORS, ErrorFan, coverage_by_band, coverage_sentence, error_fan
from partwise.fan import (
    CONDITIONAL,
    Thresholds,
    bands_of,
    chances,
    chances_chart,
    component_bands,
    density_curve,
    fan_chart,
    fan_sentence,
    on_one_scale,
    parts_to_explain,
    uncertainty_sources,
    usual_thresholds,
    with_margins,
    with_rival_fan,
)
from partwise.measures import is_rate, level_decimals, measure_caption
from partwise.periods import period_in_words
from partwise.plotting import Bands, Chart, chart_figure, series_colours
from partwise.scenario import components_by_size, nearest_measure, splits_of
from partwise.workspace import with_releases

_PANELS_ON_A_PAGE = 24


def show_fan(desk: Desk, focus: FanFocus) -> ErrorFan | None:
    """Returns the fan from past errors, once that stands beside the model's."""
    bands = with_margins(focus.bands, with_releases(desk.workspace.datasets, desk.vintage))
    chart, past = _chart(desk, focus, bands), None
    # In a container of their own, so that the chart keeps its place on the page.
    with st.container(), errors_shown(), st.spinner("Simulating the other fan"):
        if rival := _rival(desk, focus, "rival_tree"):
            widest = focus.bands.coverages[:1]
            other = bands_of(rival[1], focus.series, focus.measure, coverages=widest, by=focus.by)
            chart = with_rival_fan(chart, other, rival[0])
        elif focus.round:
            other = round_bands(desk, focus.round, focus.bands)
            chart = with_rival_fan(chart, other, focus.round.name)
        elif focus.past_errors:
            past = _past_errors(desk, focus)
    if past is None:
        show_chart(chart_figure(chart, height=420, width=1000), key="fan")
        return None
    both = on_one_scale(chart, _chart(desk, focus, past.bands))
    names = {"fan": "the model", "fan_past": "past errors"}
    for column, (key, name), own in zip(st.columns(2), names.items(), both, strict=True):
        with column:
            titled = replace(own, title=f"{focus.series}: from {name}")
            show_chart(chart_figure(titled, height=420, width=480), key=key)
    st.caption(plain(f"Going by past errors. {_past_sentence(focus, past)}{past.basis}"))
    return past


def show_track_record(desk: Desk, focus: FanFocus) -> None:
    if focus.series in desk.scenario.aggregates:
        st.caption("An aggregate for reporting has no track record. Its members have theirs.")
        return
    try:
        record = past_fans(desk)
    except PartwiseError as error:
        st.caption(f"This fan has no track record. {plain(error)}")
        return
    if record is None:
        return
    pits, bands = record[focus.series], focus.bands.coverages
    st.markdown(
        ":material/history: "
        + plain(coverage_sentence(pits, *(bands[:1] if focus.bands.is_graded else bands))),
        help="Each fan was made from the data up to its own date, with these settings but "
        "without your views, shocks, width and balance of risks. The Backtest page has more.",
    )
    if focus.bands.is_graded and pits.count():
        held = coverage_by_band(pits, bands)
        rows = (
            ["Band", *(f"{band:g}%" for band in held.index)],
            ["--", *["--:"] * len(held)],
            ["Covered", *(f"{share:.0f}%" for share in held)],
        )
        st.markdown("\n".join(f"| {' | '.join(row)} |" for row in rows))


def show_chances(desk: Desk, focus: FanFocus) -> None:
    thresholds = _thresholds(desk, focus)
    keys, unit = ("fan_low", "fan_high"), ", %" if is_rate(focus.measure) else ""

    def save(_: object) -> None:
        save_thresholds(
            desk, focus.series, focus.measure, focus.by, *map(st.session_state.get, keys)
        )

    table = chances(focus.fan, focus.series, focus.measure, thresholds, focus.by)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = (f"Threshold{unit}", f"Second threshold{unit}")
        for key, label, value in zip(keys, labels, (thresholds.low, thresholds.high), strict=True):
            st.number_input(
                label, value=None, step=0.5, format="%g", width=170, **bound(key, value, save)
            )
        shares = [f"{name}: **{share:.0f}%**" for name, share in table.loc[focus.period].items()]
        st.markdown(f"Chances in {period_in_words(focus.period)}. " + " · ".join(shares))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        title, subtitle = (
            f"How likely? {focus.series}",
            f"{_caption(focus)}. Chance of each range, %",
        )
        show_chart(
            chart_figure(chances_chart(table, title, subtitle), height=360), key="fan_chances"
        )
    with right:
        percent = st.column_config.NumberColumn(format="%.0f%%")
        formats = dict.fromkeys(table.columns, percent)
        show_table(table, key="chances", height=320, column_config=formats)


def show_period(desk: Desk, focus: FanFocus) -> None:
    when, view = period_in_words(focus.period), (focus.series, focus.measure, focus.period)
    curve = density_curve(focus.fan, *view)
    if curve.empty:
        st.info(plain(f"{focus.series} has no spread in {when}. Choose another period above."))
        return
    left, right = st.columns(2, gap="medium")
    with left:
        thresholds, other = _thresholds(desk, focus), None
        if rival := _rival(desk, focus, "density_tree"):
            other = (rival[0], density_curve(rival[1], *view))
        figure = density_figure(
            curve,
            focus.measure,
            thresholds,
            chances(focus.fan, focus.series, focus.measure, thresholds, focus.by).loc[focus.period],
            title=f"{focus.series} in {when}",
            subtitle=f"{_caption(focus)}. The higher the curve, the likelier the value",
            rival=other,
        )
        show_chart(figure, key="fan_density")
    with right:
        _show_sources(desk, focus)


def show_components(desk: Desk, focus: FanFocus) -> None:
    names = components_by_size(desk.setup)
    starts = range(0, len(names), _PANELS_ON_A_PAGE)
    pages = {f"{at + 1} to {min(at + _PANELS_ON_A_PAGE, len(names))}": at for at in starts}
    page = next(iter(pages))
    if len(pages) > 1:
        key = desk.key("fan_panels")
        page = st.selectbox("By size", pages, width=170, **kept_among(key, [*pages], page))
    shown = names[pages[page] :][:_PANELS_ON_A_PAGE]
    coverages = focus.bands.coverages
    panels = component_bands(focus.fan, shown, focus.measure, coverages, focus.years, focus.by)
    colours = series_colours(desk.setup.hierarchy)
    title = "Components, largest first" + CONDITIONAL * focus.bands.conditional
    figure = multiples_figure(panels, colours, focus.measure, title)
    show_chart(figure, key="fan_components")


def show_numbers(_: Desk, focus: FanFocus, past: ErrorFan | None) -> None:
    table = focus.bands.table()
    table["Mean"] = focus.fan.mean(focus.series, measure=focus.measure, by=focus.by)
    decimals = 2 if is_rate(focus.measure) else level_decimals(table["Forecast"].abs().max())
    formats = dict.fromkeys(table.columns, st.column_config.NumberColumn(format=f"%.{decimals}f"))
    st.caption(plain(f"{focus.series}. {_caption(focus)}"))
    show_table(table, key="fan_bands_table", column_config=formats)
    if past is not None:
        st.caption(f"From past errors. The last column, {ERRORS}, counts those behind each period.")
        show_table(past.table(), key="fan_past_table", column_config=formats)


def _chart(desk: Desk, focus: FanFocus, bands: Bands) -> Chart:
    colour = colour_of(desk) or series_colours(desk.setup.hierarchy)[focus.series]
    chart = fan_chart(bands, colour, desk.scenario.name if focus.rival else "Forecast")
    return chart.with_target(target_of(desk, focus.series, focus.measure, focus.by))


def _past_errors(desk: Desk, focus: FanFocus) -> ErrorFan | None:
    if focus.series in desk.scenario.aggregates:
        st.caption("An aggregate for reporting has no past errors. Its members have theirs.")
        return None
    record = past_forecasts(desk, "Working out past errors")
    return None if record is None else error_fan(record, focus.fan, focus.bands)


def _past_sentence(focus: FanFocus, past: ErrorFan) -> str:
    return f"{fan_sentence(past.bands, focus.period)}. " if focus.period in past.counts else ""


def _show_sources(desk: Desk, focus: FanFocus) -> None:
    setup, hierarchy, chart = desk.setup, desk.setup.hierarchy, st.container()
    splits, series = splits_of(hierarchy), hierarchy.index(focus.series)
    key, finest = desk.key("fan_split"), [*splits][-1]
    split = st.selectbox("Split the headline by", splits, **kept_among(key, [*splits], finest))
    whole, parts = parts_to_explain(setup, series, splits[split])
    name = hierarchy.names[whole]
    measure = nearest_measure(setup, whole, focus.measure)
    shares = uncertainty_sources(focus.fan, name, measure, focus.period, parts)
    with chart:
        if shares.empty:
            st.info(plain(f"{name} has no spread in that period."))
            return
        subtitle = f"Share in the variance of {name}, {period_in_words(focus.period)}"
        title = "Where the uncertainty comes from"
        figure = sources_figure(shares, series_colours(hierarchy), title, subtitle)
        show_chart(figure, key="fan_sources")


def _rival(desk: Desk, focus: FanFocus, key: str) -> tuple[str, Fan] | None:
    if focus.rival is None:
        return None
    name, scenario = focus.rival
    if scenario.frequency != desk.scenario.frequency:
        raise PartwiseError(f"'{name}' is at another frequency. Give both scenarios the same.")
    outlook = forecast_when_ready(desk.breakdown, scenario, key)
    return None if outlook is None else (name, outlook.fan())


def _thresholds(desk: Desk, focus: FanFocus) -> Thresholds:
    """The usual ones are fixed at first sight: they must not shift as a slider moves."""
    if own := thresholds_of(desk, focus.series, focus.measure, focus.by):
        return own
    key = desk.key(f"fan_usual_{focus.measure}/{focus.by}/{focus.series}")
    if key not in st.session_state:
        st.session_state[key] = usual_thresholds(focus.fan, focus.series, focus.measure, focus.by)
    usual: Thresholds = st.session_state[key]
    return usual


def _caption(focus: FanFocus) -> str:
    caption = measure_caption(focus.measure, focus.bands.frequency)
    return caption + CONDITIONAL * focus.bands.conditional
