"""Data and shortcuts that the density tests share."""

import numpy as np

import partwise as pw
from partwise.density.forecast import Request
from partwise.density.observed import observe
from partwise.scenario.setup import set_up
from tests.made_up import draws_in, summed

SLOPES = np.array([[0.5, 0.0, 0.0], [0.4, 0.2, 0.0], [0.0, 0.0, -0.3]])
COVARIANCE = np.array([[1.0, 0.6, 0.0], [0.6, 2.0, 0.0], [0.0, 0.0, 0.5]])


def var_values(count, seed=0):
    """A VAR(1) in which the first series leads the second, and the third stands apart."""
    shocks = np.random.default_rng(seed).multivariate_normal(np.zeros(3), COVARIANCE, count)
    for period in range(1, count):
        shocks[period] += SLOPES @ shocks[period - 1]
    return shocks


def from_growth(growth, **options):
    """Components A, B, ... with this growth in percent."""
    levels = 100 * np.exp(np.cumsum(growth / 100, axis=0))
    return summed(dict(zip("ABCDEFGHIJ", levels.T, strict=False)), **options)


def observed_of(breakdown, **settings):
    setup = set_up(breakdown, pw.Scenario(**settings))
    return observe(setup.history, setup.estimation)


def request(horizon=1, draws=2000, selection="average"):
    return Request(horizon, draws, selection, (0,))


def fan_with(breakdown, **settings):
    return pw.forecast(breakdown, pw.Scenario(**{"models": ["ar1"], **settings})).fan()


def levels(fan, series):
    return fan.draws(series, measure="level").to_numpy()


def assert_draws_add_up(fan):
    """Through the public draws: every approach and every group, in every draw."""
    projection = draws_in(fan).projection
    hierarchy, units = projection.setup.hierarchy, projection.setup.history.units
    drawn = np.stack([levels(fan, name) for name in hierarchy.names], axis=-1) * units
    assert np.isfinite(drawn).all()
    parts, first = drawn[..., hierarchy.first_component :], hierarchy.first_component
    tolerance = 1e-10 * np.abs(projection.levels[:, 0]).max()
    totals = parts @ hierarchy.approach_members.T + projection.discrepancy[:, None]
    assert np.abs(totals - drawn[..., :1]).max() <= tolerance
    groups = parts @ hierarchy.aggregate_members[1:].T
    assert np.abs(groups - drawn[..., 1:first]).max(initial=0) <= tolerance
