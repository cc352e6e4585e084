"""One real GC replicate, integrated by us, by hplc-py and by openreadout; and our growth with the record's length.

    python benchmarks/integration_speed.py

All have their default settings.
"""

import warnings
from functools import partial

import numpy as np
import openreadout
import pandas as pd
from hplc.quant import Chromatogram
from timing import CHROMATOGRAMS, best_s, report

from pyfuncs import Trace, find_peaks
from pyfuncs.readers import read_run

PEAK_S = 169.7


def main() -> None:
    warnings.simplefilter("ignore")
    path = CHROMATOGRAMS / "replicates-gc-fid-tcd/001F0113.D/FID1A.ch"
    (channel,) = read_run(path).channels
    trace, tables = channel.trace, []
    frame = pd.DataFrame({"time": trace.times_s / 60, "signal": trace.signal})
    (ours_s,) = best_s(lambda: find_peaks(trace), rounds=200)
    (theirs_s,) = best_s(lambda: tables.append(Chromatogram(frame).fit_peaks(verbose=False)), rounds=5)
    report("hplc-py / ours, time", theirs_s / ours_s, f"{theirs_s:.2f} s and {1e3 * ours_s:.1f} ms", least=100)
    (peer_s,) = best_s(lambda: openreadout.analyze(path, "peaks"), rounds=50)
    report("openreadout, with its reading of the file / ours, time", peer_s / ours_s, f"{1e3 * peer_s:.1f} ms")
    longer = {
        "ten such runs end to end": Trace(np.tile(trace.signal, 10), trace.dt_s),
        "ten times the rate": Trace(
            np.interp(np.arange(10 * len(trace)) / 10, np.arange(len(trace)), trace.signal), trace.dt_s / 10
        ),
    }
    for title, long in longer.items():
        usual_s, long_s = best_s(partial(find_peaks, trace), partial(find_peaks, long), rounds=30)
        report(f"Our time on {title}, over one run", long_s / usual_s, most=12)
    vendor, ours = (
        min(peaks, key=lambda peak: abs(peak.time_s - PEAK_S)).area for peaks in (channel.file_peaks, find_peaks(trace))
    )
    table = tables[0].reset_index()
    theirs = table.loc[(60 * table["retention_time"] - PEAK_S).abs().idxmin(), "area"] * trace.dt_s  # a sum of samples
    their_error = abs(100 * (theirs / vendor - 1))
    report("hplc-py's area from ChemStation's, %", their_error)
    report("Our area from ChemStation's, %", abs(100 * (ours / vendor - 1)), most=round(their_error, 3))


if __name__ == "__main__":
    main()
