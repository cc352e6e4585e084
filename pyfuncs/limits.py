"""Sizes beyond which input is refused at once. All are far from real use."""

MIN_POINTS = 3
"""The fewest samples in a signal, a fragment or a noise window."""

MAX_POINTS = 20_000_000
"""Samples in one channel."""

MAX_BYTES = 500_000_000
"""One instrument file, workbook or store, unpacked."""

MAX_LAYER = 1000
"""The highest layer number."""


DETECTOR_LAYERS = 200
"""How many layers each of a workbook's detectors has. The second detector's start at 201."""

MOST_DETECTORS = MAX_LAYER // DETECTOR_LAYERS

MOST_CONTROL_PEAKS = 6
