"""Write min_trace.json: a small hierarchy as hierarchicalforecast reconciles it.

Run it in an environment of its own: pip install hierarchicalforecast
"""

import json
from importlib.metadata import version
from pathlib import Path

import numpy as np
from hierarchicalforecast.methods import MinTrace

METHODS = {"identity": "ols", "variance": "wls_var", "shrunk": "mint_shrink"}


def case(rng, components, periods):
    weights = rng.uniform(0.5, 2, components)
    halves = np.arange(components) % 2
    totals = np.array([weights, weights * halves, weights * (1 - halves)]).round(3)
    summing = np.vstack([totals, np.eye(components)])
    shocks = rng.normal(size=(periods, components)) + rng.normal(size=(periods, 1))
    residuals = (shocks @ summing.T + rng.normal(0.1, 0.5, (periods, len(summing)))).round(3)
    coherent = rng.uniform(50, 150, (2, components)) @ summing.T
    forecasts = (coherent + rng.normal(0, 3, coherent.shape)).round(3)
    expected = {
        name: MinTrace(method)
        .fit_predict(
            S=summing,
            y_hat=forecasts.T.copy(),
            y_insample=residuals.T.copy(),
            y_hat_insample=np.zeros(residuals.T.shape),
        )["mean"]
        .T.tolist()
        for name, method in METHODS.items()
    }
    inputs = {"totals": totals, "residuals": residuals, "forecasts": forecasts}
    return {name: values.tolist() for name, values in inputs.items()} | {"expected": expected}


rng = np.random.default_rng(0)
stored = {
    "made_by": f"hierarchicalforecast {version('hierarchicalforecast')}",
    "cases": {"long": case(rng, 5, 30), "more series than residuals": case(rng, 14, 8)},
}
Path(__file__).with_name("min_trace.json").write_text(json.dumps(stored) + "\n")
