"""NIST's Norris data as 36 standards, loaded from a table of results."""

from tests.support.needs import shared
from tests.support.qualification import Sequence, amounts

NORRIS = {
    "linearity_slope": 1.00211681802045,
    "linearity_intercept": -0.262323073774029,
    "linearity_r2": 0.999993745883712,
}
"""NIST's certified values."""


def norris_book(folder):
    lines = shared("examples/nist/Norris.dat").read_text().splitlines()[60:96]
    areas, x = zip(*(line.split() for line in lines), strict=True)
    rows = "".join(f"{number},100,{area}\n" for number, area in enumerate(areas, 1))
    (table := folder / "norris.csv").write_text(f"Injection,Retention time (s),Area (mAU*s)\n{rows}")
    sequence = Sequence(folder)
    procedure = sequence.procedure('kind = "linearity"\nmost = 36', "linearity_r2")
    done = sequence.verify(procedure, "--files", f"linearity={table}", **amounts(x))
    assert done.code != 2, done.err
    return sequence.book
