"""A round's fan as bands to draw."""

from collections.abc import Sequence

import pandas as pd

from partwise.fan.fan import COVERAGES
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
    history = whole[whole.index < edges.index[0]].dropna()
    history = history[history.index.year >= frozen.origin.year - years]
    path = whole.loc[history.index[-1:].append(edges.index)]
    joined, count = edges.reindex(path.index).to_numpy(copy=True), len(widest_first)
    if len(history):
        joined[0] = history.iloc[-1]
    return Bands(
        series=series,
        measure=measure,
        frequency=frequency_of(frozen.origin),
        history=history,
        path=path,
        lower=pd.DataFrame(joined[:, :count], path.index, widest_first),
        upper=pd.DataFrame(joined[:, count:], path.index, widest_first),
        conditional=frozen._about.conditional,
    )
