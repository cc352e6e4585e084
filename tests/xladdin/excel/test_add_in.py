"""The built add-in read back, analysed, and run in pyOpenVBA's interpreter. None of this is Excel itself."""

import subprocess
import sys
import zipfile
from functools import cache

import numpy as np
import openpyxl
import pytest
from lxml import etree
from oletools.olevba import VBA_Parser
from pyopenvba.interpreter._parse import parse_module

from pyfuncs.functions import FUNCTIONS, CellError, Omitted
from pyfuncs.functions.wording import joined
from pyfuncs.quantities import parse_quantity
from pyfuncs.typed import figure_words
from tests.support.books import stored
from tests.support.excel_demos import demo_book
from tests.support.excel_model import CALLS, PYTHON, Excel, to_python
from tests.support.jobs import write_run, xlchrom
from tests.support.trips import calls_of, replayed
from tests.support.validity import faults_of
from xladdin.book.record import read_record, write_record
from xladdin.buttons import BUTTONS
from xladdin.excel.book import ExcelBook
from xladdin.excel.server import mended
from xladdin.excel.sources import modules
from xladdin.excel.wire import from_com

pytestmark = pytest.mark.xdist_group("test_add_in")


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    path = tmp_path_factory.mktemp("excel") / "xlchrom.xlam"
    assert xlchrom("build", "excel", "-o", path, "--python", PYTHON).code == 0
    return path


@cache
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
    assert excel.server.calls == ["with_siblings", "take_store", "with_siblings"]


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


def opened(excel, book):
    """Nothing may be changed before the workbook is activated, and nothing twice."""
    for event in ("Open", "Activate", "Activate"):
        excel.model.interpreter.run(f"App_Workbook{event}", [book._target], module="ThisWorkbook")
        assert event != "Open" or "ChangeLink" not in [call[0] for call in CALLS]


def test_links_to_either_add_in_are_changed_and_our_formulas_entered_again(excel):
    book = excel.sheet.Parent
    book._target.links = [r"C:\UniChrom\UniChrom.XLA", r"D:\other pc\xlchrom.xlam", r"C:\data\prices.xlsx"]
    excel.application.Calculation = -4135  # manual: the model cannot compute our functions
    excel.sheet.Range("A1:A2").Formula = [["=IFERROR(_xludf.GetNoise(3,1,0,0),0)"], ['="_xludf."']]
    book.Saved = True
    opened(excel, book)
    assert [call[1] for call in CALLS if call[0] == "ChangeLink"] == book._target.links[:2]
    assert [row[0].upper() for row in excel.sheet.Range("A1:A2").Formula] == [
        "=IFERROR(GETNOISE(3,1,0,0),0)",
        '="_XLUDF."',
    ]
    assert excel.application.Calculation == -4135
    assert book.Saved


@pytest.mark.parametrize(("answer", "changed"), [(6, 1), (7, 0)])
def test_a_unichrom_report_with_no_chromatograms_is_relinked_only_if_the_user_agrees(excel, answer, changed):
    book = excel.application.Workbooks.Add()
    book._target.links = [r"C:\UniChrom\UniChrom.xla"]
    excel.model.add_module(f"Function MsgBox(a, b, c)\nMsgBox = {answer}\nEnd Function", name="User")
    opened(excel, book)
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


def test_relinking_that_excel_refuses_is_tried_again(excel):
    book = excel.sheet.Parent
    book._target.links = [Omitted.ARGUMENT]  # the model then refuses, as Excel may
    opened(excel, book)
    book._target.links = [r"D:\xlchrom.xlam"]
    excel.model.interpreter.run("App_WorkbookActivate", [book._target], module="ThisWorkbook")
    assert [call[0] for call in CALLS].count("ChangeLink") == 1


def test_a_protected_sheet_is_warned_of_only_for_formulas_that_are_not_bound(excel):
    excel.application.Calculation = -4135
    for formula, warnings in (('=IF(FALSE,Author(),"")', 0), ('=IF(FALSE,_xludf.Author(),"")', 1)):
        excel.sheet.Unprotect()
        excel.sheet.Range("A1").Formula = formula
        excel.sheet.Protect()
        excel.model.interpreter.run("Relink", [excel.sheet.Parent._target])
        assert len(excel.model.dialogs) == warnings


