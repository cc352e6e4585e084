"""Chromatograms drawn as PNGs for a sheet. Their words are Russian, as the sheets are."""

from pyfuncs.plots.canvas import side_by_side
from pyfuncs.plots.layer import draw_layer
from pyfuncs.plots.overlay import draw_overlay
from pyfuncs.plots.points import draw_points

__all__ = ["draw_layer", "draw_overlay", "draw_points", "side_by_side"]
