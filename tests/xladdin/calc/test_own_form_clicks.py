"""A lab's form is drawn from nothing in a real window, and issued as the protocol this year and next."""

import shutil
import time

import pytest

from tests.support.forms import logo, write_form
from tests.support.jobs import FILED, GasJob, xlchrom
from tests.support.needs import ROOT
from tests.support.office import has_picture, pdf_pages
from tests.support.user import until
from tests.support.verifier import FOCUS, PRESS, TYPED
from xladdin.file import FileBook
from xladdin.papers.fields import fields_of

pytestmark = pytest.mark.xdist_group("calc")

NEW_SHEET = """
document.Sheets.insertNewByName("Форма 7.8", document.Sheets.Count)
view.setActiveSheet(sheet := document.Sheets["Форма 7.8"])
shape = document.createInstance("com.sun.star.drawing.GraphicObjectShape")
provider = context.ServiceManager.createInstance("com.sun.star.graphic.GraphicProvider")
shape.Graphic = provider.queryGraphic((PropertyValue(Name="URL", Value=Path(logo).as_uri()),))
sheet.DrawPage.add(shape)
shape.Size = uno.createUnoStruct("com.sun.star.awt.Size", 3000, 1000)
sheet["A4:A8"].DataArray = [[text] for text in labels]
sheet["C4"].Formula = '="в "&TEXT(verified_on;"YYYY")&" году при "&air_temperature&" °C"'
"""
FIELDS = {
    "B4": "used_protocol_number", "B5": "serial", "B6": "verified_on", "B7": "verdict", "A9": "paper_notes",
    "A11": "results_table", "A49": "series_picture",
}  # fmt: skip


def run(verifier, button):
    verifier.calc(PRESS, button=button)


def finish(verifier):
    until(lambda: verifier.calc("result = done.wait(1)"), "the button's end")


def words(path):
    return " ".join("".join(pdf_pages(path)).split())


def put_field(verifier, cell, line):
    verifier("view.select(view.ActiveSheet[cell])", cell=cell)
    run(verifier, "field")
    verifier.user.answer("Home", *["Down"] * line, "Return")
    finish(verifier)


def test_a_form_drawn_from_nothing_is_the_protocol_this_year_and_next(verifier):
    folder = verifier.folder
    xlchrom("lab", "--file", folder / "config/lab.toml", "--set", "number_pattern={01}/{год}")
    job, details = GasJob(folder / "2025", days=-365), {"verified_on": "06.05.2025", "air_temperature": "21,5"}
    assert job.verify(**FILED | details | {"certificate_number": ""}).code == 0
    (folder / "logo.png").write_bytes(logo().getvalue())
    verifier.open(job.book)
    verifier.window("book.xlsx")
    verifier(NEW_SHEET, logo=folder / "logo.png", labels=["Протокол №", "Прибор №", "Дата", "Вывод", ""])
    fields = fields_of(FileBook.open(job.book))
    kinds = list(dict.fromkeys(one.kind for one in fields))
    lines = {one.key: place + 1 + kinds.index(one.kind) for place, one in enumerate(fields)}
    for cell, key in FIELDS.items():
        put_field(verifier, cell, lines[key])
    assert verifier("result = [one.String for one in view.ActiveSheet['B5:B7'].queryContentCells(16).Cells]") == [
        "007",
        "06.05.2025",
        "годен",
    ]
    verifier("view.setFirstVisibleRow(0); view.select(view.ActiveSheet['B8'])")
    verifier.shoot("own-form")
    run(verifier, "field")
    verifier.user.at("^xlchrom$")
    verifier.user("key", "Home")
    verifier.shoot("fields", verifier.user.at("^xlchrom$"))
    verifier.user.answer("Escape")
    finish(verifier)
    run(verifier, "papers")
    verifier.user.answer("Return")
    verifier.user.answer(*["space", "Tab"] * 4, "Return")  # our four sheets lose their ticks, and the form keeps its
    verifier.user.answer("Return")
    finish(verifier)
    verifier.click("Оформить")
    until(job.book.with_suffix(".protocol.pdf").exists, "this year's protocol")
    until(verifier.is_done, "the papers")
    text = words(job.book.with_suffix(".protocol.pdf"))
    assert "Протокол № 01/2025 в 2025 году при 21,5 °C Прибор № 007 Дата 06.05.2025 Вывод годен" in text
    assert "Предел детектирования г/с ≤ 5·10⁻¹² 2,50·10⁻¹² соответствует" in text
    assert text.endswith("Стр. 2 из 2")
    assert has_picture(job.book.with_suffix(".protocol.pdf"), (120, 40))

    GasJob(folder / "2026", seed=1)
    verifier.click("Новая по образцу")
    verifier.pick("Прошлогодняя", job.book)
    verifier.pick("Сохран", book := folder / "next.xlsx")
    verifier.answer()  # the profile lacks the old workbook's details
    verifier.window("next.xlsx")
    verifier.click("Загрузить папку")
    verifier.pick("Папка с", folder / "2026")
    verifier.answer()
    until(verifier.is_done, "the loading")
    for name, text in (TYPED | {"verified_on": "06.05.2026"}).items():
        verifier.enter(name, text)
    run(verifier, "issue_journal")
    finish(verifier)
    text = words(book.with_suffix(".protocol.pdf"))
    assert "Протокол № 01/2026 в 2026 году при 21 °C Прибор № 007 Дата 06.05.2026 Вывод годен" in text
    assert has_picture(book.with_suffix(".protocol.pdf"), (120, 40))
    assert "SHA-256" in words(book.with_suffix(".journal.pdf"))


