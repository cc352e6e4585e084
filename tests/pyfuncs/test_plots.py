import io
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageColor

from pyfuncs.plots import draw_layer
from pyfuncs.plots.chart import BASELINE, clear_places
from tests.support.signals import gaussian, layer_of, sampled


@given(st.lists(st.tuples(st.floats(90, 110), st.floats(0, 100), st.floats(5, 60)), min_size=1, max_size=12))
def test_labels_stay_in_the_frame_and_never_overlap(wanted):
    boxes = clear_places(wanted, (0, 0, 200, 100))
    assert all(boxes[:3])
    placed = [box for box in boxes if box]
    assert all(left >= 0 and bottom >= 0 and right <= 200 and top <= 100 for left, bottom, right, top in placed)
    for a, b in combinations(placed, 2):
        assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1])


def test_no_label_stands_over_a_neighbouring_peak():
    tops = [(140, 72, 25), (124, 66, 38), (108, 60, 40)]
    for box in clear_places(tops, (0, 0, 200, 90)):
        assert [x for x, _y, _width in tops if box[0] < x < box[2]] == []


@pytest.mark.parametrize("fragment_s", [(97, 103), (100, 140), (104, 106)])
def test_a_zoom_into_a_peak_keeps_its_shading_and_baseline(fragment_s):
    layer = layer_of(sampled(lambda t: gaussian(t, 100, 6, 10)))
    png = draw_layer(layer.with_names({0: "a"}), "", 400, 200, fragment_s=fragment_s)
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)

    def count(color):
        return int((np.abs(pixels - ImageColor.getrgb(color)).max(axis=2) < 60 * (color == BASELINE) + 3).sum())

    assert count("#bdd7ee") > 1000
    assert count(BASELINE) > 50
