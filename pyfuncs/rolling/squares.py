"""Sums of squared residuals of all windows, in a time that does not depend on the window.

Windows are taken in rows of about as many as one has samples. A row is first tried by running sums, which
subtract squares and so lose digits beside a tall peak. Where they would lose more than three, the row is
done again by a slower way that loses none.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from pyfuncs.arrays import Floats
from pyfuncs.rolling.line import CHUNK, centred_ramp, ramp_squares

_LEAST_SHARE = 1e-3  # of a row's greatest sum of squares, that its least residual must keep
_BLOCK = 16
_ONES, _TRIANGLE = np.ones(_BLOCK), np.triu(np.ones((_BLOCK, _BLOCK)))


def residual_squares(signal: Floats, width: int) -> Floats:
    """Each window's sum of squared residuals, step 1."""
    count, run = signal.size - width + 1, width - width % _BLOCK
    if not 0 < run < count:
        return _careful_squares(signal, width)
    result, ramp = np.empty(count), centred_ramp(width)
    first = signal[:width] - signal[0]
    first -= first.mean() + first @ ramp / ramp_squares(width) * ramp
    result[0] = first @ first
    # A row's samples are one window, from which it sets out, and the `run` that enter after it.
    spans = sliding_window_view(signal, width + run)
    whole = (count - 1) // run
    rows = min(whole, max(1, 6 * CHUNK // run))
    work = np.empty((4, rows * width))
    parts = [(row * run, min(rows, whole - row)) for row in range(0, whole, rows)]
    for start, size in [*parts, (count - 1 - run, 1)]:
        squares, own = result[start + 1 : start + 1 + size * run].reshape(size, run), spans[start::run][:size]
        doubtful = _running_sums(squares, own, ramp, work)
        if doubtful.any():
            samples = np.pad(own[doubtful, 1:], ((0, 0), (0, width - run + 1)), mode="edge")
            squares[doubtful] = _merged_fits(samples[:, :width], samples[:, width:])[:, :run]
    return result


def _running_sums(squares: Floats, spans: Floats, ramp: Floats, work: Floats) -> NDArray[np.bool_]:
    """Fills `squares`, and says which rows are in doubt. Fresh temporaries would double the time, hence `work`."""
    (rows, run), width = squares.shape, ramp.size
    change, both, power, spare = (one[: rows * run].reshape(rows, run) for one in work)
    line, first = (one[: rows * width].reshape(rows, width) for one in work[2:])
    # Taking any one line from a whole row changes no residual, and keeps offset and drift out of the sums.
    np.subtract(spans[:, width:], spans[:, :run], out=change)
    rise = change[:, :: 1 + run // 64].mean(axis=1, keepdims=True)
    change -= rise
    np.subtract(spans[:, :width], spans[:, width // 2, None], out=first)
    first -= np.multiply(rise / width, ramp, out=line)
    first_total, first_moment, first_power = first.sum(axis=1), first @ ramp, np.einsum("ij,ij->i", first, first)
    np.multiply(first[:, :run], 2, out=both)
    both += change  # the sample that leaves plus the one that enters
    _accumulate(np.multiply(change, both, out=spare), first_power, power)
    change *= 1 / width
    both += change
    mean = _accumulate(change, first_total / width, spare)
    both -= mean
    both -= mean
    moment = _accumulate(both, first_moment * (2 / width), change)  # Σy·ramp, over half the width
    moment *= moment
    moment *= width * width / 4 / ramp_squares(width)
    mean *= mean
    mean *= width
    mean += moment
    np.subtract(power, mean, out=squares)
    trusted: NDArray[np.bool_] = squares.min(axis=1) >= _LEAST_SHARE * np.maximum(power.max(axis=1), first_power)
    return ~trusted


def _accumulate(steps: Floats, start: Floats, sums: Floats) -> Floats:
    """Each row's running sum from `start`; `steps` is spoiled. Matrix products do it faster than cumsum."""
    blocks = steps.reshape(len(steps), -1, _BLOCK)
    carried = np.empty(blocks.shape[:2])
    carried.reshape(-1)[1:] = steps.reshape(-1, _BLOCK)[:-1] @ _ONES
    carried[:, 0] = start
    blocks[:, :, 0] += carried.cumsum(axis=1)
    np.matmul(blocks, _TRIANGLE, out=sums.reshape(blocks.shape))
    return sums


def _careful_squares(signal: Floats, width: int) -> Floats:
    count = signal.size - width + 1
    rows = -(-count // width)
    blocks = np.pad(signal, (0, (rows + 1) * width - signal.size), mode="edge").reshape(rows + 1, width)
    result = np.empty((rows, width))
    step = max(1, 2 * CHUNK // width)
    for row in range(0, rows, step):
        pairs = blocks[row : row + step + 1]
        result[row : row + step] = _merged_fits(pairs[:-1], pairs[1:])
    return result.reshape(-1)[:count]


def _merged_fits(left: Floats, right: Floats) -> Floats:
    """Column j: the residual squares of `left[:, j:]` followed by `right[:, :j]`.

    Lines are fitted to all tails and all heads, from the boundary outward, and each pair is merged.
    No sample outside a window enters its sums and no squares are subtracted.

    Reference: Brown, Durbin and Evans, J. R. Stat. Soc. B 37 (1975), recursive residuals.
    """
    width = left.shape[1]
    anchor = left[:, -1:]
    tail_mean, tail_slope, tail_squares = (fit[:, ::-1] for fit in _growing_fits(left[:, ::-1] - anchor))
    head_mean, head_slope, head_squares = _growing_fits(right[:, :-1] - anchor)
    heads = np.arange(1.0, width)
    tails = width - heads
    # The merged line's slope is a weighted mean of three: the tail's, the head's and the one
    # between their centres. Their weighted spread is what merging adds to the residuals.
    tail_weight, head_weight = tails * (tails**2 - 1) / 12, heads * (heads**2 - 1) / 12
    between_weight = tails * heads * width / 4
    before, between = -tail_slope[:, 1:], (head_mean - tail_mean[:, 1:]) * (2 / width)
    spread = (
        tail_weight * head_weight * (before - head_slope) ** 2
        + tail_weight * between_weight * (before - between) ** 2
        + head_weight * between_weight * (head_slope - between) ** 2
    )
    squares = tail_squares.copy()
    squares[:, 1:] += head_squares + spread / ramp_squares(width)
    return squares


def _growing_fits(rows: Floats) -> tuple[Floats, Floats, Floats]:
    """Column k: mean, slope and residual squares of the line through each row's first k + 1 samples."""
    index = np.arange(rows.shape[1], dtype=np.float64)
    size = index + 1
    total = np.cumsum(rows, axis=1)
    mean = total / size
    slopes = (np.cumsum(rows * index, axis=1) - total * (index / 2)) / np.maximum(size * (size**2 - 1) / 12, 0.5)
    known = size[:-1]
    surprise = rows[:, 1:] - mean[:, :-1] - slopes[:, :-1] * ((known + 1) / 2)
    squares = np.zeros_like(rows)
    np.cumsum(surprise**2 * (known * (known - 1) / ((known + 1) * (known + 2))), axis=1, out=squares[:, 1:])
    return mean, slopes, squares
