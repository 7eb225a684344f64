"""The density methods by name."""

from collections.abc import Callable
from dataclasses import dataclass

from partwise.density.drifting import BOTTOM_UP, DIRECT, drifting_density
from partwise.density.forecast import Density, Request
from partwise.density.observed import Observed
from partwise.density.settings import MethodName


@dataclass(frozen=True)
class Method:
    """A method that is `bottom_up` draws every component; the others draw the headline."""

    label: str
    bottom_up: bool
    density: Callable[[Observed, Request], Density]


METHODS: dict[MethodName, Method] = {
    "conjugate": Method(
        "Components, drifting VAR",
        bottom_up=True,
        density=lambda seen, request: drifting_density(seen, seen.components, BOTTOM_UP, request),
    ),
    "tv-ar": Method(
        "Headline, drifting AR",
        bottom_up=False,
        density=lambda seen, request: drifting_density(seen, seen.headline, DIRECT, request),
    ),
}
