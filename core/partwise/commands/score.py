"""`partwise score`."""

from pathlib import Path
from typing import Annotated

import typer

from partwise.assembly.health import serious_findings
from partwise.breakdown.files import load
from partwise.commands.common import SourceArgument, print_notices, print_table
from partwise.rounds import surprise
from partwise.rounds.round import Round
from partwise.rounds.wording import surprise_details


def score(
    frozen: Annotated[Path, typer.Argument(metavar="ROUND", help="From `partwise freeze`.")],
    source: SourceArgument,
) -> None:
    """Print a round's surprises in the periods published since, as CSV."""
    scored, breakdown = Round.read(frozen), load(source)
    table = surprise.score(scored, breakdown)
    if table.empty:
        notices = [f"Nothing that '{scored.name}' forecast is complete in these data."]
    else:
        latest = surprise.surprise_of(scored, breakdown)
        notices = [f"{latest.period}: {surprise_details(latest)}"]
        if not latest.rates:
            notices.append("The headline reaches zero, so figures are changes in the level.")
    print_notices(notices, serious_findings(breakdown))
    print_table(table)
