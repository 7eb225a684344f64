"""Conditioning a path on views, all at once.

The additions to growth have a prior around zero. With A the conditions' gradients, D the prior's
covariance and O the views' own variances, d = D A' (A D A' + O)^-1 gap, repeated from the new
path until it settles.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from partwise.arrays import Flags, Floats
from partwise.judgement.path import Path
from partwise.reconcile.constraints import shortest_solution
from partwise.reconcile.reliability import CERTAIN

_MOST_ROUNDS = 100
_SETTLED = 1e-13
_MET = 1e-10
_LONGEST_STRIDE = 1.0


class Prior(Protocol):
    """A root R of the covariance of the additions, D = R R', given by what it does."""

    def project(self, gradients: Floats) -> Floats:
        """A R: (conditions, steps, components) -> (conditions, factors)."""

    def expand(self, factors: Floats, steps: int) -> Floats:
        """R z: (factors,) -> (steps, components)."""


@dataclass(frozen=True, eq=False)
class IndependentPrior:
    """`spread` holds standard deviations, (horizon, components)."""

    spread: Floats

    def project(self, gradients: Floats) -> Floats:
        return (gradients * self.spread[: gradients.shape[1]]).reshape(len(gradients), -1)

    def expand(self, factors: Floats, steps: int) -> Floats:
        return factors.reshape(steps, -1) * self.spread[:steps]


@dataclass(frozen=True, eq=False)
class SmoothPrior:
    """As `IndependentPrior`, but the `smooth` components' additions follow an AR(1) from rest."""

    spread: Floats
    smooth: Flags
    persistence: float

    def project(self, gradients: Floats) -> Floats:
        scaled = gradients * self.spread
        scaled[..., self.smooth] = self._root.T @ scaled[..., self.smooth]
        return scaled.reshape(len(gradients), -1)

    def expand(self, factors: Floats, steps: int) -> Floats:
        shocks = factors.reshape(steps, -1)
        return np.where(self.smooth, self._root @ shocks, shocks) * self.spread

    @property
    def _root(self) -> Floats:
        lags = np.subtract.outer(*[np.arange(len(self.spread))] * 2)
        root: Floats = np.tril(self.persistence ** np.abs(lags)) * np.sqrt(1 - self.persistence**2)
        return root


@dataclass(frozen=True)
class Span:
    """Some steps. Those before 0 are history, and their levels add up to `published`."""

    steps: range
    published: float = 0.0

    @property
    def ahead(self) -> range:
        return range(max(0, self.steps.start), self.steps.stop)


def at_step(step: int) -> Span:
    return Span(range(step, step + 1))


@dataclass(frozen=True, eq=False)
class Condition:
    """Asks that X = `target`, or with a `base` that X / X(base) does.

    X is the mean, over a `span`, of `members @ contributions[t] + offsets[t]`. With `in_logs` it
    keeps its sign and distances are relative; otherwise they are measured against `scale`.
    """

    members: Floats
    offsets: Floats
    span: Span
    base: Span | None
    target: float
    in_logs: bool
    scale: float
    reliability: float = CERTAIN

    @property
    def step(self) -> int:
        """The last period whose growth counts."""
        return self.span.steps[-1]

    @property
    def first_step(self) -> int:
        return 0 if self.base is None else max(0, self.base.steps.start + 1)

    def mean(self, contributions: Floats, span: Span) -> Floats:
        """Of (horizon, ..., components)."""
        totals = sum(contributions[t] @ self.members + self.offsets[t] for t in span.ahead)
        return np.asarray((span.published + totals) / len(span.steps))

    def gap(self, contributions: Floats) -> float:
        value = float(self.mean(contributions, self.span))
        if not self.in_logs:
            return (self.target - value) / self.scale
        if self.base is not None:
            value /= float(self.mean(contributions, self.base))
        return float(np.log(self.target / value)) if self.target * value > 0 else np.inf

    def gradient(self, contributions: Floats, slopes: Floats, steps: int) -> Floats:
        gradient = np.zeros((steps, len(self.members)))
        for span, sign in ((self.span, 1), (self.base, -1)):
            if span is not None:
                scale = self.mean(contributions, span) if self.in_logs else self.scale
                for step in span.ahead:
                    gradient[: step + 1] += (
                        sign * self.members * slopes[step] / scale / len(span.steps)
                    )
        return gradient

    def reach(self, steps: int) -> Floats:
        """How much each period's growth counts, if all levels were alike, (steps,)."""
        counts = np.zeros(steps)
        for span, sign in ((self.span, 1), (self.base, -1)):
            for step in () if span is None else span.ahead:
                counts[: step + 1] += sign
        return counts / len(self.span.steps)


class UnmetError(Exception):
    """Certain conditions that cannot all hold, by their places in the list."""

    def __init__(self, places: Sequence[int]) -> None:
        super().__init__(places)
        self.places = tuple(places)