def test_a_form_comes_from_its_file_and_the_means_from_the_labs_table(verifier):
    run(verifier, "form")
    verifier.pick("Книга с вашей", write_form(verifier.folder / "form.xlsx", "Наше свидетельство", A8="=paper_notes"))
    verifier.user.answer("Down", "Return")
    if not verifier.calc("result = done.wait(15)"):
        verifier.user.answer("Return")
    finish(verifier)
    verifier.window("next.xlsx")
    run(verifier, "means_list")
    finish(verifier)
    verifier.window("lab.means")
    verifier("view.ActiveSheet['A4:B4'].DataArray = [['эталон', '3.2.ВЮМ.0023.2019']]")
    verifier("document.store(); document.close(True)")
    verifier.window("next.xlsx")
    verifier.calc(FOCUS, word="/next.xlsx")
    run(verifier, "means")
    verifier.user.answer("Tab", "space", "Return")
    finish(verifier)
    assert verifier.value("used_means") == "ГСО 10540-2014; 3.2.ВЮМ.0023.2019"
    run(verifier, "pdf")
    verifier.user.answer("Return")  # the papers issued with other means are set aside
    verifier.pick("Сохран", pdf := verifier.folder / "whole.pdf")
    finish(verifier)
    assert ["ФОРМА 7.8 СМК" in page for page in pdf_pages(pdf)] == [False, False, True]


def test_the_example_takes_a_folder(verifier):
    run(verifier, "example")
    verifier.pick("Сохран", verifier.folder / "plain.xlsx")
    finish(verifier)
    verifier.window("plain.xlsx")
    verifier.click("Загрузить папку")
    verifier.pick("Папка с", verifier.folder / "2026")
    verifier.answer()
    until(lambda: verifier.value("rsd_area") == "0,313", "the RSD")
    time.sleep(2)  # the button has yet to end
    for name, text in (("concentration", "0,001"), ("volume", "0,5")):
        verifier.enter(name, text)
    assert verifier.value("cmin") == "2,50E-12"
    verifier("view.select(named(document, 'noise'))")
    verifier.shoot("example")


def test_a_first_format_keeps_the_papers_that_it_has_just_issued(verifier):
    verifier.open(book := shutil.copy(ROOT / "tests/fixtures/format-1/verification.xlsx", verifier.folder / "old.xlsx"))
    run(verifier, "issue")
    verifier.user.answer("Return")  # it is a draft
    finish(verifier)
    assert sorted(path.name for path in book.parent.glob("old*.pdf")) == ["old.certificate.pdf", "old.protocol.pdf"]
