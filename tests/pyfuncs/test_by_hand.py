"""A verifier's corrections, on peaks whose areas are known in closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pyfuncs import find_peaks
from pyfuncs.errors import ArgumentError
from pyfuncs.layers import Record
from pyfuncs.peaks import State
from pyfuncs.review import PeakEdit, in_every_run, reviewed
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, FWHM_PER_SIGMA, gaussian, layer_of, sampled


def area_before(time_s, centre_s, width_s, height):
    share = (1 + math.erf((time_s - centre_s) * FWHM_PER_SIGMA / width_s / math.sqrt(2))) / 2
    return share * height * width_s * AREA_PER_HEIGHT_WIDTH


def with_a_shoulder(shift_s=0.0):
    def shape(t):
        return 3 + 0.01 * t + gaussian(t, 100 + shift_s, 6, 40) + gaussian(t, 106 + shift_s, 4, 6)

    layer = layer_of(sampled(shape, noise=1e-4))
    return replace(layer, peaks=(replace(layer.peaks[0], name="a"), *layer.peaks[1:]))


def edited(layer, *edits):
    return reviewed(Record({1: layer}), edits, None).layers[1].peaks


BEFORE_THE_CUT = area_before(105.03, 100, 6, 40) + area_before(105.03, 106, 4, 6)
WHOLE = (6 * 40 + 4 * 6) * AREA_PER_HEIGHT_WIDTH


def test_a_split_keeps_the_baseline_and_the_whole_area():
    own, piece = edited(with_a_shoulder(), PeakEdit(1, "a", split_s=105.03))
    assert (own.name, piece.name) == ("a", "")
    assert own.area == pytest.approx(BEFORE_THE_CUT, rel=3e-4)
    assert piece.area == pytest.approx(WHOLE - BEFORE_THE_CUT, rel=2e-3)
    assert own.state == piece.state == State.MANUAL | State.FUSED


def test_a_shoulder_cut_off_by_a_limit_and_added_again_is_the_same_split():
    own, piece = edited(with_a_shoulder(), PeakEdit(1, None, None, 105.03, 120), PeakEdit(1, "a", end_s=105.03))
    assert (own.area, piece.area) == pytest.approx((BEFORE_THE_CUT, WHOLE - BEFORE_THE_CUT), rel=2e-3)


def test_two_splits_give_three_pieces_and_merging_undoes_them():
    layer = with_a_shoulder()
    pieces = edited(layer, PeakEdit(1, "a", split_s=104), PeakEdit(1, "a", split_s=108))
    assert [round(peak.end_s) for peak in pieces[:2]] == [104, 108]
    (whole,) = edited(replace(layer, peaks=pieces), PeakEdit(1, 0, merge_with=1), PeakEdit(1, 0, merge_with=2))
    assert (whole.name, whole.area) == ("a", pytest.approx(WHOLE, rel=3e-4))
    assert State.FUSED not in whole.state


def test_a_split_on_a_curved_baseline_keeps_the_curve():
    layer = layer_of(sampled(lambda t: 500 * np.exp(-t / 30) + gaussian(t, 100, 4, 20), noise=1e-3))
    index = next(at for at, peak in enumerate(layer.peaks) if peak.bend)
    halves = [peak.area for peak in edited(layer, PeakEdit(1, index, split_s=100)) if State.MANUAL in peak.state]
    assert halves == pytest.approx([40 * AREA_PER_HEIGHT_WIDTH] * 2, rel=0.01)


def test_a_baseline_serves_all_peaks_between_its_times_and_keeps_their_drop_line():
    trace = sampled(lambda t: gaussian(t, 100, 6, 10) + gaussian(t, 109, 6, 10), noise=1e-4)
    layer = replace(layer_of(trace), peaks=find_peaks(trace, replace(Record().integration, separation="valley")))
    peaks = edited(layer, PeakEdit(1, 0, baseline_s=(70, 140)))
    assert [peak.area for peak in peaks] == pytest.approx([60 * AREA_PER_HEIGHT_WIDTH] * 2, rel=1e-3)
    assert (peaks[0].start_s, peaks[0].end_s, peaks[1].end_s) == pytest.approx((70, 104.5, 140))


def test_a_rider_merged_into_its_host_gives_it_its_area():
    def shape(t):
        return gaussian(t, 100, 40, 50) + gaussian(t, 140, 2, 12)

    layer = layer_of(sampled(shape, noise=1e-4))
    (whole,) = edited(layer, PeakEdit(1, 1, merge_with=0))
    assert whole.area == pytest.approx((2000 + 24) * AREA_PER_HEIGHT_WIDTH, rel=1e-3)


def test_a_change_for_all_runs_falls_at_each_runs_own_time():
    blank = layer_of(sampled(lambda t: gaussian(t, 200, 6)))
    record, warnings = Record({1: with_a_shoulder(), 2: with_a_shoulder(3.27), 3: with_a_shoulder(-1.94), 4: blank}), []
    edits = in_every_run(record, [PeakEdit(1, "a", split_s=105.03, for_all_runs=True)], [1, 2, 3, 4], warnings)
    layers = reviewed(record, edits, None).layers
    assert [layers[number].peaks[0].area for number in (1, 2, 3)] == pytest.approx([BEFORE_THE_CUT] * 3, rel=4e-4)
    assert warnings == ["Layer 4 (run.csv) has no such peak, so it is not changed."]


def test_a_split_through_a_rider_takes_its_place():
    layer = layer_of(sampled(lambda t: gaussian(t, 100, 40, 50) + gaussian(t, 140, 2, 12), noise=1e-4))
    before = area_before(139, 100, 40, 50) + area_before(139, 140, 2, 12)
    own, piece = edited(layer, PeakEdit(1, 0, split_s=139))
    assert (own.area, piece.area) == pytest.approx((before, 2024 * AREA_PER_HEIGHT_WIDTH - before), rel=0.01)
    assert own.area == pytest.approx(before, rel=5e-4)
    with pytest.raises(ArgumentError, match="passes through the peak «b»"):
        edited(replace(layer, peaks=edited(layer, PeakEdit(1, 1, "b"))), PeakEdit(1, 0, split_s=139))
