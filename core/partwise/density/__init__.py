"""Density forecasts: seeded draws of every component, and pools of the headline's."""

from partwise.density.koop_korobilis import MOST_COMPONENTS
from partwise.density.methods import METHODS
from partwise.density.settings import MethodName
