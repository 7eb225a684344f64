"""What scenarios assume about the drivers and the long run, in words, tables and charts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from partwise.errors import DataError
from partwise.outlook.charts import comparison_chart
from partwise.outlook.outlook import Outlook
from partwise.periods import period_in_words
from partwise.plotting.chart import Chart
from partwise.plotting.figure import chart_figure
from partwise.scenario.driver_edits import assumptions_on
from partwise.scenario.settings import Scenario

FLAT = "Flat at its last value"


def driver_decimals(values: pd.Series) -> int:
    size = values.abs().max()
    return 0 if size >= 10_000 else 1 if size >= 20 else 2 if size >= 5 else 3


def last_seen(values: pd.Series) -> str:
    """Such as "108.9 in July 2022", for a driver as it was given."""
    last, value = values.index[-1], f"{values.iloc[-1]:,.{driver_decimals(values.tail(1))}f}"
    if last.freqstr == "D":
        return f"{value} on {last.day} {last.strftime('%b %Y')}"
    return f"{value} in {period_in_words(last)}"


def assumed_in_words(scenario: Scenario, driver: str) -> str:
    words = []
    for assumption in assumptions_on(scenario, driver):
        count = len(assumption.values)
        label = assumption.label.removeprefix(f"{driver} ")
        words.append(label + f", through {count} points" * (count > 1))
    text = "; ".join(words) or FLAT
    return text[0].upper() + text[1:]


def tie_in_words(scenario: Scenario, driver: str) -> str:
    for tie in scenario.conversions:
        if tie.price == driver:
            return f"{'Divided' if tie.inverted else 'Multiplied'} by {tie.rate}"
    return ""


def currency_move(scenario: Scenario, driver: str) -> str:
    """What a change in an exchange rate means for the home currency, whichever way it is quoted."""
    tie = next((tie for tie in scenario.conversions if tie.rate == driver), None)
    own = assumptions_on(scenario, driver)
    if tie is None or len(own) != 1 or not own[0].percent:
        return ""
    change = 100 * ((1 + own[0].percent / 100) ** (1 if tie.inverted else -1) - 1)
    return f"The home currency {'rises' if change > 0 else 'falls'} {abs(change):.1f}%."


def assumed_drivers(outlooks: Sequence[Outlook]) -> list[str]:
    return list(dict.fromkeys(a.driver for o in outlooks for a in o.scenario.assumptions))


def compared_assumptions(outlooks: Sequence[Outlook]) -> pd.DataFrame:
    """In words: a row for each driver and for any anchor, and a column for each scenario."""
    scenarios = [outlook.scenario for outlook in outlooks]
    rows = [
        (
            driver,
            *(
                ". ".join(filter(None, (assumed_in_words(s, driver), tie_in_words(s, driver))))
                for s in scenarios
            ),
        )
        for driver in outlooks[0]._setup.breakdown.drivers
    ]
    if any(scenario.anchor for scenario in scenarios):
        rows.append(("Anchor", *(s.anchor.label if s.anchor else "None" for s in scenarios)))
    return pd.DataFrame(
        [row[1:] for row in rows],
        pd.Index([row[0] for row in rows], name="Assumption"),
        [scenario.name for scenario in scenarios],
    )


def driver_chart(outlooks: Sequence[Outlook], driver: str, years: int | None = 2) -> Chart:
    """A driver's history, and its path in each scenario from the last period wholly seen."""
    paths = pd.DataFrame({o.scenario.name: o.drivers(history=True)[driver] for o in outlooks})
    origin, known = outlooks[0].origin, outlooks[0]._setup.breakdown.drivers[driver].index[-1]
    if paths.isna().all(axis=None):
        raise DataError(f"Driver '{driver}' starts after the forecast ends. Check its dates.")
    seen = paths.index[paths.index.end_time <= known.end_time]
    start = max(origin, seen[-1]) if len(seen) else origin
    chart = comparison_chart(paths, start, driver, "level", years)
    return replace(
        chart,
        subtitle="History and assumed path, in its own units",
        origin=origin,
        decimals=driver_decimals(paths.loc[origin]),
    )


def small_driver_figure(outlook: Outlook, driver: str, years: int | None) -> dict[str, Any]:
    """For a panel that names the driver itself."""
    figure = chart_figure(driver_chart([outlook], driver, years), height=96).to_dict()
    layout = figure["layout"] | {
        "title": {"text": ""},
        "showlegend": False,
        "margin": {"l": 34, "r": 4, "t": 2, "b": 20},
    }
    layout["xaxis"] |= {"nticks": 5, "tickfont": {"size": 10}, "tickangle": 0}
    layout["yaxis"] |= {"nticks": 4, "tickfont": {"size": 10}}
    for shade in layout.get("shapes", ()):
        del shade["label"]
    return {"data": figure["data"], "layout": layout}
