"""The RSD and the mean area that `xlchrom verify` gives on simulated series, against the truth and against a peer.

    python benchmarks/integration_series.py [SEEDS]

Each row is a scene's worst seed. The RSD may lie 15 % and 0.15 points outside the range between the instrument's own
and that with the noise under the peak; the table gives the share of that allowance which was used.
"""

import contextlib
import io
import json
import math
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from multiprocessing import Pool
from pathlib import Path

from own_scenes import SCENES, rsd, rsd_excess
from peer import peer_peaks
from timing import SHARED

from pyfuncs.layers import Layer, Source
from pyfuncs.readers import read_run
from pyfuncs.writers import as_csv
from xladdin.book import value_of
from xladdin.cli import main as xlchrom
from xladdin.file import FileBook

BESIDE_A_NEIGHBOUR = ("impurity", "solvent-tail", "water-dip")


@dataclass(frozen=True)
class Outcome:
    """`rsd` is ours and `truth` the two that it should lie between; the errors of the mean are in %."""

    rsd: float
    truth: tuple[float, float]
    error: float
    peer_rsd: float
    peer_error: float

    @property
    def excess(self) -> float:
        return rsd_excess(self.rsd, *self.truth)


def judged(folder: Path, peak_s: float, mean_area: float, truth: tuple[float, float]) -> Outcome:
    book = folder.with_suffix(".xlsx")
    words = ["verify", "stb-1287-readiness", "--detector", "FID", "--series", str(folder), "--peak", f"x@{peak_s}"]
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        xlchrom([*words, "--set", "peak_window=8", "-o", str(book)])
    opened, theirs = FileBook.open(book), []
    found, mean = (float(str(value_of(opened, f"series_{name}_area"))) for name in ("rsd", "mean"))
    for path in folder.iterdir():
        near = [one for one in peer_peaks(read_run(path).channels[0].trace) if abs(one.time_s / peak_s - 1) < 0.03]
        theirs += sorted((abs(one.area) for one in near), reverse=True)[:1]
    peer = (rsd(theirs), 100 * (statistics.fmean(theirs) / abs(mean_area) - 1)) if theirs[1:] else (math.nan, -100.0)
    return Outcome(found, truth, 100 * (mean / 1000 / mean_area - 1), *peer)


def one_seed(seed: int) -> dict[str, Outcome]:
    outcomes = {}
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        subprocess.run([sys.executable, "-B", SHARED / "faults/scenes.py", root, str(seed)], check=True)
        for title, one in json.loads((root / "truth.json").read_text(encoding="utf-8")).items():
            outcomes[title] = judged(root / title, one["peak_s"], one["mean_area"], (one["rsd_area"], one["rsd_floor"]))
        for number, (title, scene) in enumerate(SCENES.items()):
            series, folder = scene.series(1000 * seed + number), root / f"own-{number}"
            folder.mkdir()
            for run, trace in enumerate(series.traces):
                (folder / f"{run}.csv").write_bytes(as_csv(Layer(trace, trace.unit, Source())))
            truth = series.rsd_area, series.rsd_floor
            outcomes[f"own: {title}"] = judged(folder, series.peak_s, statistics.fmean(series.areas), truth)
    return outcomes


def main() -> None:
    with Pool() as pool:
        seeds = pool.map(one_seed, range(1, 1 + int(sys.argv[1] if sys.argv[1:] else 20)))
    print(f"{'Scene':28}{'RSD':>6}{'own':>6}{'floor':>6}{'used':>6}{'mean, %':>9}{'':15}{'peer RSD':>9}{'mean, %':>9}")
    for title in seeds[0]:
        every = [seed[title] for seed in seeds]
        worst = max(every, key=lambda one: one.excess)
        error, peer_error = (max((getattr(one, key) for one in every), key=abs) for key in ("error", "peer_error"))
        peer_rsd = max(every, key=lambda one: abs(one.peer_rsd - one.truth[1])).peer_rsd
        own = SCENES.get(title.removeprefix("own: ")) if title.startswith("own") else None
        allowed = own.percent if own else 3 if title in BESIDE_A_NEIGHBOUR else 1
        verdict = "holds" if worst.excess <= 1 and abs(error) <= allowed else "DOES NOT HOLD"
        ours = "".join(f"{value:6.2f}" for value in (worst.rsd, *worst.truth, worst.excess))
        print(f"{title:28}{ours}{error:+9.2f}  {verdict:13}{peer_rsd:9.2f}{peer_error:+9.1f}")


if __name__ == "__main__":
    main()
