"""Ravazzolo and Vahey (2012), table 1: the disaggregate ensemble."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import stdtr

import partwise as pw
from benchmarks.evidence import page
from benchmarks.evidence.study import SIGNIFICANCE, Study
from partwise.density.autoregressions import ORDER
from partwise.density.ensemble import FIT_PERIODS
from partwise.density.forecast import DRAW_MULTIPLE, OneStepForecasts, Request, single_record
from partwise.density.methods import METHODS
from partwise.density.observed import observe
from partwise.density.scores import t_log_density
from partwise.evaluation.density_tests import TESTS
from partwise.evaluation.significance import diebold_mariano
from partwise.models.ima import fit_ima
from partwise.models.sample import sample_of
from partwise.scenario.setup import set_up

TITLE = "Ravazzolo and Vahey, table 1: the ensemble"
_ENSEMBLE, _AR, _IMA = "Ensemble", "AR(2)", "IMA"
# The four tests, the log score and the RMSE. The last is in the text, for two as a gain on 0.314.
_PAPER = {
    _ENSEMBLE: (0.537, 0.095, 0.517, 0.527, 0.107, 0.92 * 0.314),
    _AR: (0.0, 0.0, 0.0, 0.633, -0.466, 0.314),
    _IMA: (0.0, 0.0, 0.0, 0.885, -0.361, 0.96 * 0.314),
}


def records_to(breakdown: pw.Breakdown, period: pd.Period) -> dict[str, OneStepForecasts]:
    """Records whose last forecast is of `period`, from fits on the 40 periods before it.

    They hold the densities in closed form. Draws would not reach as far as 2008-Q4.
    """
    records = {}
    for label, method in ((_ENSEMBLE, METHODS["ensemble"]), (_AR, METHODS["ar"])):
        scenario = pw.Scenario(window=ORDER + FIT_PERIODS + 1 + method.look_back, robust=False)
        setup = set_up(breakdown, scenario, period)
        observed = observe(setup.history, setup.estimation)
        records[label] = method.density(observed, Request(1, DRAW_MULTIPLE, "average", (0,))).record
    # The IMA's own record is of its fit, which has seen the outcome.
    growth = sample_of(setup.history, setup.estimation).growth[-FIT_PERIODS - 1 :, :1]
    fit = fit_ima(growth[:-1], np.ones((FIT_PERIODS, 1), dtype=bool))
    records[_IMA] = single_record(
        growth[-1] - fit.expected[-1], np.sqrt(fit.variance), fit.rows - 1
    )
    return records


def last_scores(record: OneStepForecasts) -> tuple[float, float, float]:
    """The PIT, log score and error, for growth in percent."""
    errors, scales = 100 * record.errors[:, -1], 100 * record.scales[:, -1]
    freedom, weights = record.freedom[:, -1], record.weights[:, -1]
    density = weights @ np.exp(t_log_density(errors, scales, freedom))
    return weights @ stdtr(freedom, errors / scales), np.log(density), weights @ errors


def write(study: Study) -> str:
    periods = list(pd.period_range("1990Q1", "2009Q4", freq="Q"))
    records = study.at_origins(partial(records_to, study.load("us-pce")), periods)
    scores = np.array([[last_scores(own[name]) for name in _PAPER] for own in records])
    pits, logs, errors = (pd.DataFrame(table.T, columns=list(_PAPER)) for table in scores.T)
    tests = pd.DataFrame({name: pits.apply(test.p_value, raw=True) for name, test in TESTS.items()})
    score, rmse = logs.mean(), np.sqrt((errors**2).mean())
    whole = tests.assign(**{"Log score": score, "RMSE": rmse})
    p_value = float(diebold_mariano(*logs[[_ENSEMBLE, _AR]].to_numpy().T).p_value)
    failed = (tests < SIGNIFICANCE).sum(axis=1)
    gain, ratio = score[_ENSEMBLE] - score[_AR], rmse[_ENSEMBLE] / rmse[_AR]
    return page.blocks(
        [
            page.claim(
                "the ensemble's log score is significantly above the AR(2)'s.",
                [gain > 0 and p_value < SIGNIFICANCE],
                f"It leads by {page.beside(gain, 0.107 + 0.466)}, with a p-value of {p_value:.2f}.",
            ),
            page.claim(
                "the ensemble passes all four calibration tests.",
                [failed[_ENSEMBLE] == 0],
                f"It fails {failed[_ENSEMBLE]} at 5%.",
            ),
            page.claim(
                "the AR(2) and the IMA each fail three.",
                failed[[_AR, _IMA]] >= 3,
                f"They fail {failed[_AR]} and {failed[_IMA]}.",
            ),
            page.claim(
                "the ensemble's point forecast beats the AR(2)'s.",
                [ratio < 1],
                f"The ratio of RMSEs is {page.beside(ratio, 0.92)}.",
            ),
        ],
        page.table(
            ["Method", *whole],
            (
                [name, *(page.beside(*pair, 3) for pair in zip(row, _PAPER[name], strict=True))]
                for name, row in whole.iterrows()
            ),
        ),
        page.paragraph("""
            Quarterly inflation in percent, one step ahead, 1990–2009, from the paper's sixteen
            components (`us-pce`) on a rolling 40 quarters. The first four columns are p-values.
            **Departures.** The data are those of 2024, and the Anderson-Darling p-value is
            asymptotic. The paper gives the RMSEs in its text.
        """),
    )
