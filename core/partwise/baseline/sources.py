"""All the forecasts that a scenario draws on."""

from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Floats, Ints, on_side, ratio
from partwise.baseline.combination import combination_source
from partwise.baseline.nowcast import nowcast_source
from partwise.baseline.outside import outside_source
from partwise.baseline.schemes import model_trust, scheme_weights
from partwise.baseline.source import Source
from partwise.baseline.tree import tree_source
from partwise.errors import ClashError, listed
from partwise.models.base_forecast import base_forecast
from partwise.reconcile.reliability import CERTAIN, pool
from partwise.scenario.setup import Setup


@dataclass(frozen=True, eq=False)
class Sources:
    """All forecasts of a scenario, (sources, horizon, series), with the models pooled as source 0.

    The analyst's reliabilities for single series are yet to be applied to source 0.
    """

    levels: Floats
    reliabilities: Floats
    by_place: Floats

    def at(self, steps: Ints | slice) -> "Sources":
        return Sources(self.levels[:, steps], self.reliabilities[:, steps], self.by_place)


def gather_sources(setup: Setup) -> Sources:
    scheme = scheme_weights(setup)
    paths = np.stack(
        [base_forecast(setup.history, m, setup.estimation, setup.horizon) for m in setup.pool]
    )
    by_model = np.broadcast_to(scheme.by_model, paths.shape)
    models, trust = pool(paths, by_model * model_trust(setup).reshape(-1, 1, 1))
    models = _going_on_from_begun(setup, models)
    others = _other_sources(setup, models)
    sources = Sources(
        levels=np.stack([models, *(source.levels for source in others)]),
        reliabilities=np.stack([trust, *(s.reliability * by_model.mean(axis=0) for s in others)]),
        by_place=scheme.by_place,
    )
    _refuse_rival_certainties(setup, sources, ["the models", *(s.name for s in others)])
    return sources


def _other_sources(setup: Setup, models: Floats) -> list[Source]:
    scenario = setup.scenario
    sources = []
    if setup.nowcasts is not None and setup.nowcast.reliability:
        sources.append(nowcast_source(setup, setup.nowcasts, models))
    if scenario.tree is not None:
        sources.append(tree_source(setup, scenario.tree))
    if scenario.combination is not None:
        sources.append(combination_source(setup, scenario.combination))
    return [
        *(
            outside_source(setup, outside, models)
            for outside in scenario.outside
            if not outside.news
        ),
        *(replace(s, levels=_going_on_from_begun(setup, s.levels)) for s in sources),
    ]


def _going_on_from_begun(setup: Setup, levels: Floats) -> Floats:
    """A forecast from the last whole quarter, with its later growth put after the begun ones."""
    if setup.begun is None:
        return levels
    history, latest = setup.history, np.minimum(np.arange(setup.horizon), len(setup.begun) - 1)
    start, own = setup.begun[latest], levels[latest]
    moved = np.where(history.panel.additive, levels + start - own, levels * ratio(start, own))
    return on_side(moved, history.sides)


def _refuse_rival_certainties(setup: Setup, sources: Sources, names: list[str]) -> None:
    certain = (sources.reliabilities == CERTAIN) & ~np.isnan(sources.levels)
    near, later = (setup.analysts_reliabilities(later=term) == CERTAIN for term in (False, True))
    certain[0] = (near & (setup.later_shares[:, None] < 1)) | (
        later & (setup.later_shares[:, None] > 0)
    )
    highest = np.where(certain, sources.levels, -np.inf).max(axis=0)
    rivals = certain & ~np.isclose(sources.levels, highest, rtol=1e-10, atol=0)
    if rivals.any():
        _, step, series = np.argwhere(rivals)[0]
        rival_names = [
            name for name, sure in zip(names, certain[:, step, series], strict=True) if sure
        ]
        raise ClashError(
            f"{listed(rival_names)} are each certain of '{setup.hierarchy.names[series]}' but "
            "differ. Lower the reliability of one of them.",
            rival_names,
        )
