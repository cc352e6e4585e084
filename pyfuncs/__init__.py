"""The chromatography engine. It knows no spreadsheet.

>>> from pyfuncs import NoiseType, Trace, measure_noise
>>> trace = Trace([0.0, 1.0, 2.0, 3.0], dt_s=1.0)
>>> measure_noise(trace, kind=NoiseType.DRIFT)
3600.0
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pyfuncs.errors import XlchromError
from pyfuncs.moved import keep_importable
from pyfuncs.version import VERSION as __version__

if TYPE_CHECKING:
    from pyfuncs.frames import peak_table
    from pyfuncs.noise import NoiseType, measure_noise
    from pyfuncs.peaks import Peak, find_peaks
    from pyfuncs.readers import ReadOptions, read_run
    from pyfuncs.trace import Trace

__all__ = [
    "NoiseType", "Peak", "ReadOptions", "Trace", "XlchromError", "__version__", "find_peaks", "measure_noise",
    "peak_table", "read_run",
]  # fmt: skip

_HOMES = {
    "NoiseType": "noise", "Peak": "peaks", "ReadOptions": "readers", "Trace": "trace", "find_peaks": "peaks",
    "measure_noise": "noise", "peak_table": "frames", "read_run": "readers",
}  # fmt: skip
_MOVED = {
    "readers.borrowed": "readers.openreadout_formats",
    "likeness": "similarity",
    "peaks.feet": "peaks.flank_model",
    "peaks.roughness": "peaks.noise_levels",
    "peaks.coarse": "peaks.undersampling",
    "peaks.swings": "peaks.extrema",
    "peaks.survey": "peaks.estimates",
    "peaks.drawing": "peaks.outlining",
    "readers.sampling": "sampling",
    "readers.text": "text",
}
"""Released import paths, and where each module is now."""


def __getattr__(name: str) -> object:
    """Each name loads on first use, so that importing the package loads no numpy."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


keep_importable(__name__, _MOVED)
