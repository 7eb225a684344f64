"""The look of all charts, and the time-series chart that pages, slides and notebooks share."""

from partwise.plotting.chart import Bands, Chart, Target, Trace
from partwise.plotting.figure import chart_figure
from partwise.plotting.style import HEADLINE_COLOUR, as_colour, series_colours
