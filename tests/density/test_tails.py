"""No series' fan collapses, whatever pooling and risks add to the headline's."""

import numpy as np
import pytest

import partwise as pw
from partwise.density.tilting import adding_up_to, growth_factor
from partwise.measures import MEASURES, is_rate
from tests.density.cases import assert_draws_add_up
from tests.shared import EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("seed", [0, 1, 2])
@pytest.mark.parametrize("risk", [{}, {"width": 2}, {"width": 1.5, "skew": -0.5}])
def test_every_series_has_a_sane_mean_and_tails_in_every_measure(name, seed, risk):
    outlook = pw.forecast(pw.load(name), pw.Scenario(seed=seed, risk=risk))
    fan, cliffs = outlook.fan(), []
    for series in outlook.level:
        has_rates = outlook.growth[series].notna().all()
        for measure in MEASURES:
            # A widened fat tail, raised to the twelfth power, has no mean to speak of.
            if (is_rate(measure) and not has_rates) or (risk and measure == "annualised_growth"):
                continue
            draws = fan.draws(series, measure=measure).to_numpy()
            low, high = np.percentile(draws, [5, 95], axis=1)
            assert np.all((low <= draws.mean(axis=1)) & (draws.mean(axis=1) <= high))
        if has_rates:
            steps = np.log1p(fan.draws(series, measure="growth").to_numpy() / 100)
            # The shocks have fat tails, but no draw may fall off a cliff.
            widths = np.ptp(np.percentile(steps, [5, 95], axis=1), axis=0)
            if not np.all(np.ptp(steps, axis=1) < 12 * widths):
                cliffs.append(series)
    assert not cliffs


def test_motor_fuel_does_not_collapse():
    fan = pw.forecast(pw.load("us-cpi")).fan()
    assert np.abs(fan.mean("Motor fuel")["2028-01":]).max() < 5
    wide = pw.forecast(pw.load("us-cpi"), pw.Scenario(risk={"width": 2})).fan()
    assert wide.quantiles("Motor fuel", [5]).min().item() > -80


def test_the_widest_headline_fan_keeps_a_finite_growth_rate():
    fan = pw.forecast(pw.load("us-cpi"), pw.Scenario(risk={"width": 10})).fan()
    assert_draws_add_up(fan)
    assert fan.draws("All items", measure="growth").to_numpy().min() > -60


def test_the_growth_factor_is_linear_then_bends_without_a_kink():
    changes = np.linspace(-50, 2, 52001)
    factors = growth_factor(changes)
    np.testing.assert_allclose(factors[changes > -0.5], 1 + changes[changes > -0.5])
    assert factors.min() > 0
    assert np.abs(np.diff(factors, 2)).max() < 1e-5


def test_tilting_agrees_with_a_slow_transcription():
    from scipy.optimize import brentq

    rng = np.random.default_rng(0)
    draws = np.exp(rng.normal(0, [0.5, 0.05, 0.1, 1], (200, 4))) * [5, 60, -20, 1]
    draws[:, 3] = rng.normal(0, 2, 200)
    signed, path, sums = np.array([True, True, True, False]), draws.mean(axis=0), draws.sum(axis=1)
    totals = sums.mean() + 3 * (sums - sums.mean())
    shares = np.cov(sums, draws.T)[0, 1:] / sums.var(ddof=1)

    def tilted(row, tilt):
        return np.where(signed, row * growth_factor(tilt * shares / path), row + tilt * shares)

    def meeting(row, total):
        return tilted(row, brentq(lambda tilt: tilted(row, tilt).sum() - total, -1e4, 1e4))

    start = draws
    for _ in range(40):
        slow = np.array([meeting(row, total) for row, total in zip(start, totals, strict=True)])
        means = slow.mean(axis=0)
        start = np.where(signed, start * path / means, start + path - means)
    fast = adding_up_to(totals, draws, path, np.abs(path), signed)
    assert (fast[:, 0] < 0.4 * draws[:, 0]).any(), "some draws should pass the knee"
    np.testing.assert_allclose(fast, slow, atol=1e-8)
