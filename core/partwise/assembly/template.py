"""A blank workbook in Partwise's own format."""

import pandas as pd

from partwise.breakdown.files import write_workbook

_PARTS = ["Component 1", "Component 2", "Component 3"]
_GUIDE = {
    "series": "Required. Periods down the first column (2024-01, 2024-Q1 or 2024), the headline "
    "next, then one column for each component. Levels or indices, not rates. Rename and add "
    "columns freely.",
    "structure": "Optional. One row for each component, named as in series. The sign is -1 for "
    "imports. Each further column is a sub-aggregation, and holds the component's group.",
    "weights": "For price indices. One row for each basket, on any scale. The period is that of "
    "the basket's prices; a bare year, 2024, is the basket used during that year.",
    "nominal": "For chain-linked series, in place of weights: the same series at current prices.",
    "about": "Optional. kind is prices, volumes or values; seasonally_adjusted is true or false.",
}


def blank_template() -> bytes:
    """Sheets that are left empty are passed over when the workbook is loaded."""
    about = ["title", "kind", "seasonally_adjusted", "source", "notes"]
    return write_workbook(
        {
            "guide": pd.DataFrame(_GUIDE.items(), columns=["Sheet", "What it holds"]),
            "series": pd.DataFrame(columns=["period", "Headline", *_PARTS]),
            "structure": pd.DataFrame(columns=["series", "approach", "sign", "Sub-aggregation 1"]),
            "weights": pd.DataFrame(columns=["period", *_PARTS]),
            "nominal": pd.DataFrame(columns=["period", "Headline", *_PARTS]),
            "about": pd.DataFrame({"key": about, "value": None}),
        }
    )
