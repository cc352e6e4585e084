"""Files of many runs, and vendors' tables of results: those of ../shared/faults/files-2, and others of their kinds."""

import shutil
from datetime import datetime, timedelta

import numpy as np
import pytest
import xlsxwriter

from pyfuncs.errors import ReadError, UnsettledError
from pyfuncs.readers import ReadOptions, choose_channels, read_run
from pyfuncs.readers.paths import expand
from pyfuncs.units import same_unit
from tests.support.needs import chromatogram, second_expected, second_fault

EXPECTED = second_expected()


def read(tmp_path, text, name="a.csv", selection=""):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_run(f"{tmp_path / name}{selection}", ReadOptions(day_first=True))


def areas(file):
    return [[(peak.name, peak.area) for one in run.channels for peak in one.file_peaks] for run in file.injections]


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if "channels" in facts])
def test_each_channel_has_its_times_unit_range_and_peaks(name):
    file, expected = read_run(second_fault(name)), EXPECTED[name]
    for facts in expected["channels"]:
        (channel,) = (one for one in file.channels if one.name == facts["name"])
        trace = channel.trace
        assert len(trace) >= facts["n_points"] if channel.scan_steps_s else len(trace) == facts["n_points"]
        assert (trace.t0_s, trace.t_last_s) == pytest.approx((facts["t_first_s"], facts["t_last_s"]), abs=0.06)
        assert (trace.signal.min(), trace.signal.max()) == pytest.approx((facts["min"], facts["max"]), 1e-6, 5e-4)
        assert same_unit(trace.unit, facts["unit"] or "")
        assert len(channel.file_peaks) == facts.get("vendor_peak_count", len(channel.file_peaks))
        for theirs in facts.get("vendor_peaks", ()):
            peak = min(channel.file_peaks, key=lambda peak, time_s=theirs["rt_s"]: abs(peak.time_s - time_s))
            assert (peak.time_s, peak.area) == pytest.approx((theirs["rt_s"], theirs["area"]), abs=0.006)
    if "acquired" in expected:
        assert file.injected == datetime.fromisoformat(expected["acquired"])
    if "acquired_utc" in expected:
        in_utc = file.injected - timedelta(hours=file.channels[0].header.utc_offset_h)
        assert in_utc == datetime.fromisoformat(expected["acquired_utc"][:19])


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if "runs" in facts])
def test_a_table_has_its_number_of_runs(name):
    assert len(read_run(second_fault(name)).injections) == EXPECTED[name]["runs"]


def test_each_run_of_a_labsolutions_batch_has_its_own_peaks():
    path = second_fault(name := "made/labsolutions_3_runs_in_one_file.txt")
    channels = choose_channels(read_run(path), "2", path)
    found = [max(peak.area for peak in one.file_peaks) for one in channels]
    assert found == pytest.approx(EXPECTED[name]["vendor_area_at_643_s"])


def test_labsolutions_reports_without_a_chromatogram_are_results():
    name = "results/labsolutions_batch_no_signal.txt"
    file = read_run(second_fault(name))
    wanted = [
        (x["Name"], 60 * float(x["R.Time"]), float(x["Area"]), float(x["Height"])) for x in EXPECTED[name]["run_7"]
    ]
    assert wanted in [[(x.name, x.time_s, x.area, x.height) for x in run.peaks] for run in file.injections]
    assert file.injections[0].unit == "µV"
    assert "55 reports" in file.warnings[0]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_openlabs_blocks_of_compounds_are_joined_into_runs_with_their_times(suffix):
    runs, facts = (
        read_run(second_fault(f"results/openlab_sequence.{suffix}")).injections,
        EXPECTED["results/openlab_sequence.csv"],
    )
    peaks, first = [peak for run in runs for peak in run.peaks], facts["first_row"]
    assert (len(peaks), len({peak.name for peak in peaks})) == (facts["peaks"], facts["compounds"])
    assert (runs[0].label, peaks[0].name) == (str(first["line"]), first["name"])
    assert (peaks[0].time_s, peaks[0].area, peaks[0].height) == pytest.approx(
        (first["rt_s"], first["area"], first["height"])
    )
    assert runs[0].injected == datetime(2022, 8, 6, 13, 19, 45)


