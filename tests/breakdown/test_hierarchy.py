import numpy as np
import pytest

import partwise as pw
from tests.made_up import summed


def hierarchy(**structure):
    return summed({name: np.ones(8) for name in "abcd"}, structure).hierarchy


def test_one_name_for_one_set_of_components_is_one_series():
    found = hierarchy(x=["G", "G", "c", "H"], y=["G", "G", "K", "K"])
    assert found.names == ("Total", "G", "H", "K", "a", "b", "c", "d")
    assert found.index("x/G") == found.index("y/G") == found.index("G")
    assert found.index("x/c") == found.index("c")


def test_a_name_with_two_meanings_needs_its_grouping():
    found = hierarchy(x=["G", "G", "a", "a"], y=["G", "H", "G", "H"])
    assert found.members_of(found.index("y/G")).tolist() == [0, 2]
    assert found.members_of(found.index("x/a")).tolist() == [2, 3]
    assert found.kind_of(found.index("a")) == "component"
    with pytest.raises(pw.ScenarioError, match="could mean 'x/G' and 'y/G'"):
        found.index("G")


def test_a_group_never_spans_two_approaches():
    found = hierarchy(approach=list("ppqq"), x=["G"] * 4)
    assert found.members_of(found.index("q/x/G")).tolist() == [2, 3]


def test_a_parent_is_the_smallest_group_above():
    found = hierarchy(x=["G", "G", "G", ""], y=["H", "H", "", ""])
    parents = dict(zip(found.names, np.array(found.names)[found.parents], strict=True))
    assert parents == dict(Total="Total", G="Total", H="G", a="H", b="H", c="G", d="Total")  # noqa: C408
