"""Arguments and output that the commands share."""

import sys
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from partwise.errors import ScenarioError
from partwise.periods import period_label
from partwise.scenario.settings import Scenario

SourceArgument = Annotated[
    str, typer.Argument(metavar="SOURCE", help="A breakdown's path, or an example's name.")
]
ByOption = Annotated[
    str | None, typer.Option(metavar="SPAN", help="quarter or year: the averages of whole ones.")
]
ScenarioOption = Annotated[
    Path | None, typer.Option("--scenario", metavar="FILE", help="A scenario, as TOML.")
]


def read_scenario(path: Path | None) -> Scenario:
    if path is None:
        return Scenario()
    try:
        return Scenario.from_toml(path.read_bytes())
    except OSError as error:
        raise ScenarioError(f"Cannot read '{path}': {error.strerror}. Check the path.") from None
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None


def print_table(table: pd.DataFrame) -> None:
    """As CSV without the index: periods in Partwise's notation, numbers in full."""
    dated = [name for name in table.columns if isinstance(table[name].dtype, pd.PeriodDtype)]
    labelled = table.assign(
        **{name: table[name].astype("category").map(period_label) for name in dated}
    )
    sys.stdout.write(labelled.to_csv(index=False, lineterminator="\n"))


def print_notices(notices: Iterable[str], warnings: Collection[str] = ()) -> None:
    for notice in dict.fromkeys([*warnings, *notices]):
        print(f"{'Warning' if notice in warnings else 'Note'}: {notice}", file=sys.stderr)
