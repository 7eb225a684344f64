"""A backtest of fans in tables and a sentence. `horizon` counts periods ahead, from 1."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from partwise.arrays import Floats, ratio
from partwise.evaluation.density import DensityBacktest
from partwise.evaluation.density_tests import BINS, TESTS, histogram
from partwise.evaluation.significance import diebold_mariano
from partwise.periods import PERIOD_NOUN, frequency_of

FAN_LABELS = ("Scenario", "Plain AR(1)")
BANDS = (30.0, 60.0, 90.0)
SIGNIFICANCE = 0.05


def coverage(pits: Floats, band: float) -> Floats:
    """The percentage of outcomes inside a central band, over axis 0; NaN where there are none."""
    inside = (np.abs(pits - 0.5) <= band / 200).sum(axis=0)
    return 100 * ratio(inside, (~np.isnan(pits)).sum(axis=0), np.nan)


def coverage_by_horizon(result: DensityBacktest) -> pd.DataFrame:
    """Columns are pairs of a fan and a band."""
    columns = {
        (label, band): coverage(pits, band)
        for label, pits in zip(FAN_LABELS, result.pit, strict=True)
        for band in BANDS
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, result.horizon + 1, name="horizon"))


def pit_shares(result: DensityBacktest, horizon: int) -> pd.DataFrame:
    """The percentage of outcomes in each eighth of each fan, from the lowest."""
    counts = np.array([histogram(p[~np.isnan(p)]) for p in result.pit[..., horizon - 1]]).T
    shares = 100 * ratio(counts, counts.sum(axis=0))
    return pd.DataFrame(shares, pd.RangeIndex(1, BINS + 1, name="eighth"), FAN_LABELS)


def calibration_tests(result: DensityBacktest, horizon: int) -> pd.DataFrame:
    """P-values, NaN where there are too few outcomes."""
    pits = result.pit[..., horizon - 1]
    rows = [[test.spaced(own, horizon) for own in pits] for test in TESTS.values()]
    table = pd.DataFrame(rows, pd.Index(TESTS, name="Test"), FAN_LABELS)
    table.insert(0, "Question", [test.asks for test in TESTS.values()])
    return table


def score_table(result: DensityBacktest, horizon: int) -> pd.DataFrame:
    """Mean scores, and the p-value of equal expected scores.

    For log scores that is the KLIC test (Amisano and Giacomini 2007).
    """
    rows = {}
    for name, scores in (("CRPS", result.crps), ("Log score", result.log_score)):
        own, plain = scores[..., horizon - 1]
        test = diebold_mariano(own, plain, horizon=horizon)
        rows[name] = [pd.Series(own).mean(), pd.Series(plain).mean(), float(test.p_value)]
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*FAN_LABELS, "p-value"])


def cumulative_gains(result: DensityBacktest, horizon: int) -> pd.DataFrame:
    """The scenario's running lead over the plain AR(1), by the period that was forecast."""
    crps, logs = result.crps[..., horizon - 1], result.log_score[..., horizon - 1]
    gains = {"CRPS": crps[1] - crps[0], "Log score": logs[0] - logs[1]}
    return pd.DataFrame(gains, result.origins + horizon).dropna().cumsum()


def outcome_count(result: DensityBacktest, horizon: int) -> int:
    return int((~np.isnan(result.pit[0, :, horizon - 1])).sum())


def density_verdict(result: DensityBacktest, horizon: int) -> str:
    ahead = f"{horizon} {PERIOD_NOUN[frequency_of(result.origins)]}{'s' * (horizon > 1)} ahead"
    if not (count := outcome_count(result, horizon)):
        return f"No fan has an outcome {ahead}. Choose a shorter horizon or earlier origins."
    covered = coverage(result.pit[0, :, horizon - 1], BANDS[-1])
    own, plain, p_value = score_table(result, horizon).loc["CRPS"]
    sentence = f"{BANDS[-1]:g}% bands covered {covered:.0f}% of {count} outcomes {ahead}."
    if plain > 0:
        gain = 100 * (1 - own / plain)
        how = f"{abs(gain):.0f}% {'better' if gain > 0 else 'worse'} than"
        sure = "significant" if p_value < SIGNIFICANCE else "not significant"
        sure = "too few to test" if np.isnan(p_value) else sure
        sentence += f" On CRPS the fans scored {how} a plain AR(1)'s ({sure})."
    p_values = calibration_tests(result, horizon)[FAN_LABELS[0]].dropna()
    if failed := list(p_values.index[p_values < SIGNIFICANCE]):
        return f"{sentence} Tests that find fault: {', '.join(failed)}."
    return f"{sentence} No calibration test finds fault." if len(p_values) else sentence


def coverage_by_band(pits: pd.Series, bands: Sequence[float]) -> pd.Series:
    """Of one column of `year_ahead_pits`: the percentage that each band held, narrowest first."""
    return pd.Series({band: float(coverage(pits.to_numpy(), band)) for band in sorted(bands)})


def coverage_sentence(pits: pd.Series, *bands: float) -> str:
    """Of one column of `year_ahead_pits`."""
    pits = pits.dropna()
    if pits.empty:
        return f"No past forecast of {pits.name} has an outcome one year ahead yet."
    first, last = pits.index[0].year, pits.index[-1].year
    made = f"in {first}" if first == last else f"from {first} to {last}"
    held = coverage_by_band(pits, bands)
    return (
        f"{_percentages(held.index)} bands covered {_percentages(held.round())} of past outcomes "
        f"one year ahead ({len(pits)} forecast{'s' * (len(pits) > 1)} made {made})."
    )


def _percentages(values: Iterable[float]) -> str:
    *first, last = (f"{value:g}%" for value in values)
    return f"{', '.join(first)} and {last}" if first else last
