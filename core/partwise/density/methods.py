"""The density methods by name."""

from collections.abc import Callable
from dataclasses import dataclass

from partwise.density.autoregressions import ar_density
from partwise.density.benchmarks import bvar_density, ima_density
from partwise.density.drifting import bottom_up_density, direct_density
from partwise.density.ensemble import LOOK_BACK, ensemble_density
from partwise.density.forecast import Density, Request
from partwise.density.koop_korobilis import koop_korobilis_density
from partwise.density.observed import Observed
from partwise.density.settings import MethodName


@dataclass(frozen=True)
class DensityMethod:
    """A method that is `bottom_up` draws every component; the others draw the headline.

    `look_back` is how many periods it needs before the estimation window.
    """

    label: str
    density: Callable[[Observed, Request], Density]
    bottom_up: bool = False
    look_back: int = 0


METHODS: dict[MethodName, DensityMethod] = {
    "conjugate": DensityMethod("Components, drifting VAR", bottom_up_density, bottom_up=True),
    "koop-korobilis": DensityMethod(
        "Components, Koop-Korobilis", koop_korobilis_density, bottom_up=True
    ),
    "bvar": DensityMethod("Components, constant VAR", bvar_density, bottom_up=True),
    "independent-ar": DensityMethod(
        "Components, each on its own",
        lambda seen, request: ar_density(seen, seen.components, request),
        bottom_up=True,
    ),
    "tv-ar": DensityMethod("Headline, drifting AR", direct_density),
    "ar": DensityMethod(
        "Headline, constant AR", lambda seen, request: ar_density(seen, seen.headline, request)
    ),
    "ima": DensityMethod("Headline, drifting trend", ima_density),
    "ensemble": DensityMethod("Ensemble of components", ensemble_density, look_back=LOOK_BACK),
}
