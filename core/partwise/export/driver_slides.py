"""The slides on what is assumed about the drivers."""

from partwise.export.briefing import Briefing
from partwise.export.credit import one_line
from partwise.export.slide import Slide, Table, in_pages
from partwise.export.wording import figure, short_period
from partwise.outlook.assumptions import (
    assumed_drivers,
    compared_assumptions,
    driver_chart,
    driver_decimals,
    last_seen,
)
from partwise.outlook.drivers import pass_through_sentence
from partwise.periods import period_in_words
from partwise.scenario.focus import recent_years

_LINES_A_SLIDE, _LINE_LENGTH, _LONGEST_CELL, _MOST_IN_TITLE = 16, 40, 200, 2


def assumptions(briefing: Briefing) -> list[Slide]:
    """Every driver: what is assumed, and its level now, a year on and at the end."""
    outlook, scenario = briefing.outlook, briefing.outlook.scenario
    periods = list(dict.fromkeys([outlook.origin, briefing.period, briefing.setup.periods[-1]]))
    paths = outlook.drivers(history=True).loc[periods]
    words = compared_assumptions([outlook]).iloc[:, 0]
    rows = [
        (
            one_line(str(driver), _LONGEST_CELL),
            one_line(words.iloc[place], _LONGEST_CELL),
            *(figure(value, driver_decimals(path)) for value in path),
        )
        for place, (driver, path) in enumerate(paths.items())
    ]
    title = "Every driver is held at its last value"
    if len(scenario.assumptions) > _MOST_IN_TITLE:
        title = f"Paths are assumed for {len(assumed_drivers([outlook]))} of {len(rows)} drivers"
    elif scenario.assumptions:
        title = f"The forecast assumes {' and '.join(a.label for a in scenario.assumptions)}"
    header = ("Driver", "Assumption", *map(short_period, periods))
    return [
        Slide(
            title,
            "Each driver's mean in the period, in its own units",
            table=Table(header, tuple(rows[row] for row in page), text_columns=2),
            note=f"Anchor: {scenario.anchor.label}." if scenario.anchor else "",
        )
        for page in in_pages(rows, lines=_LINES_A_SLIDE, length=_LINE_LENGTH)
    ]


def assumed_path(briefing: Briefing, driver: str) -> Slide:
    chart = driver_chart(briefing.outlooks, driver, recent_years(briefing.setup))
    then = figure(briefing.outlook.drivers().loc[briefing.period, driver], chart.decimals)
    return Slide(
        f"{driver} was {last_seen(briefing.breakdown.drivers[driver])}, and is assumed at {then} "
        f"in {period_in_words(briefing.period)}",
        chart.subtitle,
        chart=chart,
        note=pass_through_sentence(briefing.setup, driver),
    )
