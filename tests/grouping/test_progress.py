"""A slow tree reports its progress and can be stopped."""

import numpy as np
import pytest

import partwise as pw
from partwise.baseline.tree import parts_of, tree_source
from partwise.evaluation.runner import CancelledError
from partwise.grouping.choices import tree_path
from partwise.memo import clear_caches
from partwise.scenario.setup import set_up
from tests.made_up import national_accounts

ACCOUNTS = national_accounts(count=30)


@pytest.mark.parametrize("choice", ["average", "in-sample", "out-of-sample", "threshold"])
def test_progress_rises_in_small_steps_and_changes_no_number(choice):
    parts, shares = parts_of(set_up(ACCOUNTS, pw.Scenario()), "Spending"), []
    clear_caches()
    watched = tree_path(parts, "pearson", choice, "bvar", 4, shares.append)
    steps = np.diff([0, *shares, 1])
    assert 0 <= steps.min() <= steps.max() < 0.3
    clear_caches()
    np.testing.assert_array_equal(watched, tree_path(parts, "pearson", choice, "bvar", 4))


def test_a_cancelled_tree_runs_again_and_the_forecast_then_fits_no_tree(monkeypatch):
    tree = pw.TreeForecast(model="bvar")
    setup, shares = set_up(ACCOUNTS, pw.Scenario()), []

    def cancel(share):
        if share > 0:
            raise CancelledError

    clear_caches()
    with pytest.raises(CancelledError):
        tree_source(setup, tree, cancel)
    tree_source(setup, tree, shares.append)
    assert len(shares) == 3
    monkeypatch.delattr("partwise.grouping.fits.fit_bvar")
    trusted = pw.forecast(ACCOUNTS, pw.Scenario(tree=tree.replace(reliability=4)))
    assert not trusted.level.equals(pw.forecast(ACCOUNTS).level)
