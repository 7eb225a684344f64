"""A scenario's entries as rows for the workbook, with every part of each."""

from collections.abc import Sequence

import pandas as pd

from partwise.export.wording import entry_measure
from partwise.outlook.assumptions import tie_in_words
from partwise.periods import parse_period
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup

Row = Sequence[object]
JUDGEMENT_COLUMNS = (
    "Kind",
    "Series",
    "Period",
    "Measure",
    "Value",
    "Reliability",
    "Note",
    "Until",
    "Periods to come in",
    "Share that is hit",
)


def judgement_rows(setup: Setup) -> list[Row]:
    scenario, frequency = setup.scenario, (setup.monthly_data or setup.breakdown).frequency
    rows = [*_reliabilities(setup), *_on_drivers(scenario, setup.hierarchy.headline)]
    for shock in scenario.shocks:
        size = "Amount" if shock.percent is None else "Percent", shock.value
        when, rest = parse_period(shock.period), (_end(shock.until), shock.over, shock.share)
        rows += [("Shock", name, when, *size, None, shock.note, *rest) for name in shock.names]
    for view in scenario.views:
        size = entry_measure(view.measure, view.period, frequency), view.value
        when, end = parse_period(view.period), _end(view.until)
        rows.append(("View", view.series, when, *size, view.reliability, view.note, end))
    for source in scenario.outside:
        kind = "Outside forecast" + ", as news" * source.news
        for name, values in source.values.items():
            for period, value in values.items():
                size = entry_measure(source.measure, period, frequency), value
                rows.append(
                    (kind, name, parse_period(period), *size, source.reliability, source.name)
                )
    return rows


def _end(until: str | None) -> pd.Period | str | None:
    return "the horizon" if until == "end" else parse_period(until) if until else None


def _reliabilities(setup: Setup) -> list[Row]:
    scenario = setup.scenario
    later = next(iter(setup.periods[setup.later_shares > 0]), "after the horizon")
    kinds = (
        ("Series reliability", None, scenario.reliability),
        ("Later reliability", later, scenario.later_reliability),
        ("Model reliability", None, scenario.model_reliability),
    )
    return [
        (kind, name, start, None, None, value)
        for kind, start, chosen in kinds
        for name, value in chosen.items()
    ]


def _on_drivers(scenario: Scenario, headline: str) -> list[Row]:
    rows: list[Row] = []
    if (anchor := scenario.anchor) is not None:
        unit, series = "Long-run growth, % a year", anchor.series or headline
        rows.append(("Anchor", series, None, unit, anchor.annual_growth, None, anchor.note))
    for each in scenario.assumptions:
        unit = "Level" if each.values else "Percent"
        rows += [
            ("Assumption", each.driver, parse_period(period), unit, value, None, each.note)
            for period, value in [*each.values.items()] or [(each.period or "", each.percent or 0)]
        ]
    for tie in scenario.conversions:
        rows.append(("Conversion", tie.price, None, tie_in_words(scenario, tie.price)))
    return rows
