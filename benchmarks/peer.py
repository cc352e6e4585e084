"""openreadout's integrator, at its defaults, on the same signals as ours."""

import tempfile
from pathlib import Path

import openreadout

from pyfuncs import Peak, Trace
from pyfuncs.layers import Layer, Source
from pyfuncs.writers import as_aia


def peer_peaks(trace: Trace) -> list[Peak]:
    """The peaks that openreadout finds. It reads no plain table, so the signal goes to it as an AIA file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "run.cdf")
        path.write_bytes(as_aia(Layer(trace, trace.unit, Source())))
        (found,) = openreadout.analyze(path, "peaks")["chromatograms"]
    return [
        Peak(60 * one["rt_min"], one["height"], 60 * one["area"], 60 * (one.get("width_half_min") or 0))
        for one in found["peaks"]
    ]
