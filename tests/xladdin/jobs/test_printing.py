import pytest

from tests.support.excel_model import CALLS, Dispatch, Excel, _model, supply
from tests.support.jobs import xlchrom
from tests.support.needs import program
from tests.support.office import pdf_pages
from tests.support.old_xls import write_old_template
from xladdin.book import Area
from xladdin.file import FileBook
from xladdin.jobs import programs


def test_pdf_lies_beside_the_book_with_its_numbers_in_russian_form(job):
    program("soffice")
    assert job.verify("--pdf", selection="marked").code == 0
    pages = pdf_pages(job.book.with_suffix(".pdf"))
    assert [title for title in ("Исходные данные", "Журнал изменений") if title in "".join(pages)] == []
    assert not any("#" in page or "нет надстройки" in page for page in pages)
    assert "2,50·10⁻¹²" in pages[0]
    assert "годен" in pages[0]
    assert "2,50E-12" in pages[2]


def test_with_no_spreadsheet_program_the_book_is_written_and_the_user_told(job, monkeypatch):
    monkeypatch.setattr(programs.office, "find_program", lambda name: None)
    job.book.with_suffix(".pdf").write_bytes(b"last year")
    done = job.verify("--pdf")
    assert done.code == 0
    assert job.book.exists()
    assert "needs LibreOffice Calc or Excel" in done.err
    assert "book.outdated-1.pdf" in done.err
    assert not job.book.with_suffix(".pdf").exists()


def test_excel_is_asked_to_export_a_copy_and_then_to_quit(job, verified):
    supply(
        _model.Application,
        "AutomationSecurity",
        lambda app: 1,
        setter=lambda app, value: CALLS.append(("macros", value)),
    )
    excel = Excel()
    assert programs._by_excel(job.book, lambda: Dispatch(excel.model.application)) == job.book.with_suffix(".pdf")
    assert [("macros", 3), ("ExportAsFixedFormat", 0, str(job.book.with_suffix(".pdf")))] == CALLS


def test_an_old_xls_template_is_converted_and_left_alone(job, monkeypatch):
    program("soffice")
    old = write_old_template(job.folder / "old.xls", ["GETNOISE(3;4.7;0;0)", "A1*2"])
    data = old.read_bytes()
    assert xlchrom("calc", old, "--load", f"3={job.noise}").code == 0
    values = FileBook.open(job.folder / "old.xlsx").read(Area("Лист", 1, 1, 2))
    assert (values, old.read_bytes()) == ([[pytest.approx(1e-5)], [pytest.approx(2e-5)]], data)
    monkeypatch.setattr(programs.office, "find_program", lambda name: None)
    assert "save it as .xlsx" in xlchrom("calc", old).err
