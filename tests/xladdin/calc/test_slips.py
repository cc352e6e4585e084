"""The slips that only a real spreadsheet can make, and the sheet Замечания at work."""

import re
import subprocess
import zipfile

import pytest

from tests.support.books import stored
from tests.support.jobs import write_run, xlchrom

pytestmark = pytest.mark.xdist_group("calc")

EDIT = """
document = load(path)
def row_of(name):
    return named(document, name).RangeAddress.StartRow
def sheet_of(name):
    return named(document, name).Spreadsheet
def add_failing(row):
    sheet_of("statuses").Rows.insertByIndex(row, 1)
    sheet_of("statuses")[row, named(document, "statuses").RangeAddress.StartColumn].String = "НЕ СООТВЕТСТВУЕТ"
{}
document.calculateAll()
result = shown(named(document, "verdict_code")[0, 0])
save(document, saved)
document.close(True)
"""
SORT = """
from com.sun.star.table import TableSortField
block = sheet_of("limit_rsd_time")[row_of("limit_rsd_time") : row_of("limit_change_area") + 1, 0:3]
fields = uno.Any("[]com.sun.star.table.TableSortField", (TableSortField(Field=0, IsAscending=True),))
block.sort((PropertyValue(Name="SortFields", Value=fields), PropertyValue(Name="ContainsHeader", Value=False)))
"""


@pytest.fixture(scope="module")
def calc(installation):
    with installation.running("ru-RU") as calc:
        yield calc


def after(calc, job, edit):
    """The verdict in Calc, which the closed-file host must find in the saved file too; and the rules that block."""
    live = calc(EDIT.format(edit), path=job.book, saved=(saved := job.folder / "saved.xlsx"))
    done = xlchrom("calc", saved, "--json", "-o", job.folder / "computed.xlsx")
    assert done.json["verdict"] == live
    return live, done.blocking


def test_a_failing_row_counts_at_the_top_and_at_the_end_of_the_checks(calc, job, verified, no_pictures):
    for row in ('row_of("statuses") + 1', 'named(document, "statuses").RangeAddress.EndRow'):
        assert after(calc, job, f"add_failing({row})") == ("fail", set())


def test_a_bad_run_cannot_be_deleted_or_its_limit_sorted_away_but_it_can_be_answered(calc, job, no_pictures):
    write_run(job.series / "series3.csv", 60, 800, 4400, injected="2026-05-04 09:20:00")
    assert job.verify(selection="marked").json["verdict"] == "fail"
    verdict, blocking = after(calc, job, 'sheet_of("run_6").Rows.removeByIndex(row_of("run_6"), 1)')
    assert (verdict, "series_row_lost" in blocking) == ("incomplete", True)
    assert after(calc, job, SORT) == ("incomplete", {"inputs_sorted"})
    leave_out = 'named(document, "run_6")[0, 0].String = "нет"\n'
    assert after(calc, job, leave_out) == ("incomplete", {"series_left_out"})
    answer = 'named(document, "reason_series_left_out")[0, 0].String = "пузырь в шприце"'
    assert after(calc, job, leave_out + answer) == ("pass", set())
    assert [one.action for one in stored(job.folder / "saved.xlsx").journal[-2:]] == ["leave_out", "reason"]
    remove_the_rule = 'sheet_of("doubt_rows").Rows.removeByIndex(row_of("reason_series_left_out"), 1)'
    assert after(calc, job, leave_out + remove_the_rule)[0] == "incomplete"


def test_rows_that_a_lab_inserts_are_printed_and_can_be_read(calc, job, no_pictures):
    job.verify(organization="Очень длинное название организации " * 8 + "Конец")
    edit = """
sheet = sheet_of("statuses")
row = row_of("status_rsd_time") + 1
sheet.Rows.insertByIndex(row, 1)
sheet[row, 0].String, sheet[row, 9].String = "Собственная проверка нашей лаборатории", "соответствует"
sheet.Rows.insertByIndex(0, 3)
sheet[0, 0].String = "Знак"
"""
    assert after(calc, job, edit) == ("pass", set())
    with zipfile.ZipFile(job.folder / "saved.xlsx") as archive:
        assert not re.search(r"Print_Area[^>]*>Свидетельство!\$A\$4:", archive.read("xl/workbook.xml").decode())
    assert xlchrom("issue", job.folder / "computed.xlsx").code == 0
    boxes = subprocess.run(
        ["pdftotext", "-bbox", job.folder / "computed.protocol.pdf", "-"], capture_output=True, text=True
    ).stdout
    heights = {
        word: float(low) - float(top) for top, low, word in re.findall(r'yMin="(.*?)".*yMax="(.*?)">(.*)<', boxes)
    }
    assert min(heights[word] for word in ("Знак", "Собственная", "лаборатории", "Конец")) > 6


OWN_ROW = """
sheet, row = sheet_of("statuses"), named(document, "statuses").RangeAddress.EndRow + {}
sheet.Rows.insertByIndex(row, 1)
for column, content in zip((0, 7, 8, 9), ("Расход", *{!r})):
    sheet[row, column].Formula = content
"""


@pytest.mark.parametrize(
    ("down", "cells", "why"),
    [
        (0, ("≤ 2", "1.5", "соответствует"), ""),
        (0, ("≤ 2", "7", "соответствует"), "противоречит норме"),
        (0, ("не менее 2", "7", "НЕ СООТВЕТСТВУЕТ"), "противоречит норме"),
        (0, ("0,5-2", "3.5", "соответствует"), "противоречит норме"),
        (0, ("2", "7", '=IF(obstacle_rsd_area="нет";word_passed;word_failed)'), "скопирована"),
        (0, ("2", "=Z99+0", "соответствует"), "даёт ноль"),
        (1, ("2", "7", "НЕ СООТВЕТСТВУЕТ"), "вне таблицы"),
    ],
)
def test_a_labs_own_check_that_may_be_wrongly_judged_is_a_doubt(calc, job, verified, no_pictures, down, cells, why):
    calc(EDIT.format(OWN_ROW.format(down, cells)), path=job.book, saved=(saved := job.folder / "saved.xlsx"))
    done = xlchrom("calc", saved, "--json")
    assert (done.blocking, why in str(done.json)) == ({"edited_checks"} if why else set(), True)


def test_a_labs_own_check_typed_as_a_percentage_is_not_issued(calc, job, verified, no_pictures):
    edit = OWN_ROW.format(0, ("≤ 2", "", "соответствует")) + 'sheet[row, 8].FormulaLocal = "3,5%"\n'
    calc(EDIT.format(edit), path=job.book, saved=(saved := job.folder / "saved.xlsx"))
    xlchrom("calc", saved)
    done = xlchrom("issue", saved)
    assert (done.code, "is formatted as a percentage" in done.err) == (2, True)


def test_a_reading_that_a_formula_carries_into_next_year_is_a_doubt(calc, job, verified, no_pictures):
    edit = OWN_ROW.format(0, ("≤ 2", "=20.4-20", "=IF(1<2;word_passed;word_failed)"))
    assert after(calc, job, edit) == ("pass", set())
    assert job.verify("--template", job.folder / "saved.xlsx").blocking == {"edited_checks"}


def test_a_subtotal_inside_a_table_of_runs_is_a_labs_own(calc, job, verified, no_pictures):
    edit = """
sheet, row = sheet_of("run_9"), row_of("run_9")
sheet.Rows.insertByIndex(row, 1)
sheet[row, named(document, "series_runs_area").RangeAddress.StartColumn].Formula = "=AVERAGE(H10:H14)"
"""
    assert after(calc, job, edit) == ("pass", set())