def test_chemstations_report_is_one_run_with_three_signals():
    (run,), facts = (
        read_run(second_fault(name := "results/chemstation_one_run_3_signals.XLS")).injections,
        EXPECTED[name],
    )
    found = {one.signal_name: [(x.time_s, x.area, x.height) for x in one.file_peaks] for one in run.channels}
    assert found == {key: [pytest.approx(tuple(one.values()))] for key, one in facts["signals"].items()}
    assert run.injected == datetime.fromisoformat(facts["acquired"])


@pytest.mark.parametrize("name", ["results/chromeleon_summary.xlsx", "made/chromeleon_summary_one_component.xlsx"])
def test_runs_of_chromeleons_summary_are_chosen_by_number(name):
    for run, facts in zip(
        read_run(f"{second_fault(name)}#11,15,24,38").injections, EXPECTED[name]["chloride_standard_5_03"], strict=True
    ):
        (peak,) = (one for one in run.peaks if one.name == "Chloride")
        assert (int(run.label), peak.time_s, peak.area, peak.height) == pytest.approx(tuple(facts.values()))


def test_totalchroms_report_leaves_out_missing_components_and_totals():
    (run,), facts = read_run(second_fault(name := "results/totalchrom_001.TX0")).injections, EXPECTED[name]
    assert [(x.time_s, x.area, x.height) for x in run.peaks] == [
        pytest.approx(tuple(x.values())) for x in facts["peaks"]
    ]
    assert run.unit == facts["unit"]


def test_a_cut_metrohm_export_is_refused_as_cut():
    with pytest.raises(ReadError, match="cut short"):
        read_run(second_fault("metrohm/two_channels_cut.txt"))


def test_a_result_set_without_its_acaml_warns_of_its_times(tmp_path):
    folder = shutil.copytree(
        second_fault("openlab/luxo.rslt"), tmp_path / "a.rslt", ignore=shutil.ignore_patterns("*.acaml")
    )
    (warning,) = read_run(folder).warnings
    assert "may be that of the run before it" in warning


def test_chemstations_text_report_alone_gives_the_peaks_that_it_gives_its_signals(tmp_path):
    folder = chromatogram("replicates-gc-fid-tcd/001F0113.D")
    (run,) = read_run(shutil.copy(next(folder.glob("*.TXT")), tmp_path / "r.txt")).injections
    whole = read_run(folder)
    for ours, theirs in zip(run.channels, whole.channels, strict=True):
        assert [x.area for x in ours.file_peaks] == pytest.approx([x.area for x in theirs.file_peaks], rel=1e-4)
    assert (run.sample, run.injected.date()) == (whole.sample, whole.injected.date())