def conditioned(path: Path, conditions: Sequence[Condition], prior: Prior) -> Path:
    """The likeliest path that meets the conditions. Of two that say the same, the first counts."""
    certain = [place for place, c in enumerate(conditions) if c.reliability == CERTAIN]
    implied = _implied(path.fixed, {place: conditions[place] for place in certain})
    active = [c for place, c in enumerate(conditions) if place not in implied]
    result = _settle(path, active, prior) if active else path
    unmet = [p for p in certain if not abs(conditions[p].gap(result.contributions)) <= _MET]
    if out_of_reach := [place for place in unmet if place not in implied]:
        raise UnmetError(_entangled(conditions, certain, out_of_reach))
    if unmet:
        raise UnmetError([*implied[unmet[0]], unmet[0]])
    return result


def _settle(path: Path, conditions: Sequence[Condition], prior: Prior) -> Path:
    # Only a prior that links periods lets a view act beyond its own.
    last_view = max(condition.step for condition in conditions)
    steps = last_view + 1 if isinstance(prior, IndependentPrior) else len(path.additions)
    free = ~path.fixed[:steps]
    room = (~path.fixed * path.room)[:steps]
    trust = np.array([condition.reliability for condition in conditions])
    soft = trust < CERTAIN
    corrections = _log_corrections(conditions, path.contributions)
    additions, current = np.zeros(path.additions.shape), path
    for _ in range(_MOST_ROUNDS):
        contributions, slopes = current.contributions, current.slopes
        gaps = np.array([condition.gap(contributions) for condition in conditions]) + corrections
        if not np.isfinite(gaps).all():
            break
        gradients = np.stack([c.gradient(contributions, slopes, steps) for c in conditions]) * free
        rows = prior.project(gradients * room)
        lengths = np.linalg.norm(rows, axis=1)
        if not lengths.all():
            break
        slack = np.eye(len(conditions))[:, soft] / np.sqrt(trust[soft])
        targets = (gaps + np.tensordot(gradients, additions[:steps])) / lengths
        try:
            factors = shortest_solution(np.hstack([rows / lengths[:, None], slack]), targets)
        except np.linalg.LinAlgError:
            break
        move = prior.expand(factors[: rows.shape[1]], steps) * room - additions[:steps]
        stride = np.abs(np.cumsum(move, axis=0)[:, ~path.additive]).max(initial=0)
        if not np.isfinite(stride):
            break
        additions[:steps] += move / max(1, stride / _LONGEST_STRIDE)
        current = path.plus(additions)
        moved = np.abs(current.contributions - contributions).max() / np.abs(contributions).max()
        if max(moved, stride * 1e-2) < _SETTLED:
            break
    return current


def _log_corrections(conditions: Sequence[Condition], contributions: Floats) -> Floats:
    """What to add to each gap so that v / (1 + v) of the way holds in the view's own units."""
    corrections = np.zeros(len(conditions))
    for place, condition in enumerate(conditions):
        if condition.in_logs and condition.reliability < CERTAIN:
            gap, share = condition.gap(contributions), 1 / (1 + 1 / condition.reliability)
            corrections[place] = np.log1p(share * np.expm1(gap)) / share - gap
    return corrections


def _implied(fixed: Flags, conditions: dict[int, Condition]) -> dict[int, list[int]]:
    """The conditions that earlier ones already decide, each with those that decide it.

    This is read from which growth rates a condition sums, with shares held still. Otherwise a
    clash could pass as solvable through absurd changes of composition.
    """
    if not conditions:
        return {}
    steps = max(condition.step for condition in conditions.values()) + 1
    rows = np.zeros((len(conditions), steps, fixed.shape[1]))
    for summed, condition in zip(rows, conditions.values(), strict=True):
        summed[:] = np.outer(condition.reach(steps), condition.members)
    flat = (rows * ~fixed[:steps]).reshape(len(rows), -1)
    overlaps, places = flat @ flat.T, list(conditions)
    kept: list[int] = []
    implied = {}
    for row, place in enumerate(places):
        mix = np.linalg.solve(overlaps[np.ix_(kept, kept)], overlaps[kept, row])
        if overlaps[row, row] - mix @ overlaps[kept, row] > 1e-8:
            kept.append(row)
        else:
            implied[place] = [places[k] for k, m in zip(kept, mix, strict=True) if abs(m) > 1e-6]
    return implied


def _entangled(conditions: Sequence[Condition], certain: list[int], unmet: list[int]) -> list[int]:
    """The unmet conditions, and the certain ones that share growth rates with them."""

    def overlap(first: Condition, second: Condition) -> bool:
        in_time = max(first.first_step, second.first_step) <= min(first.step, second.step)
        return in_time and bool((first.members * second.members).any())

    return [p for p in certain if any(overlap(conditions[p], conditions[u]) for u in unmet)]
