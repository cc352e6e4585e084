from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from pyfuncs.plots.chart import clear_places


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
