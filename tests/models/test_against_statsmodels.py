import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.ar_model import AutoReg, ar_select_order
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.stattools import adfuller

from partwise.models.arima import fit_arma
from partwise.models.autoregression import fit_by_bic
from partwise.models.ima import fit_ima
from partwise.models.protocol import fitted_paths
from partwise.models.registry import MODELS
from partwise.models.unit_root import dickey_fuller, has_unit_root
from tests.models.samples import arma, sample_from

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::UserWarning")


def everywhere(growth):
    return np.ones(growth.shape, dtype=bool)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_autoregressions(order):
    growth = arma(order, 40, 3, ar=(0.5, 0.2), mean=2)
    expected = [AutoReg(column, order).fit().forecast(8) for column in growth.T]
    assert_allclose(MODELS[f"ar{order}"].forecast(sample_from(growth), 8).T, expected, rtol=1e-9)


def test_the_order_is_the_one_bic_prefers():
    growth = np.hstack(
        [arma(1, 120, 4), arma(2, 120, 4, ar=(0.6,)), arma(3, 120, 4, ar=(0.3, 0.5))]
    )
    orders = (fit_by_bic(growth, everywhere(growth), 4).slopes != 0).sum(axis=1)
    assert orders.tolist() == [len(ar_select_order(c, 4).ar_lags or ()) for c in growth.T]
    assert len(set(orders)) >= 3


def test_a_fit_run_from_earlier_periods_is_a_dynamic_prediction():
    growth = arma(0, 50, ar=(0.5, 0.2), mean=1)
    expected = AutoReg(growth[:, 0], 2).fit().predict(30, 35, dynamic=True)
    path = fitted_paths(MODELS["ar2"], sample_from(growth), 6, np.array([30]))
    assert_allclose(path[0, :, 0], expected, rtol=1e-9)


@pytest.mark.parametrize("theta", [-0.8, -0.3, 0.4])
def test_ima(theta):
    growth = arma(1, 120, ma=(theta,)).cumsum(axis=0)
    expected, fit = ARIMA(growth[:, 0], order=(0, 1, 1)).fit(), fit_ima(growth, everywhere(growth))
    assert_allclose([fit.theta[0], fit.variance[0]], expected.params, atol=1e-3)
    forecast = MODELS["ima"].forecast(sample_from(growth), 3)[:, 0]
    assert_allclose(forecast, expected.forecast(3), atol=1e-3)


def test_arima_maximises_the_likelihood_given_the_first_periods():
    growth = arma(4, 300, ar=(0.7,), ma=(0.5,), mean=3)
    fit, values = fit_arma(growth, everywhere(growth), 3), growth[:, 0]
    assert fit.order[0] == 1
    expected = ARIMA(values[4:], exog=values[3:-1], order=(0, 0, 1), trend="c").fit()
    found = fit.ar.intercept[0], fit.ar.slopes[0, 0], fit.theta[0]
    assert_allclose(found, expected.params[:3], atol=3e-3)
    step = MODELS["arima"].forecast(sample_from(growth), 1)[0]
    assert_allclose(step, expected.forecast(1, exog=values[-1:]), atol=3e-3)


@pytest.mark.parametrize(
    ("order", "ar", "ma"),
    [((2, 0, 0), (0.3, 0.4), ()), ((1, 0, 1), (0.7,), (0.5,)), ((1, 1, 0), (0.5,), ())],
)
def test_arima_finds_the_order_and_forecasts_as_the_full_likelihood_does(order, ar, ma):
    growth = arma(5, 600, ar=ar, ma=ma)
    growth = growth.cumsum(axis=0) if order[1] else growth + 2
    expected = ARIMA(growth[:, 0], order=order).fit().forecast(8)
    assert_allclose(MODELS["arima"].forecast(sample_from(growth), 8)[:, 0], expected, atol=0.03)


def test_unit_root_test():
    growth = np.hstack([arma(0, 60, 6, ar=(0.4,)), arma(1, 60, 6, ar=(0.97,))])
    expected = [adfuller(column, maxlag=1, autolag=None) for column in growth.T]
    assert_allclose(dickey_fuller(growth, everywhere(growth))[0], [e[0] for e in expected])
    found = has_unit_root(growth, everywhere(growth))
    assert found.tolist() == [e[0] > e[4]["5%"] for e in expected]
    assert 0 < found.sum() < len(found)


def test_only_a_series_with_a_unit_root_is_differenced_again():
    growth = np.hstack([arma(0, 80, ar=(0.3,)), arma(1, 80, ar=(0.3,)).cumsum(axis=0)])
    forecast = MODELS["ar1-diff"].forecast(sample_from(growth), 4)
    changes = AutoReg(np.diff(growth[:, 1]), 1).fit().forecast(4)
    assert_allclose(forecast[:, 0], AutoReg(growth[1:, 0], 1).fit().forecast(4))
    assert_allclose(forecast[:, 1], growth[-1, 1] + changes.cumsum())


def projection(target, rates, extra=None, largest=4):
    """Regress a target on the rates that BIC takes, and evaluate it at the last period."""
    order = max(1, len(ar_select_order(rates.to_numpy(), largest).ar_lags or ()))
    table = pd.DataFrame({lag: rates.shift(lag) for lag in range(order)})
    table = add_constant(table if extra is None else table.assign(factor=extra))
    return OLS(target, table, missing="drop").fit().predict(table.iloc[[-1]]).item()


@pytest.mark.parametrize("model", ["direct-ar", "faar"])
def test_one_regression_for_each_horizon(model):
    growth = arma(0, 80, 5, ar=(0.3, 0.4), mean=1) + arma(1, 80, ar=(0.8,))
    parts = (growth[:, 1:] - growth[:, 1:].mean(axis=0)) / growth[:, 1:].std(axis=0)
    factor = np.linalg.svd(parts)[0][:, 0] if model == "faar" else None
    totals = MODELS[model].forecast(sample_from(growth), 4).cumsum(axis=0)
    for series in (0, 3):
        rates = pd.Series(growth[:, series])
        expected = [
            projection(rates.rolling(h).sum().shift(-h), rates, factor) for h in (1, 2, 3, 4)
        ]
        assert_allclose(totals[:, series], expected, rtol=1e-7)


def test_regressions_on_year_on_year_rates():
    growth = arma(2, 80, ar=(0.6,), mean=1)
    forecast = MODELS["direct-ar-annual"].forecast(sample_from(growth), 6)
    implied = pd.Series([*growth[:, 0], *forecast[:, 0]]).rolling(4).sum().iloc[-6:]
    annual = pd.Series(growth[:, 0]).rolling(4).sum().dropna()
    assert_allclose(
        implied, [projection(annual.shift(-h), annual, largest=5) for h in range(1, 7)], rtol=1e-7
    )
