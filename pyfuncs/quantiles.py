"""Quantiles of short arrays of finite numbers, for which numpy's own cost more in set-up than in sorting."""

import numpy as np
from numpy.typing import ArrayLike


def quantile(values: ArrayLike, share: float) -> float:
    ordered = np.sort(values)
    low, rest = divmod(share * (ordered.size - 1), 1)
    return float(ordered[int(low)] + rest * (ordered[min(int(low) + 1, ordered.size - 1)] - ordered[int(low)]))


def median(values: ArrayLike) -> float:
    return quantile(values, 0.5)
