"""The array type of signals, for the modules that trace.py itself imports."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
