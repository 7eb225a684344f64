"""Find the subtotals of a table among its neighbouring lines, and the lines that cover a total."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise, product

import numpy as np

from partwise.assembly.evidence import Evidence, Fit, Grade

Children = dict[int, dict[int, int]]

_LONGEST_RUN, _LONGEST_SIGNED_RUN, _LONGEST_MEAN = 40, 10, 14
# A further part must remove this much of the error, or it is a bystander.
_WORTH_A_PART = 0.9
_BETTER_THAN_ONE, _TO_THE_DIGIT = 0.75, 0.01
_LEAST_WEIGHT = 0.003
_FAR_WORSE, _ACCOUNTED_FOR = 10, 0.08
_OVERLAP, _OF_WHICH, _NO_WEIGHT = 0.8, 0.4, 0.02


def nest(evidence: Evidence, lines: Sequence[int], children: Children) -> list[int]:
    """Put runs of lines under the line before or after them that they make. Returns the rest.

    The surest kinds of evidence go first, and the search starts again after every success.
    """
    if evidence.amounts is None:
        return _nest_means(evidence, lines, children)
    passes = list(product((Grade.EXACT, Grade.CLOSE), (False, True), (True, False)))
    passes = passes[:2] if evidence.is_basket else passes
    roots, number = list(lines), 0
    while number < len(passes):
        grade, signed, total_first = passes[number]
        find = partial(best_run, evidence, grade=grade, signed=signed)
        rest, fits = _sweep(roots[::-1] if total_first else roots, children, find)
        children |= {line: dict(sorted(fit.parts.items())) for line, fit in fits.items()}
        roots, number = rest, 0 if fits else number + 1
    return roots


def _nest_means(evidence: Evidence, lines: Sequence[int], children: Children) -> list[int]:
    """Only under the line before: an index after others is more often a special aggregate.

    Where most subtotals fit closely, one that fits far worse lists only some of its parts.
    """
    find = partial(best_run, evidence, grade=Grade.CLOSE, signed=False)
    roots, fits = _sweep(lines[::-1], {}, find)
    errors = [fit.error for fit in fits.values() if fit.shares]
    if len(errors) > 3:
        worst = max(_FAR_WORSE * float(np.quantile(errors, 0.3)), _TO_THE_DIGIT)
        roots, fits = _sweep(lines[::-1], {}, partial(find, worst=worst))
    for line, fit in fits.items():
        children[line] = _without_overlaps(evidence, line, sorted(fit.parts)).parts
    return roots


def _sweep(
    lines: Sequence[int], done: Children, find: Callable[[int, list[int]], Fit | None]
) -> tuple[list[int], dict[int, Fit]]:
    """Each line takes the lines just passed that make it, as a shift-reduce parser would."""
    stack: list[int] = []
    fits = {}
    for line in lines:
        if line not in done and (fit := find(line, stack[: -_LONGEST_RUN - 1 : -1])):
            fits[line] = fit
            del stack[-len(fit.parts) :]
        stack.append(line)
    return sorted(stack), fits


def best_run(
    evidence: Evidence,
    total: int,
    run: Sequence[int],
    grade: Grade,
    *,
    signed: bool,
    worst: float = np.inf,
) -> Fit | None:
    """The first lines of `run` that make `total` at least this well."""
    if run and evidence.are_same(total, run[0]) and evidence.fit(total, run[:1]).grade <= grade:
        return Fit(grade, 0.0, {run[0]: 1})
    best = None
    for length in _lengths(evidence, total, run, signed):
        fit = evidence.fit(total, run[:length], signed=signed)
        if fit.grade > grade or fit.error >= (_WORTH_A_PART * best.error if best else worst):
            continue
        if fit.shares and not _is_telling(evidence, total, fit):
            continue
        if not evidence.is_basket or evidence.moves_with(total, run[:length]):
            best = fit
    return best


def _is_telling(evidence: Evidence, total: int, fit: Fit) -> bool:
    """Where all prices move together, any mean fits. A true one fits far better than one part."""
    alone = min(1 - evidence.explained(total, [part]) for part in fit.parts)
    has_bystanders = np.mean(np.array(fit.shares) < 1e-3) > 0.25 and fit.error > _TO_THE_DIGIT
    return bool(fit.error < _BETTER_THAN_ONE * max(alone, 0) ** 0.5 and not has_bystanders)


def _lengths(evidence: Evidence, total: int, run: Sequence[int], signed: bool) -> list[int]:
    if evidence.amounts is None:
        return list(range(2, min(len(run), _LONGEST_MEAN) + 1))
    sizes, size = evidence.sizes[list(run)], evidence.sizes[total]
    reach = np.cumsum(sizes)
    is_possible = reach > 0.9 * size
    if signed:
        is_possible[_LONGEST_SIGNED_RUN:] &= reach[_LONGEST_SIGNED_RUN:] < 3 * size
    else:
        is_possible &= reach < 1.25 * size
    return [int(n) + 1 for n in np.flatnonzero(is_possible) if n]


def cover_by_sum(evidence: Evidence, total: int, lines: Sequence[int]) -> Fit | None:
    """All the lines, or else a run of them beside the total, whichever makes it best."""
    after, before = [n for n in lines if n > total], [n for n in lines if n < total][::-1]
    fits = [evidence.fit(total, lines)] if lines else []
    for run in (after, before):
        fits += filter(None, [best_run(evidence, total, run[:200], Grade.NEAR, signed=True)])
    fits = [fit for fit in fits if is_more_than_chance(evidence, fit, lines)]
    return min(fits, key=lambda fit: (fit.grade, fit.error), default=None)


def is_more_than_chance(evidence: Evidence, fit: Fit, lines: Sequence[int]) -> bool:
    """Leaving out imports can make up for a missing component of about their size.

    So an inexact choice of lines must take in what the labels subtract, unless it is one of
    several lists in the table, and a rough one must leave out more than an odd line or two.
    """
    is_close, is_own_list = fit.grade <= Grade.CLOSE, len(lines) - len(fit.parts) > 2
    if fit.grade == Grade.EXACT or len(fit.parts) == len(lines):
        return True
    if all(evidence.hinted_signs[line] > 0 for line in lines):
        return is_close or is_own_list
    return any(evidence.hinted_signs[part] < 0 for part in fit.parts) or (is_close and is_own_list)


def cover_by_mean(evidence: Evidence, total: int, lines: Sequence[int]) -> Fit | None:
    """The lines that cover an index once.

    A good fit is no proof, as estimated weights fit overlapping series too. So the list ends
    where the total is accounted for and the next line only repeats what came before.
    """
    kept: list[int] = []
    least = evidence.mean(total, lines).error if lines else 0.0
    for line in lines:
        if len(kept) > 1 and np.isfinite(least) and evidence.explained(line, kept) > _OVERLAP:
            so_far = evidence.mean(total, kept)
            # The later lines may be a second list that covers the total by itself.
            is_second = evidence.mean(total, lines[len(kept) :]).error < so_far.error
            is_enough = so_far.error < max(2.5 * least, _ACCOUNTED_FOR * is_second)
            if so_far.grade <= Grade.CLOSE and is_enough:
                break
        kept.append(line)
    return _without_overlaps(evidence, total, kept) if kept else None


def _without_overlaps(evidence: Evidence, total: int, lines: Sequence[int]) -> Fit:
    """Leave out a line that adds nothing and moves with the one above it, as petrol does with
    transport, and lines whose weights are known to be nil.
    """
    kept, fit = list(lines), evidence.mean(total, lines)
    for above, line in list(pairwise(lines))[::-1] if fit.shares else ():
        if len(kept) < 3 or fit.shares[kept.index(line)] > _NO_WEIGHT:
            continue
        pair = evidence.moves[:, [above, line]] - evidence.moves[:, [total]]
        pair = pair[np.isfinite(pair).all(axis=1)]
        (own, shared), (_, other) = np.cov(pair.T)
        if other > own and shared > (_OF_WHICH * own * other) ** 0.5:
            rest = [n for n in kept if n != line]
            if _WORTH_A_PART * (without := evidence.mean(total, rest)).error < fit.error:
                kept, fit = rest, without
    if fit.grade <= Grade.CLOSE and len(kept) > 2:
        at_most = np.array(fit.shares) + 2 * evidence.doubt(total, kept, fit)
        if (at_most <= _LEAST_WEIGHT).sum() > 1:  # One alone may be a small part after all.
            kept = [n for n, share in zip(kept, at_most, strict=True) if share > _LEAST_WEIGHT]
    return evidence.mean(total, kept)
