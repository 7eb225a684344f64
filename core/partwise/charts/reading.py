"""What lies behind a rate: base effects, and the spread of the components' rates."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from partwise.charts.judgement import rows_axis
from partwise.measures import Measure, measure_caption
from partwise.outlook.outlook import Outlook
from partwise.outlook.underlying import component_rates
from partwise.periods import PERIOD_NOUN, frequency_of, period_in_words
from partwise.plotting.chart import Chart, Trace
from partwise.plotting.figure import period_axis
from partwise.plotting.style import (
    HEADLINE_COLOUR,
    NEUTRAL,
    PALETTE,
    UP,
    dates,
    new_figure,
    plain,
    translucent,
)

_MOST_ROWS = 30
# The heat map's colours are full at this percentile of the distances from the threshold.
_FULL_COLOUR = 85


def base_effects_chart(outlook: Outlook, series: str, years: int | None = 1) -> Chart:
    table = _recent(outlook.base_effects(series, history=True), outlook, years)
    noun = PERIOD_NOUN[frequency_of(outlook.origin)]
    return Chart(
        f"Why the annual rate moves: {series}",
        f"Change on the {noun} before, percentage points",
        lines=(Trace("Change in the annual rate", table["change"], HEADLINE_COLOUR),),
        bars=(
            Trace("Base effect", table["base_effect"], PALETTE[0]),
            Trace(f"The new {noun}", table["new"], PALETTE[3]),
        ),
        origin=outlook.origin,
    )


def underlying_charts(
    outlook: Outlook, measure: Measure, trim: float, above: float, years: int | None
) -> tuple[Chart, Chart]:
    """The trimmed mean and the median beside the headline; the share above the threshold."""
    table = outlook.underlying(measure, trim=trim, above=above, history=True)
    table = _recent(table, outlook, years)
    headline = outlook.path(measure, history=True)[outlook.headline].reindex(table.index)
    units = measure_caption(measure, frequency_of(outlook.origin))
    lines = (
        Trace(outlook.headline, headline.dropna(), HEADLINE_COLOUR),
        Trace(f"{trim:g}% trimmed mean", table["trimmed_mean"], PALETTE[0]),
        Trace("Weighted median", table["weighted_median"], PALETTE[1], "dash"),
    )
    return (
        Chart("Underlying rates", units, lines=lines, origin=outlook.origin),
        Chart(
            f"Share of the basket above {above:g}%",
            f"Percent of the weight. {units.removesuffix(', %')}",
            lines=(Trace("Share above", table["share_above"], PALETTE[4]),),
            origin=outlook.origin,
            decimals=0,
            limits=(0, 102),
        ),
    )


def component_heat_map(
    outlook: Outlook, measure: Measure, centre: float, years: int | None
) -> go.Figure:
    """The heaviest components' rates through history and forecast, against a threshold."""
    rates, shares = component_rates(outlook._projection, measure)
    heaviest = shares.iloc[-1].nlargest(_MOST_ROWS)
    table = _recent(rates[heaviest.index], outlook, years)
    reach = float(np.nanpercentile(np.abs(table - centre), _FULL_COLOUR)) or 1.0
    shades = [HEADLINE_COLOUR, translucent(NEUTRAL, 0.08), UP]
    labels = [f"{100 * share:.1f}% · {name}" for name, share in heaviest.items()]
    when = [period_in_words(period) for period in table.index]
    cells = {
        "type": "heatmap",
        "x": dates(table.index),
        "z": table.to_numpy().T.round(4).tolist(),
        "zmin": centre - reach,
        "zmax": centre + reach,
        "colorscale": list(zip((0, 0.5, 1), shades, strict=True)),
        "colorbar": {"thickness": 10, "outlinewidth": 0, "ticksuffix": "%"},
        "ygap": 1,
        "text": [[f"{plain(name)}, {period}" for period in when] for name in table],
        "hovertemplate": "%{text}: %{z:.2f}<extra></extra>",
    }
    origin = outlook.origin
    edge = (origin.start_time + ((origin + 1).start_time - origin.start_time) / 2).isoformat()
    cut = f"The {len(heaviest)} heaviest of {rates.shape[1]} components"
    return new_figure(
        f"{cut if len(heaviest) < rates.shape[1] else 'Each component'}, by weight",
        f"{measure_caption(measure, frequency_of(origin))}. Red is above {centre:g}, blue below; "
        "the forecast begins at the line",
        traces=[cells],
        height=120 + 19 * len(labels),
        xaxis=period_axis(table.index),
        yaxis=rows_axis(labels),
        shapes=[
            {
                "type": "line",
                "x0": edge,
                "x1": edge,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "line": {"color": NEUTRAL},
            }
        ],
    )


def _recent(table: pd.DataFrame, outlook: Outlook, years: int | None) -> pd.DataFrame:
    return table if years is None else table[table.index.year >= outlook.origin.year - years]
