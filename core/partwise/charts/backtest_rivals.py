"""A rival beside the scenario, and whether a lead was steady."""

import pandas as pd
import plotly.graph_objects as go

from partwise.evaluation.efficiency import Fluctuation
from partwise.evaluation.rivals import Rivalry
from partwise.plotting.figure import line_trace
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, PALETTE, new_figure, time_axis

_HOVER = {"hovertemplate": "%{y:.2f}"}


def rivalry_figure(rivalry: Rivalry, horizon: int) -> go.Figure:
    """Of several rounds with one target, the first."""
    own = rivalry.at(horizon).drop_duplicates("target").set_index("target")
    own = own.reindex(pd.period_range(own.index.min(), own.index.max()))
    lines = {
        "actual": ("Outcome", NEUTRAL, 2.5),
        "rival": (rivalry.rival.name, PALETTE[0], 1.8),
        "partwise": ("Your scenario", HEADLINE_COLOUR, 1.8),
    }
    return new_figure(
        f"Forecasts of {rivalry.in_words(horizon)}",
        f"{rivalry.record.breakdown.headline}. {rivalry.caption}",
        traces=[
            line_trace(own[column], name, colour, width=width) | _HOVER
            for column, (name, colour, width) in lines.items()
        ],
        xaxis=time_axis(own.index),
        hovermode="x unified",
    )


def fluctuation_figure(test: Fluctuation, origins: pd.Series | pd.Index, other: str) -> go.Figure:
    values = pd.Series(test.statistics, pd.PeriodIndex(origins)).dropna()
    limits = [
        line_trace(0 * values + side * test.critical, "Significant at 5%", NEUTRAL, dash="dash")
        | {"hoverinfo": "skip", "showlegend": side > 0}
        for side in (-1, 1)
    ]
    return new_figure(
        f"Your scenario against {other}, over time",
        f"Fluctuation test on the last {test.window} forecasts; below zero, yours were better",
        traces=[line_trace(values, "Statistic", HEADLINE_COLOUR, width=2.2) | _HOVER, *limits],
        xaxis=time_axis(values.index),
        yaxis={"zeroline": True, "zerolinecolor": NEUTRAL},
        hovermode="x unified",
    )
