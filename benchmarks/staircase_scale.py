"""The time of a gradient's staircase, and of one ten times as long: finding its plateaus, and the whole verification.

python benchmarks/staircase_scale.py
"""

import tempfile
from functools import partial
from itertools import count
from pathlib import Path
from timeit import timeit

import numpy as np
from timing import best_s

import xladdin
from pyfuncs import Trace
from pyfuncs.staircase import plateaus_of

STEPS, STEP_S, DT_S = (0.0, 20.0, 40.0, 60.0, 80.0, 100.0), 300, 0.05
_SEEDS = count()


def staircase(times_longer: int) -> Trace:
    levels = np.repeat(STEPS, round(times_longer * STEP_S / DT_S))
    return Trace(levels + np.random.default_rng(next(_SEEDS)).normal(0, 0.01, levels.size), DT_S, unit="mAU")


def verification_s(times_longer: int, folder: Path) -> float:
    """The least time of a whole verification. Each round has its own recording, so that nothing is cached."""
    paths = [folder / f"{times_longer}-{number}.csv" for number in range(4)]
    for path in paths:
        trace = staircase(times_longer)
        np.savetxt(
            path,
            np.column_stack((trace.times_s, trace.signal)),
            "%.4f",
            ",",
            header="Time (s),Signal (mAU)",
            comments="",
        )
    inputs = {"gradient_steps": "; ".join(map(str, STEPS))}
    verify = partial(xladdin.verify, "lc-qualification", detector="UV", inputs=inputs)
    return min(timeit(partial(verify, files={"gradient": x}, output=x.with_suffix(".xlsx")), number=1) for x in paths)


if __name__ == "__main__":
    short, long = best_s(*(partial(plateaus_of, staircase(times), STEPS) for times in (1, 10)))
    print(f"Plateaus: {1000 * short:.2f} ms, and {long / short:.1f} times that (the target is 12)")
    with tempfile.TemporaryDirectory() as scratch:
        short, long = (verification_s(times, Path(scratch)) for times in (1, 10))
    print(f"Verification: {short:.2f} s, and {long / short:.1f} times that (the target is 12)")
