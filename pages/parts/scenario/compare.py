"""Scenarios side by side, and beside frozen rounds."""

import streamlit as st

from pages.parts.rounds.overlays import chosen_rounds, round_lines
from pages.parts.scenario.focus import Focus
from pages.parts.shared.desk import Desk
from pages.parts.shared.show import show_chart, show_table
from pages.parts.shared.text import plain
from partwise import Outlook, forecast
from partwise.charts import grouped_bars
from partwise.measures import is_rate
from partwise.outlook import (
    MOST_COMPARED,
    SCENARIO_COLOURS,
    assumed_drivers,
    calendar_years,
    compared_assumptions,
    compared_paths,
    comparison_chart,
    contribution_caption,
    differences_by_component,
    driver_chart,
)
from partwise.plotting import chart_figure
from partwise.scenario import splits_of


def show_comparison(desk: Desk, focus: Focus) -> None:
    others = {saved.name: saved for saved in desk.scenarios if saved.id != desk.saved.id}
    rounds = chosen_rounds(desk)
    if not others and not rounds:
        st.caption("There is only this scenario. Duplicate it from the menu beside its name.")
        return
    chosen = st.multiselect(
        f"Compare {plain(desk.saved.name)} with",
        others,
        list(others)[: MOST_COMPARED - 1],
        max_selections=MOST_COMPARED - 1,
    )
    setup, measure = desk.setup, focus.headline_measure
    # In the order of their making, so that each keeps its colour and the oldest is the reference.
    compared = [saved for saved in desk.scenarios if saved.name in (desk.saved.name, *chosen)]
    awaited = map(desk.outlook_of, compared)
    outlooks = [outlook for outlook in awaited if outlook is not None]
    series = focus.series
    if members := desk.scenario.aggregates.get(series):
        # It changes no forecast, so the others can report it as this scenario defines it.
        alike = (each.scenario.replace(aggregates={series: members}) for each in outlooks)
        outlooks = [forecast(desk.breakdown, scenario) for scenario in alike]
    paths = compared_paths(outlooks, series, focus.measure)
    left, right = st.columns(2, gap="medium")
    with left:
        chart = comparison_chart(paths, desk.outlook.origin, series, focus.measure)
        chart = chart.with_lines(*round_lines(desk, rounds, series, focus.measure))
        show_chart(chart_figure(chart), key="paths")
        growth = is_rate(focus.measure)
        st.markdown(f"**Calendar-year averages** :gray[{'Growth, %' if growth else 'Level'}]")
        years = calendar_years(outlooks, series, growth=growth).rename_axis("Scenario")
        number = st.column_config.NumberColumn(format="%,.2f")
        show_table(years, key="calendar_years", column_config=dict.fromkeys(years.columns, number))
    if len(outlooks) > 1:
        with right:
            figure = grouped_bars(
                differences_by_component(outlooks, _parts(desk, focus), measure, focus.period),
                f"Differences from {outlooks[0].scenario.name}",
                f"{contribution_caption(measure, setup.breakdown.frequency)}, {focus.period_name}",
                SCENARIO_COLOURS[1:],
            )
            show_chart(figure, key="differences")
    _show_assumptions(outlooks)


def _show_assumptions(outlooks: list[Outlook]) -> None:
    table = compared_assumptions(outlooks)
    if len(table):
        show_table(table, key="compared_assumptions")
    columns = st.columns(2, gap="medium")
    for place, driver in enumerate(assumed_drivers(outlooks)):
        with columns[place % 2]:
            figure = chart_figure(driver_chart(outlooks, driver), height=300)
            show_chart(figure, key=f"compared_driver_{place}")


def _parts(desk: Desk, focus: Focus) -> list[str]:
    """The components of the approach in focus."""
    hierarchy = desk.setup.hierarchy
    approach = hierarchy.approach_of[hierarchy.members_of(splits_of(hierarchy)[focus.split][0])[0]]
    return [hierarchy.names[series] for series in hierarchy.partition(approach)]
