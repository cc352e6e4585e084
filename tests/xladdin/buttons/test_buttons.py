"""Each button, as a command over the Book protocol."""

import io
import re

import openpyxl
import pytest
import xlsxwriter

from pyfuncs.functions import FUNCTIONS
from tests.support.desks import FileDesk
from tests.support.jobs import GAS_SETTINGS, scattered, write_baseline, write_run, write_series
from tests.support.needs import ROOT, chromatogram, program
from tests.support.new_books import desk_with_new_book
from tests.support.office import pdf_pages
from xladdin.book import Area, value_of, values_of
from xladdin.book.record import read_record
from xladdin.buttons import BUTTONS
from xladdin.commands.entries.inputs import set_inputs
from xladdin.commands.verdict.results import read_results


@pytest.fixture
def desk(tmp_path):
    return desk_with_new_book(tmp_path / "новая.xlsx")


@pytest.fixture
def foreign(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "old.xlsx") as book:
        formulas = ['=PeakProperty(4,PeakIndex(4,"x"),512)', "=A1*2", "=GetNoiseEx(4,1,1,0,0,77)", "=1/0", "=2"]
        book.add_worksheet("Лист1").write_column(0, 0, formulas)
    desk = FileDesk()
    desk.open_book(tmp_path / "old.xlsx")
    return desk


def contents(book):
    """All that a user could see change."""
    areas = {name: book.locate(name) for name in book.names()}
    return book.sheets(), {name: book.read(area) for name, area in areas.items() if area}


def test_a_whole_verification_by_buttons_equals_the_command_line(job):
    desk = FileDesk()
    desk.press("new", "Поверка по СТБ", "ПИД", job.folder / "новая")
    assert (desk.book.path().name, value_of(desk.book, "detector")) == ("новая.xlsx", "ПИД")
    desk.press("trial", [job.series / "series1.csv"], "60,2 с", "пропан")
    desk.press("noise", [job.noise])
    assert "12 (ввод № 1 … ввод № 12)" in desk.press("series", sorted(job.series.iterdir()))
    desk.press("repeat_folder", job.repeat)
    set_inputs(desk.book, {key: str(value) for key, value in GAS_SETTINGS.items()})
    assert value_of(desk.book, "verdict") == "поверка не завершена"
    desk.press("recalculate")
    assert read_results(desk.book).as_json() == job.verify("--trial", job.series / "series1.csv").json
    assert value_of(desk.book, "verdict") == "годен"


def test_a_folder_of_agilent_runs_gives_the_detectors_channel_and_asks_for_the_peak(desk, tmp_path):
    for run in chromatogram("replicates-gc-fid-tcd").glob("*.D"):
        (tmp_path / "runs").mkdir(exist_ok=True)
        (tmp_path / "runs" / run.name).symlink_to(run)
    desk.press("series_folder", tmp_path / "runs", "169,8", ...)
    assert value_of(desk.book, "series_rsd_area") == pytest.approx(1.448, abs=0.05)


def test_replacing_layers_asks_first(job, verified):
    desk = FileDesk()
    desk.open_book(job.book)
    desk.press("series", False)
    assert "Ввод № 1 (series1.csv)" in desk.asked[0]
    assert value_of(desk.book, "series_count") == 10
    desk.press("series", True, [job.repeat / "repeat1.csv", job.repeat / "repeat2.csv"])
    assert value_of(desk.book, "series_count") == 2
    desk.press("layers", "5", [job.noise], False)
    assert read_record(desk.book).layers[5].source.file == "repeat2.csv"


def test_the_peak_may_be_named_later(desk, job):
    assert "Контрольный пик" in desk.press("repeat", list(job.repeat.iterdir()), None)
    assert value_of(desk.book, "repeat_count") == 0
    assert "«метан»" in desk.press("peak", "60,2", "метан")
    assert (value_of(desk.book, "repeat_count"), value_of(desk.book, "peak_name")) == (10, "метан")


def test_a_new_series_with_another_time_offers_to_choose_the_peak_anew(desk, job):
    desk.press("series_folder", job.series, "60,2", "x")
    later = write_series(job.folder / "later", scattered(3, time_s=90))
    desk.press("series_folder", True, later, True, "90,3", ...)
    assert value_of(desk.book, "series_mean_time") == pytest.approx(90.09, abs=0.01)


def test_what_a_file_leaves_open_is_asked(desk, tmp_path):
    (tmp_path / "bare.txt").write_text("".join(f"{n};1,{n % 7:03}\n" for n in range(100)))
    desk.press("noise", [tmp_path / "bare.txt"], "минуты", "запятая", "мВ")
    layer = read_record(desk.book).layers[3]
    assert (layer.unit, layer.raw.dt_s, layer.raw.signal[1]) == ("мВ", 60, 1.001)


def test_a_date_that_reads_both_ways_is_asked_about(desk, tmp_path):
    desk.press("noise", [write_run(tmp_path / "a.csv", 60, 800, 4000, injected="03/04/2026 10:00")], "месяц")
    assert read_record(desk.book).layers[3].source.injected.month == 3


def test_another_unit_is_converted_only_with_consent(desk, job):
    desk.press("series_folder", job.series, "60,2", "x")
    write_baseline(job.noise, 1e-2, 4.7, "pA")
    assert "«pA»" in desk.press("noise", [job.noise], False, fails=True)
    desk.press("noise", [job.noise], True)
    assert value_of(desk.book, "noise") == pytest.approx(1e-5, rel=0.01)


