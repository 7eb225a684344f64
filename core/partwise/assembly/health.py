"""A breakdown's health in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from partwise.arrays import Flags, Floats
from partwise.assembly.build import CHAINED_NOTE, ESTIMATED_NOTE
from partwise.assembly.finding import Finding
from partwise.assembly.identity import identity_notes, identity_problems, verdict
from partwise.assembly.residual import residual_name, residual_note
from partwise.assembly.shares import shares_of
from partwise.breakdown.breaks import find_breaks, with_real_move
from partwise.breakdown.check import Check
from partwise.breakdown.check import check as check_identity
from partwise.breakdown.definition import Breakdown
from partwise.breakdown.history import History, prepare
from partwise.breakdown.linking import linked_over
from partwise.errors import listed
from partwise.memo import memoise
from partwise.models.outliers import robust_scale
from partwise.models.seasonality import seasonal_pattern
from partwise.periods import PERIOD_NOUN, period_in_words, period_label
from partwise.readers.rates import rate_in

LINK_WORDS = {
    "sum": "a plain sum",
    "weights": "basket weights",
    "previous-period": "the previous period's prices",
    "annual-overlap": "annual overlap",
}
_EXTREME = 10.0
_SHORT_YEARS = 5
_MOST_BREAKS = 5
_LEAP_FACTOR, _LEAP_SHARE = 8, 0.05


@dataclass(frozen=True, eq=False)
class Health:
    verdict: str
    check: Check
    findings: tuple[Finding, ...]


def check(breakdown: Breakdown, *, since: pd.Period | str | None = None) -> Check:
    """Whether a breakdown adds up, and what else in its data needs a look.

    A step's identity error is the components' weighted sum less the published headline, in percent
    of the headline a period earlier. docs/methods.md gives the weights.

    Args:
        breakdown: The data, from `load` or `Breakdown`.
        since: Measure only the steps that end in this period or later, such as "2020-01".

    Returns:
        A `Check`. Its notices cover the whole history, whatever `since` is.

    Raises:
        DataError: If no step in that span has published values at both ends.

    Example:
        >>> errors = pw.check(cpi, since="2024-01").identity_error
        >>> str(errors.index[0]), bool(errors.abs().max().max() < 0.1)
        ('2024-01', True)
    """
    notices = (*(finding.text for finding in examine(breakdown).findings), *breakdown.asides)
    return replace(check_identity(breakdown, since=since), notices=notices)


@memoise
def examine(breakdown: Breakdown) -> Health:
    result, history = check_identity(breakdown), prepare(breakdown)
    findings = [
        *_problems(breakdown),
        *identity_notes(_joined(breakdown)),
        *_residuals(breakdown),
        *_weights(breakdown, history),
        *(Finding("note", _topic(notice), notice) for notice in history.notices),
        *_outliers(prepare(_joined(breakdown))),
        *([] if history.seasonally_adjusted else _seasonality(history)),
        *_length(breakdown, history),
    ]
    return Health(verdict(breakdown, result), result, tuple(findings))


def serious_findings(breakdown: Breakdown) -> tuple[str, ...]:
    """The problems among `examine`'s findings, without the search for what is only of note."""
    return tuple(finding.text for finding in _problems(breakdown))


@memoise
def _problems(breakdown: Breakdown) -> tuple[Finding, ...]:
    findings = [*_breaks(breakdown), *_caveats(breakdown), *_rates(breakdown)]
    findings += [*identity_problems(_joined(breakdown)), *_leaping_weights(breakdown)]
    if breakdown.seasonally_adjusted:
        findings += _seasonality(prepare(breakdown))
    return tuple(findings)


@memoise
def _joined(breakdown: Breakdown) -> Breakdown:
    """Without its breaks, so that their symptoms are not reported as further faults."""
    return linked_over(breakdown, [one.period for one in find_breaks(breakdown)[-_MOST_BREAKS:]])


def _breaks(breakdown: Breakdown) -> Iterator[Finding]:
    for found in find_breaks(breakdown)[-_MOST_BREAKS:]:
        when, label = period_in_words(found.period), period_label(found.period)
        others = f", with {listed(found.series[1:], 3)}" if found.series[1:] else ""
        text = (
            f"'{found.series[0]}' has a break in {when} ({found.change:+,.1f}%){others}. It looks "
            "like a new base or unit, which makes any growth across it wrong. Link over it on the "
            f'Data page, or put link_over = ["{label}"] in about.toml.'
        )
        answers = (
            (f"Link over {when}", partial(linked_over, periods=[found.period])),
            ("The move is real", partial(with_real_move, period=found.period)),
        )
        yield Finding("problem", "Break", text, answers=answers)


def _caveats(breakdown: Breakdown) -> Iterator[Finding]:
    for text in breakdown.caveats:
        others = [other for other in breakdown.caveats if other != text]
        answer = "That is right", partial(replace, caveats=others)
        yield Finding("problem", "Reading", text, answers=(answer,))


def _leaping_weights(breakdown: Breakdown) -> Iterator[Finding]:
    """A fraction typed among percentages, a slipped decimal mark or a forgotten cell."""
    if breakdown.weights is None or len(breakdown.weights) < 2:
        return
    weights = breakdown.weights
    is_published = breakdown.series[weights.columns].reindex(weights.index).notna()
    shares = weights.fillna(0).div(weights.sum(axis=1), axis=0)
    shares = shares.where((weights > 0) | (weights.isna() & is_published)).to_numpy()
    low, high = np.minimum(shares[1:], shares[:-1]), np.maximum(shares[1:], shares[:-1])
    leaps = np.nan_to_num((high - low) * (high > _LEAP_FACTOR * low))
    row, column = np.unravel_index(leaps.argmax(), leaps.shape)
    if leaps[row, column] > _LEAP_SHARE:
        before, after = 100 * shares[row : row + 2, column]
        text = (
            f"The weight of '{weights.columns[column]}' goes from {before:.3g}% to {after:.3g}% in "
            f"the basket at the prices of {period_in_words(weights.index[row + 1])}. Check that "
            "each basket is complete and on one scale."
        )
        yield Finding("problem", "Weights", text)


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


def _residuals(breakdown: Breakdown) -> Iterator[Finding]:
    for approach in breakdown.hierarchy.approaches:
        name = residual_name(breakdown, approach)
        if residual_note(name) in breakdown.notes and name in breakdown.hierarchy.components:
            text = (
                f"'{name}' is what the published components leave out, "
                f"{shares_of(breakdown)[name].iloc[-1]:.1f}% of the headline at the end. It takes "
                "up the identity error too, so check that the components are the right ones."
            )
            yield Finding("note", "Residual", text)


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


def _outliers(history: History) -> Iterator[Finding]:
    growth, usable, names = _growth(history)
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


def _seasonality(history: History) -> Iterator[Finding]:
    growth, usable, names = _growth(history)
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