def test_a_cell_that_is_not_calculated_yet_changes_nothing(excel):
    excel.model.add_module("Public Value2, Formula", name="Late", kind="class")
    call = 'Function Early()\nSet one = New Late\none.Formula = "=1+1"\n'
    call += 'Early = IsError(UpdatePeakConcs(one, "e2042", 1, 0))\nEnd Function'
    excel.model.add_module(call, name="Sheet")
    assert excel.model.run("Early")
    assert excel.server.calls == []


def test_no_answer_outlives_an_update_or_a_load(excel, tmp_path):
    def asked():
        return from_com(
            [
                excel.formula(excel.cell, *call)
                for call in (("SpectrumProperty", "a", 1.0), ("PeakProperty", 1.0, 0.0, 1024.0))
            ]
        )

    assert asked() == [CellError.NA, pytest.approx(800, rel=1e-4)]
    excel.formula(excel.cell, "UpdateSpectrumProperty", "a", "b", 1.0)
    assert asked()[0] == "b"
    write_record(ExcelBook(excel.sheet.Parent), stored(stored_book(tmp_path, "other.xlsx", 300)))
    assert asked() == [CellError.NA, pytest.approx(300, rel=1e-4)]


def test_a_plain_number_is_read_as_python_reads_it_with_no_trip(excel):
    for text in ("2", " 0,5", "5E-12", "1.25e+3", "2 %", "0,0001", "12."):
        assert excel.formula(excel.cell, "ReadValue", text, "%") == parse_quantity(text, "%")
    for text, unit in (("1:10", ":"), ("0,5 пА/ч", "пА/ч"), ("5e-12 г/с", "г/с")):
        assert excel.formula(excel.cell, "ReadValue", text, unit) == parse_quantity(text, unit)
    assert excel.server.calls == []
    for text in ("1,000", "1.2.3", "e5", "1e", "пять"):
        assert from_com(excel.formula(excel.cell, "ReadValue", text, "%")) is CellError.VALUE


def test_figures_and_findings_are_worded_as_python_words_them_with_no_trip(excel):
    random = np.random.default_rng(21)
    values = [0.0, 1.0, 0.9995, 999.5, 999999.5, 0.00099996, 123456.789, -2.5e-12, 1.00000000000001, 48.0, 1e15, 0.125]
    values += (random.normal(size=60) * 10.0 ** random.integers(-14, 9, 60)).tolist()
    for value in values:
        for limit, digits in ((0.0, 3), (float(f"{abs(value):.2e}"), 3), (abs(value) * 1.000001, 2), (0.0, 0)):
            wanted = figure_words(value, limit or None, not digits, digits)
            assert excel.formula(excel.cell, "FigureText", value, limit, float(digits)) == wanted
    assert excel.formula(excel.cell, "FigureText", 1.0004, "не нормируется", Omitted.ARGUMENT) == "1,00"
    assert excel.formula(excel.cell, "FigureText", "да", Omitted.ARGUMENT, Omitted.ARGUMENT) == "да"
    findings = joined({"run.14": "б=в", "run.1": "а"})
    assert [excel.formula(excel.cell, "Finding", findings, key) for key in ("run.1", "run.14", "un.1")] == [
        "а",
        "б=в",
        "",
    ]
    assert excel.server.calls == []


def test_a_templates_calls_make_few_trips_and_keep_their_values(tmp_path, no_pictures):
    path = demo_book(tmp_path, "dionex-ics")
    calls = calls_of(path)
    excel = Excel()
    assert replayed(excel, path, calls) == []
    assert len(calls) > 250
    assert len(excel.server.calls) < len(calls) / 5


def test_the_add_in_is_valid_and_its_ribbon_has_the_namespace_of_its_relationship(add_in):
    with zipfile.ZipFile(add_in) as archive:
        assert b"2007/relationships/ui" in archive.read("_rels/.rels")
        assert b"2009/07" in archive.read("customUI/customUI.xml")
    assert faults_of(add_in) == []


@pytest.mark.parametrize("true", [{}, {"TEMP": r"C:\Users\Поверитель\Temp"}])
def test_an_environment_spoilt_between_code_pages_is_mended(true):
    right = {"USERNAME": "Поверитель", "TEMP": r"C:\Users\Поверитель\Temp"}
    seen = {name: text.encode("cp866").decode("cp1251") for name, text in right.items()}
    assert mended(seen | {"OS": "NT"}, true, "Поверитель", "cp866", "cp1251") == right
    assert right | mended(right, true, "Поверитель", "cp866", "cp1251") == right
