"""A table of results in place of a series' chromatograms."""

import statistics
from datetime import datetime

import pytest
import xlsxwriter

from pyfuncs.errors import ReadError
from pyfuncs.readers import ReadOptions, read_run
from tests.support.jobs import named, scattered, texts, xlchrom
from tests.support.judged import changed, judged
from xladdin.file import FileBook

pytestmark = pytest.mark.usefixtures("no_pictures")

RUNS = [(60 + 0.1 * n, 800 + 3 * (n % 3), 4000 + 11 * (n % 4)) for n in range(10)]
HEADING = "Время (с);Высота (пА);Площадь (пА*с)"


def table(path, heading=HEADING, runs=RUNS, before="", after="", encoding="utf-8"):
    rows = "".join(";".join(str(value).replace(".", ",") for value in run) + "\r\n" for run in runs)
    path.write_bytes(f"{before}{heading}\r\n{rows}{after}".encode(encoding))
    return path


def rsd(column):
    values = [run[column] for run in RUNS]
    return 100 * statistics.stdev(values) / statistics.mean(values)


@pytest.mark.parametrize(
    "form",
    [
        {},
        {
            "heading": f"Проба;{HEADING}",
            "runs": [("Standard", *run) for run in RUNS],
            "after": "Ср. знач.;60;803;4014\r\n",
        },
        {"heading": "Ret.Time;Height;Area\r\ns;pA;pA*s\r\nFID;FID;FID"},
        {"heading": "Время （с）;Высота （пА）;Площадь （пА*с）"},
        {"encoding": "cp866", "before": "Результаты;;\r\n\r\n", "after": "Среднее;803;4014\r\nСКО;1;2\r\n"},
        {"heading": "RET. TIME [min];HEIGHT [pA];AREA [pA*min]", "runs": [(t / 60, h, s / 60) for t, h, s in RUNS]},
        {
            "heading": "№;Площадь, нА·с;Высота, пА;Время, с",
            "runs": [(n, s / 1e3, h, t) for n, (t, h, s) in enumerate(RUNS)],
        },
    ],
)
def test_every_form_gives_the_same_runs(tmp_path, form):
    peaks = [one.peaks[0] for one in read_run(table(tmp_path / "t.csv", **form)).injections]
    assert [(peak.time_s, peak.height, peak.area) for peak in peaks] == [pytest.approx(run) for run in RUNS]


def test_a_workbooks_numbers_are_never_read_as_thousands(tmp_path):
    def write(hidden):
        with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate([HEADING.split(";"), ["60,25", 1.101, 11.301], ["60,35", 1.115, 11.337]]):
                sheet.write_row(row, 0, cells)
            sheet.set_row(2, options={"hidden": hidden})
        return tmp_path / "t.xlsx"

    assert [one.peaks[0].height for one in read_run(write(False), ReadOptions(decimal=",")).injections] == [
        1.101,
        1.115,
    ]
    assert len(read_run(write(True)).injections) == 1


def test_a_date_may_be_excels_day_number(tmp_path):
    (one,) = read_run(table(tmp_path / "t.csv", f"Дата;{HEADING}", [(46144.25, *RUNS[0])])).injections
    assert one.injected == datetime(2026, 5, 2, 6)


def test_rows_that_share_a_run_are_its_peaks(tmp_path):
    rows = [(run, f"0{run}.05.2026 10:00", name, at, 5, 50) for run in (1, 2) for name, at in (("б", 173), ("а", 148))]
    first, second = read_run(table(tmp_path / "t.csv", f"Ввод;Дата;Компонент;{HEADING}", rows)).injections
    assert [(peak.name, peak.time_s) for peak in first.peaks] == [("а", 148), ("б", 173)]
    assert second.injected == datetime(2026, 5, 2, 10)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"heading": "Время;Высота (пА);Площадь (пА*с)"}, "--time-unit"),
        ({"heading": "Время (с);Высота (пА);Площадь (мВ*с)"}, "units of one kind"),
        ({"heading": "Время (с);Высота (пА);Площадь"}, "units of one kind"),
        ({"runs": [*RUNS[:3], (60, "н/д", 4000)]}, "line 5, column 2"),
        ({"runs": [*RUNS[:3], (60, 800, 0)]}, "line 5 has a time, height or area"),
        ({"runs": []}, "no rows"),
        ({"runs": [(60, "1,705", 40), (60, "1,698", 41)], "after": "60;1.711;40\r\n"}, "line 4, column 2"),
        ({"runs": [], "after": "60,1;1.705;40\r\n60,2;1.698;41\r\n"}, "--decimal"),
        ({"after": ";;\r\n60,45;802,7;4014,3\r\n"}, "line 13 may be a run or a summary"),
        ({"heading": f"{HEADING};Примечание", "after": "60;1;1;Среднее\r\n60,2;801;4001\r\n"}, "line 13 may be a run"),
        ({"heading": f"{HEADING};{HEADING}"}, "more than one column"),
    ],
)
def test_a_bad_table_is_refused_by_name(tmp_path, form, message):
    with pytest.raises(ReadError, match=rf"t\.csv: .*{message}"):
        read_run(table(tmp_path / "t.csv", **form))


