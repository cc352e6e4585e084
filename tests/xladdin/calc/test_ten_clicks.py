"""From last year's workbook and a folder to the papers, in a real window.

With XLCHROM_SCREENSHOTS=docs/images it also takes the guide's pictures.
"""

import shutil
import time

import pytest

from tests.support.books import formula_book
from tests.support.jobs import GasJob, scattered, texts, write_baseline, write_series, xlchrom
from tests.support.office import pdf_pages
from tests.support.user import until
from tests.support.verifier import FOCUS, PRESS, TYPED
from workbooks.procedures import shipped_ids
from xladdin.buttons import BUTTONS
from xladdin.jobs.demo import run_demo

pytestmark = pytest.mark.xdist_group("calc")

SELECTIONS = {
    "a merged cell": 'view.select(named(document, "verdict"))',
    "a range": 'view.select(named(document, "series_files"))',
    "a picture": 'view.setActiveSheet(document.Sheets["Опробование"]); view.select(view.ActiveSheet.DrawPage[0])',
}


@pytest.fixture(scope="module", autouse=True)
def last_year(verifier):
    verifier.last = run_demo(verifier.folder).path.rename(verifier.folder / "gc.xlsx")


def test_a_known_instrument_takes_four_dialogs_and_at_most_ten_clicks(verifier):
    verifier.calc("desktop.loadComponentFromURL('private:factory/scalc', '_blank', 0, ())")
    verifier.window("LibreOffice Calc")
    verifier.click("Новая по образцу")
    verifier.pick("Прошлогодняя", verifier.last)
    verifier.accept("Сохран")
    verifier.window("gc 20")
    until(verifier.is_done, "the new workbook")
    verifier.click("Загрузить папку")
    verifier.pick("Папка с", verifier.folder / "recordings-stb-1287")
    verifier.shoot("summary", verifier.user.at("^xlchrom$"))
    verifier.answer()
    until(verifier.is_done, "the loading")
    verifier.shoot("inputs")
    for name, text in TYPED.items():
        verifier.enter(name, text)
    until(lambda: verifier.value("verdict") == "годен", "the verdict")
    print(f"clicks: {verifier.clicks}, dialogs: {verifier.dialogs}, fields: {verifier.fields}")
    assert (verifier.clicks <= 10, verifier.dialogs, verifier.user.windows("^xlchrom$")) == (True, 4, [])
    verifier.enter("certificate_number", "17")
    verifier.click("Оформить")
    until(lambda: list(verifier.folder.glob("gc 20*.certificate.pdf")) and verifier.is_done(), "the papers")
    assert "1,68·10⁻¹²" in pdf_pages(next(verifier.folder.glob("gc 20*.certificate.pdf")))[1]
    verifier.shoot_page("protocol", next(verifier.folder.glob("gc 20*.protocol.pdf")))
    verifier("view.select(named(document, 'noise'))")
    verifier.shoot("formula")
    verifier("view.setActiveSheet(document.Sheets['История'])")
    verifier.shoot("history")
    verifier.click("Пики")
    until(lambda: verifier("result = view.ActiveSheet.Name") == "Пики", "the peaks")
    verifier.shoot("peaks")
    verifier.click("Следующий ввод")
    until(lambda: verifier.value("view_layer") == "4", "the first run")
    time.sleep(2)  # the button has yet to end


@pytest.mark.parametrize("selection", [*SELECTIONS, "a foreign workbook"])
def test_no_button_fails(verifier, selection):
    buttons = sorted(set(BUTTONS) - {"selfcheck"})
    if selection not in SELECTIONS:
        verifier.open(formula_book(verifier.folder / "own.xlsx", ["GetNoise(3,1,0,0)"]))
    for button in buttons:
        verifier.calc(FOCUS, word="/gc%2020" if selection in SELECTIONS else "/own.xlsx")
        verifier(SELECTIONS.get(selection, ""))
        verifier.press_and_cancel(button)
        log = verifier.folder / "xlchrom-error.log"
        assert not log.exists(), (button, log.read_text())


