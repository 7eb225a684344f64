"""A breakdown's health in plain words."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats
from partwise.assembly.build import CHAINED_NOTE, ESTIMATED_NOTE
from partwise.assembly.diagnosis import Diagnosis, diagnose
from partwise.breakdown.check import Check, check
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import History, prepare
from partwise.errors import DataError, listed
from partwise.memo import memoise
from partwise.models.outliers import robust_scale
from partwise.models.seasonality import seasonal_pattern
from partwise.periods import PERIOD_NOUN, period_in_words
from partwise.readers.rates import rate_in

LINK_WORDS = {
    "sum": "a plain sum",
    "weights": "basket weights",
    "previous-period": "the previous period's prices",
    "annual-overlap": "annual overlap",
}
# An error under either bound is what rounding and chain-linking leave in published data.
_SMALL_ERROR, _SMALL_SHARE_OF_MOVES = 0.06, 0.2
_EXTREME = 10.0
_SHORT_YEARS = 5


@dataclass(frozen=True)
class Finding:
    """A `problem` is likely to spoil the forecast. `diagnosis` says what would mend an approach."""

    level: Literal["problem", "note"]
    topic: str
    text: str
    approach: str = ""
    diagnosis: Diagnosis | None = None


@dataclass(frozen=True, eq=False)
class Health:
    verdict: str
    check: Check
    findings: tuple[Finding, ...]


@memoise(megabytes=16)
def examine(breakdown: Breakdown) -> Health:
    result, history = check(breakdown), prepare(breakdown)
    identity = _identities(breakdown)
    growth, usable, names = _growth(history)
    findings = [
        *_assumptions(breakdown),
        *_rates(breakdown),
        *identity,
        *_weights(breakdown, history),
        *(Finding("note", _topic(notice), notice) for notice in history.notices),
        *_outliers(history, growth, usable, names),
        *_seasonality(history, growth, usable, names),
        *_length(breakdown, history),
    ]
    findings.sort(key=lambda finding: finding.level != "problem")
    adds_up = all(finding.level != "problem" for finding in identity)
    return Health(_verdict(breakdown, result, adds_up), result, tuple(findings))


@memoise(megabytes=4)
def serious_findings(breakdown: Breakdown) -> tuple[str, ...]:
    """The problems among `examine`'s findings, without the search for what is only of note."""
    history = prepare(breakdown)
    findings = [*_assumptions(breakdown), *_rates(breakdown)]
    with suppress(DataError):  # Data with no step to check can still be forecast.
        findings += _identities(breakdown)
    if breakdown.seasonally_adjusted:
        findings += _seasonality(history, *_growth(history))
    return tuple(finding.text for finding in findings if finding.level == "problem")


def _assumptions(breakdown: Breakdown) -> list[Finding]:
    return [Finding("problem", "Reading", text) for text in breakdown.assumptions]


@memoise(megabytes=4)
def _identities(breakdown: Breakdown) -> tuple[Finding, ...]:
    result, history = check(breakdown), prepare(breakdown)
    return tuple(
        f for name in result.approaches for f in _identity(breakdown, history, result, name)
    )


def _points(error: float) -> str:
    return f"{error:.3f}" if error < 0.1 else f"{error:.2f}"


def _verdict(breakdown: Breakdown, result: Check, adds_up: bool) -> str:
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


def _identity(
    breakdown: Breakdown, history: History, result: Check, approach: str
) -> Iterator[Finding]:
    errors = result.identity_error[approach].dropna()
    headline = history.panel.levels[:, 0]
    moves = (
        100 * np.diff(headline) / np.maximum(np.abs(headline[:-1]), np.abs(headline).mean() / 10)
    )
    bound = max(_SMALL_ERROR, _SMALL_SHARE_OF_MOVES * float(np.std(moves)))
    is_large = result.approaches[approach].rms_error > bound
    whose = f"The components of {approach}" if len(result.approaches) > 1 else "The components"
    diagnosis = diagnose(breakdown, approach)
    is_hint = breakdown.weights is not None and diagnosis is not None and not diagnosis.series
    if diagnosis is not None and (is_large or not is_hint):
        yield Finding("problem", "Identity", _explained(diagnosis, whose), approach, diagnosis)
    elif is_large:
        yield _unexplained(breakdown, errors, bound, whose, approach)
    elif diagnosis is not None:
        yield Finding("note", "Identity", _explained(diagnosis, whose), approach, diagnosis)


def _explained(diagnosis: Diagnosis, whose: str) -> str:
    names = listed(diagnosis.series)
    reach = f"{whose} come to {100 * (diagnosis.coverage or 0):.0f}% of the headline"
    if diagnosis.slip == "sign":
        return f"{names} probably has the wrong sign: reversing it mends the identity."
    if diagnosis.slip == "counted twice":
        what = "is probably a subtotal" if len(diagnosis.series) == 1 else "are probably subtotals"
        return f"{names} {what}, counted twice: the other components add up alone."
    if diagnosis.slip == "missing":
        return f"{reach}, so a component is probably missing. Add it, or add a residual."
    return (
        f"{reach}. Some overlap, or are in other units, or are indices that need weights or "
        "current-price values."
    )


