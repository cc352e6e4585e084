"""The fixture `no_pictures`, for a fixture of a wider scope."""

from contextlib import contextmanager

import pytest

from pyfuncs.plots.canvas import Canvas


@contextmanager
def pictures_off():
    dot = Canvas(1, 1).png()
    with pytest.MonkeyPatch.context() as patch:
        for name in ("draw_layer", "draw_overlay", "draw_points"):
            patch.setattr(f"pyfuncs.functions.document.{name}", lambda *arguments: dot)
        yield
