"""The self-check's small verification: made-up recordings, and the figures that their formulas give."""

import math
from datetime import datetime, timedelta

import numpy as np

from pyfuncs import Trace, find_peaks
from pyfuncs.layers import Layer, Source

PROCEDURE, PEAK_S = "stb-1287", 40.0
_RUNS, _SCATTER, _FALL = 10, 0.01, 0.02
_HEIGHT_PA, _HALF_WIDTH_S, _NOISE_PA, _STEP_S = 100.0, 4.0, 0.005, 0.2
_MG_CM3, _CM3 = 0.002, 0.5
_AREA = _HEIGHT_PA * _HALF_WIDTH_S * math.sqrt(math.pi / math.log(16))
_RSD = 100 * _SCATTER * math.sqrt(_RUNS / (_RUNS - 1))

INPUTS = {
    "detector": "ПИД", "inspection": "да", "selection": "marked", "concentration": str(_MG_CM3), "volume": str(_CM3),
    "limit_detection_limit": "1e-10", "limit_noise": "0,00002 нА",
    **{f"limit_{kind}_{one}": "3" for kind in ("rsd", "change") for one in ("time", "height", "area")},
}  # fmt: skip
EXPECTED = {
    "value_rsd_area": (_RSD, 0.01),
    "value_rsd_height": (_RSD, 0.01),
    "value_change_area": (100 * _FALL, 0.01),
    "value_noise": (1.96 * _NOISE_PA, 0.1),
    "norm_noise": (0.02, 1e-9),
    "value_detection_limit": (2 * 1.96 * _NOISE_PA * _MG_CM3 * _CM3 / 1000 / _AREA, 0.1),
    "value_repeat_interval": (49.0, 1e-6),
}
"""By defined name: the expected figure, and its relative tolerance."""


def _recording(number: int, hours: float, size: float, length_s: float) -> Layer:
    times = np.arange(0, length_s, _STEP_S)
    signal = 10 + np.random.default_rng(number).normal(0, _NOISE_PA, times.size)
    trace = Trace(signal + size * _HEIGHT_PA * 16.0 ** -(((times - PEAK_S) / _HALF_WIDTH_S) ** 2), _STEP_S, unit="pA")
    moment = datetime(2026, 3, 2, 9) + timedelta(hours=hours)
    return Layer(
        trace, "pA", Source(f"{number}.csv", format="table", injected=moment, simulated=True), find_peaks(trace)
    )


def recordings() -> tuple[Layer, list[Layer], list[Layer]]:
    """The baseline, and two series whose runs are 1 % over and under their mean in turn."""
    first, second = (
        [_recording(hours + n + 1, hours + n / 10, size * (1 + (-1) ** n * _SCATTER), 80) for n in range(_RUNS)]
        for hours, size in ((0, 1.0), (49, 1 - _FALL))
    )
    return _recording(0, -1, 0, 300), first, second
