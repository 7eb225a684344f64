"""Draws around a forecast's path."""

from partwise.fan.backcast import with_margins
from partwise.fan.charts import CONDITIONAL, chances_chart, fan_chart, on_one_scale, with_rival_fan
from partwise.fan.fan import COVERAGES, NINE_BANDS, bands_of
from partwise.fan.readings import (
    Thresholds,
    chances,
    component_bands,
    density_curve,
    fan_sentence,
    parts_to_explain,
    uncertainty_sources,
    usual_thresholds,
)
from partwise.fan.steps import fan_steps, in_steps, measures_in_steps
