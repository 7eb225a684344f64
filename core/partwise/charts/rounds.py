"""A release against the forecast that it met."""

import plotly.graph_objects as go

from partwise.charts.judgement import waterfall_figure
from partwise.measures import Measure, measure_caption
from partwise.periods import frequency_of, period_in_words
from partwise.plotting.style import HEADLINE_COLOUR, NEUTRAL, translucent
from partwise.rounds.charts import surprise_steps
from partwise.rounds.records import Surprise, period_of


def surprise_figure(surprise: Surprise) -> go.Figure:
    """From the forecast to the outcome by component, over the fan's bands for that period."""
    steps, period = surprise_steps(surprise), period_of(surprise.period)
    measure: Measure = "growth" if surprise.rates else "level"
    units = measure_caption(measure, frequency_of(period)) if surprise.rates else "Change"
    figure = waterfall_figure(
        steps,
        measure,
        f"What made the surprise in {period_in_words(period)}",
        f"{units}. Shading is the fan of {surprise.against}" if surprise.bands else units,
    )
    reach = [*steps["value"]]
    for coverage, low, high in surprise.bands:
        shade = translucent(HEADLINE_COLOUR, 0.1)
        figure.add_vrect(low, high, fillcolor=shade, line_width=0, layer="below")
        figure.add_annotation(
            x=high,
            y=1,
            yref="paper",
            xanchor="right",
            yanchor="top",
            text=f"{coverage:g}%",
            showarrow=False,
            font={"size": 11, "color": NEUTRAL},
        )
        reach += [low, high]
    room = 0.1 * ((max(reach) - min(reach)) or 1)
    rows = {"range": [len(steps) - 0.5, -1.1]}
    return figure.update_layout(xaxis={"range": [min(reach) - room, max(reach) + room]}, yaxis=rows)
