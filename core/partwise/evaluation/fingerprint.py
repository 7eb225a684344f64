"""A digest of all that one origin's result depends on, and of nothing that a new month adds."""

import hashlib
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
import pandas as pd

from partwise.breakdown.as_published import as_published
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import best_links
from partwise.evaluation.outcomes import truth_of
from partwise.evaluation.plan import Plan
from partwise.scenario.nowcasting import indicators_of
from partwise.scenario.settings import Scenario
from partwise.scenario.setup import as_modelled

_NUMERICAL_LIBRARIES = ("numpy", "scipy", "pandas", "scikit-learn", "statsmodels")
# A checkout's numbers can change under one version number. Read now: it may be updated as it runs.
_SOURCE = hashlib.sha256(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
).digest()


@dataclass(frozen=True, eq=False)
class Fingerprints:
    """`work` says what is computed at each origin, in values that have a full `repr`."""

    breakdown: Breakdown
    scenario: Scenario
    plan: Plan
    work: tuple[object, ...]

    def __call__(self, origin: pd.Period) -> str:
        plan = self.plan
        given = as_published(self.breakdown, origin, plan.lead)
        then, indicators = as_modelled(given, self.scenario), indicators_of(given, self.scenario)
        settings = (self.work, self.scenario.cache_key, plan.horizon, plan.lead, plan.outcome)
        # The link is chosen on all the data, so a new month can change it for every origin.
        links = best_links(then)
        about = (then.kind, then.seasonally_adjusted, then.structure.to_csv(), links, indicators)
        digest = hashlib.sha256(
            _SOURCE + repr((origin, settings, about, _library_versions())).encode()
        )
        # Up to the horizon, not the origin: its outcomes reach that far anyway.
        end = _day(origin + plan.horizon)
        if then.weights is not None:
            end = max(end, _day(then.weights.index[0]))  # The first basket is carried back.
        for table in (then.series, then.weights, then.nominal):
            digest.update(b"none" if table is None else _until(table, end))
        # A year past the lead holds whichever period of a slow driver it ends in.
        seen = max(end, _day(origin) + 31 * (plan.lead + 13))
        for name, values in then.drivers.items():
            digest.update(_until(values.to_frame(name), seen))
        truth = truth_of(self.breakdown, origin.freqstr, plan.outcome)
        digest.update(_bytes_of(truth.after(origin, plan.horizon)))
        return digest.hexdigest()


def _day(period: pd.Period) -> int:
    return int(period.asfreq("D", how="end").ordinal)


def _until(table: pd.DataFrame, last_day: float) -> bytes:
    days = table.index.asfreq("D", how="start").asi8
    rows = int(days.searchsorted(last_day, side="right"))
    about = repr((list(table.columns), table.index.freqstr, rows)).encode()
    return about + bytes(days[:rows].tobytes()) + _bytes_of(table.to_numpy(float)[:rows])


def _bytes_of(values: np.ndarray) -> bytes:
    return np.where(np.isnan(values), np.nan, values).tobytes()  # NaN has many bit patterns.


@cache
def _library_versions() -> tuple[str, ...]:
    return tuple(map(metadata.version, _NUMERICAL_LIBRARIES))
