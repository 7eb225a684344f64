"""Results as Plotly figures."""

from partwise.charts.backtest import (
    error_caption,
    horizons_figure,
    persistence_figure,
    rolling_figure,
    signed_errors_figure,
    weights_figure,
)
from partwise.charts.backtest_ranks import (
    bias_figure,
    components_figure,
    heat_figure,
    ranking_figure,
)
from partwise.charts.backtest_revisions import first_and_latest_figure, revision_figure
from partwise.charts.backtest_rivals import fluctuation_figure, rivalry_figure
from partwise.charts.data import (
    basket_figure,
    identity_figure,
    release_figure,
    series_figure,
    structure_figure,
)
from partwise.charts.dendrogram import draw_dendrogram
from partwise.charts.density_backtest import coverage_figure, gain_figure, pit_figure, shares_figure
from partwise.charts.fan_readings import density_figure, multiples_figure, sources_figure
from partwise.charts.grouping import cut_forecast_figure, group_history_figure, pair_heat_map
from partwise.charts.grouping_backtest import (
    chosen_level_figure,
    error_by_level_figure,
    pairings_figure,
    rank_by_level_figure,
)
from partwise.charts.grouping_style import group_colours
from partwise.charts.judgement import grouped_bars, sensitivity_figure, waterfall_figure
from partwise.charts.nowcast import nowcast_figure
from partwise.charts.reading import base_effects_chart, component_heat_map, underlying_charts
from partwise.charts.rounds import surprise_figure
from partwise.charts.side_legend import compact
