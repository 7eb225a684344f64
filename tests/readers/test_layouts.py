"""One table, written in many layouts, always reads back the same."""

import numpy as np
import pandas as pd
import pytest

from partwise.readers import read
from tests.readers.layouts import random_table, written, written_abroad


@pytest.mark.parametrize("seed", range(160))
def test_any_layout_reads_back(seed):
    rng = np.random.default_rng(seed)
    table = random_table(rng)
    found = read(written(table, rng)).series
    result = pd.concat({s.name.removeprefix("XY | "): s.values for s in found}, axis=1)
    pd.testing.assert_frame_equal(result, table, check_like=True, check_exact=True)


@pytest.mark.parametrize("seed", range(120))
def test_other_languages_calendars_and_kinds_of_file_read_back(seed):
    rng = np.random.default_rng(seed)
    file, table = written_abroad(rng)
    found = read(file).series
    result = pd.concat({s.name: s.values for s in found}, axis=1).dropna(how="all").sort_index()
    expected = table.dropna(how="all")
    pd.testing.assert_frame_equal(result, expected, check_like=True, check_freq=False, rtol=1e-13)
