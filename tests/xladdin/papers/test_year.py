"""From the lab's profile to signed papers, and on to next year's workbook."""

import re
import shutil
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from pyfuncs.history import history_of
from tests.support.books import change, changed, stored, type_into
from tests.support.desks import FileDesk
from tests.support.jobs import GasJob, scattered, sets, write_baseline, xlchrom
from tests.support.needs import ROOT, program
from tests.support.office import pdf_pages
from tests.support.validity import faults_of
from workbooks.procedures import find_procedure
from xladdin.book import Area, value_of, values_of
from xladdin.commands.entries.inputs import set_inputs
from xladdin.commands.verdict.results import Results, read_results, remaining
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.jobs.register import RegisterRow, due_soon

LAB = {
    "organization": "ООО «А&Б» " + "длинное название " * 12,
    "verifiers": "Поверитель 1",
    "standard_1": "ГСО 1-2020",
    "standard_1_until": "06.05.2026",
}
PAPERS = {
    "instrument": "Кристалл", "serial": "007", "verified_on": "06.05.2026", "certificate_number": "С-7",
    "air_temperature": 21, "air_pressure": 100, "humidity": 45, "limit_noise": "1e-4", "run_5": "нет",
    "owner": "Завод", "registry_number": "18482-09",
}  # fmt: skip


def values(path, *names):
    book = FileBook.open(path)
    return [value_of(book, name) for name in names]


@pytest.fixture(scope="module")
def last(tmp_path_factory):
    job = GasJob(tmp_path_factory.mktemp("last"))
    lab = job.folder / "lab.toml"
    assert xlchrom("lab", "--file", lab, *sets(**LAB)).code == 0
    assert job.verify("--lab", lab, **PAPERS).code == 0
    return job


@pytest.fixture
def book(last, tmp_path):
    return shutil.copy(last.book, tmp_path / "a.xlsx")


def test_new_books_take_the_profile_and_explicit_inputs_win(tmp_path):
    assert xlchrom("lab", *sets(**LAB, chief="Начальник")).code == 0
    for wrong in ({"standard_1_until": "скоро"}, {"organisation": "x"}):
        assert xlchrom("lab", *sets(**wrong)).code == 2
    xlchrom(
        "new",
        "stb-1287",
        "--detector",
        "FID",
        "-o",
        path := tmp_path / "a.xlsx",
        *sets(chief="Зам", standard_1="ГСО 2"),
    )
    assert values(path, "verifier", "chief", "standard_1", "standard_1_until") == ["Поверитель 1", "Зам", "ГСО 2", None]
    assert remaining(FileBook.open(path))[:2] == [
        "Загрузите хроматограммы: кнопка «Загрузить папку»",
        "Введите: Внешний осмотр и опробование пройдены",
    ]


def test_an_expired_standard_is_a_doubt_and_nothing_is_issued(book, no_pictures):
    assert xlchrom("calc", book, *sets(verified_on="07.05.2026"), "--json").blocking == {"standard_expired"}
    done = xlchrom("issue", book)
    assert done.code == 3
    assert "ГСО 1-2020" in done.err
    assert not list(book.parent.glob("*.pdf"))


@pytest.fixture(scope="module")
def office():
    program("soffice")


def test_each_document_has_its_own_pages_and_numbers_and_goes_when_outdated(office, book):
    assert xlchrom("issue", book).code == 0
    protocol, certificate = (pdf_pages(book.with_name(f"a.{paper}.pdf")) for paper in ("protocol", "certificate"))
    for pages in (protocol, certificate):
        assert all(
            "С-7" in page and "007" in page and f"Стр. {n} из {len(pages)}" in page for n, page in enumerate(pages, 1)
        )
    assert "Протокол поверки хроматографа № С-7" in protocol[0]
    assert "Протокол поверки хроматографа № С-7" not in protocol[1]
    text = "".join(protocol + certificate)
    assert [word for word in ("Исходные данные", "ПРОЕКТ", "ДТП", "ТИД", "dW") if word in text] == []
    assert [
        word
        for word in ("2,50·10⁻¹²", "≤ 5·10⁻¹²", "в полном объёме", "ГСО 1-2020")
        if word not in "".join(certificate)
    ] == []
    done = xlchrom("calc", book, *sets(limit_rsd_area=0.1, serial=""), "--json")
    assert done.json["verdict"] == "fail"
    assert not book.with_name("a.certificate.pdf").exists()
    (folder := book.parent / "выдано").mkdir()
    (folder / "a.certificate.pdf").write_bytes(b"issued before the change")
    assert "ПРОЕКТ" in xlchrom("issue", book, "-o", folder).err
    assert "ПРОЕКТ. Не заполнено: заводской номер" in pdf_pages(folder / "a.notice.pdf")[0]
    assert not (folder / "a.certificate.pdf").exists()


def test_a_value_never_rounds_onto_the_wrong_side_of_its_limit(book, no_pictures):
    (cmin,) = values(book, "cmin")
    limit = float(f"{cmin:.2e}") if float(f"{cmin:.2e}") < cmin else cmin * (1 - 1e-7)
    change(book, limit_detection_limit=f"{limit:.9e}")
    value, norm = (
        float(re.search(r"[\d,]+", one)[0].replace(",", "."))
        for one in values(book, "printed_value_detection_limit", "printed_norm_detection_limit")
    )
    assert value > norm
    assert values(book, "issued_code") == ["fail"]


@pytest.mark.parametrize("typed", [1e-11, "1·10⁻¹⁵"])
def test_what_is_typed_over_a_figure_of_the_protocol_blocks(book, no_pictures, typed):
    type_into(book, "printed_value_detection_limit", typed)
    assert {one.id for one in read_results(changed(book)).doubts if one.blocking} == {"edited_checks"}


