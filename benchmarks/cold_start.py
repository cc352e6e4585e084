"""A whole `xlchrom verify` of the demo's 27 layers, with pictures, and GetNoise, against the released main.

    python benchmarks/cold_start.py

Each run is a new process. Its memory comes from wait4, so this needs Linux, and the checkout's git history.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from released import RELEASE, checkouts, importing, printed_number
from timing import best_s, report

XLCHROM = [sys.executable, "-m", "xladdin"]
INCOMPLETE = 3
NOISE = """
import timeit, numpy as np
from pyfuncs import Trace, measure_noise
trace = Trace(1 + 1e-6 * np.random.default_rng(0).normal(size=360_000), 0.01)
print(min(timeit.repeat(lambda: measure_noise(trace, 4, 20), number=1, repeat=60)))
"""


def megabytes(root: Path, command: list[str], folder: Path, code: int = 0) -> float:
    (folder / "book.xlsx").unlink(missing_ok=True)
    process = subprocess.Popen(command, cwd=folder, env=importing(root), stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != code:
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    verify = [*XLCHROM, "verify", "stb-1287", "--detector", "FID", "--peak", "propane@182", "-o", "book.xlsx"]
    for role in ("reference", "trial", "noise", "series", "repeat"):
        verify += [f"--{role}", f"recordings-stb-1287/{role}*.csv"]
    with tempfile.TemporaryDirectory() as scratch:
        roots = checkouts(folder := Path(scratch))
        megabytes(roots[0], [*XLCHROM, "demo", "-o", "."], folder)
        runs = [partial(megabytes, root, verify, folder, INCOMPLETE) for root in roots]
        ours, theirs = best_s(*runs, rounds=15)
        report(f"Cold verify / {RELEASE}", ours / theirs, f"{ours:.2f} and {theirs:.2f} s", most=0.8)
        report("Its peak memory, MB", runs[0](), f"{RELEASE}: {runs[1]():.0f}", most=200)
        ours, theirs = map(min, zip(*([printed_number(root, NOISE) for root in roots] for _ in range(3)), strict=True))
        report(
            f"GetNoise / {RELEASE}",
            ours / theirs,
            f"{1e3 * ours:.2f} and {1e3 * theirs:.2f} ms; timing varies by 5 %",
            most=1.05,
        )


if __name__ == "__main__":
    main()
