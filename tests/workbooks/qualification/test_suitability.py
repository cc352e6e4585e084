"""Suitability: Gaussians, whose figures follow from their parameters, and real peaks with the vendors' tailing."""

import json

import numpy as np
import pytest

import xladdin
from pyfuncs.readers import read_run
from tests.support.jobs import named
from tests.support.needs import shared
from tests.support.qualification import FREE, PEAK_S, WIDTH_S, Sequence, filled, found
from tests.support.signals import gaussian
from xladdin.book import value_of, values_of

pytestmark = pytest.mark.xdist_group("test_suitability")

LIMITS = {
    "limit_rsd_time": 1, "limit_rsd_area": 2, "limit_plates": 2000, "limit_symmetry": 1.5, "limit_symmetry_least": 0.9,
    "limit_resolution": 1.2, "limit_peak_to_valley": 2, "limit_signal_to_noise": 10,
}  # fmt: skip
NEIGHBOURS = (60, 4, 20), (113, 5, 10)
PEAKS = ("x@100", "late@113", "early@60")
HEIGHTS = [50, 50.2, 49.8, 50.1, 49.9, 50]


def verify(sequence, peaks=PEAKS, heights=HEIGHTS, **settings):
    sequence.runs("std{}", heights, *NEIGHBOURS)
    return sequence.fill("suitability", peaks=peaks, **LIMITS | settings)


def test_each_figure_is_recovered(sequence):
    blank = read_run(sequence.run("blank", 0)).channels[0].trace
    done, times = verify(sequence), np.arange(100, 113, 0.01)
    valley = (gaussian(times, PEAK_S, WIDTH_S, 50) + gaussian(times, *NEIGHBOURS[1])).min()
    true = {
        "plates": 5.54 * (PEAK_S / WIDTH_S) ** 2,
        "symmetry": 1,
        "resolution": 1.18 * 13 / 10,
        "peak_to_valley": 10 / valley,
        "signal_to_noise": 2 * 50 / np.ptp(blank.fragment(87.5, 112.5)),
    }
    assert {key: done.values[key] for key in true} == pytest.approx(true, rel=0.01)
    assert done.json["verdict"] == "pass"
    assert filled(sequence.open_book, limit_symmetry_least=1.1).having("fail") == {"symmetry_least"}


def test_one_peak_and_no_blank_serve_where_nothing_rests_on_more(sequence):
    assert verify(sequence, peaks=PEAKS[:1]).json["verdict"] == "incomplete"
    free = {f"limit_{key}": FREE for key in ("resolution", "peak_to_valley", "signal_to_noise")}
    assert filled(sequence.open_book, **free).json["verdict"] == "pass"


def test_a_peak_in_the_blanks_window_is_a_doubt_and_one_outside_is_not(sequence):
    sequence.run("blank", 0.05, (30, 4, 100))
    done = verify(sequence)
    assert done.blocking == {"blank_peak"}
    assert done.json["checks"]["signal_to_noise"]["status"] == "missing"
    sequence.run("blank", 0, (30, 4, 100))
    assert verify(sequence).json["verdict"] == "pass"


def test_a_named_peak_that_one_run_lacks_is_a_fault(sequence):
    sequence.run("blank", 0)
    sequence.runs("std{}", HEIGHTS, *NEIGHBOURS)
    sequence.run("std7", 50, NEIGHBOURS[0])
    done = sequence.fill("suitability", peaks=PEAKS, **LIMITS)
    assert "ввод № 7 — пик «late» не найден" in found(done)["suitability_peak"]
    assert filled(sequence.open_book, run_10="нет").values["resolution"] == pytest.approx(1.534, rel=0.01)


def test_a_folder_does_not_guess_which_of_several_names_is_which_peak(sequence):
    sequence.runs("std{}", HEIGHTS, NEIGHBOURS[0])
    done = sequence.verify("suitability", peaks=(), peak_name="x", peak_name_2="early")
    assert done.code == 2
    assert "Which peak" in done.err


