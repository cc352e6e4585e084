"""An unlisted procedure, and an instrument with two detectors, in a real window.

With XLCHROM_SCREENSHOTS=docs/images it also takes the guide's pictures.
"""

import pytest

from tests.support.jobs import sets, xlchrom
from tests.support.office import pdf_pages
from tests.support.user import until
from tests.support.verifier import PRESS, TYPED
from workbooks.procedures import shipped_ids
from xladdin.jobs.demo import run_demo, simulated
from xladdin.jobs.simulation import write_recordings

pytestmark = pytest.mark.xdist_group("calc")

ENTRIES = {
    "procedure:title": "Agilent 1260 Infinity II LC",
    "procedure:document": "МП 1",
    "detectors:names": "DAD",
    "detectors:limits.noise": "0,05 mAU",
    "detectors:limits.drift": "0,8 mAU/h",
    "detectors:limits.rsd_time": "1,5",
    "detectors:limits.rsd_area": "1",
}


VALUE = """
import contextlib
with contextlib.suppress(Exception):
    result = named(desktop.CurrentComponent, name)[0, 0].String
"""


def start(verifier):
    verifier.clicks = verifier.dialogs = verifier.fields = 0
    title = verifier.calc("result = desktop.loadComponentFromURL('private:factory/scalc', '_blank', 0, ()).Title")
    verifier.window(title)


def wait_for(verifier, name, text):
    """The workbook is replaced meanwhile."""
    until(lambda: verifier.calc(VALUE, name=name) == text, name)
    until(verifier.is_done, "the button")


def test_an_unlisted_procedure_takes_at_most_fifteen_clicks(verifier):
    start(verifier)
    verifier.click("Новая поверка")
    verifier.answer("End")
    verifier.shoot("operations", verifier.user.at("^xlchrom$"))
    verifier.answer()
    verifier.pick("Сохран", verifier.folder / "own.xlsx")
    verifier.window("own.xlsx")
    until(verifier.is_done, "the new workbook")
    for row, text in ENTRIES.items():
        verifier.enter_at(row, text)
    verifier("view.setFirstVisibleRow(0); view.removeInfobar('xlchrom')")  # it has this machine's path
    verifier.shoot("procedure")
    verifier.click("Применить методику")
    wait_for(verifier, "detector", "DAD")
    print(f"clicks: {verifier.clicks}, dialogs: {verifier.dialogs}, fields: {verifier.fields}")
    assert (verifier.clicks <= 15, verifier.value("norm_rsd_area")) == (True, "1")
    verifier.calc(PRESS, button="save_procedure")
    verifier.answer()
    until(lambda: list((verifier.folder / "config/procedures").glob("*.toml")), "the lab's list")


def test_two_detectors_take_at_most_twelve_clicks_to_next_years_papers(verifier):
    last = run_demo(verifier.folder, "stb-1287", ["ПИД", "ДТП"]).path.rename(verifier.folder / "gc.xlsx")
    start(verifier)
    verifier.click("Новая по образцу")
    verifier.pick("Прошлогодняя", last)
    verifier.accept("Сохран")
    verifier.window("gc 20")
    until(verifier.is_done, "the new workbook")
    verifier.click("Загрузить папку")
    verifier.pick("Папка с", verifier.folder / "recordings-stb-1287")
    verifier.shoot("detectors", verifier.user.at("^xlchrom$"))
    verifier.answer()
    until(verifier.is_done, "the loading")
    for name, text in (TYPED | {"certificate_number": "17"}).items():
        verifier.enter(name, text)
    until(lambda: verifier.value("verdict") == "годен", "the verdict")
    verifier.click("Оформить")
    until(lambda: list(verifier.folder.glob("gc 20*.certificate.pdf")) and verifier.is_done(), "the papers")
    print(f"clicks: {verifier.clicks}, dialogs: {verifier.dialogs}, fields: {verifier.fields}")
    certificate = "".join(pdf_pages(next(verifier.folder.glob("gc 20*.certificate.pdf"))))
    assert (verifier.clicks <= 12, "г/с " in certificate, "г/см³" in certificate) == (True, True, True)


def test_detectors_are_ticked_added_and_taken_off_and_the_procedure_is_changed(verifier):
    start(verifier)
    verifier.click("Новая поверка")
    verifier.answer(*["Down"] * shipped_ids().index("stb-1287"))
    verifier.answer("End")
    verifier.answer("space", "Tab", "space")
    verifier.pick("Сохран", verifier.folder / "several.xlsx")
    verifier.window("several.xlsx")
    until(verifier.is_done, "the new workbook")
    first, second = verifier.value("detector"), verifier.value("detector_det2")
    assert {first, second} == {"ПИД", "ДТП"}
    verifier.click("Добавить детектор")
    verifier.answer("End")
    wait_for(verifier, "detector_det3", "ПФД")
    verifier.calc(PRESS, button="remove_detector")
    verifier.answer("Home")
    wait_for(verifier, "detector", second)
    verifier.calc(PRESS, button="change_procedure")
    verifier.answer(*["Down"] * shipped_ids().index("stb-1287-readiness"))
    wait_for(verifier, "procedure_id", "stb-1287-readiness")
    assert (verifier.value("detector_det2"), (verifier.folder / "xlchrom-error.log").exists()) == ("ПФД", False)


def test_a_qualification_goes_from_its_folder_to_its_report(verifier):
    demo, book = simulated("lc-qualification"), verifier.folder / "oq.xlsx"
    changes = {"amount_5": "", "limit_noise": "0,03 mAU", "limit_drift": "0,03 mAU/ч"}
    write_recordings(demo.instrument, verifier.folder / "oq", demo.recordings)
    xlchrom("new", "lc-qualification", "--detector", "UV", "-o", book, *sets(**demo.settings | changes))
    verifier.open(book)
    verifier.window("oq.xlsx")
    verifier.click("Загрузить папку")
    verifier.pick("Папка с", verifier.folder / "oq")
    verifier.answer()
    until(lambda: verifier.value("carry_over") and verifier.is_done(), "the loading")
    assert float(verifier.value("gradient_error").replace(",", ".")) == pytest.approx(0.4, rel=0.01)
    assert verifier.value("verdict") == "проверка не завершена"
    verifier.enter("amount_5", "40")
    until(lambda: verifier.value("verdict") == "требования выполнены", "the verdict")
    verifier.click("Оформить")
    until(book.with_suffix(".protocol.pdf").exists, "the report")
    assert "Отчёт о квалификации" in pdf_pages(book.with_suffix(".protocol.pdf"))[0]
    pictures = verifier("result = [document.Sheets[x].DrawPage.Count for x in ('Линейность', 'Перенос', 'Градиент')]")
    assert pictures == [2, 2, 1]
