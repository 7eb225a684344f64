"""From forecasts that disagree to components that add up."""

from partwise.reconcile.combination_settings import SELECTION_LABELS, WEIGHTING_LABELS
