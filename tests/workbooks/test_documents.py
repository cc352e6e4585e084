"""The certificate, the notice, several detectors on one certificate, and the demo of every verification."""

import re
import shutil
from datetime import datetime

import openpyxl
import pytest

from pyfuncs.errors import WorkbookError
from pyfuncs.roles import Role
from tests.support.books import stored, type_into
from tests.support.desks import FileDesk
from tests.support.jobs import GasJob, named, scattered, sets, texts, write_baseline, write_series, xlchrom
from tests.support.needs import program
from tests.support.office import convert, pdf_pages
from tests.support.pictures_off import pictures_off
from tests.support.procedures import VERIFICATIONS
from xladdin.book import value_of
from xladdin.commands.entries.inputs import set_inputs
from xladdin.file import FileBook
from xladdin.jobs.demo import simulated
from xladdin.jobs.simulation import write_recordings
from xladdin.papers.joining import joined_whole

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
    assert "2,50·10⁻¹²" in pages[front + 1]
    assert "ИЗВЕЩЕНИЕ" not in "".join(pages).upper()
    assert NOTICE not in FileBook.open(job.book).shown_sheets()
    assert "НЕДЕЙСТВИТЕЛЬНО" in texts(job.book, NOTICE)


def test_a_fail_gives_the_notice_with_each_reason(job):
    job.verify(limit_rsd_time=0.1, limit_change_area=0.5, selection="marked", inspection="нет", **WHO)
    notice = texts(job.book, NOTICE)
    reasons = [line for line in notice.splitlines() if line[:1].isdigit() and ". " in line]
    assert reasons == [
        "1. ОСКО времени выхода: 0,313 % при норме ≤ 0,1",
        "2. Изменение площади пика: 1,00 % при норме ≤ 0,5",
        "3. Внешний осмотр и опробование пройдены: нет",
    ]
    assert "признано непригодным" in notice
    assert "признано" not in texts(job.book, CERTIFICATE)
    assert named(job.book, "valid_until") == " "
    assert "Причины: ОСКО времени выхода: 0,313 % при норме ≤ 0,1; Изменение" in texts(job.book, "Ввод")


def test_an_incomplete_verification_prints_neither(job):
    program("soffice")
    job.verify("--pdf", inspection=None, **WHO)
    assert not any(word in "".join(pdf_pages(job.book.with_suffix(".pdf"))) for word in ("признано", "НЕДЕЙСТВИТЕЛЬНО"))
    for title in (CERTIFICATE, NOTICE):
        assert "признано" not in texts(job.book, title)
        assert "НЕДЕЙСТВИТЕЛЬНО" in texts(job.book, title)


@pytest.fixture(scope="module")
def detectors(tmp_path_factory):
    """Books of one instrument: ПИД and ЭЗД pass, ДТП fails, ФИД is incomplete.

    ЭЗД was verified some days later, with another reference standard.
    """
    later = {"standard_1": "ГСО 2", "verified_on": "11.05.2026"}
    books = {}
    for number, (name, changes) in enumerate(
        {"ПИД": {}, "ЭЗД": later, "ДТП": {"flow": 3}, "ФИД": {"volume": None}}.items()
    ):
        job = GasJob(tmp_path_factory.mktemp("job"))
        for folder in (job.series, job.repeat):
            write_series(folder, scattered(height=800 + number))
        write_baseline(job.noise, 1e-5 - number * 1e-7, 4.7, length_s=200)
        with pictures_off():
            job.verify(detector=name, **WHO | changes)
        books[name] = job.book
    return books


@pytest.fixture
def book(detectors, tmp_path):
    return shutil.copy(detectors["ПИД"], tmp_path / "a.xlsx")


@pytest.fixture(scope="module")
def joined(detectors, tmp_path_factory):
    """What `join` said, and the folder where it joined other.xlsx, which is ЭЗД, to a.xlsx, which is ПИД."""
    folder = tmp_path_factory.mktemp("joined")
    books = shutil.copy(detectors["ПИД"], folder / "a.xlsx"), shutil.copy(detectors["ЭЗД"], folder / "other.xlsx")
    with pictures_off():
        return xlchrom("join", *books, "--json"), folder


def test_one_certificate_names_all_detectors(joined, tmp_path):
    done, folder = joined
    book = shutil.copy(folder / "a.xlsx", tmp_path / "a.xlsx")
    assert done.json["verdict"] == "pass"
    assert "ПИД, ЭЗД" in texts(book, CERTIFICATE)
    assert "2,48·10⁻¹²" in texts(book, CERTIFICATE)
    assert named(book, "valid_until") == datetime(2027, 5, 6)
    assert stored(book).journal[-1].action == "detector"
    assert xlchrom("join", book, "--json").json["verdict"] == "pass"


