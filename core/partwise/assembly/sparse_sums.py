"""Find the few series that add up to another, in a table whose order says nothing."""

from collections.abc import Iterator, Sequence

import numpy as np

from partwise.assembly.evidence import Evidence, Fit, Grade
from partwise.assembly.neighbours import Children, is_more_than_chance

_MOST_WAYS, _MOST_SPLITS, _MOST_LINES = 5, 40, 600
_MOST_PARTS = 21
_FEWEST_PERIODS = 12
# Missing the total's moves by one hundredth costs as much as one more part.
_COST_OF_A_MISS = 100.0
_WORTH_KEEPING = 1.2


def ways_to_make(
    evidence: Evidence, total: int, lines: Sequence[int]
) -> Iterator[tuple[Grade, Children]]:
    """Different trees under `total`, each split as far as the numbers allow."""
    assert evidence.amounts is not None
    known = np.isfinite(evidence.amounts)
    rows = known[:, total] & (known[:, list(lines)].mean(axis=1) > 0.5) if lines else known[:0, 0]
    if rows.sum() < _FEWEST_PERIODS or len(lines) > _MOST_LINES:
        return
    free = [n for n in lines if known[rows, n].all() and evidence.sizes[n] > 0]
    for _ in range(_MOST_WAYS):
        fit = _fewest(evidence, rows, total, free, signed=True)
        if fit is None:
            return
        if not is_more_than_chance(evidence, fit, lines):
            return
        children = {total: fit.parts}
        used, waiting = {total, *fit.parts}, list(fit.parts)
        while waiting and len(children) < _MOST_SPLITS:
            part = waiting.pop(0)
            is_balance = evidence.amounts[rows, part].min() < 0
            smaller = [
                n for n in free if n not in used and evidence.sizes[n] < evidence.sizes[part]
            ]
            split = None if is_balance else _fewest(evidence, rows, part, smaller, signed=False)
            if (
                split
                and len(split.parts) <= _MOST_PARTS
                and split.grade <= min(fit.grade, Grade.CLOSE)
            ):
                children[part] = split.parts
                used |= set(split.parts)
                waiting += split.parts
        yield fit.grade, children
        free.remove(max(fit.parts, key=lambda n: evidence.sizes[n]))


def _fewest(
    evidence: Evidence,
    rows: np.ndarray,
    total: int,
    lines: list[int],
    *,
    signed: bool,
    tries: int = 3,
) -> Fit | None:
    """Minimise sum |c| + cost * mean |miss| with c in [-1, 1], round c, and test the result."""
    from scipy.optimize import linprog

    assert evidence.amounts is not None
    lines = [n for n in lines if not evidence.are_same(total, n)]
    if len(lines) < 2:
        return None
    table = evidence.amounts[rows][:, [total, *lines]]
    table = np.vstack([np.diff(table, axis=0), table[[0, -1]] / 4])
    table = table / (np.abs(table[:-2, 0]).mean() or 1.0)
    parts = np.hstack([table[:, 1:], -table[:, 1:]]) if signed else table[:, 1:]
    count, misses = parts.shape[1], np.eye(len(table))
    result = linprog(
        np.r_[np.ones(count), np.full(2 * len(table), _COST_OF_A_MISS * 3 / len(table))],
        A_eq=np.hstack([parts, misses, -misses]),
        b_eq=table[:, 0],
        bounds=[(0, 1)] * count + [(0, None)] * (2 * len(table)),
    )
    if result.x is None:
        return None
    chosen = sorted({lines[n % len(lines)] for n in np.flatnonzero(result.x[:count] > 0.5)})
    if len(chosen) < 2:
        return None
    fit = evidence.fit(total, chosen, signed=signed)
    for line in sorted(chosen, key=lambda n: evidence.sizes[n]):
        rest = [n for n in fit.parts if n != line]
        if len(rest) > 1:
            without = evidence.fit(total, rest, signed=signed)
            fit = without if without.error < _WORTH_KEEPING * fit.error else fit
    # A part too small to be worth its cost above may still close what is left.
    for _ in range(3):
        small = [n for n in lines if n not in fit.parts and evidence.sizes[n] < 10 * fit.error]
        trials = [evidence.fit(total, sorted([*fit.parts, n]), signed=signed) for n in small]
        best = min(trials, key=lambda trial: trial.error, default=fit)
        if not best.error < 0.5 * fit.error:
            break
        fit = best
    # Among many series some always fit roughly, so a rough fit must have the labels' signs,
    # but for one large line that may be imports under another name.
    taken_off = sorted((n for n in fit.parts if fit.parts[n] < 0), key=lambda n: evidence.sizes[n])
    if fit.grade != Grade.EXACT and (
        odd := [n for n in taken_off[:-1] if evidence.hinted_signs[n] > 0]
    ):
        others = [n for n in lines if n not in odd]
        return (
            _fewest(evidence, rows, total, others, signed=signed, tries=tries - 1)
            if tries
            else None
        )
    is_as_labelled = all(sign == evidence.hinted_signs[n] for n, sign in fit.parts.items())
    return fit if fit.grade <= (Grade.NEAR if signed and is_as_labelled else Grade.CLOSE) else None
