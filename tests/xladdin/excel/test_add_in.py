"""The built add-in read back, analysed, and run in pyOpenVBA's interpreter. None of this is Excel itself."""

import subprocess
import sys
import zipfile

import openpyxl
import pytest
from lxml import etree
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter._parse import parse_module

from pyfuncs.functions import FUNCTIONS, CellError, Omitted
from tests.support.excel_model import CALLS, PYTHON, Excel, to_python
from tests.support.jobs import write_run, xlchrom
from xladdin.book.record import read_record
from xladdin.buttons import BUTTONS
from xladdin.excel.book import ExcelBook
from xladdin.excel.sources import modules
from xladdin.excel.wire import from_com


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / "xlchrom.xlam"
    assert xlchrom("build", "excel", "-o", path, "--python", PYTHON).code == 0
    return path


def vba_in(path):
    return {name.partition(".")[0]: code for _file, _stream, name, code in VBA_Parser(str(path)).extract_macros()}


def test_olevba_reads_our_modules_back_and_none_of_xlwings(add_in):
    found, sources = vba_in(add_in), modules(PYTHON)
    assert set(found) == {*sources, "Sheet2"}
    for name, text in sources.items():
        assert found[name].replace("\r\n", "\n").endswith(text)
        assert text.isascii()
        assert max(map(len, text.splitlines())) < 1000


def test_two_analysers_find_no_fault(add_in):
    analysed = subprocess.run(
        [sys.executable, "-m", "pyvbaanalysis", "--fail-level", "warning", add_in], capture_output=True
    )
    assert analysed.returncode == 0, analysed.stdout.decode()
    procedures = {one.name.upper() for one in parse_module(vba_in(add_in)["Functions"]).procedures}
    assert procedures == set(FUNCTIONS)
    for code in vba_in(add_in).values():
        parse_module(code.replace("WithEvents ", ""))  # the one word that this parser lacks


def test_the_ribbon_has_every_button_in_russian(add_in):
    buttons = list(etree.fromstring(zipfile.ZipFile(add_in).read("customUI/customUI.xml")).iter("{*}button"))
    assert {button.get("tag"): button.get("label") for button in buttons} == {
        key: b.label for key, b in BUTTONS.items()
    }
    assert {f"Public Sub {button.get('onAction')}(" in vba_in(add_in)["Ribbon"] for button in buttons} == {True}


@pytest.mark.parametrize(
    "python", [r"C:\Пользователи\python.exe", "python.exe", r'C:\a"b\python.exe', r"C:\$(X)\p.exe"]
)
def test_an_interpreter_that_excel_could_not_start_is_refused(python, tmp_path):
    assert "Latin letters" in xlchrom("build", "excel", "-o", tmp_path / "a.xlam", "--python", python).err


def stored_book(folder, name, height):
    openpyxl.Workbook().save(folder / name)
    run = write_run(folder / f"{height}.csv", 60, height, 5 * height)
    assert xlchrom("calc", folder / name, "--load", f"1={run}", "--peak", "e2042@60").code == 0
    return folder / name


@pytest.fixture
def excel(tmp_path):
    excel = Excel()
    excel.sheet = excel.open(stored_book(tmp_path, "Первая.xlsx", 800)).Worksheets.Item(1)
    excel.cell = excel.sheet.Range("H1")
    return excel


def test_each_workbook_gets_its_own_data_whichever_is_active(excel, tmp_path):
    other = excel.open(stored_book(tmp_path, "Вторая.xlsx", 300)).Worksheets.Item(1).Range("A1")
    empty = excel.application.Workbooks.Add().Worksheets.Item(1).Range("A1")
    heights = [
        from_com(excel.formula(cell, "PeakProperty", 1.0, 0.0, 1024.0)) for cell in (excel.cell, other, empty) * 2
    ]
    assert heights == [pytest.approx(800, rel=1e-4), pytest.approx(300, rel=1e-4), CellError.NA] * 2
    assert excel.formula(excel.cell, "Author") == "Author of Первая.xlsx"


def test_the_store_is_sent_once(excel):
    for _again in range(2):
        assert excel.formula(excel.cell, "SpectrumProperty", "LayerCount") == 1
    assert excel.server.calls == ["SpectrumProperty", "take_store", "SpectrumProperty", "SpectrumProperty"]


def test_errors_are_error_values_and_text_is_never_one(excel):
    excel.sheet.Range("A1").Formula = "=1/0"
    results = [
        excel.formula(excel.cell, "PeakProperty", 1.0, 0.0, 1.0),
        excel.formula(excel.cell, "PeakProperty", 1.0, -1.0, 1.0),
        excel.formula(excel.cell, "PeakProperty", 1.0, 0.0, 3.0),
        excel.formula(excel.cell, "PeakProperty", excel.sheet.Range("A1"), 0.0, 1.0),
        excel.formula(excel.cell, "SpectrumProperty", "FileName", Omitted.ARGUMENT),
        excel.formula(excel.cell, "SpectrumProperty", "FileName", excel.sheet.Range("B1")),
    ]
    assert from_com(results) == ["e2042", CellError.NA, CellError.VALUE, CellError.DIV, CellError.NA, "800.csv"]


def test_arrays_come_back_with_their_errors_and_texts(excel):
    excel.sheet.Range("A1:C3").Formula = [["a", 10.0, "=1/0"], ["b", 30.0, 1.0], ["c", 11.0, 2.0]]
    table = excel.sheet.Range("A1:C3")
    assert from_com(excel.formula(excel.cell, "MedianFilter", table, 2.0, 2.0)) == [
        ["a", 10, CellError.DIV],
        ["c", 11, 2],
    ]
    assert excel.formula(excel.cell, "MedianFilter", table, 1.0, 2.0, 2.0) == ("c", 11, 2)


