"""The two filters and model selection, step by step as they are printed."""

import numpy as np


def conjugate(regressors, targets, prior, first, outlying, forgetting, decay, drift):
    """Column 0 of `regressors` is the intercept. Gives each predictive, and the last state."""
    p, b = np.diag(prior), np.zeros((len(prior), targets.shape[1]))
    s, n, predictives = np.diag(first), 5.0, []
    for x, y, o in zip(regressors, targets, outlying, strict=True):
        p = p / forgetting
        p[0, 0] += drift
        n = decay * n
        u = o + x @ p @ x
        predictives.append((b.T @ x, u * s, n))
        e = y - b.T @ x
        b = b + np.outer(p @ x, e) / u
        p = p - np.outer(p @ x, x @ p) / u
        s = (n * s + np.outer(e, e) / u) / (n + 1)
        n = n + 1
    return predictives, b, p, s, n


def koop_korobilis(regressors, targets, prior, first, forgetting, decay):
    series = targets.shape[1]
    v, b = np.diag(np.tile(prior, series)), np.zeros(series * len(prior))
    sigma, predictives, squares = np.diag(first), [], [np.diag(first)] * 5
    for row, y in zip(regressors, targets, strict=True):
        x = np.kron(np.eye(series), row)
        v = v / forgetting
        predictives.append((x @ b, sigma + x @ v @ x.T))
        e = y - x @ b
        squares.append(np.outer(e, e))
        sigma = (
            np.mean(squares, axis=0) if decay == 1 else decay * sigma + (1 - decay) * squares[-1]
        )
        gain = v @ x.T @ np.linalg.inv(sigma + x @ v @ x.T)
        b, v = b + gain @ e, v - gain @ x @ v
    return predictives, b, v, sigma


def model_probabilities(likelihoods, alpha):
    posterior, before = np.full(len(likelihoods), 1 / len(likelihoods)), []
    for column in [*likelihoods.T, np.ones(len(likelihoods))]:
        before.append(posterior**alpha / (posterior**alpha).sum())
        posterior = before[-1] * column / (before[-1] @ column)
    return np.array(before).T
