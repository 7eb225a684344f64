"""The reliabilities that least-squares reconciliation implies (Cobb 2018, appendix 2.C)."""

from collections.abc import Mapping

import numpy as np

from partwise.arrays import Floats


def structural_weights(
    groupings: Mapping[str, Floats], components: int
) -> tuple[float, dict[str, Floats], Floats]:
    """The weights of the headline, of each grouping's groups and of the components.

    Each grouping is a 0/1 matrix, (groups, components). Every chain of nested groupings is
    reconciled on its own. The longest gives the headline and the components, and the others
    are rescaled to its weight on the headline.
    """
    rest = dict(groupings)
    weights: dict[str, Floats] = {}
    leading: tuple[float, Floats] | None = None
    while rest or leading is None:
        chain = _longest_chain(rest)
        totals = np.vstack([np.ones(components), *(rest.pop(name) for name in chain)])
        on_totals, on_components = first_row(totals)
        leading = leading or (float(on_totals[0]), on_components)
        cuts = np.cumsum([len(groupings[name]) for name in chain], dtype=int)
        scaled = np.split(on_totals[1:] * leading[0] / on_totals[0], cuts)
        weights |= dict(zip(chain, scaled, strict=False))
    return leading[0], weights, leading[1]


def first_row(totals: Floats) -> tuple[Floats, Floats]:
    """The first row of S (S'S)^-1 S' for S = [totals; I], split in the same way."""
    inner = np.eye(len(totals)) + totals @ totals.T
    on_components = totals[0] - np.linalg.solve(inner, totals @ totals[0]) @ totals
    return totals @ on_components, on_components


def _longest_chain(groupings: Mapping[str, Floats]) -> list[str]:
    """Coarsest first. Ties go to more groups and then by name, never by the order of columns."""

    def merit(chain: list[str]) -> tuple[int, int]:
        return len(chain), sum(len(groupings[name]) for name in chain)

    chains: list[list[str]] = [[]]
    for name in sorted(groupings, key=lambda name: (len(groupings[name]), name)):
        fitting = (c for c in chains if all(_nested(groupings[name], groupings[n]) for n in c))
        chains.append([*max(fitting, key=merit), name])
    return max(chains, key=merit)


def _nested(first: Floats, second: Floats) -> bool:
    shared = first @ second.T
    smaller = np.minimum.outer(first.sum(axis=1), second.sum(axis=1))
    return bool(np.all((shared == 0) | (shared == smaller)))
