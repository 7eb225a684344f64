"""`partwise freeze`."""

import shutil
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from partwise.breakdown.files import load
from partwise.commands.common import ScenarioOption, SourceArgument, print_notices, read_scenario
from partwise.errors import DataError
from partwise.rounds import freezing
from partwise.rounds.round import is_round


def freeze(
    source: SourceArgument,
    out: Annotated[Path, typer.Option(metavar="ROUND.zip", help="The file to write.")],
    scenario: ScenarioOption = None,
    name: Annotated[str, typer.Option(help="Default: the scenario's, with the date.")] = "",
    note: Annotated[str, typer.Option(help="Plain text about the round.")] = "",
) -> None:
    """Keep a forecast's numbers, data and scenario as a round."""
    breakdown = load(source)
    frozen = freezing.freeze(breakdown, read_scenario(scenario), name=name, note=note)
    moved = _set_aside(out)
    frozen.save(out)
    print_notices((*frozen.notices, *breakdown.asides, *moved), frozen._about.warnings)


def _set_aside(path: Path) -> list[str]:
    """Running a script again must not cost the round that a meeting saw."""
    try:
        if not path.is_file() or not path.stat().st_size:
            return []
        if not is_round(str(path)):
            raise DataError(f"'{path}' is not a round, and would be lost. Name another file.")
        names = (path.with_stem(f"{path.stem}.{number}") for number in count(1))
        kept = shutil.copy2(path, next(name for name in names if not name.exists()))
    except OSError as error:
        raise DataError(f"Cannot write '{path}': {error.strerror}. Choose another.") from None
    return [f"The round that was in '{path}' is kept as '{kept}'."]
