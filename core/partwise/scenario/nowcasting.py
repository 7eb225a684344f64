"""Which drivers are the nowcast's indicators, and which pass through."""

from partwise.breakdown.definition import Breakdown
from partwise.drivers.paths import require_driver
from partwise.errors import ScenarioError
from partwise.nowcast.settings import Nowcast
from partwise.scenario.settings import Scenario


def possible_indicators(breakdown: Breakdown) -> list[str]:
    drivers = breakdown.drivers if breakdown.frequency == "quarterly" else {}
    return sorted(name for name, own in drivers.items() if own.index.freqstr in ("D", "M"))


def indicators_of(breakdown: Breakdown, scenario: Scenario) -> tuple[str, ...]:
    """Of the breakdown as it was given. What is seen of them reaches the forecast through the
    nowcast alone, and what is seen of the others through their pass-through alone.
    """
    chosen, drivers = scenario.nowcast, breakdown.drivers
    if breakdown.frequency != "quarterly":
        if chosen is not None:
            raise ScenarioError(
                f"A nowcast needs quarterly series, and these are {breakdown.frequency}. Remove it."
            )
        return ()
    if chosen is not None and chosen.indicators is not None:
        for name in chosen.indicators:
            require_driver(drivers, name, "Nowcast")
            if name not in possible_indicators(breakdown):
                raise ScenarioError(f"Nowcast: '{name}' is not monthly or finer. Leave it out.")
        return tuple(sorted(set(chosen.indicators)))
    if chosen is None and (breakdown.kind == "prices" or scenario.pass_through == ()):
        return ()
    passing = {name for names in dict(scenario.pass_through).values() for name in names}
    passing |= {name for tie in scenario.conversions for name in (tie.price, tie.rate)}
    return tuple(sorted(n for n in drivers if drivers[n].index.freqstr == "M" and n not in passing))


def carried_nowcast(scenario: Scenario, breakdown: Breakdown, gone: list[str]) -> Nowcast | None:
    """Without the indicators that newer data lack, which are added to `gone`."""
    chosen = scenario.nowcast if breakdown.frequency == "quarterly" else None
    if chosen is None or chosen.indicators is None:
        return chosen
    gone += [name for name in chosen.indicators if name not in breakdown.drivers]
    return chosen.replace(indicators=[n for n in chosen.indicators if n in breakdown.drivers])


def assumption_notices(scenario: Scenario, indicators: tuple[str, ...]) -> list[str]:
    return [
        f"'{name}' is an indicator of the nowcast, so values assumed for it count against a flat "
        "path, on top of the growth that the models expect. If it has a trend, link it under "
        "pass_through instead."
        for name in indicators
        if any(each.driver == name and each.values for each in scenario.assumptions)
    ]
