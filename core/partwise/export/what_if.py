"""One shock to move during a meeting, without touching the saved scenario."""

import math
from dataclasses import dataclass

import numpy as np

from partwise.arrays import ratio
from partwise.periods import period_label
from partwise.scenario.editing import with_entry
from partwise.scenario.entries import Shock
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup

_REACHES = (2.0, 5.0, 10.0, 20.0, 50.0)
_DEEPEST_FALL = -50.0
_NOTCHES = 50
_YEARS = 10


@dataclass(frozen=True)
class ShockSlider:
    """The scenario's shock at `place`, or else a new one of size zero, and a range for its size."""

    shock: Shock
    place: int | None
    low: float
    high: float
    step: float

    @property
    def meaning(self) -> str:
        shock = self.shock
        if shock.until is None:
            return f"A lasting shock from {shock.period}"
        return f"A shock from {shock.period} to {shock.until}"

    def turned(self, scenario: Scenario, size: float) -> Scenario:
        """Named for what was tried, so that no slide passes it off as the saved scenario."""
        shock = self.shock.resized(size)
        if self.place is not None:  # The note argued for another size.
            shock = shock.replace(note=f"Tried in place of {self.shock.value:+.10g}. {shock.note}")
        is_plain = shock.until is None and shock.over == 1
        tried = shock.label.removesuffix(f" from {shock.period}") if is_plain else shock.label
        name = f"{scenario.name} with {tried}"
        return with_entry(scenario, shock, self.place).replace(name=name)


def shocks_to_try(setup: Setup) -> dict[str, tuple[Shock | str, int | None]]:
    """By label: the scenario's own shocks with their places, then every series that takes one."""
    own: dict[str, tuple[Shock | str, int | None]] = {}
    for place, shock in enumerate(setup.scenario.shocks):
        label = f"Shock: {shock.label}"
        own[f"{label} ({place + 1})" if label in own else label] = (shock, place)
    setup = setup.modelled
    names = (*setup.hierarchy.components, *setup.hierarchy.names[: setup.hierarchy.first_component])
    return {**own, **{name: (name, None) for name in names if name not in own}}


def slider_for(setup: Setup, shock: Shock | str, place: int | None) -> ShockSlider:
    """It reaches about three times as far as its series have typically moved in a year."""
    if isinstance(shock, str):
        shock = _new_shock(setup, shock)
    history = setup.history
    year = min(history.periods_per_year, len(history.periods) - 1)
    series = [setup.hierarchy.index(name) for name in shock.names]
    levels = history.panel.levels[-(_YEARS + 1) * year :, series]
    moves = levels[year:] - levels[:-year]
    if shock.percent is None:
        wanted = max(3 * float(moves.std(axis=0).mean()), 2 * abs(shock.value)) or 1.0
        reach = round_reach(wanted)
        return ShockSlider(shock, place, -reach, reach, reach / _NOTCHES)
    typical = 100 * float(ratio(moves.std(axis=0), np.abs(levels).mean(axis=0)).mean())
    wanted = max(3 * typical, 2 * abs(shock.value))
    reach = next((size for size in _REACHES if size >= wanted), 100.0)
    low, high = min(max(-reach, _DEEPEST_FALL), shock.value), max(reach, 2 * shock.value)
    return ShockSlider(
        shock, place, low, high, min(1.0, reach / 20 if reach < 5 else reach / _NOTCHES)
    )


def _new_shock(setup: Setup, name: str) -> Shock:
    """From the first period without released data, which would outrank it."""
    data = setup.monthly_data or setup.breakdown
    last = data.series[[data.headline, *data.hierarchy.components]].last_valid_index()
    period = period_label(min(last + 1, setup.periods[-1].asfreq(last.freq)))
    if setup.history.panel.additive[setup.hierarchy.index(name)]:
        return Shock(series=name, period=period, amount=0.0)
    return Shock(series=name, period=period, percent=0.0)


def round_reach(wanted: float) -> float:
    """The next of 1, 2, 5, 10 and so on."""
    power = 10.0 ** math.floor(math.log10(wanted))
    return next(notch * power for notch in (1, 2, 5, 10) if notch * power >= wanted)
