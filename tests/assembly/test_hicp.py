"""Both versions of ECOICOP, the move between them, and core inflation."""

import numpy as np
import pandas as pd
import pytest

import partwise as pw
from partwise.assembly import core_measure, with_release
from partwise.readers import File
from partwise.scenario.carry_over import carry_over
from tests.assembly.downloads import proposed, series_in

MONTHS = pd.period_range("2018-12", "2026-03", freq="M")
FINE = ["CP041", "CP045", "CP071", "CP0721", "CP0722"]
CODES = [f"CP{n:02}" for n in range(1, 14) if n not in (4, 7)] + FINE
STEPS = np.random.default_rng(0).normal(0.002, 0.01, (len(MONTHS), len(CODES)))
LEVELS = pd.DataFrame(100 * np.exp(STEPS.cumsum(axis=0) - STEPS[0]), MONTHS, CODES)
SPENDING = LEVELS * np.arange(20, 20 + len(CODES))


def eurostat(*, revised, rows=np.s_[:], fine=False):
    """Indices and annual weights, with the codes and base year of either version."""
    divisions = [f"CP{n:02}" for n in range(1, 14)]
    codes = divisions + [*FINE, "CP072"] * fine
    spending = pd.DataFrame({code: SPENDING.filter(like=code).sum(axis=1) for code in codes})
    total = "TOTAL" if revised else "CP00"
    spending[total] = SPENDING.sum(axis=1)
    if not revised:
        spending["CP12"] += spending.pop("CP13")
    index = (100 * spending / spending.loc["2025" if revised else "2019"].mean()).loc[rows]
    weights = 1000 * spending.div(spending[total], axis=0)[spending.index.month == 12]
    weights.index = weights.index.year + 1
    weights = weights.loc[index.index[0].year : index.index[-1].year]

    def file(name, flow, table):
        lines = [f"{flow},{c},DE,{p},{v}" for c in table for p, v in table[c].items()]
        head = f"DATAFLOW,coicop{'18' * revised},geo,TIME_PERIOD,OBS_VALUE"
        return File(name, "\n".join([head, *lines]).encode())

    flows = ("MINR", "IW") if revised else ("MIDX", "INW")
    return [
        file(f"{f}.csv", f"PRC_HICP_{f}", t) for f, t in zip(flows, (index, weights), strict=True)
    ]


def error_of(breakdown):
    return pw.check(breakdown).approaches["Components"].rms_error


@pytest.mark.parametrize(
    ("revised", "twelfth"),
    [(False, "Miscellaneous goods and services"), (True, "Insurance and financial services")],
)
def test_each_version_has_its_names_and_weights(revised, twelfth):
    draft = proposed(*eurostat(revised=revised))
    names = list(draft.breakdown.series)
    assert (names[0], names[12], len(names)) == ("All items", twelfth, 13 + revised)
    assert draft.recipe.weighting == "weights"
    assert error_of(draft.breakdown) < 1e-9


def test_core_is_built_from_classes_and_divisions_alone_give_none():
    draft = proposed(*eurostat(revised=True, fine=True))
    groups = {
        m.pick.dimensions["coicop18"]: m.groups["Food and energy"] for m in draft.recipe.components
    }
    assert {code: group for code, group in groups.items() if group != "Core"} == {
        "CP01": "Food",
        "CP02": "Food",
        "CP045": "Energy",
        "CP0722": "Energy",
    }
    coarse = core_measure.with_standard_groupings(proposed(*eurostat(revised=True)).recipe)
    assert "Core" not in {label for m in coarse.components for label in m.groups.values()}


@pytest.mark.parametrize("fine", [False, True])
@pytest.mark.parametrize("start", ["2018-12", "2024-12"])
def test_an_older_breakdown_and_its_scenario_cross_over(start, fine):
    draft = proposed(*eurostat(revised=False, rows=np.s_[:"2025-12"], fine=fine))
    old = draft.following(core_measure.with_standard_groupings(draft.recipe)).breakdown
    newer = eurostat(revised=True, rows=np.s_[start:"2026-02"], fine=fine)
    update = with_release(old, draft.recipe, series_in(*newer))
    new = update.breakdown
    assert update.summary.startswith("2 new months")
    assert (len(new.structure), new.series.index[0]) == (len(old.structure) + 1, MONTHS[0])
    assert new.series.loc["2025", "All items"].mean() == pytest.approx(100)
    assert pw.check(new, since="2025-01").approaches["Components"].rms_error < 1e-9
    assert error_of(new) < 0.01

    names = ("Miscellaneous goods and services", "Communication", "Non-tradable")
    scenario = pw.Scenario(views=[pw.View(series=n, period="2026-06", growth=1) for n in names])
    assert carry_over(scenario, new, before=old)[0].views == scenario.views

    latest = series_in(*eurostat(revised=True, rows=np.s_["2026-01":], fine=fine))
    following = with_release(new, update.recipe, latest)
    assert following.summary == "1 new month: the data end in March 2026, and nothing is revised."


def test_the_old_weights_are_not_stretched_over_thirteen_divisions():
    draft = proposed(*eurostat(revised=False, rows=np.s_[:"2025-12"]))
    with pytest.raises(pw.DataError, match="prc_hicp_iw"):
        with_release(draft.breakdown, draft.recipe, series_in(eurostat(revised=True)[0]))
