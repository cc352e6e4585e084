"""A lab reshapes its workbook in a real Calc window, by Calc's own commands, and goes on using it."""

import re
import shutil
import time

import pytest

from tests.support.display import virtual_display
from tests.support.jobs import GasJob, named, sets, texts, xlchrom
from tests.support.office import pdf_pages
from tests.support.user import User, until
from tests.support.verifier import PRESS, Verifier

pytestmark = pytest.mark.xdist_group("calc")

TOOLS = """
def do(command, cells):
    view.setActiveSheet(cells.Spreadsheet)
    view.select(cells)
    helper = context.ServiceManager.createInstance("com.sun.star.frame.DispatchHelper")
    helper.executeDispatch(view.Frame, ".uno:" + command, "", 0, ())

def at(name):
    return named(document, name).RangeAddress

def rows(name, top, bottom):
    return named(document, name).Spreadsheet[top : bottom + 1, 0:16]

def move_lower(name, top, bottom):
    end, count = named(document, name).Spreadsheet.getPrintAreas()[0].EndRow + 2, bottom - top
    do("Cut", rows(name, top, bottom))
    do("Paste", rows(name, end, end + count))
    do("DeleteRows", rows(name, top, bottom))
"""
EDITS = {
    "headings": """
for name in ("noise", "series_count", "verdict", "valid_until"):
    sheet = named(document, name).Spreadsheet
    for row in range(12):
        if sheet[row, 0].Type.value == "TEXT":
            sheet[row, 0].String += " по форме 7"
""",
    "tables": """
move_lower("noise", at("noise").StartRow - 6, at("noise").StartRow + 2)
move_lower("series_layers", at("series_layers").StartRow - 2, at("series_layers").EndRow + 3)
move_lower("statuses", at("statuses").StartRow, at("statuses").EndRow - 1)
""",
    "columns": """
for name in ("noise", "series_runs_height", "repeat_layers", "statuses", "volume"):
    do("InsertColumnsBefore", named(document, name)[0, 0])
do("DeleteColumns", named(document, "series_notes")[0, 0])
do("DeleteColumns", named(document, "repeat_files")[0, 0])
""",
    "sheets": """
titles = {"Ввод": "Данные", "Сходимость": "ОСКО 1", "Свидетельство": "Протокол", "Свидетельство о поверке": "Св-во"}
for title, new in titles.items():
    document.Sheets[title].Name = new
document.Sheets.moveByName("Протокол", 0)
document.Sheets.moveByName("Опробование", 6)
""",
    "formula": """
named(document, "noise")[0, 0].FormulaLocal = "=GETNOISEEX(3;used_window;0;0;0;4)"
""",
}
OWN_CHECK = """
row = at("statuses").EndRow
do("InsertRowsBefore", rows("statuses", row, row))
sheet = named(document, "statuses").Spreadsheet
columns = ("check_titles", "check_norms", "check_values", "statuses")
title, norm, value, status = (sheet[row, at(name).StartColumn] for name in columns)
title.String, norm.Value, value.Value = "Падение давления", 5, 3
status.Formula = f"=IF({value.AbsoluteName}<={norm.AbsoluteName};word_passed;word_failed)"
"""
STATE = 'result = [(sheet.Name, sheet["A1:N40"].FormulaArray) for sheet in list(document.Sheets)[:6]]'
PAPERWORK = {"serial": "007", "certificate_number": "С-1", "verified_on": "06.05.2026"}
"""With one date, filling the model again is another try of the same verification, which may use its recordings."""


@pytest.fixture(scope="module")
def verifier(installation, tmp_path_factory):
    folder = tmp_path_factory.mktemp("editing")
    variables = {"XLCHROM_CONFIG": str(folder / "config"), "TMPDIR": str(folder)}
    with virtual_display() as display, installation.running("ru-RU", display, **variables) as calc:
        verifier = Verifier(User(display), calc)
        verifier.job = GasJob(folder / "job")
        verifier.before = verifier.job.verify(**PAPERWORK)
        yield verifier


@pytest.fixture
def book(verifier, tmp_path):
    verifier.open(path := shutil.copy(verifier.job.book, tmp_path / f"{tmp_path.name[-12:]}.xlsx"))
    yield path
    verifier.calc("for one in list(desktop.Components): one.setModified(False); one.close(True)")


