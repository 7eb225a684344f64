"""What a table measures: rates, weights, prices, volumes or values at current prices."""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from partwise.readers import FoundSeries
from partwise.readers.rates import Rate, rate_in
from partwise.readers.tokens import fold

Measure = Literal["rates", "weights", "contributions", "volumes", "values", "prices", "unknown"]

_WEIGHTS = re.compile(
    r"weight(?!ed)|gewicht|wagung|ponder|\bpes[io]s?\b(?! corr| const)|relative importance"
    r"|\bi[nt]?w\b|\bvikt|\bvekt|\bweging|\bshares? (of|in)\b|\bpc (gdp|tot)|percentage of"
)
_WORDS: dict[Measure, re.Pattern[str]] = {
    "contributions": re.compile(r"contribu[tc]|beitrag|incidencia"),
    "volumes": re.compile(
        r"volum|quantity|chained|chain.?linked|\breal\b|\bclv|\bcvm\b|\bpyp\b|preisber|verkettet"
        r"|constant|previous year.{0,2} prices|\b(19|20)\d\d prices|concatenat|encadena"
    ),
    "values": re.compile(
        r"current.(pr|dollar)|\bcp(n?sa)?\b|nominal|courants|corrientes|corrent|jeweilige"
    ),
    "prices": re.compile(
        r"(?<!market )(?<!basic )price|\b(cpih?|hicp|ipca?|[hw]?[vp]pi|pd\d\d)\b|deflator|preis"
        r"|prix|precio|prezzi|preco"
    ),
}
_CHANGE = re.compile(r"change|growth|rate\b|veranderung|varia[tcz]|%")
_UNADJUSTED = re.compile(r"(not|neither|non)[ -]seasonally|unadjusted|\b(cp)?nsa\b")
_ADJUSTED = re.compile(
    r"seasonally( and calendar)? adjusted|\b((cp)?sa|sca|saar|cvs)\b|saisonbereinigt"
    r"|desestacionaliz|destagionalizz"
)
_PLACE = re.compile(r"^geo|area|country|region|\bland\b|pays|provinc|territor|\bstate\b|city")
_ON_100: dict[Rate, re.Pattern[str]] = {
    "year-on-year": re.compile(
        r"([上前]年同[月期]|(previous|preceding|last|prior) year|year (ago|earlier))\W{0,3}= ?100"
    ),
    "period": re.compile(
        r"([上前]月|(previous|preceding|last) (month|quarter|period))\W{0,3}= ?100"
    ),
}
_SAMPLE = 40


def plain_words(*texts: str) -> str:
    return fold(" ".join(texts)).replace("_", " ")


def is_place(title: str) -> bool:
    return _PLACE.search(fold(title)) is not None


def is_adjusted(words: str) -> bool:
    return bool(_ADJUSTED.search(words)) and not _UNADJUSTED.search(words)


def shared_texts(series: Sequence[FoundSeries]) -> list[str]:
    """What the labels say of all the series, as opposed to single ones."""
    pieces = [
        [piece.strip() for text in one.dimensions.values() for piece in text.split(";")]
        for one in series
    ]
    shared = set(pieces[0]).intersection(*pieces)
    return [piece for piece in dict.fromkeys(pieces[0]) if piece and piece in shared]


def holds_weights(series: FoundSeries) -> bool:
    words = plain_words(series.title, series.file, series.sheet, *series.dimensions.values())
    return _WEIGHTS.search(words) is not None


def stated_measure(series: FoundSeries) -> tuple[Measure, bool, bool]:
    """What one series' own label says: its measure, and whether it is an index or unadjusted."""
    words = plain_words(*series.dimensions.values())
    if series.rate and _CHANGE.search(words):
        return "rates", False, False
    measure = _named(words)
    if measure not in ("volumes", "values"):
        return "unknown", False, False
    return measure, "index" in words, bool(_UNADJUSTED.search(words))


def measure_of(series: Sequence[FoundSeries]) -> Measure:
    """The numbers decide where they can; then the labels, the title and the file's name."""
    first, sample = series[0], series[:: max(len(series) // _SAMPLE, 1)]
    shared = plain_words(*shared_texts(series))
    everything = plain_words(shared, first.title, first.file, first.sheet)
    # A title may list several measures, of which the labels then name one.
    is_said = _WEIGHTS.search(shared) or (
        _WEIGHTS.search(everything) and not _CHANGE.search(shared)
    )
    could_be = not _near_100(sample) and 4 * sum(np.nanmin(s.numbers) < 0 for s in sample) < len(
        sample
    )
    if _has_basket_total(series) or (is_said and could_be):
        return "weights"
    if table_rate(sample):
        return "rates"
    own = {stated_measure(one)[0] for one in sample}
    said = [own.pop() if len(own) == 1 else "unknown", _named(shared)]
    said += [_named(plain_words(first.title)), _named(plain_words(first.sheet, first.file))]
    return next((measure for measure in said if measure != "unknown"), "unknown")


def rate_on_100(series: FoundSeries) -> Rate | None:
    """'Same month last year = 100' marks a rate of change, with 100 added."""
    words = " ".join([series.title, *series.dimensions.values()]).casefold()
    return next((rate for rate, pattern in _ON_100.items() if pattern.search(words)), None)


def table_rate(series: Sequence[FoundSeries]) -> Rate | None:
    """The rate of change that most of the series are, if any."""
    rates = [one.rate or rate_on_100(one) for one in series]
    if 2 * rates.count(None) < len(rates):
        return max(filter(None, rates), key=rates.count)
    # Under high inflation, rates are too large to be known by their size.
    heading = " ".join([series[0].sheet, *shared_texts(series)])
    is_steady = np.median([np.nanmax(s.numbers) < 2 * np.nanmin(s.numbers) for s in series])
    return None if is_steady and _near_100(series) else rate_in(np.zeros(1), heading)


def titled_alike(one: FoundSeries, other: FoundSeries) -> bool:
    """Whether the titles over two series leave it possible that they measure the same."""
    named = {_named(plain_words(series.title)) for series in (one, other)}
    return len(named) == 1 and holds_weights(one) == holds_weights(other)


def rates_measure(series: Sequence[FoundSeries]) -> Measure:
    """What a table's rates are the rates of."""
    return _named(plain_words(*shared_texts(series), series[0].title))


def _named(words: str) -> Measure:
    return next((name for name, pattern in _WORDS.items() if pattern.search(words)), "unknown")


def _has_basket_total(series: Sequence[FoundSeries]) -> bool:
    """The largest series stands still at 1, 100 or 1,000."""
    largest = max(series, key=lambda one: one.latest)
    known = largest.numbers[~np.isnan(largest.numbers)]
    is_round = any(np.allclose(known, total, rtol=1e-4) for total in (1, 100, 1e3, 1e4, 1e5))
    return is_round and len(series) > 2 and not _near_100(series) and len(known) > 1


def _near_100(series: Sequence[FoundSeries]) -> bool:
    """Indices whose title mentions the column of weights beside them."""
    latest = np.array([one.latest for one in series])
    return len(series) > 4 and bool(np.quantile(latest, 0.25) > max(60, 0.45 * np.median(latest)))
