"""`partwise backtest`."""

from typing import Annotated

import typer

from partwise.breakdown.files import load
from partwise.commands.common import (
    ScenarioOption,
    SourceArgument,
    print_notices,
    print_table,
    read_scenario,
)
from partwise.evaluation import backtest as evaluation


def backtest(
    source: SourceArgument,
    scenario: ScenarioOption = None,
    start: Annotated[
        str | None,
        typer.Option(metavar="PERIOD", help="The first origin. Default: after ten years of data."),
    ] = None,
    end: Annotated[str | None, typer.Option(metavar="PERIOD", help="The last origin.")] = None,
    density: Annotated[
        bool, typer.Option("--density", help="Score the fans too: fills pit and crps.")
    ] = False,
    all_methods: Annotated[
        bool, typer.Option("--all-methods", help="Add schemes, yardsticks and free weights.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes. Default: all cores.")
    ] = None,
) -> None:
    """Print forecasts of the headline from past origins beside the outcomes, as CSV."""
    result = evaluation.backtest(
        load(source),
        read_scenario(scenario),
        start=start,
        end=end,
        all_methods=all_methods,
        density=density,
        jobs=jobs,
    )
    print_notices(result.notices)
    print_table(result.table())
