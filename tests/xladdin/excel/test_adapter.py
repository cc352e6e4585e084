"""The buttons through the Excel adapter, against pyOpenVBA's model of Excel's objects."""

import ast

import pytest
import xlsxwriter

from pyfuncs.functions import CellError
from tests.support.books import stored
from tests.support.excel_desk import ModelDesk
from tests.support.excel_model import CALLS, real_members
from tests.support.needs import ROOT
from xladdin.book import Area, value_of
from xladdin.book.record import read_record


@pytest.fixture
def desk(tmp_path):
    """A small workbook, since the model is slow over a template."""
    with xlsxwriter.Workbook(tmp_path / "книга.xlsx") as book:
        sheet, text = book.add_worksheet("Ввод"), book.add_format({"num_format": "@"})
        sheet.write_blank("B1", None, text)
        sheet.write_column("D1", [1, 0, 30])
        sheet.print_area("A2:B3")
        book.add_worksheet("Пики").write("A1", 1)
        book.add_worksheet("Скрытый").write("A1", 1)
        book.get_worksheet_by_name("Скрытый").hide()
        for name, place in {
            "serial": "Ввод!$B$1", "volume": "Ввод!$B$2", "xlchrom_rows_1": "Ввод!$D$1:$D$3",
            "xlchrom_skip_peaks": "Пики!$A$1", "xlchrom_show_it": "Скрытый!$A$1",
        }.items():  # fmt: skip
            book.define_name(name, f"={place}")
    return ModelDesk(tmp_path / "книга.xlsx")


def test_data_loaded_through_the_adapter_is_what_the_command_line_loads(desk, job, verified):
    desk.press("noise", [job.noise])
    desk.press("series", sorted(job.series.iterdir())[:3], "60,2", "пропан")
    desk.press("tables")
    assert (desk.problems, desk.excel.application.ActiveSheet.Name) == ([], "Пики 2")
    assert desk.excel.application.ActiveWorkbook.Worksheets.Item("xlchrom_store").Visible == 0
    saved = stored(desk.excel.model.save(job.folder / "saved.xlsx"))
    assert [saved.layers[n].signal_digest for n in (3, 4)] == [stored(job.book).layers[n].signal_digest for n in (3, 4)]


def test_only_this_workbook_is_marked_for_calculation_and_its_rows_are_arranged(desk):
    application, ours = desk.excel.application, desk.excel.application.ActiveWorkbook
    desk.press("recalculate")
    assert [call[1:] for call in CALLS if call[0] == "EnableCalculation"][:2] == [("Ввод", False), ("Ввод", True)]
    assert {call[1] for call in CALLS if call[0] == "EnableCalculation"} == {"Ввод", "Пики", "Скрытый"}
    assert ("CalculateFull",) not in CALLS
    assert ("Calculate",) in CALLS
    assert application.Calculation == -4105
    rows = [ours.Worksheets.Item("Ввод").Range(f"A{n}").EntireRow for n in (1, 2, 3)]
    assert ([row.Hidden for row in rows], rows[2].RowHeight) == ([False, True, False], 30)
    assert (ours.Worksheets.Item("Скрытый").Visible, desk.problems) == (-1, [])


@pytest.mark.parametrize("name", ["serial", "volume"])
@pytest.mark.parametrize("text", ["=1+1", "+7", "-", "@a", "007", "1/2", "TRUE", "'a"])
def test_text_stays_text(desk, name, text):
    area = desk.book.locate(name)
    desk.book.write(area, [[text]])
    assert (desk.book.read(area), desk.book.formulas(area)) == ([[text]], [[""]])


def test_values_formulas_and_names(desk):
    sheet = desk.excel.application.ActiveWorkbook.Worksheets.Item("Ввод")
    sheet.Range("F1:G2").Formula = [["=1/0", True], [2.5, None]]
    block = Area("Ввод", 1, 6, 2, 2)
    assert desk.book.read(block) == [[CellError.DIV, True], [2.5, None]]
    assert desk.book.formulas(block) == [["=1/0", ""], ["", ""]]
    desk.book.define("Свой", block)
    assert desk.book.locate("свой") == block
    desk.book.define("Свой", None)
    desk.book.add_sheet("Лишний", hidden=True)
    desk.book.remove_sheet("Лишний")
    assert desk.book.locate("Свой") is None
    assert "Лишний" not in desk.book.sheets()


