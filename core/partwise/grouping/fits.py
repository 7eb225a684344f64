"""The two models that forecast a tree's levels."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from partwise.arrays import Flags, Floats, Ints
from partwise.grouping.settings import TreeModel
from partwise.models.autoregression import fit_ar, iterate, without_explosive_roots
from partwise.models.minnesota import fit_bvar
from partwise.models.sample import Sample

Progress = Callable[[float], None] | None


@dataclass(frozen=True)
class Watched:
    """Takes `progress` into a cached function without making it part of the cache's key."""

    progress: Progress = None
    cache_key = "watched"


@dataclass(frozen=True, eq=False)
class Fit:
    """Growth of `nodes` that serves `levels`: forecast (horizon, nodes), fitted (recent, nodes)."""

    levels: slice
    nodes: Ints
    forecast: Floats
    fitted: Floats


def fit_levels(
    model: TreeModel,
    sample: Sample,
    standing: Flags,
    horizon: int,
    recent: int,
    progress: Progress = None,
) -> Iterator[Fit]:
    """One AR(1) for each node serves every level; a VAR is fitted to the groups of each level.

    `progress` is told the share that is done before each VAR, and may raise to stop the work.
    """
    if model == "ar1":
        yield _autoregressions(sample, horizon, recent)
        return
    work = standing.sum(axis=1)
    for level, groups in enumerate(standing):
        if progress is not None:
            progress(float(work[:level].sum() / work.sum()))
        yield _vector_autoregression(sample, level, np.flatnonzero(groups), horizon, recent)


def stage(progress: Progress, start: float, end: float) -> Progress:
    """For the part of some work that fills the span from `start` to `end`."""
    return None if progress is None else lambda done: progress(start + done * (end - start))


def _autoregressions(sample: Sample, horizon: int, recent: int) -> Fit:
    growth = sample.growth
    fit = fit_ar(growth, sample.usable, 1)
    if sample.robust:
        fit = without_explosive_roots(fit, growth)
    fitted = fit.intercept + fit.slopes[:, 0] * growth[-recent - 1 : -1]
    return Fit(slice(None), np.arange(growth.shape[1]), iterate(fit, growth, horizon), fitted)


def _vector_autoregression(
    sample: Sample, level: int, nodes: Ints, horizon: int, recent: int
) -> Fit:
    posterior = fit_bvar(sample.growth[:, nodes], sample.usable[:, nodes], stable=sample.robust)
    periods = len(sample.growth)
    fitted = posterior.mean_paths(1, np.arange(periods - recent, periods))[:, 0]
    return Fit(slice(level, level + 1), nodes, posterior.mean_path(horizon), fitted)
