"""Ions, transitions and uneven scans: the files of ../shared/faults/files-2, and made ones with known spectra."""

import base64
import shutil

import numpy as np
import pytest

from pyfuncs import find_peaks
from pyfuncs.errors import ReadError, UnsettledError
from pyfuncs.readers import Channel, choose_channel, read_run
from tests.support.needs import chromatogram, second_expected, second_fault

EXPECTED = second_expected()


def channel_of(path, wanted):
    return choose_channel(read_run(path), wanted, path)


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if "ion" in facts])
def test_an_ion_is_taken_from_the_spectra(name):
    facts = EXPECTED[name]["ion"]
    channel = channel_of(second_fault(name), facts["name"])
    trace = channel.trace
    assert (channel.name, trace.unit, len(trace)) == (facts["name"], facts["unit"], facts["n_points"])
    assert (trace.t0_s, trace.t_last_s) == pytest.approx((facts["t_first_s"], facts["t_last_s"]), abs=0.06)
    assert (trace.signal.min(), trace.signal.max()) == (facts["min"], facts["max"])


def test_an_ion_that_was_not_recorded_is_refused_and_not_replaced_by_the_total_current():
    with pytest.raises(ReadError, match=r"it has no m/z 74\. It offers TIC, m/z 744, m/z 1018"):
        channel_of(second_fault("andi-ms/lcms_sim_1.CDF"), "m/z 74")


def test_the_total_current_equals_agilents_own_export_and_has_its_peaks():
    folder = second_fault("agilent-ms/run01.D")
    channel, exported = channel_of(folder, ""), channel_of(folder / "tic_front.csv", "").trace
    assert channel.trace.signal == pytest.approx(exported.signal)
    theirs = channel.file_peaks[0]
    ours = min(find_peaks(channel.trace), key=lambda peak: abs(peak.time_s - theirs.time_s))
    assert ours.area == pytest.approx(theirs.area, rel=0.1)
    assert [peak.area for peak in read_run(folder / "RESULTS.CSV").injections[0].peaks] == [
        x.area for x in channel.file_peaks
    ]


def test_a_flame_detector_beside_a_mass_detector_stays_the_default(tmp_path):
    folder = shutil.copytree(second_fault("agilent-ms/run01.D"), tmp_path / "a.D")
    shutil.copy(chromatogram("replicates-gc-fid-tcd/001F0113.D/FID1A.ch"), folder)
    shutil.copy(folder / "data.ms", folder / "dataSim.ms")
    assert channel_of(folder, "").name == "FID1A"
    assert channel_of(folder, "dataSim m/z 105").file == "a.D/dataSim.ms"
    with pytest.raises(UnsettledError, match="data m/z 105, dataSim m/z 105"):
        channel_of(folder, "m/z 105")


@pytest.mark.parametrize(
    "wanted", ["m/z 176.2>158.2", "176,2 > 158,2", "m/z 176>158", "1-1MS(E+)m/z 176.2000>158.2000"]
)
def test_a_labsolutions_transition_has_the_vendors_peak(wanted):
    facts = EXPECTED.get(name := "labsolutions-ms/lcms8060_mrm.txt", {}).get("vendor_peak")
    channel = channel_of(second_fault(name), wanted)
    (theirs,), ours = channel.file_peaks, max(find_peaks(channel.trace), key=lambda peak: peak.area)
    assert (channel.name, theirs.area, theirs.height) == (facts["channel"], facts["area"], facts["height"])
    assert (ours.time_s, ours.area, ours.height) == pytest.approx(
        (facts["rt_s"], facts["area"], facts["height"]), rel=0.02
    )
    assert "even step" in channel.warnings[0]


def test_a_precursor_with_two_products_is_a_question():
    with pytest.raises(UnsettledError) as caught:
        channel_of(second_fault("labsolutions-ms/lcms8060_mrm.txt"), "m/z 176.2")
    assert len(caught.value.answers) == 2


def test_waters_functions_are_read_and_its_pump_is_named_as_left_out():
    file = read_run(path := second_fault("waters-raw/white.raw"))
    assert {one.name[:7] for one in file.channels} == {f"FUNC00{n}" for n in range(1, 7)}
    assert file.left_out == ("System Pressure", "% B")
    assert channel_of(path, "m/z 114.8>86").name == "FUNC002 m/z 114.8>86"


