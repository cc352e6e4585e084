"""The buttons through the Excel adapter, against pyOpenVBA's model of Excel's objects."""

import ast
import shutil

import pytest

from pyfuncs.functions import CellError
from tests.support.desks import ScriptedUser
from tests.support.excel_model import CALLS, Excel, real_members
from tests.support.jobs import GAS_SETTINGS, sets, xlchrom
from tests.support.needs import ROOT
from xladdin.book import Area, value_of
from xladdin.book.record import read_record
from xladdin.buttons import press
from xladdin.excel import udfs
from xladdin.excel.desk import ExcelDesk
from xladdin.file.templates import TEMPLATES


class ModelDesk(ScriptedUser, ExcelDesk):
    def __init__(self, path):
        ScriptedUser.__init__(self)
        self.excel = Excel()
        ExcelDesk.__init__(self, self.excel.application)
        self.book = self.open_book(path)

    def press(self, button, *answers):
        self.answers = list(answers)
        press(button, self, udfs.BOOKS)
        self.book = self.active_book()


@pytest.fixture
def desk(tmp_path):
    return ModelDesk(shutil.copy(TEMPLATES / "stb-1287.xlsx", tmp_path / "книга.xlsx"))


def test_data_loaded_through_the_adapter_is_what_the_command_line_loads(desk, job):
    desk.press("noise", [job.noise])
    desk.press("series_folder", job.series, "60.2", "пропан")
    desk.press("repeat_folder", job.repeat)
    desk.press("tables")
    assert (desk.problems, ("CalculateFull",) in CALLS) == ([], True)
    assert desk.excel.application.ActiveSheet.Name == "Пики"
    assert desk.excel.application.ActiveWorkbook.Worksheets.Item("xlchrom_store").Visible == 0
    saved = desk.excel.model.save(job.folder / "saved.xlsx")
    assert xlchrom("calc", saved, *sets(detector="ПИД", **GAS_SETTINGS), "--json").json == job.verify().json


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
    assert (desk.book.locate("Свой"), "Лишний" in desk.book.sheets()) == (None, False)


def test_a_protected_workbook_is_told_so_and_left_alone(desk, job):
    desk.excel.application.ActiveWorkbook.Protect(Structure=True)
    desk.press("series_folder", job.series, "60.2", "пропан")
    assert "защищена" in desk.problems[0]
    assert (read_record(desk.book).layers, value_of(desk.book, "peak_name")) == ({}, None)


def test_explain_and_pdf_use_the_active_cell_and_excels_export(desk, tmp_path):
    desk.press("explain")
    desk.press("pdf", True, tmp_path / "a.pdf")
    assert (desk.problems, CALLS[-1]) == ([], ("ExportAsFixedFormat", 0, str(tmp_path / "a.pdf")))
    assert desk.excel.application.ActiveWorkbook.Worksheets.Item("Пики").Visible == -1


def test_every_member_that_the_adapter_names_is_in_the_type_libraries():
    """This also covers the file dialogs, which the model does not have."""
    excel = ("Application", "Workbooks", "Workbook", "Sheets", "Worksheet", "Range", "Name", "Font", "Areas")
    office = ("FileDialog", "FileDialogFilters", "FileDialogSelectedItems")
    known = set().union(*map(real_members, excel + office))
    trees = [ast.parse((ROOT / f"xladdin/excel/{name}.py").read_text(encoding="utf-8")) for name in ("book", "desk")]
    used = {
        node.attr
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr[0].isupper()
    }
    assert len(used) > 40
    assert used - known == set()
