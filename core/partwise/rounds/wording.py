"""What pages and slides say of a surprise, a revision and a scorecard, in sentences."""

import numpy as np
import pandas as pd

from partwise.measures import Measure, in_words, is_rate, level_decimals
from partwise.periods import PERIOD_NOUN, frequency_of, period_in_words
from partwise.rounds.causes import CAUSES
from partwise.rounds.freezing import PUBLISHED
from partwise.rounds.record import FEWEST_ROUNDS, TOO_FEW, UNCLEAR
from partwise.rounds.records import Revision, Surprise, period_of
from partwise.rounds.surprise import NEGLIGIBLE


def signed(value: float, rates: bool = True) -> str:
    decimals = 2 if rates else level_decimals(value)
    return f"{round(value, decimals) + 0:+,.{decimals}f}".replace("-", "−")


def surprise_sentence(surprise: Surprise) -> str:
    table, period = surprise.parts.frame, period_of(surprise.period)
    headline, rates = table.iloc[0], surprise.rates
    measure: Measure = "growth" if rates else "level"
    actual, expected = (in_words(headline[key], measure) for key in ("actual", "forecast"))
    sentence = (
        f"{period_in_words(period)}: {headline.name} {'came in at' if rates else 'changed by'} "
        f"{actual} on the {PERIOD_NOUN[frequency_of(period)]}"
    )
    if actual == expected:
        return f"{sentence}, as we forecast"
    sentence += f" against our {expected}"
    if surprise.percentile is not None:
        sentence += f", {_place_in_fan(surprise.percentile)}"
    largest = table.iloc[1]
    size = signed(largest["contribution"], rates) + " points" * rates
    return f"{sentence}. {largest.name} surprised most ({size})"


def surprise_details(surprise: Surprise) -> str:
    """The annual rate, and revisions to earlier data."""
    (expected, actual), revised = surprise.annual, surprise.parts.frame["revised"]
    sentences = []
    if not np.isnan(expected + actual):
        rates = [in_words(value, "annual_growth") for value in (actual, expected)]
        sentences.append(f"Year on year it is {rates[0]}, against our {rates[1]}.")
    if revised.abs().max() > 100 * NEGLIGIBLE:
        what = {"annual_growth": "annual rate", "growth": "growth"}.get(
            surprise.measure, "change on the year"
        )
        size = signed(revised.iloc[0], surprise.rates) + " points" * surprise.rates
        when = period_in_words(period_of(surprise.origin))
        sentences.append(f"Revisions to earlier data moved the {what} of {when} by {size}.")
    elif revised.notna().any():
        sentences.append("Recent data were not revised.")
    return " ".join(sentences)


def revision_sentence(revision: Revision) -> str:
    causes, rates = revision.parts.frame.iloc[0], is_rate(revision.measure)
    start, end = (in_words(value, revision.measure) for value in (revision.start, revision.end))
    subject = f"{causes.name} in {period_in_words(period_of(revision.period))}"
    direction = "up" if revision.end > revision.start else "down"
    moved = f"stays at {end}" if start == end else f"is {direction} from {start} to {end}"
    largest = causes[causes.abs().sort_values(ascending=False).index[:2]]
    reasons = [
        f"{CAUSES[cause][0].lower()}{CAUSES[cause][1:]} {signed(value, rates)}"
        for cause, value in largest.items()
        if abs(value) >= (0.005 if rates else NEGLIGIBLE)
    ]
    return f"{subject} {moved}" + f": {', '.join(reasons)}" * bool(reasons)


def scorecard_sentence(card: pd.DataFrame) -> str:
    published = card[(card["source"] == PUBLISHED) & ~card["outside"]]
    if published.empty:
        return "No round has an outcome this far ahead yet"
    row = published.iloc[0]
    count = f"{row['rounds']} round{'s' * int(row['rounds'] != 1)}"
    errors = f"our error is {row['rmse']:.2f} against {row['models_rmse']:.2f} for the models alone"
    if np.isclose(row["rmse"], row["models_rmse"], rtol=1e-9, atol=0):
        errors = "it has not moved the models' forecast this far ahead"
    if row["verdict"] == TOO_FEW:
        needed = f"it takes {FEWEST_ROUNDS} that do not overlap"
        return f"Too few rounds to tell if judgement helps: {needed}. Over {count}, {errors}"
    verdict = "made no clear difference" if row["verdict"] == UNCLEAR else row["verdict"]
    return f"Judgement {verdict}: over {count}, {errors}"


def _place_in_fan(percentile: float) -> str:
    if not 1 <= percentile <= 99:
        return f"{'below' if percentile < 1 else 'above'} 99% of the fan"
    rank = round(percentile)
    ending = "th" if 10 < rank < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"at the fan's {rank}{ending} percentile"
