"""A component that stands for whatever part of the headline the others leave out."""

from dataclasses import replace

import numpy as np
import pandas as pd

from partwise.breakdown.definition import Breakdown
from partwise.errors import DataError
from partwise.periods import period_label


def residual_name(breakdown: Breakdown, approach: str) -> str:
    several = breakdown.structure["approach"].nunique() > 1
    return f"Everything else ({approach})" if several else "Everything else"


def residual_note(name: str) -> str:
    return f"'{name}' is a residual, not a published series."


def basket_total(weights: pd.DataFrame) -> float:
    """What a full basket adds to: the 1, 100, 1,000 or so that these weights come nearest under."""
    return float(10 ** np.ceil(np.log10(weights.sum(axis=1).max() / 1.02)))


def has_round_total(weights: pd.DataFrame) -> bool:
    """Whether these could be parts of a basket of 1 to 100,000, and not sums of money."""
    totals = weights.sum(axis=1)
    return bool(1 <= basket_total(weights) <= 1e5 and totals.max() < 1.5 * totals.min())


def with_residual(breakdown: Breakdown, approach: str) -> Breakdown:
    """Add the series that makes an approach's identity hold."""
    name = residual_name(breakdown, approach)
    if name in breakdown.series:
        raise DataError(f"There is already a series '{name}'. Rename or remove it.")
    structure = breakdown.structure
    signs = structure[structure["approach"] == approach].set_index("series")["sign"]
    headline, levels = breakdown.series[breakdown.headline], breakdown.series[signs.index]
    weights, nominal = breakdown.weights, breakdown.nominal
    if weights is not None:
        rest = basket_total(weights[signs.index]) - _total(weights, signs)
        residual = _under_weights(headline, levels, weights[signs.index].fillna(0) * signs, rest)
        weights = weights.assign(**{name: rest})
    elif nominal is not None:
        if breakdown.headline not in nominal:
            raise DataError(
                f"A residual needs '{breakdown.headline}' at current prices. Attach that as well."
            )
        rest = nominal[breakdown.headline] - _total(nominal, signs)
        residual = _under_current_prices(breakdown, nominal, signs, rest)
        nominal = nominal.assign(**{name: rest})
    else:
        residual = headline - _total(levels, signs)
    row = dict.fromkeys(structure.columns, "") | {"series": name, "approach": approach, "sign": 1}
    return replace(
        breakdown,
        series=breakdown.series.assign(**{name: residual}),
        structure=pd.concat([structure, pd.DataFrame([row])], ignore_index=True),
        weights=weights,
        nominal=nominal,
        notes=f"{breakdown.notes} {residual_note(name)}".strip(),
    )


def _total(table: pd.DataFrame, signs: pd.Series) -> pd.Series:
    """The signed sum, in which a series counts for nothing before it starts."""
    members = table[signs.index]
    return (members.where(members.notna().cummax(), 0.0) * signs).sum(axis=1, skipna=False)


def _under_weights(
    headline: pd.Series, levels: pd.DataFrame, weights: pd.DataFrame, rest: pd.Series
) -> pd.Series:
    """Solve A(t)/A(p) = sum s(n) q(n,t)/q(n,p) + s R(t)/R(p) for R, basket by basket."""
    totals = weights.sum(axis=1) + rest
    if (rest <= 1e-3 * totals).any():
        raise DataError(
            f"The weights of {period_label(rest.idxmin())} already add up to a whole basket, so "
            "they leave nothing for a residual. Look for a wrong or misdated weight instead."
        )
    known = pd.concat([headline, levels], axis=1).dropna()
    values = known.to_numpy()
    bases = np.maximum(np.searchsorted(known.index.asi8, weights.index.asi8, side="right") - 1, 0)
    residual = np.full(len(known), 100.0)
    for number, base in enumerate(bases if len(known) else []):
        relative = values / values[base]
        others = relative[:, 1:] @ weights.iloc[number].to_numpy()
        path = residual[base] * (totals.iloc[number] * relative[:, 0] - others) / rest.iloc[number]
        start = base if number else 0
        residual[start:] = path[start:]
    result = pd.Series(residual, known.index)
    if (result <= 0).any():
        raise DataError(
            f"The residual would be negative in {period_label(result.index[result <= 0][-1])}. "
            "Start the breakdown after that, or check the weights."
        )
    return result


def _under_current_prices(
    breakdown: Breakdown, nominal: pd.DataFrame, signs: pd.Series, rest: pd.Series
) -> pd.Series:
    """Chain the growth that the others leave unexplained, at the previous period's values."""
    columns = [breakdown.headline, *signs.index]
    levels, values = breakdown.series[columns], nominal[columns]
    deflator = values[breakdown.headline] / levels[breakdown.headline]
    own = values / levels.where(levels != 0)
    own = own.mask(np.broadcast_to((levels.min() <= 0).to_numpy(), own.shape), deflator, axis=0)
    prices, headline = own[signs.index].shift(), levels[breakdown.headline]
    before, after = ((prices * part[signs.index]) @ signs for part in (levels.shift(), levels))
    whole = (before + rest.shift()) * headline / headline.shift()
    growth = ((whole - after) / rest.shift()).dropna()
    is_whole = len(growth) > 0 and len(growth) == (growth.index[-1] - growth.index[0]).n + 1
    if not is_whole or rest.min() <= 0 or growth.min() <= 0.5:
        # Too small or unsteady to have a price of its own, like a statistical discrepancy.
        if breakdown.kind == "prices":
            return levels[breakdown.headline].where(rest.notna())
        return rest / deflator
    first = growth.index[0] - 1
    start = (
        levels[breakdown.headline][first]
        if breakdown.kind == "prices"
        else (rest / deflator)[first]
    )
    return start * pd.concat([pd.Series([1.0], [first]), growth.cumprod()])
