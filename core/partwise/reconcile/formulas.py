"""The two closed forms of Cobb (2018, chapter 2). Both broadcast over leading axes.

Reliabilities here are finite and positive; see `within_limits`.
"""

from partwise.arrays import Floats


def joint(
    headline: Floats,
    headline_reliability: Floats,
    contributions: Floats,
    reliabilities: Floats,
    sizes: Floats,
    approaches: Floats,
) -> Floats:
    """Reconcile a headline (..., 1) with the components (..., N) of K approaches (K, N).

    Approach k forecasts Q = sum c with reliability F = sum s / sum (s/r). The headline becomes
    Y = (f y + sum F Q) / (f + sum F), and each approach shares Y - Q in proportion to s/r.
    """
    give = sizes / reliabilities
    total_give = give @ approaches.T
    totals = contributions @ approaches.T
    trust = (sizes @ approaches.T) / total_give
    agreed = (headline_reliability * headline + (trust * totals).sum(axis=-1, keepdims=True)) / (
        headline_reliability + trust.sum(axis=-1, keepdims=True)
    )
    reconciled: Floats = contributions + give * (((agreed - totals) / total_give) @ approaches)
    return reconciled


def multi_level(
    group_forecasts: Floats,
    group_reliabilities: Floats,
    contributions: Floats,
    reliabilities: Floats,
    sizes: Floats,
    groups: Floats,
) -> tuple[Floats, Floats]:
    """Reconcile components (..., N) with the forecasts (..., G) of any groups (G, N).

    Each group spreads its gap over its members in proportion to s/r, and a component takes the
    reliability-weighted mean of its own forecast and these. Also returns r + sum f.
    """
    give = sizes / reliabilities
    gaps = group_forecasts - contributions @ groups.T
    pull = (group_reliabilities * gaps / (give @ groups.T)) @ groups
    backing = reliabilities + group_reliabilities @ groups
    return contributions + give * pull / backing, backing