@pytest.mark.parametrize(("margin", "count", "limit"), [(2, 6, 0.85), (3, 3, 0.62)])
def test_the_pharmacopoeias_greatest_rsd(sequence, margin, count, limit):
    done = verify(sequence, heights=HEIGHTS[:count], limit_rsd_area="", content_margin=margin)
    assert done.json["checks"]["rsd_area"]["limit"] == limit


@pytest.mark.parametrize(
    ("limit", "rounding", "status"),
    [("2,0", "да", "pass"), ("2.0 %", "да", "pass"), ("2,00", "да", "fail"), ("2,0", "нет", "fail")],
)
def test_a_result_is_rounded_to_the_limits_last_written_place(sequence, limit, rounding, status):
    done = verify(sequence, heights=[50 * 0.9796, 50, 50 * 1.0204], limit_rsd_area=limit, rounding=rounding)
    check = done.json["checks"]["rsd_area"]
    assert check["value"] == pytest.approx(2.04, abs=0.008)
    assert check["status"] == status
    assert ("rounded" in found(done)) == (rounding == "да")
    if status == "pass":
        assert value_of(sequence.open_book, "printed_norm_rsd_area") == "≤ 2,0"


def test_tailing_is_within_three_percent_of_lcsolutions(sequence):
    folder = shared("faults/files-2")
    files = {
        name: one
        for name, one in json.loads((folder / "expected.json").read_text(encoding="utf-8"))["files"].items()
        if "CAL-FALD" in name
    }
    sequence.fill("suitability", {"series": [folder / name for name in files]}, ["x@643"], channel="Detector B")
    theirs = {
        name.partition("/")[2]: max(x["channels"][0]["vendor_peaks"], key=lambda p: p["area"])["tailing"]
        for name, x in files.items()
    }
    book = sequence.open_book
    ours = dict(zip(values_of(book, "series_files")[:5], values_of(book, "suitability_symmetry"), strict=False))
    assert ours == pytest.approx(theirs, rel=0.031)


def test_a_scan_gives_a_row_for_each_sequence_and_their_history(tmp_path, no_pictures):
    widths = {"day 1": 5.0, "day 2": 5.1, "day 10": 5.6}
    for seed, (name, width) in enumerate(widths.items()):
        sequence = Sequence(tmp_path / "all" / name, seed, days=seed / 8)
        for number in range(3):
            sequence.run(f"std{number}", 0, (PEAK_S, width, 50))
    (tmp_path / "all" / "day 3").mkdir()
    inputs = dict.fromkeys(LIMITS, FREE) | {"limit_plates": 2000}
    table = xladdin.scan(
        tmp_path / "all", detector="UV", peaks={"x": 100}, inputs=inputs, output=tmp_path / "last.xlsx"
    )
    assert list(table.verdict) == ["pass", "pass", "error", "fail"]
    assert list(table.plates.dropna()) == pytest.approx([5.54 * (100 / one) ** 2 for one in widths.values()], rel=0.01)
    history = named(tmp_path / "last.xlsx", "xlchrom_history")
    assert [cell for cell in history if str(cell).startswith("04.05")] == ["04.05.2026 09:00", "04.05.2026 12:00"]


@pytest.mark.parametrize(("time_s", "height"), [(109.4, 1), (108.5, 4)])
def test_a_small_peak_on_a_flank_gives_no_resolution_but_its_valley(sequence, time_s, height):
    sequence.runs("std{}", HEIGHTS, (time_s, WIDTH_S, height))
    done = sequence.fill("suitability", peaks=["x@100", f"y@{time_s}"], **LIMITS | {"limit_resolution": 1.1})
    assert "suitability_fused" in done.blocking
    assert "resolution" not in done.having("pass")
    assert "peak_to_valley" in done.having("pass") | done.having("fail")
