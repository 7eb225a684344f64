"""A forecast's result, and what explains it."""

from partwise.outlook.assumptions import (
    assumed_drivers,
    assumed_in_words,
    compared_assumptions,
    currency_move,
    driver_chart,
    last_seen,
    small_driver_figure,
    tie_in_words,
)
from partwise.outlook.charts import (
    SCENARIO_COLOURS,
    comparison_chart,
    contribution_caption,
    contributions_chart,
)
from partwise.outlook.comparison import (
    MOST_COMPARED,
    calendar_years,
    compared_paths,
    differences_by_component,
)
from partwise.outlook.driver_changes import scenario_moves
from partwise.outlook.drivers import links_table, pass_through_sentence
from partwise.outlook.nowcast import nowcast_sentence
from partwise.outlook.plausibility import implausible_views
from partwise.outlook.summary import (
    base_effect_sentence,
    forecast_chart,
    outlook_sentence,
    reversal_in,
)
from partwise.outlook.underlying import USUAL_THRESHOLD, USUAL_TRIM