def test_a_protected_workbook_is_told_so_and_left_alone(desk, job):
    desk.excel.application.ActiveWorkbook.Protect(Structure=True)
    desk.press("series_folder", job.series, "60,2", "пропан")
    assert "защищена" in desk.problems[0]
    assert (read_record(desk.book).layers, value_of(desk.book, "peak_name")) == ({}, None)


def test_explain_and_pdf_use_the_active_cell_and_excels_export(desk, tmp_path):
    desk.press("explain")
    desk.press("pdf", tmp_path / "a.pdf")
    assert (desk.problems, CALLS[-1]) == ([], ("ExportAsFixedFormat", 0, str(tmp_path / "a.pdf")))
    assert desk.excel.application.ActiveWorkbook.Worksheets.Item("Пики").Visible == -1


def test_every_member_that_the_adapter_names_is_in_the_type_libraries():
    """This also covers the file dialogs, which the model does not have."""
    excel = (
        "Application",
        "Workbooks",
        "Workbook",
        "Sheets",
        "Worksheet",
        "Range",
        "Name",
        "Font",
        "Areas",
        "Borders",
        "PageSetup",
        "Shape",
    )
    office = ("FileDialog", "FileDialogFilters", "FileDialogSelectedItems")
    known = set().union(*map(real_members, excel + office))
    trees = [
        ast.parse((ROOT / f"xladdin/excel/{name}.py").read_text(encoding="utf-8"))
        for name in ("book", "desk", "overview")
    ]
    used = {
        node.attr
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr[0].isupper()
    }
    assert len(used) > 40
    assert used - known == set()


def test_a_table_of_formulas_is_entered_through_vba(desk):
    desk.book.enter(Area("Ввод", 1, 2), [['IF(volume="",7,volume)', "1/4"]], ["", "0.0"], [30, 1])
    first, second = (desk.excel.application.ActiveWorkbook.Worksheets.Item("Ввод").Range(at) for at in ("B1", "C1"))
    assert (first.Formula, first.NumberFormat, second.NumberFormat) == ('=IF(volume="",7,volume)', "General", "0.0")
    assert first.ColumnWidth == 30
    assert second.WrapText
    assert second.Borders.LineStyle == 1


def test_odd_shapes_and_names_stop_nothing(desk):
    sheet = desk.workbook.Worksheets.Item("Ввод")
    for name, top in (("Odd control", 600), ("Подпись", 100)):
        sheet.Shapes.AddShape(1, 0, top, 10, 10).Name = name
    for name, text in {
        "broken": "=#REF!",
        "constant": '="a/b:c"',
        "two": "=Ввод!$A$1,Ввод!$C$3",
        "all": "=Ввод!$A:$A",
    }.items():
        desk.workbook.Names.Add(name, text)
    book = desk.book
    assert book.picture_rows("Ввод") == [8]
    assert [book.locate(name) for name in ("broken", "constant", "two")] == [None] * 3
    assert book.read(Area("Ввод", 3, 4)) == [[30]]
    desk.press("recalculate")
    assert desk.problems == []


def test_what_was_read_is_read_anew_after_a_write(desk):
    desk.workbook.Worksheets.Item("Пики").Range("B1").Formula = "=2*Ввод!B2"
    book, cell = desk.book, Area("Пики", 1, 2)
    assert book.read(cell) == [[0]]
    book.write(book.locate("volume"), [[4.0]])
    assert book.read(cell) == [[8]]
    assert book.read(Area("Пики", 900_000, 100)) == [[None]]


def test_a_workbook_that_is_only_in_the_cloud_has_no_path(desk):
    desk.workbook._target.url = "https://lab.sharepoint.com/sites/Поверка/Shared Documents/книга.xlsx"
    assert desk.book.path() is None


def test_the_selection_is_cut_to_the_cells_in_use(desk):
    desk.workbook.Worksheets.Item("Ввод").Range("B:B,D:D").Select()
    assert desk.book.selection() == [Area("Ввод", 1, 2, 3), Area("Ввод", 1, 4, 3)]
