"""Real instrument files against ../shared/chromatograms/expected.json."""

from datetime import datetime
from functools import cache

import numpy as np
import pytest

from pyfuncs import find_peaks
from pyfuncs.errors import ReadError
from pyfuncs.readers import choose_channel, read_run
from pyfuncs.units import same_unit
from tests.support.needs import chromatogram, expected_files

pytestmark = pytest.mark.xdist_group("test_real_files")
FILES = list(expected_files())


@cache
def run_of(path):
    return read_run(chromatogram(path))


@pytest.mark.parametrize("path", FILES)
def test_points_times_unit_and_range(path):
    run = run_of(path)
    for channel, facts in zip(run.channels, expected_files()[path]["channels"], strict=True):
        trace = channel.trace
        assert len(trace) == facts["n_points"]
        assert trace.dt_s == pytest.approx(facts["interval_s"], rel=1e-5)
        assert (trace.t0_s, trace.t_last_s) == pytest.approx((facts["t_first_s"], facts["t_last_s"]), abs=0.01)
        assert (trace.signal.min(), trace.signal.max()) == pytest.approx((facts["min"], facts["max"]), rel=1e-7)
        assert same_unit(trace.unit, facts["unit"] or "")


def vendor_tables():
    for path in FILES:
        for number, facts in enumerate(expected_files()[path]["channels"]):
            if facts.get("vendor_peak_table"):
                yield path, number, facts["vendor_peak_table"]


@pytest.mark.parametrize(("path", "number", "table"), list(vendor_tables()))
def test_the_vendors_peaks_come_in_the_signals_unit(path, number, table):
    peaks = run_of(path).channels[number].file_peaks
    assert [peak.time_s for peak in peaks] == pytest.approx([p["rt_s"] for p in table["peaks"]], abs=0.04)
    areas = [p["area"] * table["area_to_signal_unit_times_s"] for p in table["peaks"]]
    assert [peak.area for peak in peaks] == pytest.approx(areas, rel=1e-5)
    if scale := table["height_to_signal_unit"]:
        assert [p.height for p in peaks] == pytest.approx([p["height"] * scale for p in table["peaks"]], rel=1e-5)
    else:
        assert np.isnan([peak.height for peak in peaks]).all()


def test_every_isolated_peak_has_the_vendors_area():
    chromatogram("")
    errors = []
    for path, number, table in vendor_tables():
        ours = find_peaks(run_of(path).channels[number].trace)
        for theirs in filter(lambda peak: peak["isolated"], table["peaks"]):
            peak = min(ours, key=lambda peak, time_s=theirs["rt_s"]: abs(peak.time_s - time_s))
            errors.append(abs(peak.area / (theirs["area"] * table["area_to_signal_unit_times_s"]) - 1))
    assert len(errors) == 33
    assert max(errors) < 0.02
    assert np.median(errors) < 0.002


def test_a_d_folder_gives_its_channels_and_the_user_chooses():
    path = chromatogram("replicates-gc-fid-tcd/001F0113.D")
    run = read_run(path)
    assert (run.sample, run.injected) == ("DFA-708-01", datetime(2023, 7, 25, 0, 37, 19))
    assert choose_channel(run, "tcd", path).file == choose_channel(run, "2", path).file == "001F0113.D/TCD2B.ch"
    for wanted in ("", "ECD"):
        with pytest.raises(ReadError, match=r"FID1A, TCD2B.*--channel"):
            choose_channel(run, wanted, path)


@pytest.mark.parametrize("path", [path for path in FILES if path.lower().endswith((".ch", ".cdf"))][11:])
def test_a_binary_file_cut_short_is_refused(path, tmp_path):
    data = chromatogram(path).read_bytes()
    cut = tmp_path / "cut.bin"
    for share in (0.01, 0.37, 0.613, 0.83):
        cut.write_bytes(data[: int(len(data) * share) // 8 * 8])
        with pytest.raises(ReadError, match=r"cut\.bin"):
            read_run(cut)
