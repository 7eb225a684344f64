"""The models by name. A new model is one file, and one line here."""

from partwise.models.arima import Arima
from partwise.models.autoregression import Autoregression
from partwise.models.bvar import BayesianVar
from partwise.models.common_trend import CommonTrend
from partwise.models.damped_trend import DampedTrend
from partwise.models.direct import DirectRegression
from partwise.models.drifting import DriftingAutoregression
from partwise.models.ima import Ima
from partwise.models.last_year import LastYear
from partwise.models.local_trend import LocalTrend
from partwise.models.protocol import Model
from partwise.models.random_walk import RandomWalk
from partwise.models.unit_root import DifferencedAsTested

_SMALL_VAR = BayesianVar("Bayesian VAR for each grouping")
_LARGE_VAR = BayesianVar("Bayesian VAR of all series", large=True)

# Saved scenarios may use these. In a fan's settings, tv-ar is another model.
FORMER_NAMES = {"tv-ar": "drifting-ar"}


class _Models(dict[str, Model]):
    def __missing__(self, name: str) -> Model:
        return self[FORMER_NAMES[name]]


MODELS = _Models(
    {
        "rw": RandomWalk(),
        "ao": LastYear(),
        "ar": Autoregression(),
        "ar1": Autoregression(1),
        "ar2": Autoregression(2),
        "ar3": Autoregression(3),
        "ar4": Autoregression(4),
        "ar-diff": DifferencedAsTested("Autoregression, unit roots removed", Autoregression()),
        "ar1-diff": DifferencedAsTested("AR(1), unit roots removed", Autoregression(1)),
        "direct-ar": DirectRegression("Regression for each horizon"),
        "direct-ar-annual": DirectRegression("Regression on year-on-year rates", annual=True),
        "faar": DirectRegression("Regression with a common factor", factor=True),
        "arima": Arima(),
        "ima": Ima(),
        "damped": DampedTrend(),
        "common": CommonTrend(),
        "recent": LocalTrend(),
        "drifting-ar": DriftingAutoregression(),
        "bvar": _SMALL_VAR,
        "bvar-large": _LARGE_VAR,
        "bvar-diff": DifferencedAsTested("Bayesian VAR, unit roots removed", _SMALL_VAR),
        "bvar-large-diff": DifferencedAsTested(
            "Bayesian VAR of all, unit roots removed", _LARGE_VAR
        ),
        "bvar-levels": BayesianVar("Bayesian VAR in levels", lags="year", in_levels=True),
        "bvar-matched": BayesianVar(
            "Bayesian VAR, fit matched to a small VAR", tightness="matched"
        ),
        "bvar-half": BayesianVar("Bayesian VAR, half the variance explained", tightness="half"),
        "bvar-lags": BayesianVar("Bayesian VAR, lags that did best lately", lags="best"),
    }
)

# Nobody knows whether a series goes its own way or with the rest, so each answer gets one model.
# docs/models.md gives the reasons in full.
DEFAULT_POOL = ("damped", "common")
# Output growth returns to its mean, but inflation may have moved for good. Where it has not, this
# model is noisy, so it counts for half.
FOR_PRICES = {"recent": 0.5}
