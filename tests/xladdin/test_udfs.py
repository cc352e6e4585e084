"""The plain xlwings functions as Python functions. tests/install calls them through xlwings under Wine."""

import numpy as np
import pytest

from pyfuncs.errors import XlchromError
from pyfuncs.functions import FUNCTIONS
from xladdin import udfs

TIMES = np.arange(0, 50, 0.5).tolist()
VALUES = [0.25 * (place % 2) for place in range(100)]


def test_no_name_clashes_with_the_add_ins():
    assert not {name.upper() for name in udfs.__all__} & set(FUNCTIONS)


def test_headings_and_an_empty_end_are_passed_over():
    assert udfs.chrom_range_noise(["t", *TIMES, None], ["y", *VALUES, None], 1, 1.5) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("times", "values", "kind", "words"),
    [
        (TIMES, [*VALUES[:9], None, *VALUES[10:]], 1, "Row 10"),
        (TIMES, [*VALUES[:-1], "0,25"], 1, "Row 100"),
        (["0", *TIMES[1:]], ["0,5", *VALUES[1:]], 1, "Row 1 "),
        ([*TIMES, "50"], [*VALUES, "1e-3"], 1, "Row 101"),
        (TIMES, VALUES[1:], 1, "equally long"),
        ([None] * 3, [None] * 3, 1, "Row 1"),
        ([*TIMES[:50], *TIMES[60:]], VALUES[10:], 1, "gap"),
        (TIMES, VALUES, None, "empty"),
        (TIMES, VALUES, 1.5, "whole"),
    ],
)
def test_what_could_give_a_wrong_noise_is_refused(times, values, kind, words):
    with pytest.raises(XlchromError, match=words):
        udfs.chrom_range_noise(times, values, kind, 1.5)


@pytest.mark.parametrize(("heading", "seconds"), [("Время, мин", 60), ("Time (min)", 60), ("t, с", 1), ("Время", 1)])
def test_a_heading_gives_the_unit_of_time(heading, seconds):
    rise = [2 * time for time in TIMES]
    assert udfs.chrom_range_noise([heading, *TIMES], ["y", *rise], 6) == pytest.approx(2 * 3600 / seconds)
