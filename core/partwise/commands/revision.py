"""`partwise revision`."""

from pathlib import Path
from typing import Annotated

import typer

from partwise.commands.common import print_notices, print_table
from partwise.rounds.causes import revision_of
from partwise.rounds.round import Round
from partwise.rounds.wording import revision_sentence


def revision(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A round.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another round of the same data.")],
    period: Annotated[
        str | None, typer.Option(metavar="P", help="Default: a year after the later data.")
    ] = None,
    by_component: Annotated[
        bool, typer.Option("--by-component", help="Print cause,series,points instead.")
    ] = False,
    approach: Annotated[
        str | None, typer.Option(metavar="NAME", help="Whose components. Default: the first.")
    ] = None,
) -> None:
    """Print why the headline's annual growth moved between two rounds, as CSV."""
    result = revision_of(Round.read(old), Round.read(new), period, approach)
    table = result.parts.frame.rename_axis(index="series", columns="cause")
    points = table.iloc[1:].unstack() if by_component else table.iloc[0]
    print_notices([f"{revision_sentence(result)}.", *result.notices])
    print_table(points.rename("points").reset_index())
