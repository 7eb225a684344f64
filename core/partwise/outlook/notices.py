"""What a reader should be told about a forecast: held signs, idle settings and reversals."""

import numpy as np

from partwise.errors import listed
from partwise.judgement.projection import Projection
from partwise.outlook.rivals import reversal_notice
from partwise.scenario.focus import year_ahead


def notices_of(projection: Projection) -> list[str]:
    setup, notices = projection.setup, []
    if (held := projection.baseline.held.any(axis=0) & ~setup.history.components.additive).any():
        notices.append(
            f"{listed(np.array(setup.hierarchy.components)[held])} would have changed sign and "
            "is held just short of zero; the other components take up the rest."
        )
    idle = [
        name
        for name in setup.scenario.reliability | setup.scenario.later_reliability
        if setup.hierarchy.index(name) not in setup.places
    ]
    if idle:
        notices.append(
            f"The reliability of {listed(idle)} has no effect while its grouping is not in use."
        )
    if reversal := reversal_notice(
        projection, dict.fromkeys([year_ahead(setup), 0, setup.horizon - 1])
    ):
        notices.append(reversal)
    if len(setup.history.periods) < setup.history.periods_per_year:
        notices.append("The history is under a year long, so some year-on-year rates are empty.")
    return notices
