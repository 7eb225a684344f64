"""`partwise group`."""

from typing import Annotated

import typer

from partwise.assembly.health import serious_findings
from partwise.baseline.tree import parts_of
from partwise.breakdown.files import load
from partwise.commands.common import (
    ScenarioOption,
    SourceArgument,
    print_notices,
    print_table,
    read_scenario,
)
from partwise.grouping.clustering import tree_of
from partwise.grouping.settings import MEASURE_LABELS, as_tree_measure
from partwise.scenario.setup import set_up

ApproachOption = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Whose components to group. Default: the first by name."),
]
MeasureOption = Annotated[
    str, typer.Option(metavar="NAME", help=f"The dissimilarity: {', '.join(MEASURE_LABELS)}.")
]


def group(
    source: SourceArgument,
    scenario: ScenarioOption = None,
    approach: ApproachOption = None,
    measure: MeasureOption = "pearson",
) -> None:
    """Print the tree of the components as CSV, one row for each merge."""
    dissimilarity = as_tree_measure(measure)
    breakdown = load(source)
    parts = parts_of(set_up(breakdown, read_scenario(scenario)), approach)
    tree = tree_of(parts, dissimilarity)
    print_notices((*parts.history.notices, *parts.notices), serious_findings(breakdown))
    print_table(tree.table())
