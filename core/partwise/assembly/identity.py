"""Whether the components make the headline, in words, and which mend was found to work."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from partwise.assembly.diagnosis import Diagnosis, diagnose
from partwise.assembly.editing import mended, recipe_of, remade
from partwise.assembly.finding import Finding
from partwise.breakdown.check import Check, check
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import prepare
from partwise.errors import DataError, listed
from partwise.memo import memoise
from partwise.periods import PERIOD_NOUN, period_in_words

# An error under either bound is what rounding and chain-linking leave in published data.
_SMALL_ERROR, _SMALL_SHARE_OF_MOVES = 0.06, 0.2
# A mend must leave less than this share of the error.
_LOWERED = 0.9
_NO_ERROR = 1e-6
_RECENT_YEARS = 5


def verdict(breakdown: Breakdown, result: Check) -> str:
    adds_up = not identity_problems(breakdown)
    errors = {name: _points(found.rms_error) for name, found in result.approaches.items()}
    size = " and ".join(f"{error} ({name})" for name, error in errors.items())
    size = next(iter(errors.values())) if len(errors) == 1 else size
    count = len(breakdown.structure)
    subject, ending = (f"The {count:,} components", "") if count > 1 else ("The component", "s")
    verb = f"add{ending} up" if adds_up else f"do{'es' if ending else ''} not add up"
    return (
        f"{subject} {verb} to {breakdown.headline}: the identity error is {size} "
        f"percentage points a {PERIOD_NOUN[breakdown.frequency]}."
    )


def identity_problems(breakdown: Breakdown) -> list[Finding]:
    return [finding for finding in _findings(breakdown) if finding.level == "problem"]


def identity_notes(breakdown: Breakdown) -> Iterator[Finding]:
    """Where the error is small, weights that fall short of a whole basket are only a hint."""
    findings = _findings(breakdown)
    yield from (finding for finding in findings if finding.level == "note")
    for approach in breakdown.hierarchy.approaches if breakdown.weights is not None else ():
        if all(finding.approach != approach for finding in findings):
            diagnosis = diagnose(breakdown, approach)
            if diagnosis and (finding := _tried(breakdown, approach, diagnosis)):
                yield replace(finding, level="note")


@memoise
def _findings(breakdown: Breakdown) -> tuple[Finding, ...]:
    try:
        result = check(breakdown)
    except DataError:  # Data with no step to check can still be forecast.
        return ()
    return tuple(filter(None, (_finding(breakdown, result, name) for name in result.approaches)))


def _finding(breakdown: Breakdown, result: Check, approach: str) -> Finding | None:
    headline = prepare(breakdown).panel.levels[:, 0]
    moves = (
        100 * np.diff(headline) / np.maximum(np.abs(headline[:-1]), np.abs(headline).mean() / 10)
    )
    bound = max(_SMALL_ERROR, _SMALL_SHARE_OF_MOVES * float(np.std(moves)))
    is_large = result.approaches[approach].rms_error > bound
    whose = _whose(breakdown, approach)
    if (diagnosis := diagnose(breakdown, approach)) is not None:
        has_amounts = breakdown.weights is None
        is_evident = is_large or has_amounts or diagnosis.series
        if is_evident and (finding := _tried(breakdown, approach, diagnosis)):
            return finding
        if has_amounts and diagnosis.coverage is not None:
            return Finding("problem", "Identity", _gap(diagnosis.coverage, whose), approach)
    errors = result.identity_error[approach].dropna()
    return _unexplained(breakdown, errors, bound, whose, approach) if is_large else None


def _tried(breakdown: Breakdown, approach: str, diagnosis: Diagnosis) -> Finding | None:
    """Do what the button would, and offer it only if the error falls."""
    if diagnosis.slip == "overlap":
        return None
    before = check(breakdown).approaches[approach].rms_error
    try:
        trial = remade(breakdown, mended(recipe_of(breakdown), approach, diagnosis))
        after = check(trial).approaches[approach].rms_error
    except (DataError, KeyError):  # The mend cannot be made, or leaves nothing of the approach.
        return None
    if before < _NO_ERROR or not after < _LOWERED * before:
        return None
    names, share = listed(diagnosis.series), 100 * (diagnosis.coverage or 0)
    gain = f"lowers the identity error from {_points(before)} to {_points(after)} points"
    if diagnosis.slip == "sign":
        text = f"{names} probably has the wrong sign: reversing it {gain}."
    elif diagnosis.slip == "counted twice" and len(diagnosis.series) == 1:
        text = f"{names} is probably a subtotal, counted twice: leaving it out {gain}."
    elif diagnosis.slip == "counted twice":
        text = f"{names} are probably subtotals, counted twice: leaving them out {gain}."
    elif breakdown.weights is None:
        text = (
            f"{_whose(breakdown, approach)} come to {share:.0f}% of the headline, so a component "
            "is probably missing. Add it, or add a residual."
        )
    else:
        text = (
            f"{_whose(breakdown, approach)} have weights that come to {share:.0f}% of a round "
            "basket, so a component may be missing. Add it, or add a residual."
        )
    return Finding("problem", "Identity", text, approach, diagnosis)


def _gap(coverage: float, whose: str) -> str:
    cause = "Some are missing" if coverage < 1 else "Some overlap"
    return (
        f"{whose} come to {100 * coverage:,.0f}% of the headline. {cause}, or have the wrong sign "
        "or other units, or are indices that need weights or current-price values."
    )


def _unexplained(
    breakdown: Breakdown, errors: pd.Series, bound: float, whose: str, approach: str
) -> Finding:
    squares = errors**2
    worst = f"{period_in_words(squares.idxmax())} ({errors[squares.idxmax()]:+.2f} points)"
    recent = squares.iloc[-_RECENT_YEARS * breakdown.periods_per_year :]
    if squares.nlargest(2).sum() > 0.8 * squares.sum() and len(squares) > 12:
        text = (
            f"Nearly all the error is around {worst}. Look there for a mistyped or rebased value."
        )
    elif np.sqrt(recent.mean()) < bound:
        text = (
            f"{whose} add up lately ({_points(np.sqrt(recent.mean()))} points over five years) but "
            f"less well before, worst in {worst}. A later start would leave those years out."
        )
        return Finding("note", "Identity", text, approach)
    else:
        text = (
            f"{whose} miss the headline throughout, most in {worst}. A component may be missing, "
            "the weights may belong to other years, or only some series may be seasonally adjusted."
        )
    return Finding("problem", "Identity", text, approach)


def _whose(breakdown: Breakdown, approach: str) -> str:
    several = len(breakdown.hierarchy.approaches) > 1
    return f"The components of {approach}" if several else "The components"


def _points(error: float) -> str:
    return f"{error:.3f}" if error < 0.1 else f"{error:.2f}"
