"""What the benchmarks share: timing, memory, and a line for each figure."""

import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
CHROMATOGRAMS = SHARED / "chromatograms"
Work = Callable[[], object]


def best_s(*works: Work, rounds: int = 15) -> list[float]:
    """The least time of each work. They take turns, so that a busy moment slows them alike."""
    best = [float("inf")] * len(works)
    for _round in range(rounds):
        for place, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[place] = min(best[place], time.perf_counter() - start)
    return best


def peak_bytes(work: Work) -> int:
    """The most that Python and numpy hold at once, beyond what they held before."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report(title: str, value: float, detail: str = "", most: float | None = None, least: float | None = None) -> None:
    holds = (most is None or value <= most) and (least is None or value >= least)
    target = f"at most {most:g}" if most is not None else f"at least {least:g}" if least is not None else ""
    verdict = f"  [{target}: {'holds' if holds else 'DOES NOT HOLD'}]" if target else ""
    print(f"{title}: {value:.3g}{f' ({detail})' if detail else ''}{verdict}", flush=True)
