"""The drivers of a forecast: their paths, and what each passes through to."""

import numpy as np
import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.drivers.pass_through import growth_of_all, response_to
from partwise.drivers.paths import require_driver
from partwise.errors import ScenarioError
from partwise.periods import PERIOD_NOUN
from partwise.scenario.setup import Setup

USUAL_RISE = 10.0
# An effect counts as complete once this much of it has come.
_MOSTLY = 0.8


def driver_table(setup: Setup) -> pd.DataFrame:
    """Each driver's mean in every period of the history and the forecast, as assumed."""
    paths, assumptions = setup.driver_paths(), setup.scenario.assumptions
    columns = {}
    for name, given in setup.breakdown.drivers.items():
        path = pd.Series(paths.by_period(paths.levels(name, assumptions)), paths.periods)
        columns[name] = path.loc[given.index[0].asfreq(paths.periods.freq, how="start") :]
    return (
        pd.DataFrame(columns, paths.periods).loc[setup.history.periods[0] :].rename_axis("period")
    )


def pass_through_table(setup: Setup, driver: str, rise: float) -> pd.DataFrame:
    require_driver(setup.breakdown.drivers, driver, "Pass-through")
    history, paths = setup.history, setup.driver_paths()
    if paths.in_logs(driver) and rise <= -100:
        raise ScenarioError(f"'{driver}' cannot fall by {-rise:g}%. Give a smaller change.")
    size = np.log1p(rise / 100) if paths.in_logs(driver) else rise
    total = np.cumsum(growth_of_all(history, size * response_to(history, paths, driver)), axis=0)
    additive = history.panel.additive
    values = np.where(additive, total, 100 * np.expm1(total * ~additive))
    names = pd.Index(setup.hierarchy.names, name="series")
    return pd.DataFrame(values, pd.RangeIndex(1, len(values) + 1, name="periods"), names)


def links_table(setup: Setup, driver: str) -> pd.DataFrame:
    """For each component: its `effect` after a usual rise, the `periods` that most of it takes,
    and the `points` that it adds to the headline. The largest come first.
    """
    history, first = setup.history, setup.hierarchy.first_component
    table = pass_through_table(setup, driver, USUAL_RISE).iloc[:, first:]
    effect, panel = table.iloc[-1], history.components
    amounts = history.component_units * effect * np.where(panel.additive, 1, panel.levels[-1] / 100)
    is_additive = history.panel.additive[HEADLINE]
    points = amounts * (1 if is_additive else 100 / history.panel.levels[-1, HEADLINE])
    periods = (table.abs() >= _MOSTLY * effect.abs()).idxmax().where(effect != 0)
    links = pd.DataFrame({"effect": effect, "periods": periods, "points": points})
    return links.sort_values("points", key=abs, ascending=False, kind="stable")


def pass_through_sentence(setup: Setup, driver: str) -> str:
    headline = pass_through_table(setup, driver, USUAL_RISE).iloc[:, HEADLINE]
    if not headline.any():
        return f"No component responds to {driver}."
    rise = f"{USUAL_RISE:g}{'%' if setup.driver_paths().in_logs(driver) else ' more'} on {driver}"
    unit = "" if setup.history.panel.additive[HEADLINE] else " points"
    noun = PERIOD_NOUN[setup.breakdown.frequency]

    def by(periods: int) -> tuple[str, str]:
        return f"{abs(headline[periods]):.2f}", f"{periods} {noun}{'s' * (periods > 1)}"

    (soon, early), (late, whole) = by(min(2, len(headline))), by(len(headline) - 1)
    verb, to = ("adds", "to") if headline.iloc[-1] > 0 else ("takes", "off")
    sentence = f"{rise} {verb} {soon}{unit} {to} {headline.name} within {early}"
    return f"{sentence}." if soon == late else f"{sentence}, and {late} within {whole}."
