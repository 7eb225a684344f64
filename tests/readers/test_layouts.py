"""One table, written in many layouts, always reads back the same."""

import numpy as np
import pandas as pd
import pytest

from partwise.readers import read
from tests.readers.layouts import random_table, written


@pytest.mark.parametrize("seed", range(160))
def test_any_layout_reads_back(seed):
    rng = np.random.default_rng(seed)
    table = random_table(rng)
    found = read(written(table, rng)).series
    result = pd.concat({s.name.removeprefix("XY | "): s.values for s in found}, axis=1)
    pd.testing.assert_frame_equal(result, table, check_like=True, check_exact=True)
