"""Backtests: forecasts from past origins, their scores, and tests of the differences."""

from partwise.evaluation.adoption import best_scheme, supported_reliabilities
from partwise.evaluation.backtest import judgement_notices
from partwise.evaluation.density import (
    DensityBacktest,
    as_of_the_past,
    backtest_densities,
    year_ahead_pits,
    year_ahead_settings,
)
from partwise.evaluation.density_summary import (
    FAN_LABELS,
    calibration_tests,
    coverage_by_band,
    coverage_by_horizon,
    coverage_sentence,
    cumulative_gains,
    density_verdict,
    outcome_count,
    pit_shares,
    score_table,
)
from partwise.evaluation.diagnostics import commonality
from partwise.evaluation.grouping import (
    GroupingBacktest,
    backtest_grouping,
    recent_trees,
    rule_levels,
)
from partwise.evaluation.grouping_scores import (
    Benchmark,
    chosen_groups,
    level_ranks,
    score_grouping,
    scored_horizons,
)
from partwise.evaluation.grouping_summary import (
    backtest_sentence,
    cut_sentence,
    stability_sentence,
    yardstick_sentence,
)
from partwise.evaluation.outcomes import outcome_in_words
from partwise.evaluation.over_time import (
    Split,
    persistence_over_time,
    weighing_methods,
    weighs_components,
    weights_over_time,
)
from partwise.evaluation.past_errors import ERRORS, ErrorFan, error_fan
from partwise.evaluation.plan import (
    CRISES,
    Plan,
    make_plan,
    plan_on_todays_figures,
    spans_of,
    usable_origins,
)
from partwise.evaluation.plot import paths_figure
from partwise.evaluation.record import Record, backtested, run_backtest
from partwise.evaluation.rival_files import Rival, as_text, read_rivals
from partwise.evaluation.rivals import LONGEST_DELAY, Rivalry, beside, usual_delay
from partwise.evaluation.runner import CancelledError, Control
from partwise.evaluation.scores import Scores, Test
from partwise.evaluation.verdict import (
    data_verdict,
    efficiency_verdict,
    horizon_in_words,
    luck_verdict,
    other_horizons,
    overall_verdict,
    scenario_verdict,
    winners,
)
