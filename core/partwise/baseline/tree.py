"""A scenario's tree, as one more forecast of the headline."""

from partwise.arrays import Floats
from partwise.baseline.source import Source, headline_source
from partwise.errors import ScenarioError, suggestion
from partwise.grouping.choices import REFITTING_RULES, tree_path
from partwise.grouping.fits import Progress, Watched
from partwise.grouping.parts import Parts
from partwise.grouping.settings import TreeForecast
from partwise.memo import memoise
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import Setup
from partwise.settings import reliability_number


def parts_of(setup: Setup, approach: str | None = None) -> Parts:
    """The components of an approach; by default of the one whose name comes first."""
    hierarchy = setup.hierarchy
    if approach is not None and approach not in hierarchy.approaches:
        raise ScenarioError(
            f"There is no approach '{approach}'. {suggestion(approach, hierarchy.approaches)}"
        )
    number = hierarchy.lead_approach if approach is None else hierarchy.approaches.index(approach)
    updated = setup.scenario.update_weights and setup.breakdown.nominal is not None
    parts = Parts(setup.breakdown, setup.history, setup.estimation, number, updated)
    if len(parts.names) < 2:
        raise ScenarioError(
            f"'{hierarchy.approaches[number]}' has only one component, so there is nothing to "
            "group. Choose another approach, or load a finer breakdown."
        )
    return parts


def for_trees(scenario: Scenario) -> Scenario:
    """Only the settings that a tree depends on, so that other edits recompute nothing."""
    kept = ("horizon", "window", "leave_out", "frequency", "robust", "update_weights")
    return Scenario(**{key: getattr(scenario, key) for key in kept})


def is_slow(tree: TreeForecast) -> bool:
    """Whether it can take minutes: it fits a VAR at every level, or refits at past origins."""
    return tree.model == "bvar" or tree.choice in REFITTING_RULES


def tree_inputs(setup: Setup, tree: TreeForecast) -> tuple[Parts, TreeForecast, int]:
    """All that the tree's path depends on."""
    return parts_of(setup, tree.approach), tree.replace(approach=None, reliability=1), setup.horizon


def tree_source(setup: Setup, tree: TreeForecast, progress: Progress = None) -> Source:
    """One more forecast of the headline. A change of reliability refits nothing."""
    path = _path(*tree_inputs(setup, tree), Watched(progress))
    reliability = reliability_number(tree.reliability)
    return headline_source(tree.label, path, reliability, len(setup.hierarchy.names))


@memoise
def _path(parts: Parts, tree: TreeForecast, horizon: int, watched: Watched) -> Floats:
    return tree_path(parts, tree.measure, tree.choice, tree.model, horizon, watched.progress)