def test_tables_in_files_stand_in_for_both_series(job):
    job.series = table(job.folder / "first.csv")
    job.repeat = table(job.folder / "second.csv", runs=[(t, h, 0.99 * s) for t, h, s in RUNS])
    job.verify()
    assert "Введите: Полуширина контрольного пика" in texts(job.book, "Ввод")
    done = job.verify(half_width=4.7)
    assert [done.values[f"rsd_{key}"] for key in ("time", "height", "area")] == pytest.approx(
        [rsd(n) for n in range(3)]
    )
    assert done.values["change_area"] == pytest.approx(1)
    assert done.values["detection_limit"] == pytest.approx(2 * 1e-2 * 5e-7 / statistics.mean(run[2] for run in RUNS))
    assert done.json["verdict"] == "pass"
    assert "из таблицы результатов" in named(job.book, "remarks")
    assert xlchrom("check", job.book).code == 0


def test_one_table_for_both_series_never_passes(job):
    job.series = job.repeat = table(job.folder / "first.csv")
    assert judged(job, half_width=4.7).verdict == "incomplete"


def test_a_table_is_no_baseline(job):
    job.noise = table(job.folder / "one.csv", runs=RUNS[:1])
    done = job.verify()
    assert done.code == 2
    assert "no signal" in done.err


def test_numbers_pasted_on_the_sheet_stand_in_until_files_are_loaded(job):
    repeat, job.repeat = job.repeat, None
    runs = enumerate(scattered(area=3920))
    pasted = {("repeat_pasted", row, column): value for row, run in runs for column, value in enumerate(run)}
    results = judged(job).then(pasted)
    assert results.value("change_area") == pytest.approx(2, abs=0.07)
    assert "из таблицы результатов" in results.remarks
    results.book.save(job.book)
    done = xlchrom("calc", job.book, "--load", f"16={repeat}", "--json")
    assert done.values["change_area"] == pytest.approx(1, abs=0.07)
    assert "из таблицы" not in (named(job.book, "remarks") or "")


def test_milichroms_three_peaks_come_from_one_table(tmp_path):
    times = {"а": 148.4, "б": 173.0, "в": 196.6}
    areas = {
        name: [at * (1 + place * (n % 3) / 1000) for n in range(12)]
        for place, (name, at) in enumerate(times.items(), 1)
    }
    rows = [(n + 1, at, 30, areas[name][n]) for n in range(12) for name, at in times.items()]
    path = table(tmp_path / "t.csv", "Ввод;Время (с);Высота (mAU);Площадь (mAU*s)", rows)
    peaks = [word for name, at in times.items() for word in ("--peak", f"{name}@{at}")]
    xlchrom("verify", "milichrom-a02", "--detector", "UV", "--series", path, *peaks, "-o", tmp_path / "b.xlsx")
    for place, name in enumerate(times, 1):
        counted = areas[name][2:]  # the procedure drops the first two runs
        expected = 100 * statistics.stdev(counted) / statistics.mean(counted)
        assert named(tmp_path / "b.xlsx", f"series_rsd_area_{place}") == pytest.approx(expected)


def test_a_number_pasted_as_text_is_a_fault(passing_book):
    assert changed(FileBook.open(passing_book), {"repeat_pasted": "60.1"}).blocking == {"pasted_text"}


CHROMATEC = "Название\tВремя, мин\tДетектор\tКонцентрация\tЕд, измерения\tПлощадь\tВысота\n"


def copied(n, detectors=("ПИД-1",), names=("метан", "пропан")):
    """One run as Хроматэк Аналитик copies it."""
    rows = (
        (name, 0.5 * place, one, area)
        for one, area in zip(detectors, (RUNS[n][2], 7), strict=False)
        for place, name in enumerate(names, 3 - len(names))
    )
    return "".join(
        f"{name}\t{at:.4f}\t{one}\t0,5\t%\t{area * at}\t{RUNS[n][1]}\n" for name, at, one, area in rows
    ).replace(".", ",")


@pytest.mark.parametrize("between", ["", "\n", f"\n{CHROMATEC}", f"\nХроматограмма № 2\n{CHROMATEC}"])
@pytest.mark.parametrize("names", [("метан", "пропан"), ("", "пропан"), ("", ""), ("пропан",)])
def test_blocks_of_components_are_runs(tmp_path, between, names):
    (tmp_path / "t.txt").write_text(CHROMATEC + between.join(copied(n, names=names) for n in range(4)), "cp1251")
    runs = read_run(tmp_path / "t.txt").injections
    assert [[peak.name for peak in one.peaks] for one in runs] == [list(names)] * 4
    assert [one.peaks[-1].area for one in runs] == [run[2] for run in RUNS[:4]]


def test_samples_names_do_not_make_one_run(tmp_path):
    rows = [(f"Проба {n}", *run) for n, run in enumerate(RUNS)]
    assert len(read_run(table(tmp_path / "t.csv", f"Название;{HEADING}", rows)).injections) == 10


def test_a_file_for_each_run_makes_a_series_of_the_chosen_detector(job):
    for file in job.series.iterdir():
        file.unlink()
    for n in range(10):
        (job.series / f"{n}.txt").write_text(CHROMATEC + copied(n, ("ПИД-1", "ДТП-1")), "cp1251")
    job.repeat = None
    assert "ПИД-1, ДТП-1. Choose one with --channel" in job.verify(detector="ЭЗД").err
    assert job.verify("--unit", "pA", half_width=4.7).values["rsd_area"] == pytest.approx(rsd(2))