def test_a_picture_replaces_its_own_and_no_other(excel):
    def pictures():
        return sorted((shape.Name, shape.Top > 0, shape.Width) for shape in excel.sheet.Shapes)

    excel.sheet.Shapes.AddShape(1, 0, 0, 50, 20).Name = "Логотип"
    for width in (200.0, 240.0):
        assert excel.formula(excel.cell, "InsertPicture", 1.0, "пик", excel.sheet.Range("A1"), width) == "пик"
    assert pictures() == [("xlchrom_H1", False, 240), ("Логотип", False, 50)]
    excel.formula(excel.cell, "InsertPicture", 1.0, "", excel.sheet.Range("A9"))
    excel.formula(excel.sheet.Range("H2"), "InsertPicture", 1.0, "", excel.sheet.Range("A9"))
    assert pictures() == [("xlchrom_H2", True, 300), ("Логотип", False, 50)]
    assert (
        from_com(excel.formula(excel.sheet.Range("H2"), "InsertPicture", 7.0, "", excel.sheet.Range("A9")))
        is CellError.NA
    )
    assert pictures() == [("Логотип", False, 50)]


def test_a_damaged_store_gives_errors_not_numbers(excel):
    excel.sheet.Parent.Worksheets.Item("xlchrom_store").Range("A2").Value2 = "xAAAA"
    assert from_com(excel.formula(excel.cell, "SpectrumProperty", "LayerCount")) is CellError.NA


def test_with_no_python_a_cell_shows_an_error_and_a_button_a_russian_message(excel):
    excel.model.add_module("Sub Cut()\nSet Started = Nothing\nEnd Sub", name="Cutter")
    excel.model.run("Cut")
    assert from_com(excel.formula(excel.cell, "Author")) is CellError.VALUE
    excel.model.add_module("Public Tag As String", name="Control", kind="class")
    excel.model.add_module("Sub Click()\nXlchromButton New Control\nEnd Sub", name="Mouse")
    excel.model.run("Click")
    assert "не удалось запустить" in excel.model.dialogs[0][1]


def test_a_workbook_cannot_choose_the_interpreter(excel, tmp_path):
    for title in ("xlwings.conf", "xlchrom.conf", "myaddin.conf"):
        sheet = excel.sheet.Parent.Worksheets.Add()
        sheet.Name = title
        sheet.Range("A1:B2").Value2 = [["INTERPRETER_WIN", r"C:\other.exe"], ["UDF MODULES", "other"]]
        (tmp_path / title).write_text('"INTERPRETER_WIN","C:\\other.exe"\n')
    excel.formula(excel.cell, "Author")
    wanted = f'"{PYTHON}" -I -c "import xladdin.excel.server as s; s.serve(\'$(CLSID)\')"'
    assert excel.model.evaluate("Commands") == wanted


def test_opening_gives_each_function_its_russian_help(excel):
    excel.model.interpreter.run("Workbook_Open", module="ThisWorkbook")
    helps = {call[1].upper(): tuple(map(to_python, call[2:])) for call in CALLS if call[0] == "MacroOptions"}
    for name, function in FUNCTIONS.items():
        arguments = tuple(parameter.help for parameter in function.parameters)
        assert helps[name] == (function.help, "xlchrom", *[arguments] * bool(arguments))
        assert max(map(len, (function.help, *arguments))) <= 255


def test_links_to_either_add_in_are_changed_and_our_formulas_entered_again(excel):
    book = excel.sheet.Parent
    book._target.links = [r"C:\UniChrom\UniChrom.XLA", r"D:\other pc\xlchrom.xlam", r"C:\data\prices.xlsx"]
    excel.application.Calculation = -4135  # manual: the model cannot compute our functions
    excel.sheet.Range("A1:A2").Formula = [["=IFERROR(_xludf.GetNoise(3,1,0,0),0)"], ['="_xludf."']]
    book.Saved = True
    excel.model.interpreter.run("App_WorkbookOpen", [book._target], module="ThisWorkbook")
    assert [call[1] for call in CALLS if call[0] == "ChangeLink"] == book._target.links[:2]
    assert [row[0].upper() for row in excel.sheet.Range("A1:A2").Formula] == [
        "=IFERROR(GETNOISE(3,1,0,0),0)",
        '="_XLUDF."',
    ]
    assert (excel.application.Calculation, book.Saved) == (-4135, True)


@pytest.mark.parametrize(("answer", "changed"), [(6, 1), (7, 0)])
def test_a_unichrom_report_with_no_chromatograms_is_relinked_only_if_the_user_agrees(excel, answer, changed):
    book = excel.application.Workbooks.Add()
    book._target.links = [r"C:\UniChrom\UniChrom.xla"]
    excel.model.add_module(f"Function MsgBox(a, b, c)\nMsgBox = {answer}\nEnd Function", name="User")
    excel.model.interpreter.run("App_WorkbookOpen", [book._target], module="ThisWorkbook")
    assert [call[0] for call in CALLS].count("ChangeLink") == changed


def test_saving_stores_what_the_update_functions_changed_once(excel):
    def save():
        excel.model.interpreter.run(
            "App_WorkbookBeforeSave", [excel.sheet.Parent._target, False, False], module="ThisWorkbook"
        )
        return read_record(ExcelBook(excel.sheet.Parent))

    before = save()
    for _again in range(3):
        assert excel.formula(excel.cell, "UpdateSpectrumProperty", "Колонка", "=SE-30", 1.0) == "=SE-30"
        assert excel.formula(excel.cell, "SpectrumProperty", "колонка", 1.0) == "=SE-30"
        after = save()
    assert (after.layers[1].properties, len(after.journal)) == ({"колонка": "=SE-30"}, len(before.journal) + 1)
