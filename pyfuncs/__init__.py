"""The chromatography engine. It knows no spreadsheet.

>>> trace = Trace([0.0, 1.0, 2.0, 3.0], dt_s=1.0)
>>> measure_noise(trace, kind=NoiseType.DRIFT)
3600.0
"""

from typing import TYPE_CHECKING

from pyfuncs.errors import XlchromError
from pyfuncs.frames import peak_table
from pyfuncs.noise import NoiseType, measure_noise
from pyfuncs.peaks import Peak, find_peaks
from pyfuncs.trace import Trace
from pyfuncs.version import VERSION as __version__

if TYPE_CHECKING:
    from pyfuncs.readers import ReadOptions, read_run

__all__ = [
    "NoiseType", "Peak", "ReadOptions", "Trace", "XlchromError", "__version__", "find_peaks", "measure_noise",
    "peak_table", "read_run",
]  # fmt: skip


def __getattr__(name: str) -> object:
    """The readers load on first use: a worksheet function needs none."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from pyfuncs import readers

    return getattr(readers, name)
