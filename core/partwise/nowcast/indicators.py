"""Monthly indicators as they were known on a day: standardised, with their ragged ends."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from partwise.arrays import Floats
from partwise.breakdown.drivers import Drivers
from partwise.drivers.seen import seen_by
from partwise.models.outliers import robust_scale
from partwise.models.seasonality import seasonal_pattern

# In robust standard deviations. What lies beyond is reported, but not learnt from.
LIMIT = 5.0
FEWEST_MONTHS = 36
_SAME = 0.9999
# How much more closely its level must follow growth, for an indicator to be taken as a survey.
_SURVEY_MARGIN = 0.15
# The growth of a quarter's mean, from that of five months (Mariano and Murasawa 2003).
_TRIANGLE = np.array([1, 2, 3, 2, 1]) / 3


@dataclass(frozen=True, eq=False)
class Indicators:
    """`values` is (months, indicators), NaN where unseen, and `last` their last observations."""

    names: tuple[str, ...]
    last: tuple[pd.Period, ...]
    values: Floats
    notices: tuple[str, ...]


def indicators_seen(
    drivers: Drivers, names: Sequence[str], months: pd.PeriodIndex, cutoff: float, growth: Floats
) -> Indicators:
    """`months` are whole quarters. `growth` is the headline's from the second of them on, with
    NaN where it is not to be fitted.
    """
    kept: dict[str, Floats] = {}
    last, notices, past = [], [], 3 * (len(growth) + 1)
    for name in sorted(names):
        if (seen := seen_by(drivers[name], months, cutoff)) is None:
            continue
        first = drivers[name].index[0].asfreq("M", how="start")
        levels = np.where((seen.unseen < 1) & (months >= first), seen.levels, np.nan)
        values = _standardised(_signal(levels, growth), past)
        if values is None:
            notices.append(
                f"Indicator '{name}' moves in fewer than {FEWEST_MONTHS} months of the history, "
                "and is not used. Load a longer one."
            )
        elif twins := [other for other in kept if abs(_correlation(values, kept[other])) > _SAME]:
            notices.append(f"Indicator '{name}' moves just as '{twins[0]}' does, and is not used.")
        else:
            kept[name] = values
            last.append(seen.last)
    table = np.column_stack([np.empty((len(months), 0)), *kept.values()])
    return Indicators(tuple(kept), tuple(last), table, tuple(notices))


def by_quarter(monthly: Floats) -> Floats:
    """Monthly growth, (..., months, columns), as that of the second and later quarters."""
    windows = np.lib.stride_tricks.sliding_window_view(monthly[..., 1:, :], 5, axis=-2)
    quarterly: Floats = windows[..., ::3, :, :] @ _TRIANGLE
    return quarterly


def _signal(levels: Floats, growth: Floats) -> Floats:
    """Changes without seasons; or the level, for a survey whose level stands for growth."""
    in_logs = not (levels <= 0).any()
    changes = np.diff(np.log(levels) if in_logs else levels, prepend=np.nan)
    known = ~np.isnan(changes)
    if known.sum() < FEWEST_MONTHS:
        return changes
    pattern = seasonal_pattern(np.nan_to_num(changes)[:, None], known[:, None], 12)[:, 0]
    if pattern.any():
        return changes - pattern[np.arange(-len(changes), 0) % 12]
    # Ranks, so that a lockdown does not decide.
    quarters = pd.DataFrame(by_quarter(np.column_stack([changes, levels]))[: len(growth)])
    ranks = quarters.assign(growth=growth).dropna().rank().to_numpy().T
    of_changes, of_levels = (abs(_correlation(own, ranks[-1])) for own in ranks[:2])
    return levels if of_levels > max(of_changes + _SURVEY_MARGIN, 0.5) else changes


def _standardised(values: Floats, past: int) -> Floats | None:
    known = values[:past][~np.isnan(values[:past])]
    if len(known) < FEWEST_MONTHS:
        return None
    centre = np.median(known)
    reach = LIMIT * robust_scale(known - centre)
    tamed = np.clip(known, centre - reach, centre + reach)
    if not tamed.std() > 1e-9 * np.abs(known).max():
        return None
    standard: Floats = (values - tamed.mean()) / tamed.std()
    return standard


def _correlation(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first + second)
    if both.sum() < 3:
        return 0.0
    x, y = first[both] - first[both].mean(), second[both] - second[both].mean()
    return float(x @ y / (np.linalg.norm(x) * np.linalg.norm(y) or 1.0))