def _unexplained(
    breakdown: Breakdown, errors: pd.Series, bound: float, whose: str, approach: str
) -> Finding:
    squares = errors**2
    worst = f"{period_in_words(squares.idxmax())} ({errors[squares.idxmax()]:+.2f} points)"
    recent = squares.iloc[-_SHORT_YEARS * breakdown.periods_per_year :]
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


def _rates(breakdown: Breakdown) -> Iterator[Finding]:
    if CHAINED_NOTE in breakdown.notes:
        text = (
            "Some series came as rates and are chained to an index. Rounding builds up, and "
            "year-on-year rates cannot give the true path within a year: use indices if you can."
        )
        yield Finding("note", "Rates of change", text)
    # Among amounts, a small series that changes sign is inventories and not a rate.
    names = breakdown.hierarchy.components if breakdown.kind == "prices" else ()
    names = (breakdown.headline, *names)
    if rates := [name for name in names if rate_in(breakdown.series[name].to_numpy())]:
        text = (
            f"These look like rates of change, not levels: {listed(rates, 4)}. Load indices, or "
            "have the rates chained on the Data page."
        )
        yield Finding("problem", "Rates of change", text)


def _weights(breakdown: Breakdown, history: History) -> Iterator[Finding]:
    if breakdown.weights is None:
        return
    first, last = breakdown.weights.index[[0, -1]]
    if ESTIMATED_NOTE in breakdown.notes:
        text = f"{ESTIMATED_NOTE} They flatter the identity error; published weights are better."
        if zero := list(breakdown.weights.columns[breakdown.weights.iloc[-1] < 1e-3]):
            text += f" The estimate gives no weight to {listed(zero, 4)}."
        yield Finding("note", "Weights", text)
    elif first > history.periods[0] + history.periods_per_year:
        text = (
            f"The first weights, at the prices of {period_in_words(first)}, are carried back to "
            f"{period_in_words(history.periods[0])}, so the identity is looser in those years."
        )
        yield Finding("note", "Weights", text)
    if last < history.origin - 3 * history.periods_per_year:
        text = f"The latest weights date from {period_in_words(last)}. Load newer ones if you can."
        yield Finding("note", "Weights", text)


def _topic(notice: str) -> str:
    topics = {
        "Late start": "Late starts",
        "is stale": "Stale series",
        "No growth": "Zero crossings",
    }
    return next((topic for words, topic in topics.items() if words in notice), "Gaps")


def _growth(history: History) -> tuple[Floats, Flags, list[str]]:
    """Log growth of the headline and of the components that have one."""
    hierarchy = history.hierarchy
    numbers = np.r_[0, hierarchy.first_component : len(hierarchy.names)]
    numbers = numbers[~history.panel.additive[numbers]]
    panel = history.panel.take(numbers)
    growth = np.diff(np.log(np.abs(panel.levels)), axis=0)
    return growth, panel.observed[1:] & panel.observed[:-1], [hierarchy.names[n] for n in numbers]


def _outliers(
    history: History, growth: Floats, usable: Flags, names: list[str]
) -> Iterator[Finding]:
    per_year = history.periods_per_year
    if len(growth) < max(12, 3 * per_year) or not names:
        return
    surprise = np.empty_like(growth)
    for season in range(per_year):
        surprise[season::per_year] = growth[season::per_year] - np.median(
            growth[season::per_year], 0
        )
    # A price that moves once a year has no spread to speak of: a move must also be large.
    scores = usable * np.abs(surprise) / np.maximum(robust_scale(surprise), 0.005)
    extreme = np.flatnonzero(scores.max(axis=0) > _EXTREME)
    if extreme.size == 0:
        return
    moves = [
        f"'{names[column]}' {100 * np.expm1(growth[row, column]):+,.0f}% in "
        + period_in_words(history.periods[row + 1])
        for column in extreme[np.argsort(-scores.max(axis=0)[extreme])][:3]
        for row in [int(scores[:, column].argmax())]
    ]
    more = f", and others in {extreme.size - 3} more series" if extreme.size > 3 else ""
    text = (
        f"Extreme moves: {'; '.join(moves)}{more}. Check that they are real. By default, outliers "
        "are tamed before models are fitted."
    )
    yield Finding("note", "Outliers", text)


def _seasonality(
    history: History, growth: Floats, usable: Flags, names: list[str]
) -> Iterator[Finding]:
    if not names:
        return
    swing = np.ptp(seasonal_pattern(growth, usable, history.periods_per_year), axis=0)
    seasonal = [names[column] for column in np.argsort(-swing) if swing[column] > 0]
    if not history.seasonally_adjusted and seasonal:
        text = (
            f"{listed(seasonal, 4)}: a seasonal pattern is taken out for modelling and put back, "
            "so that history and forecast match what is published."
        )
        yield Finding("note", "Seasonality", text)
    elif len(seasonal) > len(names) / 2:
        text = (
            f"The data are marked as seasonally adjusted, but {listed(seasonal, 4)} show a "
            "seasonal pattern. If they are unadjusted, say so, or the forecast will lose it."
        )
        yield Finding("problem", "Seasonality", text)


def _length(breakdown: Breakdown, history: History) -> Iterator[Finding]:
    count = len(history.periods)
    if count < max(12, _SHORT_YEARS * history.periods_per_year):
        noun = PERIOD_NOUN[breakdown.frequency]
        text = (
            f"There are only {count} {noun}s, so models and fans are rough. Load more if you can."
        )
        yield Finding("note", "Short history", text)
