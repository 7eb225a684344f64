"""What each indicator adds to a nowcast."""

import pandas as pd
import plotly.graph_objects as go

from partwise.charts.judgement import grouped_bars
from partwise.outlook.nowcast import indicator_parts
from partwise.periods import period_in_words
from partwise.plotting.style import HEADLINE_COLOUR, PALETTE

_MOST_SHOWN = 15


def nowcast_figure(table: pd.DataFrame, series: str, caption: str) -> go.Figure:
    parts = indicator_parts(table).rename(columns=period_in_words)
    largest = parts.loc[parts.iloc[:, 0].abs().nlargest(_MOST_SHOWN).index]
    title = f"What each indicator adds to {series}"
    return grouped_bars(largest, title, caption, (HEADLINE_COLOUR, PALETTE[0]))
