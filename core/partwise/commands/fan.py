"""`partwise fan`."""

from typing import Annotated

import typer

from partwise.breakdown.files import load
from partwise.commands.common import (
    ByOption,
    ScenarioOption,
    SourceArgument,
    print_notices,
    print_table,
    read_scenario,
)
from partwise.errors import ScenarioError
from partwise.measures import MEASURES
from partwise.outlook.outlook import forecast


def fan(
    source: SourceArgument,
    scenario: ScenarioOption = None,
    series: Annotated[
        str | None, typer.Option(metavar="NAME", help="A group or component; else the headline.")
    ] = None,
    measure: Annotated[
        str, typer.Option(metavar="NAME", help=f"One of {', '.join(MEASURES)}.")
    ] = "annual_growth",
    quantiles: Annotated[
        str, typer.Option(metavar="LIST", help="Percentages, separated by commas.")
    ] = "5,50,95",
    by: ByOption = None,
) -> None:
    """Print the mean and quantiles of one series' fan, as CSV."""
    percents = _percents(quantiles)
    breakdown = load(source)
    outlook = forecast(breakdown, read_scenario(scenario))
    result, name = outlook.fan(), outlook.headline if series is None else series
    table = result.quantiles(name, percents, measure=measure, by=by)
    table.columns = [f"q{percent:.10g}" for percent in percents]
    table.insert(0, "mean", result.mean(name, measure=measure, by=by))
    print_notices((*outlook.notices, *breakdown.asides), outlook.warnings)
    print_table(table.reset_index())


def _percents(text: str) -> list[float]:
    try:
        return list(dict.fromkeys(float(piece) for piece in text.split(",")))
    except ValueError:
        raise ScenarioError(
            f"--quantiles: '{text}' is not a list of numbers. Write it like 5,50,95."
        ) from None
