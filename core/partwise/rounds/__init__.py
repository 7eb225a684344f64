"""Frozen forecasts, and what the data and later rounds have to say of them."""

from partwise.rounds.bands import frozen_bands
from partwise.rounds.causes import Live, revision_of, shared_periods, usual_period
from partwise.rounds.charts import (
    causes_shown,
    outcome_chart,
    points_caption,
    require_alike,
    revision_chart,
    revision_steps,
    round_line,
    without_dust,
)
from partwise.rounds.record import earned_reliabilities, scorecard_of, with_source_reliability
from partwise.rounds.records import Surprise
from partwise.rounds.replay import REPLAYED, next_release
from partwise.rounds.review import carried_judgement
from partwise.rounds.surprise import scored_periods, surprise_of
from partwise.rounds.wording import (
    revision_sentence,
    scorecard_sentence,
    surprise_details,
    surprise_sentence,
)
