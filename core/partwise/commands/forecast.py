"""`partwise forecast`."""

from partwise.breakdown.files import load
from partwise.commands.common import (
    ScenarioOption,
    SourceArgument,
    print_notices,
    print_table,
    read_scenario,
)
from partwise.outlook import outlook


def forecast(source: SourceArgument, scenario: ScenarioOption = None) -> None:
    """Print the reconciled forecast of every series, as CSV."""
    result = outlook.forecast(load(source), read_scenario(scenario))
    print_notices(result.notices, result.warnings)
    print_table(result.table())