def test_the_customers_copy_has_values_pictures_and_names_and_nothing_else(book, tmp_path):
    assert (xlchrom("export", book, "--format", "xlsx", "-o", tmp_path / "out").code, faults_of(book)) == (0, [])
    (copy,) = (tmp_path / "out").iterdir()
    with zipfile.ZipFile(copy) as archive:
        names, text = (
            archive.namelist(),
            b"".join(archive.read(name) for name in archive.namelist() if "media" not in name),
        )
    assert sum("media" in name for name in names) == 4
    assert b"<f>" not in text
    assert b"xlchrom_store" not in text
    assert faults_of(copy) == []
    assert values(copy, "verdict", "cmin", "series_mean_area") == values(book, "verdict", "cmin", "series_mean_area")
    assert openpyxl.load_workbook(copy).sheetnames == [
        "Свидетельство",
        "Опробование",
        "Сходимость",
        "Воспроизводимость",
        "Свидетельство о поверке",
    ]


def test_next_year_keeps_the_instrument_drops_the_rest_and_remarks_on_a_jump(book, tmp_path, no_pictures):
    old = FileBook.open(book)
    old.write(Area("Свидетельство", old.print_area("Свидетельство").height + 2, 1), [["Наша подпись"]])
    old.write(old.locate("noise_begin"), [[0.0]])
    old.save(book)
    new = tmp_path / "new.xlsx"
    assert xlchrom("next", book, "-o", new).code == 0
    assert xlchrom("next", book, "-o", new).code == 2
    assert values(new, "serial", "limit_noise", "peak_name", "run_5") == ["007", "0,0001 нА", "пропан", "да"]
    assert values(new, "verified_on", "inspection", "humidity", "certificate_number", "noise_begin") == [None] * 5
    assert (stored(new).layers, FileBook.open(new).print_area("Свидетельство").height) == (
        {},
        old.print_area("Свидетельство").height + 2,
    )
    job = GasJob(tmp_path / "2027")
    write_baseline(job.noise, 8e-7, 4.7, length_s=200, dt_s=0.1)
    done = xlchrom(
        "verify",
        "stb-1287",
        "--template",
        new,
        "--folder",
        job.folder,
        "-o",
        job.book,
        "--json",
        *sets(inspection="да", verified_on="06.05.2026"),
    )
    assert done.json["verdict"] == "pass"
    assert "unlike_last_year" in {one["id"] for one in done.json["doubts"]}
    assert values_of(FileBook.open(job.book), "xlchrom_history")[:5:4] == ["06.05.2026", "2,50·10⁻¹²"]
    change(job.book, limit_detection_limit="2,1e-13", interval_months=1)
    (entry,) = xlchrom("batch", job.book, "-o", tmp_path / "r.xlsx", "--json").json
    assert entry["change_percent"] == pytest.approx(-92, abs=0.1)
    assert list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Скоро срок"].values)[2][1:4:2] == (
        "007",
        datetime(2026, 6, 5),
    )


def test_a_template_forgets_pasted_results_and_tells_of_another_detector(job, no_pictures):
    old = blank_book(find_procedure("stb-1287"))
    set_inputs(old, {"detector": "ДТП", "limit_rsd_area": "1", "certificate_number": "С-2025"})
    old.write(old.locate("repeat_pasted").corner, [list(run) for run in scattered()])
    old.save(template := job.folder / "old.xlsx")
    job.repeat = None
    done = job.verify("--template", template)
    assert (done.code, values(job.book, "repeat_count", "certificate_number")) == (3, [0, None])
    assert "The template is for ДТП, not ПИД" in done.err


def test_a_later_verification_takes_an_instrument_off_the_due_list():
    def entry(serial, verdict, days_ago):
        day, results = date.today() - timedelta(days_ago), Results(verdict, "", {}, {}, "", "", False)
        until = day + timedelta(364) if verdict == "pass" else None
        return RegisterRow(Path("a"), results=results, serial=serial, verified_on=day, valid_until=until)

    entries = [entry(one, "pass", 350) for one in ("А-1", "2", "3")] + [entry("a1", "pass", 1), entry("2", "fail", 1)]
    assert [one.serial for one in due_soon(entries)] == ["3"]


def test_a_book_of_format_1_leads_to_todays_sheets_with_its_results(tmp_path, no_pictures):
    new = tmp_path / "new.xlsx"
    assert xlchrom("next", ROOT / "tests/fixtures/format-1/verification.xlsx", "-o", new).code == 0
    assert values(new, "xlchrom_format", "serial") == [3, "007"]
    assert "rsd_area" in history_of(stored(new))[-1].figures


def test_the_buttons_from_last_years_book_to_a_corrected_summary(book, job, no_pictures):
    desk = FileDesk()
    desk.press("next", [book], book, True, fails=True)  # the model itself
    desk.press("next", [book], book.with_name("next.xlsx"))
    desk.press("folder", job.folder, "Повторная", "ничего", "Загрузить")
    assert (desk.offered[2][1:4], desk.notified, max(desk.shares)) == (b"PNG", desk.told[-1], 1)
    assert (value_of(desk.book, "series_count"), value_of(desk.book, "repeat_count")) == (10, 0)
    desk.press("folder", job.repeat, ...)
    assert (value_of(desk.book, "repeat_count"), desk.started, desk.book.shown) == (
        10,
        job.folder,
        desk.book.locate("verified_on"),
    )
    for ending in ("", " (2)"):
        desk.press("next", [book], ...)
        assert desk.book.path() == book.with_stem(f"a {date.today():%Y-%m-%d}{ending}")
    desk.press("lab", "Организация", "ЦСМ", "Внести")
    assert value_of(desk.book, "organization") == "ЦСМ"
