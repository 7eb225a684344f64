"""Past forecasts beside the outcome."""

import numpy as np
import plotly.graph_objects as go

from partwise.evaluation.methods import SCENARIO
from partwise.evaluation.scores import Scores
from partwise.measures import measure_caption
from partwise.plotting.figure import line_trace
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    dates,
    new_figure,
    plain,
    time_axis,
    translucent,
    value_format,
)

_MOST_PATHS = 70


def paths_figure(scores: Scores, method: str = SCENARIO) -> go.Figure:
    """Past forecast paths growing out of the outcome. Long runs show every few origins."""
    record, paths = scores.record, scores.paths(method)
    if scores.measure == "level" and len(record.measures) > 1:  # Vintages differ in their bases.
        paths = paths.mul(scores.published().reindex(paths.index) / paths[0], axis=0)
    paths = paths.iloc[:: -(-len(paths) // _MOST_PATHS)]
    shown = slice(record.origins[0] - record.breakdown.periods_per_year, None)
    published = scores.published().loc[shown].loc[: record.origins[-1] + record.plan.horizon]
    # A last column of NaN breaks the line between one path and the next.
    values = np.column_stack([paths, np.full(len(paths), np.nan)])
    periods = paths.index.repeat(values.shape[1]) + np.tile(range(values.shape[1]), len(paths))
    number = f"%{{y:{value_format(scores.measure)}}}"
    hairs = {
        "type": "scatter",
        "x": dates(periods),
        "y": values.ravel().tolist(),
        "name": plain(record.methods[record.row_of(method)].label, 40),
        "mode": "lines",
        "line": {"color": translucent(HEADLINE_COLOUR, 0.9), "width": 1.2},
        "customdata": np.repeat(dates(paths.index), values.shape[1]).tolist(),
        "hovertemplate": f"%{{x}}: {number}, forecast in %{{customdata|%b %Y}}<extra></extra>",
    }
    caption = measure_caption(scores.measure, record.breakdown.frequency)
    low, high = published.min(), published.max()
    reach = (high - low) / 2
    exploded = np.nanmax(values) > high + reach or np.nanmin(values) < low - reach
    return new_figure(
        "Past forecasts and the outcome",
        f"{record.breakdown.headline}. {caption}",
        traces=[
            line_trace(published, "Outcome", NEUTRAL, width=2.5) | {"hovertemplate": number},
            hairs,
        ],
        xaxis=time_axis(record.origins),
        yaxis={"range": [low - reach, high + reach]} if exploded and reach else {},
    )
