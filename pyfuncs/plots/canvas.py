"""Smooth lines and text on a bitmap, measured in points from its bottom left corner. Pillow draws them."""

import io
import math
from collections.abc import Iterator, Sequence

import numpy as np

from pyfuncs.plots.fonts import drawable, font
from pyfuncs.trace import Floats

Rectangle = tuple[float, float, float, float]
"""Left, bottom, right and top."""

_DPI, _FINER = 150, 2  # drawn twice as fine and then averaged, which smooths the lines
_PIXELS_PER_PT = _DPI * _FINER / 72
_DASH_PT, _GAP_PT = 2.4, 1.2


def text_width(text: str, size_pt: float) -> float:
    return float(font(size_pt * _PIXELS_PER_PT).getlength(drawable(text))) / _PIXELS_PER_PT


class Canvas:
    def __init__(self, width_pt: float, height_pt: float) -> None:
        from PIL import Image, ImageDraw

        size = [_FINER * max(1, round(side * _PIXELS_PER_PT / _FINER)) for side in (width_pt, height_pt)]
        self._image = Image.new("RGB", (size[0], size[1]), "white")
        self._pen = ImageDraw.Draw(self._image, "RGBA")

    def _pixels(self, x: Floats | float, y: Floats | float) -> Floats:
        """A point far outside is brought nearer, or Pillow's integers would overflow."""
        points = np.column_stack((np.multiply(x, _PIXELS_PER_PT), self._image.height - np.multiply(y, _PIXELS_PER_PT)))
        return np.asarray(points.clip(-30_000, 30_000))

    def line(self, x: Floats, y: Floats, color: str, width_pt: float, is_dashed: bool = False) -> None:
        """Draw a line through these points. NaN makes a gap."""
        points = self._pixels(x, y)
        for piece in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
            piece = piece[~np.isnan(piece).any(axis=1)]
            for part in _dashes(piece) if is_dashed and len(piece) else [piece]:
                self._pen.line(part.round().ravel().tolist(), color, max(1, round(width_pt * _PIXELS_PER_PT)))

    def polygon(self, x: Floats, y: Floats, color: str) -> None:
        if len(x) > 2:
            self._pen.polygon(self._pixels(x, y).ravel().tolist(), color)

    def box(self, box: Rectangle, color: str) -> None:
        self.polygon(np.array(box)[[0, 2, 2, 0]], np.array(box)[[1, 1, 3, 3]], color)

    def text(self, text: str, x: float, y: float, size_pt: float, anchor: str, color: str = "black") -> None:
        """`anchor` is Pillow's: l, m or r, then a, m or d."""
        text = drawable(" ".join(text.split()))
        self._pen.text(self._pixels(x, y)[0].tolist(), text, color, font(size_pt * _PIXELS_PER_PT), anchor)

    def upright_text(self, text: str, middle: float, size_pt: float) -> None:
        """Write a text along the left edge, to be read from below."""
        length = self._image.height / _PIXELS_PER_PT
        strip = Canvas(length, 1.4 * size_pt)
        strip.text(text, middle, 0, size_pt, "md")
        self._image.paste(strip._image.rotate(90, expand=True), (0, 0))

    def png(self) -> bytes:
        file = io.BytesIO()
        self._image.reduce(_FINER).save(file, "PNG", dpi=(_DPI, _DPI), compress_level=2)
        return file.getvalue()


def _dashes(points: Floats) -> Iterator[Floats]:
    along = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum()) / _PIXELS_PER_PT
    period = max(_DASH_PT + _GAP_PT, along[-1] / 2000)
    for number in range(math.ceil(along[-1] / period)):
        first, last = number * period, (number + 1) * period - _GAP_PT
        at = np.concatenate(([first], along[slice(*np.searchsorted(along, (first, last)))], [last]))
        yield np.column_stack([np.interp(at, along, axis) for axis in points.T])


def side_by_side(pictures: Sequence[bytes]) -> bytes:
    """Join PNGs of one height into one picture. An empty one is left out."""
    from PIL import Image

    if len(pictures := list(filter(None, pictures))) < 2:
        return b"".join(pictures)
    images = [Image.open(io.BytesIO(one)) for one in pictures]
    whole, left = Image.new("RGB", (sum(one.width for one in images), images[0].height), "white"), 0
    for image in images:
        whole.paste(image, (left, 0))
        left += image.width
    whole.save(file := io.BytesIO(), "PNG")
    return file.getvalue()
