"""The steps that a fan can be drawn in: its own periods, or whole quarters or years."""

from partwise.breakdown.hierarchy import HEADLINE
from partwise.measures import Measure, is_rate
from partwise.periods import PERIOD_NOUN
from partwise.scenario.focus import fan_measures, measures_for
from partwise.scenario.setup import Setup


def fan_steps(setup: Setup) -> tuple[str, ...]:
    """The forecast's own first, then the longer ones of which it completes at least one."""
    frequency = setup.breakdown.frequency
    quarters = frequency == "monthly" and (setup.periods.month % 3 == 0).any()
    years = "year_average" in fan_measures(setup, HEADLINE)
    return (PERIOD_NOUN[frequency], *["quarter"] * bool(quarters), *["year"] * years)


def measures_in_steps(setup: Setup, series: int, step: str) -> tuple[Measure, ...]:
    """Calendar years have measures of their own."""
    by_period = measures_for(setup, series)
    by_year = fan_measures(setup, series)[len(by_period) :]
    return by_year if step == "year" and by_year else by_period


def in_steps(setup: Setup, measure: Measure, step: str | None) -> tuple[Measure, str | None]:
    """The measure and the `by` that give a fan in these steps, or else in the forecast's own."""
    if step not in fan_steps(setup)[1:]:
        return measure, None
    if step == "year":
        return ("year_average_growth" if is_rate(measure) else "year_average"), None
    return measure, step
