"""`partwise backtest`."""

from contextlib import nullcontext
from pathlib import Path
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
from partwise.errors import ScenarioError
from partwise.evaluation import backtest as evaluation
from partwise.evaluation.cluster import on_cluster
from partwise.evaluation.rival_files import read_rivals, rival_named
from partwise.readers.unpack import File
from partwise.workspace.kept_results import store_of_commands


def backtest(
    source: SourceArgument,
    scenario: ScenarioOption = None,
    start: Annotated[
        str | None,
        typer.Option(metavar="PERIOD", help="The first origin. Default: after ten years of data."),
    ] = None,
    end: Annotated[str | None, typer.Option(metavar="PERIOD", help="The last origin.")] = None,
    lead: Annotated[
        str,
        typer.Option(
            metavar="MONTHS", help="How far after each origin it sees the drivers; or all."
        ),
    ] = "0",
    outcome: Annotated[
        str,
        typer.Option(
            metavar="RELEASE", help="With vintages, the truth: first, latest or a release's number."
        ),
    ] = "latest",
    density: Annotated[
        bool, typer.Option("--density", help="Score the fans too: fills pit and crps.")
    ] = False,
    all_methods: Annotated[
        bool, typer.Option("--all-methods", help="Add schemes, yardsticks and free weights.")
    ] = False,
    rival: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Print scores beside these published forecasts instead."),
    ] = None,
    variable: Annotated[
        str | None, typer.Option(metavar="NAME", help="The rival's variable that is the headline.")
    ] = None,
    delay: Annotated[
        int | None,
        typer.Option(metavar="MONTHS", help="How long before the rival's rounds their data end."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes. Default: all cores.")
    ] = None,
    keep: Annotated[
        bool, typer.Option("--keep", help="Keep each origin's result on disk, and reuse it.")
    ] = False,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Send the data and jobs to this Dask scheduler."),
    ] = None,
) -> None:
    """Print forecasts of the headline from past origins beside the outcomes, as CSV."""
    breakdown, settings = load(source), read_scenario(scenario)
    if rival is not None:  # A fault in it should not wait for the run.
        rival_named(read_rivals(File.at(rival)), variable)
    elif variable is not None or delay is not None:
        raise ScenarioError("--variable and --delay describe a rival. Name its file with --rival.")
    with nullcontext() if scheduler is None else on_cluster(scheduler):
        result = evaluation.backtest(
            breakdown,
            settings,
            start=start,
            end=end,
            lead=lead,
            outcome=outcome,
            all_methods=all_methods,
            density=density,
            jobs=jobs,
            keep=store_of_commands().folder if keep else None,
        )
    print_notices((*result.notices, *breakdown.asides), result.warnings)
    if rival is None:
        print_table(result.table())
        return
    table = result.beside(rival, variable=variable, delay=delay)
    print_notices(table.attrs["notices"])
    print_table(table.reset_index())
