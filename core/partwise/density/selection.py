"""Dynamic model selection and averaging (Raftery, Kárný and Ettler 2010)."""

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.density.forecast import SLOTS
from partwise.density.settings import Selection
from partwise.memo import memoise_briefly

FORGETTING = 0.99


def per_period(quarterly_factor: float, periods_per_year: int) -> float:
    """Forgetting factors are stated per quarter."""
    return float(quarterly_factor ** (4 / periods_per_year))


def model_probabilities(log_likelihoods: Floats, forgetting: float) -> Floats:
    """Probabilities before each period and after the last: (models, T) -> (models, T + 1).

    Raising to a power and normalising at every step comes to one discounted sum of logs.
    """
    periods = log_likelihoods.shape[1]
    logs = log_likelihoods @ (forgetting * discounts(forgetting, periods)).T
    odds = np.exp(logs - logs.max(axis=0))
    probabilities: Floats = odds / odds.sum(axis=0)
    return probabilities


@memoise_briefly
def discounts(factor: float, periods: int) -> Floats:
    """Row t holds factor^(t - 1 - s) for each period s before t: (periods + 1, periods)."""
    powers = np.concatenate([factor ** np.arange(periods)[::-1], np.zeros(periods)])
    return np.lib.stride_tricks.sliding_window_view(powers, periods)[::-1].copy()


def forecast_weights(probabilities: Floats, selection: Selection) -> Floats:
    """The probabilities themselves, or all the weight on the likeliest model."""
    if selection == "average":
        return probabilities
    # Rounded, so that rounding cannot choose between models that tie.
    likeliest = probabilities.round(9).argmax(axis=0)
    return np.where(np.arange(len(probabilities))[:, None] == likeliest, 1.0, 0.0)


def models_by_slot(weights: Floats) -> Ints:
    """Which model fills each slot of the draws, in proportion to the weights."""
    return np.searchsorted(np.cumsum(weights).round(9), (np.arange(SLOTS) + 0.5) / SLOTS)
