"""`partwise forecast`."""

from partwise.breakdown.files import load
from partwise.commands.common import (
    ByOption,
    ScenarioOption,
    SourceArgument,
    print_notices,
    print_table,
    read_scenario,
)
from partwise.outlook import outlook


def forecast(source: SourceArgument, scenario: ScenarioOption = None, by: ByOption = None) -> None:
    """Print the reconciled forecast of every series, as CSV."""
    breakdown = load(source)
    result = outlook.forecast(breakdown, read_scenario(scenario))
    print_notices((*result.notices, *breakdown.asides), result.warnings)
    print_table(result.table(by=by))
