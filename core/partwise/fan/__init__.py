"""Draws around a forecast's path."""

from partwise.fan.backcast import with_margins
from partwise.fan.charts import CONDITIONAL, chances_chart, fan_chart, with_rival_fan
from partwise.fan.fan import COVERAGES, bands_of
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
