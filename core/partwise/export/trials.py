"""All that the What-if slider can move: assumptions, drivers, the anchor and shocks."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from partwise.breakdown.hierarchy import HEADLINE
from partwise.drivers.settings import Anchor, Assumption
from partwise.export.what_if import round_reach, shocks_to_try, slider_for
from partwise.outlook.outlook import Outlook
from partwise.periods import period_label
from partwise.scenario.driver_edits import open_periods, points_of, with_points
from partwise.scenario.entries import Shock
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup

_NOTCHES = 50
_YEARS = 10
_DEEPEST_FALL = -90.0


@dataclass(frozen=True)
class Trial:
    """A slider that rests at `start`. `turned` gives the scenario at another value."""

    meaning: str
    start: float
    low: float
    high: float
    step: float
    number_format: str
    turned: Callable[[float], Scenario]


def trials_of(outlook: Outlook) -> dict[str, Callable[[], Trial]]:
    """By label: the scenario's own entries first, then drivers, then a shock to any series."""
    setup, scenario = outlook._setup, outlook.scenario
    trials: dict[str, Callable[[], Trial]] = {}
    for place, each in enumerate(scenario.assumptions):
        if setup.driver_paths().lies_ahead(each):
            trials[f"Assumption: {each.label}"] = partial(_assumption, outlook, place)
    for driver in setup.breakdown.drivers:
        if open_periods(setup, driver):
            trials[f"Driver: {driver}"] = partial(_driver, outlook, driver)
    anchor: dict[str, Callable[[], Trial]] = {}
    if scenario.anchor or not setup.history.panel.additive[HEADLINE]:
        label = scenario.anchor.label if scenario.anchor else "the long run"
        anchor[f"Anchor: {label}"] = partial(_anchor, outlook)
    shocks = {name: partial(_shock, setup, *own) for name, own in shocks_to_try(setup).items()}
    own_shocks = dict(list(shocks.items())[: len(scenario.shocks)])
    return {**own_shocks, **trials, **anchor, **shocks}


def _shock(setup: Setup, shock: Shock | str, place: int | None) -> Trial:
    slider = slider_for(setup, shock, place)
    return Trial(
        slider.meaning,
        float(slider.shock.value),
        slider.low,
        slider.high,
        slider.step,
        "%+g" if slider.shock.percent is None else "%+g%%",
        partial(slider.turned, setup.scenario),
    )


def _assumption(outlook: Outlook, place: int) -> Trial:
    """Points all move by as much as the last, so that a curve keeps its shape."""
    scenario = outlook.scenario
    old = scenario.assumptions[place]
    in_logs = outlook._setup.driver_paths().in_logs(old.driver)
    last = max(old.values, key=lambda label: pd.Period(label).end_time, default="")
    start = float(old.values[last] if last else old.percent or 0)

    def turned(size: float) -> Scenario:
        values = {
            label: value * size / start if in_logs else value + size - start
            for label, value in old.values.items()
        }
        new = old.replace(values=values | {last: size}) if last else old.replace(percent=size)
        entries = list(scenario.assumptions)
        entries[place] = new.replace(note=f"Tried in place of {start:.10g}. {old.note}".strip())
        return scenario.replace(assumptions=entries, name=f"{scenario.name} with {new.label}")

    if not last:
        reach = max(_reach(outlook, old.driver, in_percent=True), 2 * abs(start))
        low, meaning = min(max(-reach, _DEEPEST_FALL), start), f"The change from {old.period}"
        return Trial(meaning, start, low, reach, _step(reach), "%+g%%", turned)
    reach = _reach(outlook, old.driver, in_percent=False)
    step = _step(min(reach, start) if in_logs else reach)
    low, high = (round(step * round((start + side) / step), 10) for side in (-reach, reach))
    low = max(low, step) if in_logs else low
    return Trial(f"The level by {last}", start, low, high, step, "%g", turned)


def _driver(outlook: Outlook, driver: str) -> Trial:
    """A lasting change on top of whatever is assumed."""
    setup, scenario = outlook._setup, outlook.scenario
    periods, in_logs = open_periods(setup, driver), setup.driver_paths().in_logs(driver)
    first, reach = period_label(periods[0]), _reach(outlook, driver, in_percent=in_logs)

    def turned(size: float) -> Scenario:
        if in_logs:
            new = Assumption(driver=driver, period=first, percent=size)
            tried = scenario.replace(assumptions=[*scenario.assumptions, new])
        else:
            path = outlook.drivers()[driver][periods].rename(period_label).to_dict()
            points = path | points_of(scenario, driver)
            tried = with_points(scenario, driver, {p: v + size for p, v in points.items()})
        return tried.replace(name=f"{scenario.name} with {driver} {size:+.10g}{'%' * in_logs}")

    low, meaning = max(-reach, _DEEPEST_FALL) if in_logs else -reach, f"A change from {first}"
    return Trial(meaning, 0.0, low, reach, _step(reach), "%+g%%" if in_logs else "%+g", turned)


def _anchor(outlook: Outlook) -> Trial:
    """Without an anchor, the slider rests where the forecast ends."""
    scenario, old = outlook.scenario, outlook.scenario.anchor
    ending = outlook.annual_growth[outlook.headline].fillna(0).iloc[-1]
    start = float(old.annual_growth if old else round(ending, 2))

    def turned(rate: float) -> Scenario:
        note = f"Tried in place of {start:.10g}. {old.note}".strip() if old else ""
        anchor = Anchor(annual_growth=rate, series=old.series if old else None, note=note)
        return scenario.replace(anchor=anchor, name=f"{scenario.name} anchored at {rate:.10g}%")

    low, high = min(0, math.floor(start) - 2), max(6, math.ceil(1.5 * start))
    return Trial("The long-run rate", start, float(low), float(high), 0.1, "%g%%", turned)


def _reach(outlook: Outlook, driver: str, *, in_percent: bool) -> float:
    """A round number, about twice as far as the driver has typically moved in a year."""
    year = outlook._setup.history.periods_per_year
    levels = outlook.drivers(history=True)[driver].loc[: outlook.origin].tail((_YEARS + 1) * year)
    size = abs(float(outlook._setup.breakdown.drivers[driver].iloc[-1])) or 1.0
    typical = float(levels.diff(year).std())
    wanted = max(2 * typical if math.isfinite(typical) else 0, size / 5)
    wanted = min(100 * wanted / size, 100) if in_percent else wanted
    return round_reach(wanted)


def _step(reach: float) -> float:
    return float(10.0 ** math.floor(math.log10(2.5 * reach / _NOTCHES)))
