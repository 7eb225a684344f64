"""The sources of forecasts, pooled and reconciled."""

from partwise.baseline.schemes import SCHEME_LABELS
from partwise.baseline.tree import for_trees, is_slow, parts_of, tree_inputs, tree_source
