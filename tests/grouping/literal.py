"""Dynamic grouping as the thesis states it: slowly, with every series and pair made anew."""

from itertools import combinations, product
from math import lgamma, log

import numpy as np
from scipy import special, stats

from partwise.grouping.bayesian import ALPHA, LENGTHS_IN_YEARS, NOISES
from partwise.models.outliers import outlier_limits, tame


class Literal:
    """For complete, adjusted, quarterly data. It takes only levels and weights from `parts`."""

    def __init__(self, parts):
        self.names, self.levels, self.weights = parts.names, parts.panel.levels, parts.weights
        self.headline = parts.history.panel.levels[:, 0]
        self.window, self.robust = parts.estimation.window, parts.estimation.robust

    def steps(self, cluster):
        """The cluster's contribution before and after each step, and whether it has a rate."""
        columns = [self.names.index(name) for name in cluster]
        weights, levels = self.weights[:, columns], self.levels[:, columns]
        before, after = (weights * levels).sum(axis=1), (weights[:-1] * levels[1:]).sum(axis=1)
        one_sign = len(set(np.sign(weights[-1]))) == 1 == len(set(np.sign([*before, *after])))
        return before, after, one_sign

    def growth(self, cluster):
        before, after, has_rate = self.steps(cluster)
        rates = np.log(after / before[:-1])[-self.window :] if has_rate else None
        if rates is None:
            columns = [self.names.index(name) for name in cluster]
            weights = self.weights[:, columns] if len(cluster) > 1 else 1
            gross = np.abs(weights * self.levels[:, columns]).sum(axis=1)[-self.window :].mean()
            change = after - before[:-1] if len(cluster) > 1 else np.diff(self.levels[:, columns].T)
            rates = change.ravel()[-self.window :] / gross
        column = rates[:, None]
        return tame(column, *outlier_limits(column), 4)[:, 0] if self.robust else rates

    def tree(self, measure):
        """The merged clusters in order, and their heights."""
        standing, merged, heights = [frozenset([name]) for name in self.names], [], []
        while len(standing) > 1:
            series = {cluster: self.growth(cluster) for cluster in standing}
            pairs = {
                (a, b): DISSIMILARITY[measure](series[a], series[b])
                for a, b in combinations(standing, 2)
            }
            first, second = min(pairs, key=pairs.get)
            standing = [c for c in standing if c not in (first, second)] + [first | second]
            merged.append(first | second)
            heights.append(pairs[first, second])
        return merged, heights

    def bayesian_tree(self):
        """The merged clusters in order, and the log of each merge's probability."""
        series = {name: stats.zscore(self.growth([name])) for name in self.names}
        # Each cluster's log d and log L.
        standing = {frozenset([n]): (log(ALPHA), log_marginal([series[n]])) for n in self.names}
        merged, probabilities, marginals = [], [], {}
        while len(standing) > 1:
            options = {}
            for a, b in combinations(standing, 2):
                if a | b not in marginals:
                    marginals[a | b] = log_marginal([series[name] for name in a | b])
                prior = log(ALPHA) + lgamma(len(a | b))
                log_d = np.logaddexp(prior, standing[a][0] + standing[b][0])
                as_one = prior - log_d + marginals[a | b]
                apart = standing[a][0] + standing[b][0] - log_d + standing[a][1] + standing[b][1]
                options[a, b] = (as_one - apart, log_d, np.logaddexp(as_one, apart), as_one)
            first, second = max(options, key=options.get)
            _, log_d, log_l, as_one = options[first, second]
            del standing[first], standing[second]
            standing[first | second] = (log_d, log_l)
            merged.append(first | second)
            probabilities.append(as_one - log_l)
        return merged, probabilities

    def ar1(self, cluster):
        """The cluster's contribution: fitted in each period of the window, then one step ahead."""
        before, after, _ = self.steps(cluster)
        if len(cluster) == len(self.names):
            before, after = self.headline, self.headline[1:]
        rates = np.log(after / before[:-1])[-self.window :]
        slope, intercept = np.polyfit(rates[:-1], rates[1:], 1)
        return before[-len(rates) :] * np.exp(intercept + slope * rates)


def log_marginal(members):
    """From the covariance of all the members stacked, for quarterly data."""
    count, times, values = len(members), np.arange(len(members[0])) / 4, np.concatenate(members)
    densities = []
    for length, noise in product(LENGTHS_IN_YEARS, NOISES):
        apart = times[:, None] - times
        kernel = np.exp(-(apart**2) / (2 * length**2)) if length else np.eye(len(times))
        covariance = (1 - noise) * np.kron(np.ones((count, count)), kernel)
        covariance += noise * np.eye(len(values))
        squares = values @ np.linalg.solve(covariance, values)
        densities.append(-(squares + np.linalg.slogdet(2 * np.pi * covariance)[1]) / 2)
    return special.logsumexp(densities) - log(len(densities))


def slope(series):
    return np.polyfit(series[:-1], series[1:], 1)[0]


def recent_errors(series):
    errors = []
    for period in range(len(series) - min(20, len(series) // 2), len(series)):
        line = np.polyfit(series[: period - 1], series[1:period], 1)
        errors.append(series[period] - np.polyval(line, series[period - 1]))
    return errors


def factor(x, y):
    values = np.linalg.eigvalsh(np.cov(x, y))
    return 1 - values[-1] / values.sum()


DISSIMILARITY = {
    "pearson": lambda x, y: 1 - abs(np.corrcoef(x, y)[0, 1]),
    # Outliers that were put at the median are tied, though they may differ in the last bit.
    "spearman": lambda x, y: 1 - abs(stats.spearmanr(x.round(13), y.round(13)).statistic),
    "factor": factor,
    "persistence": lambda x, y: abs(abs(slope(x)) - abs(slope(y))),
    "errors": lambda x, y: 1 - abs(np.corrcoef(recent_errors(x), recent_errors(y))[0, 1]),
}