TWO_BY_TWO = [[("A", 10), ("B", 20)], [("A", 11), ("B", 21)]]
LAYOUTS = {
    "figure by figure": "No.;Ret.Time;Ret.Time;Area;Area\n;s;s;mV*s;mV*s\n;A;B;A;B\n1;50;90;10;20\n2;50;90;11;21\n",
    "names over groups": ";A;;B\n№;Время, с;Площадь;Время, с;Площадь\n1;50;10;90;20\n2;50;11;90;21\n",
    "a block for each": "Компонент: A\n№;RT [s];Area\n1;50;10\n2;50;11\nСреднее;50;10.5\n\n"
    "Компонент: B\n№;RT [s];Area\n1;90;20\n2;90;21\n",
    "replicates of a line": "Line#,Inj#,Compound,RT [s],Area\n4,1,A,50,10\n4,2,A,50,11\n"
    "Line#,Inj#,Compound,RT [s],Area\n4,1,B,90,20\n4,2,B,90,21\n",
    "a row for each peak": "Sample Name,Vial,Injection,Name,RT (s),Area\ns,1,1,A,50,10\ns,1,1,B,90,20\n"
    "s,2,1,A,50,11\ns,2,1,B,90,21\n",
    "a report for each run": "".join(
        f"Sample name:;s\nInjection date:;21.12.2026 1{n}:00\n"
        f"Signal:;FID\nRT [s];Area;Name\n50;1{n};A\nSum;1{n}\nSignal:;TCD\nRT [s];Area;Name\n90;2{n};B\n"
        for n in (0, 1)
    ),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_other_layouts_of_two_runs_with_two_components(tmp_path, layout):
    assert areas(read(tmp_path, LAYOUTS[layout])) == TWO_BY_TWO


def test_a_component_that_was_not_found_leaves_a_run_without_it(tmp_path):
    assert areas(read(tmp_path, LAYOUTS["figure by figure"].replace("2;50;90;11", "2;n.a.;90;n.a."))) == [
        TWO_BY_TWO[0],
        [("B", 21)],
    ]


def test_the_unnamed_peaks_of_one_signal_are_one_run(tmp_path):
    assert areas(read(tmp_path, "Signal:;FID1 A\nRT [s];Area\n50;10\n56;20\n")) == [[("", 10), ("", 20)]]


SAMPLES = "No.;Sample;RT [s];Area\n" + "".join(
    f"{n};{x};50;{n * n}\n" for n, x in enumerate(("blank", "std 0,5", "std 0,5", "std 5"), 3)
)


@pytest.mark.parametrize(
    ("selection", "numbers"),
    [("4-5", [4, 5]), ("6,3", [3, 6]), ("STD 0,5", [4, 5]), ("std*", [4, 5, 6]), ("blank,6", [3, 6])],
)
def test_runs_are_chosen_by_number_or_by_sample(tmp_path, selection, numbers):
    assert areas(read(tmp_path, SAMPLES, "a#1.csv", f"#{selection}")) == [[("", n * n)] for n in numbers]
    assert [path.name for path in expand([f"{tmp_path}/a#1.csv#{selection}"])] == [f"a#1.csv#{selection}"]


@pytest.mark.parametrize("selection", ["2", "4-9", "4,water", ","])
def test_a_run_that_is_not_there_is_refused_with_the_list(tmp_path, selection):
    with pytest.raises(ReadError, match="Its runs are 3 «blank»; 4-5 «std 0,5»; 6 «std 5»"):
        read(tmp_path, SAMPLES, selection=f"#{selection}")


def test_two_sheets_of_different_series_are_a_question(tmp_path):
    first, second = ([["№", "Время, с", "Площадь"], [1, 50, size], [2, 50, size + 1]] for size in (10, 20))
    path = workbook(tmp_path / "a.xlsx", Утро=first, Вечер=second, Заметки=[["колонка", 5]])
    with pytest.raises(UnsettledError) as caught:
        read_run(path)
    assert caught.value.answers == ["Утро", "Вечер"]
    assert areas(read_run(f"{path}#вечер!2")) == [[("", 21)]]


def test_sheets_of_signals_are_channels_until_they_are_chosen_as_runs(tmp_path):
    rows = [["Time (s)", "Signal (mV)"], *np.c_[np.arange(200), np.arange(200) % 7].tolist()]
    path = workbook(tmp_path / "a.xlsx", one=rows, two=rows, notes=[["a", 1, 2], ["b", 3, 4], ["c", 5, 6]])
    file = read_run(path)
    assert (len(file.injections), file.signal_names, file.left_out) == (
        1,
        ["one Signal", "two Signal"],
        ("the sheet «notes»",),
    )
    assert len(read_run(f"{path}#*!").injections) == 2


def test_a_listed_injection_with_no_rows_stays_in_its_series(tmp_path):
    listed = "".join(f"{n},{'blank' if n == 1 else 'std'},2026-03-02 09:{n}0:00\n" for n in range(1, 6))
    rows = "".join(f"{n},Chloride,std,4.2,8{n},16\n" for n in (2, 4, 5))
    heading = "Line#,Compound,Sample Name,RT [min],Area [µS*s],Peak Height [µS]"
    file = read(tmp_path, f"Line#,Sample Name,Injection Date\n{listed}\n{heading}\n{rows}")
    assert areas(file) == [[("Chloride", 82)], [], [("Chloride", 84)], [("Chloride", 85)]]
    assert file.injections[1].injected == datetime(2026, 3, 2, 9, 30)
