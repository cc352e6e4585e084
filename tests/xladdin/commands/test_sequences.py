"""Loading real sequences, summaries and mass detectors' files into a workbook, by command and by button."""

import json
import statistics

import pytest

from tests.support.books import stored
from tests.support.desks import FileDesk
from tests.support.jobs import named, xlchrom
from tests.support.needs import second_expected, second_fault
from xladdin.book.record import read_record

pytestmark = pytest.mark.usefixtures("no_pictures")
SUMMARY, IONS = "results/chromeleon_summary.xlsx", "andi-ms/lcms_sim_1.CDF"


def rsd(values):
    return 100 * statistics.stdev(values) / statistics.fmean(values)


def test_a_component_and_some_runs_of_a_summary_make_a_series(tmp_path):
    verify = ("verify", "dionex-ics", "--detector=CD", "-o", tmp_path / "a.xlsx", "--json")
    assert "has 40 runs" in xlchrom(*verify, "--series", second_fault(SUMMARY), "--peak=Chloride").err
    series = f"--series={second_fault(SUMMARY)}#11,15,24,38"
    assert "name these: Chloride, Sulfate, Nitrate" in xlchrom(*verify, series, "--peak=Bromide").err
    assert "The files have «Chloride» at" in xlchrom(*verify, series, "--peak=Chloride@340").err
    xlchrom(*verify, series, "--peak=chloride")
    theirs = [run["area_uS_s"] for run in second_expected()[SUMMARY]["chloride_standard_5_03"]]
    assert named(tmp_path / "a.xlsx", "series_rsd_area") == pytest.approx(rsd(theirs))


def test_a_labsolutions_batch_is_a_series_with_each_runs_own_table(tmp_path):
    path, book = second_fault(name := "made/labsolutions_3_runs_in_one_file.txt"), tmp_path / "a.xlsx"
    options = ("--detector=RID-20A", "--channel=2", "--integration=source=vendor", "--peak=x@643")
    xlchrom("verify", "shimadzu-i-series", "--series", path, *options, "-o", book)
    found = [peak.area for x in stored(book).layers.values() for peak in x.peaks if peak.name and not x.stand_in]
    assert found == pytest.approx(second_expected()[name]["vendor_area_at_643_s"])


def test_a_peak_on_a_tail_keeps_its_time_and_area_in_a_series(tmp_path):
    facts = json.loads(second_fault("expected.json").read_text("utf-8"))["sets"]["series-labsolutions: repeatability"]
    files, book = second_fault("series-labsolutions") / "glcnac_0.[0-5]mM.txt", tmp_path / "a.xlsx"
    xlchrom("verify", "shimadzu-i-series", "--detector=RID-20A", "--series", files, "--peak=x@922", "-o", book)
    peaks = [peak for x in stored(book).layers.values() for peak in x.peaks if peak.name and not x.stand_in]
    assert [peak.time_s for peak in peaks] == pytest.approx([statistics.fmean(facts["vendor_times_s"])] * 6, abs=1)
    assert statistics.fmean(peak.area for peak in peaks) == pytest.approx(facts["vendor_mean_area"], rel=0.02)
    assert rsd([peak.area for peak in peaks]) < 1


def test_signal_to_noise_is_that_of_the_chosen_ion(tmp_path):
    book, facts = tmp_path / "a.xlsx", second_expected().get(IONS, {}).get("ion_peak")
    verify = ("verify", "shimadzu-i-series", "--detector=LCMS-2020", "--series", second_fault(IONS), "--peak=x@357.5")
    assert "«TIC» is used" in xlchrom(*verify, "-o", tmp_path / "b.xlsx").err
    done = xlchrom(*verify, "--channel=m/z 744", "--set=export_smoothed=да", "-o", book, "--json")
    assert done.values["signal_to_noise"] == pytest.approx(facts["signal_to_noise"], rel=0.02)


def opened(tmp_path, procedure, detector):
    xlchrom("new", procedure, "--detector", detector, "-o", tmp_path / "a.xlsx")
    desk = FileDesk()
    desk.open_book(tmp_path / "a.xlsx")
    return desk


def test_the_button_offers_the_ions_and_then_keeps_to_the_chosen_one(tmp_path):
    desk, path = opened(tmp_path, "shimadzu-i-series", "LCMS-2020"), second_fault(IONS)
    desk.press("trial", [path], "Другой ион", "744", "5,97", "x")
    desk.press("series", [path])
    assert {layer.source.channel for layer in read_record(desk.book).layers.values()} == {"m/z 744"}


def test_the_button_offers_the_procedures_own_ion(tmp_path):
    desk = opened(tmp_path, "shimadzu-i-series", "LCMS-2020")
    desk.book.write(desk.book.locate("mode"), [["SIM 1020,0 m/z; 350 °C"]])
    desk.book.recalculate()
    desk.press("noise", [second_fault(IONS)], ...)
    assert read_record(desk.book).layers[3].source.channel == "m/z 1020"


def test_the_button_asks_for_a_summarys_runs_and_component(tmp_path):
    desk = opened(tmp_path, "dionex-ics", "CD")
    desk.press("series", [second_fault(SUMMARY)], "Ввести номера", "11, 15, 24", "Sulfate", "сульфат")
    layers = [layer for layer in read_record(desk.book).layers.values() if not layer.stand_in]
    assert [round(peak.time_s) for layer in layers for peak in layer.peaks if peak.name] == [340] * 3
