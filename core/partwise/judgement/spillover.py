"""Views that spill over to related components: a conditional forecast from the fan's VAR."""

from dataclasses import dataclass, replace

import numpy as np

from partwise.arrays import Floats, Ints
from partwise.breakdown.history import History
from partwise.density.drifting import bottom_up_variants
from partwise.density.observed import observe
from partwise.density.paths import Dynamics, pushed
from partwise.density.variants import LEAST_VARIANCE, Model, average_variants
from partwise.memo import memoise
from partwise.models.sample import Estimation
from partwise.scenario.setup import Setup

# A series that has never moved still needs room to meet a view, as a share of its size.
_LEAST_SCALE = 1e-7


@dataclass(frozen=True, eq=False)
class _Var:
    """Of standardised growth, in the order of names. Shocks have the covariance
    `rows' rows + diag(spreads^2)`, so each step has a factor for each row and each series.
    """

    order: Ints
    scale: Floats
    dynamics: Dynamics
    rows: Floats
    spreads: Floats


@dataclass(frozen=True, eq=False)
class SpilloverPrior:
    """A `Prior` under which additions to growth behave as the VAR's forecast errors do."""

    var: _Var
    scale: Floats

    def project(self, gradients: Floats) -> Floats:
        """The VAR run backwards: a shock counts for its own step and for all that it feeds."""
        var, (conditions, steps, series) = self.var, gradients.shape
        effects = gradients[..., var.order] * self.scale
        for step in range(steps - 1, 0, -1):
            by_lag = var.dynamics.pulled_back(effects[None, :, step])
            earlier = by_lag.reshape(conditions, -1, series)[:, :step][:, ::-1]
            effects[:, step - earlier.shape[1] : step] += earlier
        factors = np.concatenate([effects @ var.rows.T, effects * var.spreads], axis=-1)
        return factors.reshape(conditions, -1)

    def expand(self, factors: Floats, steps: int) -> Floats:
        """Past the steps that `factors` cover there are no shocks, but their effects go on."""
        var, rank = self.var, len(self.var.rows)
        by_step = factors.reshape(-1, rank + len(var.order))
        errors = np.zeros((steps, len(var.order)))
        errors[: len(by_step)] = by_step[:, :rank] @ var.rows + by_step[:, rank:] * var.spreads
        lags: Floats = np.zeros((1, 1, var.dynamics.own.size))
        for error in errors:
            error += var.dynamics.response(lags)[0, 0]
            lags = pushed(lags, error[None, None])
        additions: Floats = (errors * self.scale)[:, np.argsort(var.order)]
        return additions


def spillover_prior(setup: Setup) -> SpilloverPrior:
    history = setup.history
    var, additive = _fitted_var(history, setup.estimation), history.components.additive
    units = np.where(additive, history.component_units, 1.0)[var.order]
    sizes = history.sizes(history.component_units * history.components.levels[-1])
    least = _LEAST_SCALE * np.where(additive, sizes, 1.0)[var.order]
    return SpilloverPrior(var, np.where(var.scale > 0, var.scale * units, least))


@memoise
def _fitted_var(history: History, estimation: Estimation) -> _Var:
    """The variant that has forecast the components best: the headline hides how they relate."""
    observed = observe(history, estimation)
    variants = bottom_up_variants(len(observed.order))
    steady = replace(variants, decay=variants.decay[:1])
    average = average_variants(observed, observed.components, steady, "likeliest")

    def loss(model: Model) -> float:
        run = model[0]
        squares = (run.spreads / average.design.outlying) @ run.residuals**2
        return round(float(np.log(squares + LEAST_VARIANCE).sum()), 6)

    model = min(average.models, key=loss)
    rows, variances = average.design.covariances([model])
    return _Var(
        order=observed.order,
        scale=observed.components.scale,
        dynamics=average.design.dynamics([model[0]]),
        rows=rows[0],
        spreads=np.sqrt(variances[0]),
    )