def press(verifier, button, *typed):
    """Types each line into the dialog that asks for it, and confirms whatever else is said."""
    verifier.calc(PRESS, button=button)
    for title, line in typed:
        verifier.user.at(title)
        verifier.user("key", "ctrl+a")
        verifier.user.type_line(str(line))
        time.sleep(1)
    for _try in range(300):
        if verifier.calc("result = done.wait(0.3)"):
            return
        if verifier.user.windows("^xlchrom$"):
            verifier.answer()
        elif verifier.user.windows("^Сохран"):
            verifier.accept("^Сохран")
    raise AssertionError(f"{button} did not end")


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_workbook_is_issued_and_serves_as_next_years_model(verifier, book, edit):
    before = verifier(STATE)
    verifier(TOOLS + EDITS[edit])
    assert verifier(STATE) != before
    press(verifier, "issue")
    assert (verifier.value("verdict"), verifier.value("xlchrom_edits")) == ("годен", "")
    protocol, certificate = ("".join(pdf_pages(book.with_suffix(f".{one}.pdf"))) for one in ("protocol", "certificate"))
    assert ("2,50·10⁻¹²" in protocol, "Среднее" in protocol, "2,50·10⁻¹²" in certificate, "#" in protocol) == (
        True,
        True,
        True,
        False,
    )
    assert (xlchrom("check", book).code, xlchrom("issue", book).code) == (0, 0)
    press(verifier, "next", ("Прошлогодняя", book))
    (new,) = book.parent.glob("* 20*.xlsx")
    assert (
        verifier.job.verify("--template", new, "-o", book.with_name("filled.xlsx"), **PAPERWORK).json["checks"]
        == verifier.before.json["checks"]
    )
    assert xlchrom("calc", book.with_name("filled.xlsx"), *sets(limit_rsd_area=0.1), "--json").json["verdict"] == "fail"


def test_a_formula_that_is_1000_times_off_is_named_and_may_be_answered_from_the_button(verifier, book):
    cell = verifier(EDITS["formula"].replace('4)"', '4)/1000"') + "result = named(document, 'noise').AbsoluteName")
    press(verifier, "issue")
    assert (verifier.value("issued_code"), list(book.parent.glob("*.pdf"))) == ("incomplete", [])
    assert cell.replace("$", "").replace(".", "!") in verifier.value("data_faults")
    verifier(EDITS["formula"].replace('4)"', '4)*1,5"'))
    press(verifier, "reason", ("^xlchrom$", "by our method"))
    assert (verifier.value("verdict"), "«by our method»" in verifier.value("reasons")) == ("годен", True)


def test_a_deleted_column_of_the_calculation_is_named(verifier, book):
    verifier(TOOLS + 'do("DeleteColumns", named(document, "series_runs_height")[0, 0])')
    press(verifier, "issue")
    verifier("document.store()")
    assert (verifier.value("issued_code"), "Сходимость!G11" in xlchrom("issue", book).err) == ("incomplete", True)


def test_an_added_check_counts_reaches_the_certificate_and_is_asked_anew_next_year(verifier, book):
    verifier(TOOLS + OWN_CHECK + "value.Value = 7")
    until(lambda: verifier.value("verdict") == "не годен", "the verdict")
    assert verifier.value("failure_1") == "Падение давления: 7 при норме 5"
    verifier("value.Value = 0.3; named(document, 'cmin')[0, 0].Formula += '*1'")
    press(verifier, "issue")
    assert re.search("Падение давления +5 +0,3 +соответствует", pdf_pages(book.with_suffix(".certificate.pdf"))[1])
    assert xlchrom("calc", book, "-o", book.with_name("copy.xlsx"), "--json").json["checks"]["own_1"]["value"] == 0.3
    press(verifier, "next", ("Прошлогодняя", book))
    (new,) = book.parent.glob("* 20*.xlsx")
    for model in (new, book):
        done = verifier.job.verify(
            "--template", model, "-o", filled := book.with_name(f"from {model.name}"), **PAPERWORK
        )
        assert (done.json["verdict"], done.having("missing"), named(filled, "issued_code")) == (
            "incomplete",
            {"own_1"},
            "incomplete",
        )
        assert "Падение давления" in texts(filled, "Свидетельство")
