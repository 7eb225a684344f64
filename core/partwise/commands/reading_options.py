"""The options that settle how a file is read, for every command that reads downloads."""

from typing import Annotated

import typer

from partwise.periods import Frequency
from partwise.readers.options import (
    Dash,
    DateOrder,
    Decimal,
    Duplicates,
    FinancialYear,
    Month,
    SiblingsAre,
)

DecimalOption = Annotated[
    Decimal | None, typer.Option(help="The decimal mark, where 1,234 could be either.")
]
DatesOption = Annotated[
    DateOrder | None, typer.Option(help="The order, where 01/02/2024 could be either.")
]
DuplicatesOption = Annotated[
    Duplicates | None, typer.Option(help="Which value to keep where a period is repeated.")
]
DashOption = Annotated[Dash | None, typer.Option(help="What a lone dash means.")]
FrequencyOption = Annotated[
    Frequency | None, typer.Option(help="What dates stand for. Default: by their spacing.")
]
EncodingOption = Annotated[str | None, typer.Option(help="For text that is not Unicode.")]
YearStartsOption = Annotated[
    Month | None, typer.Option(help="A financial year's first month, where it is not shown.")
]
FinancialYearOption = Annotated[
    FinancialYear | None, typer.Option(help="Whether financial year 2024 starts or ends then.")
]
SiblingsOption = Annotated[
    SiblingsAre | None, typer.Option(help="What twelve or four doubtful series are.")
]