def test_a_joined_workbooks_differences_are_told_and_its_later_failure_stops_the_papers(joined):
    done, folder = joined
    book, other = folder / "a.xlsx", folder / "other.xlsx"
    assert "11.05.2026" in done.err
    assert "11.05.2026" in texts(book, "Журнал")
    assert "ГСО 2" in texts(book, CERTIFICATE)
    xlchrom("calc", other, *sets(limit_rsd_area=0.01, scope="только пропан"))
    assert "Join it again" in xlchrom("issue", book).err
    assert "scope" in xlchrom("join", book, other).err


def test_a_failed_detector_fails_the_instrument(book, detectors):
    desk = FileDesk()
    desk.open_book(book)
    desk.press("join", [detectors["ЭЗД"], detectors["ДТП"]])
    desk.book.save(book)
    assert named(book, "verdict") == "не годен"
    assert "Детектор ДТП. Предел детектирования" in texts(book, NOTICE)
    desk.press("join", "Убрать")
    assert value_of(desk.book, "verdict") == "годен"


@pytest.mark.parametrize(
    ("typed", "other", "words"),
    [
        ({"verified_on": "14.02.2026"}, "ЭЗД", "over a month"),
        ({"verification_kind": "primary"}, "ЭЗД", "primary"),
        ({"serial": "1"}, "ЭЗД", "serial"),
        ({}, "ФИД", "not complete"),
        ({}, "ПИД", "counted already"),
    ],
)
def test_a_book_that_cannot_be_joined_is_refused(detectors, typed, other, words):
    set_inputs(book := FileBook.open(detectors["ПИД"]), typed)
    with pytest.raises(WorkbookError, match=words):
        joined_whole(book, [detectors[other]])


def test_a_stale_book_is_not_joined(book, detectors, tmp_path):
    type_into(stale := shutil.copy(detectors["ЭЗД"], tmp_path / "stale.xlsx"), "volume", 0.1)
    assert "xlchrom check" in xlchrom("join", book, stale).err


@pytest.mark.parametrize("name", VERIFICATIONS)
def test_the_demo_shows_any_verification(name, tmp_path):
    done = xlchrom("demo", name, "-o", tmp_path)
    assert done.code == 0
    assert "(pass)" in done.out
    assert done.err == ""
    reports = [path.read_text(encoding="utf-8-sig") for path in tmp_path.glob("*.txt")]
    if name == "milichrom-a02":
        (report,) = reports
        for words in ("Тест СКО сигнала ПРОШЕЛ", "использовано файлов: 10", "series-03.csv", "ИМИТАЦИЯ", "04.03.2026"):
            assert words in report
    else:
        assert reports == []


def test_buttons_ask_for_three_peaks_and_for_a_units_factor(tmp_path):
    demo = simulated("milichrom-a02")
    (trial,) = write_recordings(demo.instrument, tmp_path, {Role.TRIAL: demo.recordings[Role.TRIAL]})[Role.TRIAL]
    trial.write_text(trial.read_text().replace("(mAU)", "(mV)"))
    desk = FileDesk()
    desk.press("new", "Милихром", tmp_path / "a.xlsx")
    desk.press("trial", [trial], "(2,4", ..., "(3,3", ..., ..., "пирен", "0,001")
    assert [value_of(desk.book, key) for key in ("peak_name_2", "peak_name_3", "noise_factor")] == [
        "антрацен",
        "пирен",
        0.001,
    ]
    desk.press("metro", tmp_path / "отчёт")
    assert "НЕ ВЫПОЛНЕН" in (tmp_path / "отчёт.txt").read_text(encoding="utf-8-sig")


def test_recalculated_with_no_add_in_a_finished_book_says_so_and_blames_no_data(job):
    program("soffice")
    assert job.verify().code == 0
    openpyxl.load_workbook(job.book).save(job.book)  # this drops the saved values, so LibreOffice must compute
    book = convert(job.book, "xlsx", job.folder)
    for title in ("Ввод", "Опробование", "Замечания", "Свидетельство"):
        assert "Книгу нельзя пересчитать" in texts(book, title)
        assert re.search("поврежд|Ошибки в данных|Исправьте", texts(book, title)) is None
    assert named(book, "issued_code") == "incomplete"
