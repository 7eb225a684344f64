"""A round's fan as bands to draw."""

from collections.abc import Sequence

from partwise.fan.fan import COVERAGES, joined_bands
from partwise.measures import Measure
from partwise.periods import frequency_of
from partwise.plotting.chart import Bands
from partwise.rounds.round import Round


def frozen_bands(
    frozen: Round,
    series: str,
    measure: Measure,
    coverages: Sequence[float] = COVERAGES,
    years: int = 3,
) -> Bands:
    widest_first = sorted(map(float, coverages), reverse=True)
    percents = [50 + side * coverage / 2 for side in (-1, 1) for coverage in widest_first]
    edges = frozen.quantiles(series, percents, measure=measure)
    whole = frozen.path(measure, history=True)[series]
    first_year, frequency = frozen.origin.year - years, frequency_of(frozen.origin)
    conditional = frozen._about.conditional
    return joined_bands(whole, edges, widest_first, first_year, measure, frequency, conditional)