def test_waters_analog_channels_have_their_names_and_units():
    file = read_run(path := second_fault(name := "waters-raw/violet.raw"))
    for channel, facts in zip(file.channels, EXPECTED[name]["analog"], strict=False):
        trace = channel.trace
        assert (channel.name, trace.unit.removeprefix("µ"), len(trace)) == (
            facts["name"],
            facts["unit"],
            facts["n_points"],
        )
        assert (trace.signal.min(), trace.signal.max()) == pytest.approx((facts["min"], facts["max"]))
    assert "taken to be in µAU" in file.channels[1].warnings[0]
    assert len(channel_of(path, "FUNC002 m/z 524").trace) == 574


def test_an_mzml_chromatogram_is_found_by_its_transition():
    assert channel_of(second_fault("mzml/mini.chrom.mzML"), "810.9>689.4").name == "4092_IEVLDYQAGDEAGIK/2_y7"


def mzml_of(spectra):
    def term(accession, name, value="", unit=""):
        return f'<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}" {unit}/>'

    def array(accession, name, values):
        text = base64.b64encode(np.array(values, "<f8").tobytes()).decode()
        terms = term(1000523, "64-bit float") + term(1000576, "no compression") + term(accession, name)
        return f'<binaryDataArray encodedLength="{len(text)}">{terms}<binary>{text}</binary></binaryDataArray>'

    scans = "".join(
        f'<spectrum index="{n}" id="scan={n + 1}" defaultArrayLength="{len(points)}">{term(1000511, "ms level", 1)}'
        + (term(1000130, "positive scan") if is_positive else term(1000129, "negative scan"))
        + '<scanList count="1"><scan>'
        + term(1000016, "scan start time", time_s, 'unitCvRef="UO" unitAccession="UO:0000010" unitName="second"')
        + '</scan></scanList><binaryDataArrayList count="2">'
        + array(1000514, "m/z array", list(points))
        + array(1000515, "intensity array", list(points.values()))
        + "</binaryDataArrayList></spectrum>"
        for n, (time_s, is_positive, points) in enumerate(spectra)
    )
    run = f'<run id="r"><spectrumList count="{len(spectra)}">{scans}</spectrumList></run>'
    return f'<?xml version="1.0"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0">{run}</mzML>'


def test_scans_of_two_polarities_are_not_mixed(tmp_path):
    spectra = [(n / 2, n % 2, {321.1: n, 321.3: 1, 609.3: 7} if n % 2 else {321.0: 500}) for n in range(40)]
    (path := tmp_path / "a.mzML").write_text(mzml_of(spectra))
    assert read_run(path).signal_names == ["(−) TIC", "(+) TIC"]
    assert channel_of(path, "(+) m/z 321").trace.signal.tolist() == list(range(2, 41, 2))
    assert channel_of(path, "m/z 609").trace.dt_s == 1


@pytest.mark.parametrize("seed", range(5))
def test_uneven_scans_keep_every_value_their_noise_and_a_peaks_area(seed):
    rng = np.random.default_rng(seed)
    times_s = np.cumsum(np.repeat(rng.choice([0.1, 0.24, 0.6], 10), 100)).round(2)
    noise = rng.normal(0, 1, times_s.size)
    trace = Channel.of_scans("a", times_s, noise, "").trace
    assert trace.signal[np.r_[True, np.diff(trace.signal) != 0]].tolist() == noise.tolist()
    assert trace.signal.std() == pytest.approx(1, abs=0.08)
    peak = Channel.of_scans("a", times_s, np.exp(-0.5 * ((times_s - times_s[500]) / 3) ** 2), "").trace
    assert peak.signal.sum() * peak.dt_s == pytest.approx(3 * np.sqrt(2 * np.pi), rel=0.01)


def test_a_long_pause_between_scans_is_a_gap():
    times_s = np.r_[np.arange(50), 100 + np.arange(50)].astype(float)
    with pytest.raises(ReadError, match="gap from 49 to 100 s"):
        Channel.of_scans("a", times_s, times_s % 3, "")


@pytest.mark.parametrize("wanted", ["744", "SIM 744", "m/z 744-1020", "m/z 744+1018"])
def test_what_names_no_single_ion_is_refused_and_not_replaced(wanted):
    with pytest.raises(ReadError, match="m/z 321"):
        channel_of(second_fault("andi-ms/lcms_sim_1.CDF"), wanted)


@pytest.mark.parametrize("wanted", ["EIC 744", "м/з 744", "mz=744"])
def test_an_ion_may_be_spelt_otherwise(wanted):
    assert channel_of(second_fault("andi-ms/lcms_sim_1.CDF"), wanted).name == "m/z 744"
