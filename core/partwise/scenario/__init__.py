"""A scenario's settings, their editing, and their setup against one breakdown."""

from partwise.scenario.driver_edits import (
    assumptions_on,
    held_flat,
    linked_drivers,
    open_periods,
    pasted_points,
    points_of,
    with_assumption_note,
    with_change,
    with_conversion,
    with_driver_renamed,
    with_links,
    with_point,
    with_points,
)
from partwise.scenario.editing import (
    Trust,
    judged_series,
    series_less,
    views_by_series,
    with_aggregate,
    with_cut,
    with_entry,
    with_frequency,
    with_grouping,
    with_models_ignored,
    with_sources,
    with_views_changed,
    without_aggregate,
    without_entry,
    without_grouping,
    without_views,
)
from partwise.scenario.entries import VIEW_MEASURES, ViewMeasure
from partwise.scenario.focus import (
    components_by_size,
    fan_measures,
    measures_for,
    nearest_measure,
    recent_years,
    splits_of,
    usual_period,
    year_ahead,
)
from partwise.scenario.nowcasting import possible_indicators
from partwise.scenario.outside_table import outside_values, read_outside
from partwise.scenario.scales import measures_by, period_by, scales_of, view_periods
from partwise.scenario.settings import LONGEST_HORIZON
from partwise.scenario.setup import Setup, as_modelled, pool_of, set_up
