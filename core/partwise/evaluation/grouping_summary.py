"""A cut, a stability table and a backtest of grouping, each in one sentence."""

import numpy as np
import pandas as pd

from partwise.evaluation.grouping_scores import GroupingScores
from partwise.evaluation.significance import significance_mark
from partwise.grouping.cuts import Cut
from partwise.grouping.settings import CHOICE_LABELS, MEASURE_LABELS
from partwise.grouping.tables import HeadlinePaths
from partwise.grouping.tree import Tree
from partwise.measures import in_words
from partwise.periods import period_in_words

_SIGNIFICANCE = 0.05


def cut_sentence(tree: Tree, cut: Cut, paths: HeadlinePaths) -> str:
    first, second = (tree.names[component] for component in tree.merges[0])
    ahead = paths.a_year_on
    value = {name: in_words(ahead[name], paths.measure) for name in ahead.index}
    value["cut"] += " year on year" * (paths.measure == "annual_growth")
    groups = "as one group" if len(cut.names) == 1 else f"in {len(cut.names)} groups"
    return (
        f"“{first}” and “{second}” are most alike. Forecast {groups}, {paths.name} is "
        f"{value['cut']} in {period_in_words(ahead.name)} (direct {value['direct']}, bottom-up "
        f"{value['bottom-up']})"
    )


def stability_sentence(together: pd.DataFrame, cut: Cut) -> str:
    """`together` holds the share of past trees in which each pair was in one group."""
    group = pd.Series({name: place for place, names in enumerate(cut.members) for name in names})
    places = group[together.index].to_numpy()
    pairs = np.equal.outer(places, places) & ~np.eye(len(places), dtype=bool)
    if not pairs.any():
        return "Every component stands alone at this cut. Choose fewer groups to see which last."
    others = ~np.equal.outer(places, places)
    shares = together.to_numpy()
    sentence = f"Pairs that share a group now did so {shares[pairs].mean():.0%} of the time"
    return sentence + (f"; other pairs {shares[others].mean():.0%}." if others.any() else ".")


def yardstick_sentence(scores: GroupingScores) -> str:
    others = scores.yardsticks.drop(scores.benchmark)
    figures = [
        f"{n} {row.relative:.2f}{significance_mark(row.p_value)}" for n, row in others.iterrows()
    ]
    return f"Without grouping, on the same {scores.outcomes} outcomes: {', '.join(figures)}."


def backtest_sentence(scores: GroupingScores) -> str:
    relative = scores.relative.stack().dropna()
    measure, choice = relative.idxmin()
    best, better = relative.min(), int((relative < 1).sum())
    if not better:
        return f"No pairing beat the {scores.benchmark} forecast over {scores.outcomes} outcomes"
    p_value = scores.p_values.loc[measure, choice]
    verdict = "significant" if p_value < _SIGNIFICANCE else "not significant"
    return (
        f"{better} of {len(relative)} pairings beat the {scores.benchmark} forecast. The best, "
        f"{MEASURE_LABELS[measure]} with “{CHOICE_LABELS[choice]}”, erred {1 - best:.1%} less"
        + (", on too few outcomes to test" if np.isnan(p_value) else f": {verdict} at 5%")
    )
