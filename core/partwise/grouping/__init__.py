"""Dynamic grouping (Cobb 2018, chapter 3): trees of components, and forecasts from their levels."""

from partwise.grouping.clustering import tree_of
from partwise.grouping.cuts import Cut, cut_tree, time_together, unused_name
from partwise.grouping.levels import level_forecasts
from partwise.grouping.parts import Parts, tree_origins
from partwise.grouping.settings import (
    CHOICE_LABELS,
    MEASURE_LABELS,
    MODEL_LABELS,
    Choice,
    TreeMeasure,
    TreeModel,
    choices_for,
)
from partwise.grouping.tables import (
    HeadlinePaths,
    group_contributions,
    group_growth,
    headline_paths,
    in_leaf_order,
    members_table,
)
from partwise.grouping.tree import Tree