def test_loading_works_in_any_workbook(foreign, tmp_path):
    foreign.press("series", [write_run(tmp_path / "a.csv", 60, 800, 4000)], "60,0", "x")
    assert foreign.book.read(Area("Лист1", 2, 1)) == [[pytest.approx(8000, rel=1e-4)]]
    foreign.press("layers", ..., [tmp_path / "a.csv"])
    assert sorted(read_record(foreign.book).layers) == [2, 4, 5]


def test_layers_and_peaks_are_listed_and_listed_again_in_place(desk, job):
    desk.press("series_folder", job.series, "60,2", "=x")
    desk.press("tables")
    assert desk.book.read(Area("Пики", 6, 1, 1, 3)) == [[4, 0, "=x"]]
    desk.press("series", True, [job.series / "series2.csv"])
    desk.press("tables")
    desk.book.save(job.book)
    saved = openpyxl.load_workbook(io.BytesIO(job.book.read_bytes()), read_only=True)
    assert [row[:2] for row in saved["Слои"].values if any(row)][1:] == [(2, "series2.csv"), (4, "series2.csv")]
    assert (saved["Пики"]["A7"].value, saved["Пики"]["C6"].data_type, desk.book.shown.sheet) == (None, "s", "Пики")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (1, "Слой 4: хроматограмма не"),
        (2, "на которые ссылается её формула"),
        (3, "Слой 4: хроматограмма не"),
        (4, "делит на нуль"),
        (5, "нет ошибки"),
    ],
)
def test_a_cells_error_is_explained(foreign, row, words):
    foreign.book.selected = Area("Лист1", row, 1)
    assert words in foreign.press("explain")


def test_an_empty_cell_and_an_open_verdict_are_explained(desk):
    desk.book.selected = desk.book.locate("noise")
    assert "Загрузить папку" in desk.press("explain")
    desk.book.selected = desk.book.locate("verdict")
    assert "Введите: Предел детектирования" in desk.press("explain")


def test_pdf_asks_before_printing_an_unfinished_verification(desk, tmp_path):
    program("soffice")
    desk.press("pdf", False)
    assert "поверка не завершена" in desk.asked[0]
    desk.press("pdf", True, tmp_path / "отчёт")
    assert "Протокол поверки" in "".join(pdf_pages(tmp_path / "отчёт.pdf"))


def test_a_new_verification_never_overwrites_without_asking(desk):
    assert "уже открыта" in desk.press("new", "готовности", "ДТП", desk.book.path(), fails=True)
    path = desk.book.path().with_stem("другая")
    path.write_bytes(b"signed")
    desk.press("new", "готовности", "ДТП", path, False)
    assert path.read_bytes() == b"signed"


def test_the_self_check_tries_every_function_and_passes():
    program("soffice")
    desk = FileDesk()
    assert "Все строки самопроверки верны" in desk.press("selfcheck")
    formulas = str(desk.book.formulas(Area("Самопроверка", 1, 2, 60))).upper()
    assert [name for name in FUNCTIONS if f"{name}(" not in formulas] == []
    assert set(values_of(desk.book, "selfcheck_results")) == {"верно"}


def test_the_self_check_fails_when_a_function_is_wrong(monkeypatch):
    program("soffice")
    monkeypatch.setattr("pyfuncs.noise.SECONDS_PER_HOUR", 3601.0)
    told = FileDesk().press("selfcheck", fails=True)
    assert "дрейф" in told
    assert "PeakIndex" not in told


def test_a_bad_file_is_told_in_russian_and_changes_nothing(desk, job):
    before = contents(desk.book)
    (job.series / "series7.csv").write_bytes(b"")
    assert "series7.csv: файл пуст" in desk.press("series_folder", job.series, fails=True)
    assert contents(desk.book) == before


@pytest.mark.parametrize("loaded", [False, True])
def test_a_failure_while_writing_is_undone_and_shows_no_traceback(desk, job, monkeypatch, loaded):
    if loaded:
        desk.press("noise", [job.noise])
    before, write = contents(desk.book), desk.book.write

    def refuse_the_peaks_name(corner, rows):
        if rows == [["x"]]:
            raise RuntimeError("Call was rejected by callee")
        write(corner, rows)

    monkeypatch.setattr(desk.book, "write", refuse_the_peaks_name)
    told = desk.press("series_folder", job.series, "60,2", "x", fails=True)
    assert "книга осталась прежней" in told
    assert "Traceback" not in told
    assert "callee" not in told
    assert contents(desk.book) == before


@pytest.mark.parametrize("button", sorted(set(BUTTONS) - {"new", "next", "lab", "means_list", "example", "selfcheck"}))
def test_with_no_workbook_open_each_button_says_so(button):
    assert re.match("Нет книги", FileDesk().press(button, fails=True))


def test_an_older_book_moves_to_a_new_file_which_is_opened(tmp_path, no_pictures):
    desk, old = FileDesk(), ROOT / "tests/fixtures/format-1/verification.xlsx"
    desk.open_book(old)
    assert "годен → " in desk.press("upgrade", tmp_path / "новый.xlsx")
    assert (desk.book.path().name, value_of(desk.book, "xlchrom_format")) == ("новый.xlsx", 3)
