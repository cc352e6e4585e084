"""The certificate, the notice, several detectors on one certificate, and the demo of every procedure."""

import re
import shutil
from datetime import datetime

import openpyxl
import pytest

from tests.support.books import stored, type_into
from tests.support.desks import FileDesk
from tests.support.jobs import GasJob, named, scattered, sets, texts, write_baseline, write_series, xlchrom
from tests.support.needs import program
from tests.support.office import convert, pdf_pages
from workbooks.procedures import shipped_ids
from xladdin.book import value_of
from xladdin.file import FileBook

CERTIFICATE, NOTICE = "Свидетельство о поверке", "Извещение"
WHO = {
    "serial": "007",
    "verified_on": "07.05.2026",
    "certificate_number": "С-1",
    "standard_1": "ГСО 1-2020",
}


def test_a_pass_gives_the_certificate_alone(job):
    program("soffice")
    job.verify("--pdf", **WHO, air_temperature=21.5)
    pages = pdf_pages(job.book.with_suffix(".pdf"))
    front = next(place for place, page in enumerate(pages) if "СВИДЕТЕЛЬСТВО О ПОВЕРКЕ" in page and "№ С-1" in page)
    assert all(
        words in pages[front] for words in ("06.05.2027", "007", "ГСО 1-2020", "21,5", "ПИД", "СТБ 1287", "Поверитель")
    )
    assert ("2,50·10⁻¹²" in pages[front + 1], "ИЗВЕЩЕНИЕ" in "".join(pages).upper().replace("ИЗВЕЩЕНИЯ", "")) == (
        True,
        False,
    )
    assert (NOTICE in FileBook.open(job.book).shown_sheets(), "НЕДЕЙСТВИТЕЛЬНО" in texts(job.book, NOTICE)) == (
        False,
        True,
    )


def test_a_fail_gives_the_notice_with_each_reason(job):
    job.verify(limit_rsd_time=0.1, limit_change_area=0.5, selection="marked", inspection="нет", **WHO)
    notice = texts(job.book, NOTICE)
    reasons = [line for line in notice.splitlines() if line[:1].isdigit() and ". " in line]
    assert reasons == [
        "1. ОСКО времени выхода: 0,313 % при норме ≤ 0,1",
        "2. Изменение площади пика: 1,00 % при норме ≤ 0,5",
        "3. Внешний осмотр и опробование пройдены: нет",
    ]
    assert ("признано непригодным" in notice, "признано" in texts(job.book, CERTIFICATE)) == (True, False)
    assert named(job.book, "valid_until") == " "
    assert "Причины: ОСКО времени выхода: 0,313 % при норме ≤ 0,1; Изменение" in texts(job.book, "Ввод")


def test_an_incomplete_verification_prints_neither(job):
    program("soffice")
    job.verify("--pdf", inspection=None, **WHO)
    assert not any(word in "".join(pdf_pages(job.book.with_suffix(".pdf"))) for word in ("признано", "НЕДЕЙСТВИТЕЛЬНО"))
    for title in (CERTIFICATE, NOTICE):
        assert [word in texts(job.book, title) for word in ("признано", "НЕДЕЙСТВИТЕЛЬНО")] == [False, True]


@pytest.fixture(scope="module")
def detectors(tmp_path_factory):
    """Books of one instrument: ПИД and ЭЗД pass, ДТП fails, ФИД is incomplete."""
    books = {}
    for number, (name, changes) in enumerate(
        {"ПИД": {}, "ЭЗД": {}, "ДТП": {"flow": 3}, "ФИД": {"volume": None}}.items()
    ):
        job = GasJob(tmp_path_factory.mktemp("job"))
        for folder in (job.series, job.repeat):
            write_series(folder, scattered(height=800 + number))
        write_baseline(job.noise, 1e-5 - number * 1e-7, 4.7, length_s=200)
        job.verify(detector=name, **WHO, **changes)
        books[name] = job.book
    return books


@pytest.fixture
def book(detectors, tmp_path):
    return shutil.copy(detectors["ПИД"], tmp_path / "a.xlsx")


def test_one_certificate_names_all_detectors(book, detectors):
    assert xlchrom("join", book, detectors["ЭЗД"], "--json").json["verdict"] == "pass"
    certificate = texts(book, CERTIFICATE)
    assert ("ПИД, ЭЗД" in certificate, "2,48·10⁻¹²" in certificate) == (
        True,
        True,
    )
    assert (named(book, "valid_until"), stored(book).journal[-1].action) == (datetime(2027, 5, 6), "detector")
    assert xlchrom("join", book, "--json").json["verdict"] == "pass"