def test_a_moved_picture_goes_and_an_empty_compare_by_is_skipped(verifier):
    verifier.open(shutil.copy(verifier.last, verifier.folder / "moved.xlsx"))
    verifier(
        "document.Sheets.insertNewByName('x', 0); sheet = document.Sheets[0]; sheet[:2, 8].DataArray = ((1,), (1,))"
    )
    for place in ("C3", "C30"):
        verifier("sheet[0, 0].Formula = formula; sheet[0, 0].String", formula=f'=INSERTPICTURE(2;"";{place})')
        until(
            lambda at=place: (
                verifier("result = [one.Anchor.CellAddress.Row + 1 for one in sheet.DrawPage]") == [int(at[1:])]
            ),
            place,
        )
    assert verifier("sheet[0, 1].Formula = '=SUM(MEDIANFILTER(I1:I2;1;J1))'; result = shown(sheet[0, 1])") == 1


def test_the_self_check_passes_and_leaves_its_report(verifier):
    verifier.press_and_cancel("selfcheck")
    report = (verifier.folder / "config/selfcheck.txt").read_text(encoding="utf-8-sig")
    assert ("ОШИБКА" in report, "Время пересчёта" in report, str(verifier.folder) in report) == (False, True, False), (
        report
    )


def test_a_new_instrument_takes_at_most_twenty_clicks(verifier):
    xlchrom("lab", "--file", verifier.folder / "config/lab.toml", "--set", "standard_1=ГСО 0000-0000 (имитация)")
    verifier.clicks = verifier.dialogs = verifier.fields = 0
    verifier.calc("desktop.loadComponentFromURL('private:factory/scalc', '_blank', 0, ())")
    verifier.window("(Untitled|Без имени) 2")
    verifier.click("Новая поверка")
    verifier.answer(*["Down"] * shipped_ids().index("stb-1287"))
    verifier.answer()
    verifier.answer("space")  # the lab's one standard
    verifier.pick("Сохран", verifier.folder / "first.xlsx")
    verifier.window("first.xlsx")
    until(verifier.is_done, "the new workbook")
    verifier.click("Загрузить папку")
    verifier.pick("Папка с", verifier.folder / "recordings-stb-1287")
    verifier.answer()
    until(verifier.is_done, "the loading")
    limits = {f"limit_{kind}_{one}": "2" for kind in ("rsd", "change") for one in ("time", "height", "area")}
    sample = {"concentration": "0,00825", "volume": "0,325", "limit_detection_limit": "5e-12"}
    for name, text in (TYPED | sample | limits).items():
        verifier.enter(name, text)
    until(lambda: verifier.value("verdict") == "годен", "the verdict")
    print(f"clicks: {verifier.clicks}, dialogs: {verifier.dialogs}, fields: {verifier.fields}")
    assert verifier.clicks <= 20
    verifier("view.setFirstVisibleRow(0)")
    verifier.user("mousemove", "--window", verifier.main, 120, 310, "keydown", "ctrl", "click", 1, "keyup", "ctrl")
    until(lambda: verifier("result = view.Selection.AbsoluteName").split(".")[1].startswith("$B$2"), "the link's cell")


def test_the_labs_details_another_detector_and_the_customers_copy(verifier):
    main, other = (GasJob(verifier.folder / name) for name in ("main", "other"))
    for folder in (other.series, other.repeat):
        write_series(folder, scattered(height=801))
    write_baseline(other.noise, 9e-6, 4.7, length_s=200)
    assert (main.verify(serial="1").code, other.verify(detector="ЭЗД", serial="1", standard_1="ГСО 2").code) == (0, 0)
    xlchrom("lab", "--file", verifier.folder / "config/lab.toml", "--set", "organization=ЦСМ")
    verifier.open(main.book)
    verifier.calc(PRESS, button="lab")
    verifier.answer("Down", "Down")
    until(lambda: verifier.value("organization") == "ЦСМ" and verifier.is_done(), "the lab's details")
    verifier.calc(PRESS, button="join")
    verifier.pick("детектор", other.book)
    verifier.answer()  # its warnings
    assert verifier.value("detector_det2") == "ЭЗД"
    verifier.calc(PRESS, button="customer")
    verifier.pick("копи", copy := verifier.folder / "copy.xlsx")
    until(copy.exists, "the copy")
    assert "ГСО 2" in texts(copy, "Свидетельство о поверке")
