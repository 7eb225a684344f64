"""Single changes to what a scenario says about drivers, as a page makes them."""

from collections.abc import Mapping

import pandas as pd

from partwise.drivers.curve import read_curve
from partwise.drivers.settings import Assumption, Conversion
from partwise.errors import ScenarioError, listed
from partwise.periods import period_label
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup

# A curve that starts so many times above or below the data is probably in other units.
_FAR = 2.0


def assumptions_on(scenario: Scenario, driver: str) -> list[Assumption]:
    return [each for each in scenario.assumptions if each.driver == driver]


def points_of(scenario: Scenario, driver: str) -> dict[str, float]:
    """The values assumed for a driver, in the order of time."""
    points = {p: v for each in assumptions_on(scenario, driver) for p, v in each.values.items()}
    return dict(sorted(points.items(), key=lambda point: pd.Period(point[0]).end_time))


def open_periods(setup: Setup, driver: str) -> list[pd.Period]:
    """The forecast's periods in which the driver is not yet wholly seen."""
    known = setup.breakdown.drivers[driver].index[-1].end_time
    return [period for period in setup.periods if period.end_time > known]


def held_flat(scenario: Scenario, driver: str) -> Scenario:
    return scenario.replace(assumptions=[a for a in scenario.assumptions if a.driver != driver])


def with_points(scenario: Scenario, driver: str, points: Mapping[str, float]) -> Scenario:
    """In place of the driver's points or, if it has none, of its percentage changes."""
    own = assumptions_on(scenario, driver)
    going = [each for each in own if each.values] or own
    new = [Assumption(driver=driver, values=dict(points), note=_note(going))] if points else []
    return _swapped(scenario, going, new)


def with_point(
    scenario: Scenario, driver: str, old: str | None, period: str, value: float | None
) -> Scenario:
    """Add a point, or change the one at `old`. Without a value that one goes."""
    points = {label: v for label, v in points_of(scenario, driver).items() if label != old}
    if period in points:
        raise ScenarioError(f"'{driver}' already has a value for {period}. Change that one.")
    return with_points(scenario, driver, points | ({} if value is None else {period: value}))


def with_change(scenario: Scenario, driver: str, period: str, percent: float | None) -> Scenario:
    """In place of the driver's first percentage change or, if it has none, of its points."""
    own = assumptions_on(scenario, driver)
    going = [each for each in own if not each.values][:1] or own
    if not percent:
        return _swapped(scenario, [each for each in going if not each.values], [])
    new = Assumption(driver=driver, period=period, percent=percent, note=_note(going))
    return _swapped(scenario, going, [new])


def with_assumption_note(scenario: Scenario, driver: str, note: str) -> Scenario:
    first = assumptions_on(scenario, driver)[:1]
    return _swapped(scenario, first, [each.replace(note=note.strip()) for each in first])


def pasted_points(setup: Setup, driver: str, text: str) -> tuple[dict[str, float], list[str]]:
    """The part of a pasted curve that lies ahead, and notices."""
    given = setup.breakdown.drivers[driver]
    last, origin = float(given.iloc[-1]), setup.history.origin
    values, notices = read_curve(text, last, origin)
    known = max(origin, given.index[-1], key=lambda period: period.end_time)
    ahead = {p: v for p, v in values.items() if pd.Period(p).end_time > known.end_time}
    if not ahead:
        raise ScenarioError(
            f"The whole curve is history: the data reach {period_label(known)}. Paste a newer one."
        )
    if past := [label for label in values if label not in ahead]:
        notices.append(f"The data already cover {listed(past)}, so the curve starts after that.")
    first = ahead[min(ahead, key=lambda label: pd.Period(label).end_time)]
    if given.min() > 0 and not last / _FAR < first < last * _FAR:
        notices.append(
            f"The curve starts at {first:g}, but '{driver}' was last at {last:g}. Check its units."
        )
    return ahead, notices


def with_conversion(scenario: Scenario, price: str, rate: str | None, inverted: bool) -> Scenario:
    """Without a `rate` the price is untied."""
    ties = [tie for tie in scenario.conversions if tie.price != price]
    new = [] if rate is None else [Conversion(price=price, rate=rate, inverted=inverted)]
    return scenario.replace(conversions=[*ties, *new])


def linked_drivers(setup: Setup) -> dict[str, tuple[str, ...]]:
    """By component: the drivers that the analyst chose or, failing that, that the data did."""
    effects, chosen = setup.history.effects, dict(setup.driver_use.links)

    def found(component: int) -> tuple[str, ...]:
        if effects is None:
            return ()
        moves = effects.response[:, :, component].T
        return tuple(name for name, own in zip(effects.names, moves, strict=True) if own.any())

    components = enumerate(setup.hierarchy.components)
    return {name: chosen[at] if at in chosen else found(at) for at, name in components}


def with_links(setup: Setup, driver: str, switches: Mapping[str, bool]) -> Scenario:
    """Switch a driver's links to some components. Their other links stay as they are."""
    given, linked = setup.scenario.pass_through, linked_drivers(setup)
    links: dict[str, tuple[str, ...]] = (
        dict(given) if isinstance(given, dict) else {setup.hierarchy.headline: ()}
    )
    for component, is_on in switches.items():
        others = [name for name in linked[component] if name != driver]
        links[component] = tuple(sorted(others + [driver] * is_on))
    return setup.scenario.replace(pass_through=links)


def with_driver_renamed(scenario: Scenario, old: str, new: str) -> Scenario:
    def now(name: str) -> str:
        return new if name == old else name

    links = scenario.pass_through
    if isinstance(links, dict):
        links = {series: tuple(map(now, drivers)) for series, drivers in links.items()}
    nowcast = scenario.nowcast
    if nowcast and nowcast.indicators:
        nowcast = nowcast.replace(indicators=tuple(map(now, nowcast.indicators)))
    return scenario.replace(
        nowcast=nowcast,
        assumptions=[each.replace(driver=now(each.driver)) for each in scenario.assumptions],
        conversions=[t.replace(price=now(t.price), rate=now(t.rate)) for t in scenario.conversions],
        pass_through=links,
    )


def _note(assumptions: list[Assumption]) -> str:
    return " ".join(each.note for each in assumptions if each.note)


def _swapped(scenario: Scenario, going: list[Assumption], new: list[Assumption]) -> Scenario:
    kept = list(scenario.assumptions)
    place = kept.index(going[0]) if going else len(kept)
    for assumption in going:
        kept.remove(assumption)
    return scenario.replace(assumptions=[*kept[:place], *new, *kept[place:]])