def test_a_joined_workbooks_differences_are_told_and_its_later_failure_stops_the_papers(book, detectors, tmp_path):
    own = sets(standard_1="ГСО 2", verified_on="11.05.2026")
    xlchrom("calc", detectors["ЭЗД"], *own, "-o", other := tmp_path / "other.xlsx")
    said = xlchrom("join", book, other).err
    assert ("11.05.2026" in said, "11.05.2026" in texts(book, "Журнал")) == (True, True)
    assert "ГСО 2" in texts(book, CERTIFICATE)
    xlchrom("calc", other, *sets(limit_rsd_area=0.01, scope="только пропан"))
    assert "Join it again" in xlchrom("issue", book).err
    assert "scope" in xlchrom("join", book, other).err


def test_a_failed_detector_fails_the_instrument(book, detectors):
    desk = FileDesk()
    desk.open_book(book)
    desk.press("join", [detectors["ЭЗД"], detectors["ДТП"]])
    desk.book.save(book)
    assert (named(book, "verdict"), "Детектор ДТП. Предел детектирования" in texts(book, NOTICE)) == ("не годен", True)
    desk.press("join", "Убрать")
    assert value_of(desk.book, "verdict") == "годен"


def test_a_book_that_cannot_be_joined_is_refused(book, detectors, tmp_path):
    stale, foreign = (shutil.copy(detectors["ЭЗД"], tmp_path / name) for name in ("stale.xlsx", "other.xlsx"))
    type_into(stale, "volume", 0.1)
    xlchrom("calc", foreign, "--set", "serial=1")
    xlchrom("calc", detectors["ЭЗД"], "--set", "verified_on=01.08.2026", "-o", old := tmp_path / "old.xlsx")
    xlchrom("calc", detectors["ЭЗД"], "--set", "verification_kind=primary", "-o", first := tmp_path / "first.xlsx")
    for other, words in (
        (old, "over a month"),
        (first, "primary"),
        (detectors["ФИД"], "not complete"),
        (book, "counted already"),
        (stale, "xlchrom check"),
        (foreign, "serial"),
    ):
        assert words in xlchrom("join", book, other).err


@pytest.mark.parametrize("name", shipped_ids())
def test_the_demo_shows_any_procedure(name, tmp_path):
    done = xlchrom("demo", name, "-o", tmp_path)
    assert (done.code, "(pass)" in done.out, done.err) == (0, True, "")
    reports = [path.read_text(encoding="utf-8-sig") for path in tmp_path.glob("*.txt")]
    wanted = ("Тест СКО сигнала ПРОШЕЛ", "использовано файлов: 10", "series-03.csv", "ИМИТАЦИЯ", "04.03.2026")
    assert [all(words in text for words in wanted) for text in reports] == [True] * (name == "milichrom-a02")


def test_buttons_ask_for_three_peaks_and_for_a_units_factor(tmp_path):
    xlchrom("demo", "milichrom-a02", "-o", tmp_path)
    trial = next(tmp_path.glob("*/trial.csv"))
    trial.write_text(trial.read_text().replace("(mAU)", "(mV)"))
    desk = FileDesk()
    desk.press("new", "Милихром", tmp_path / "a.xlsx")
    desk.press("trial", [trial], "(2.4", ..., "(3.3", ..., ..., "пирен", "0,001")
    assert [value_of(desk.book, key) for key in ("peak_name_2", "peak_name_3", "noise_factor")] == [
        "антрацен",
        "пирен",
        0.001,
    ]
    desk.press("metro", tmp_path / "отчёт")
    assert "НЕ ВЫПОЛНЕН" in (tmp_path / "отчёт.txt").read_text(encoding="utf-8-sig")


def test_recalculated_with_no_add_in_a_finished_book_says_so_and_blames_no_data(job, verified):
    openpyxl.load_workbook(job.book).save(job.book)  # this drops the saved values, so LibreOffice must compute
    book = convert(job.book, "xlsx", job.folder)
    for title in ("Ввод", "Опробование", "Замечания", "Свидетельство"):
        assert "Книгу нельзя пересчитать" in texts(book, title)
        assert re.search("поврежд|Ошибки в данных|Исправьте", texts(book, title)) is None
    assert named(book, "issued_code") == "incomplete"
