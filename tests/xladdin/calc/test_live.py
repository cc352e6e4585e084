"""Workbooks in a real LibreOffice Calc with the extension."""

import os
import signal
import time
import zipfile
from functools import cache
from pathlib import Path

import pytest
import xlsxwriter

from pyfuncs.functions import FUNCTIONS, CellError
from tests.support.jobs import GAS_SETTINGS, sets, write_run, xlchrom
from tests.support.needs import ROOT
from tests.support.norris import NORRIS, norris_book
from tests.support.office import convert, pdf_pages
from tests.support.user import until
from workbooks.procedures import shipped_ids
from xladdin.book import Area, values_of
from xladdin.book.record import read_record
from xladdin.buttons.selfcheck import write_self_check
from xladdin.commands.filling import fill
from xladdin.file import FileBook
from xladdin.file.templates import TEMPLATES
from xladdin.jobs.demo import run_demo

pytestmark = pytest.mark.xdist_group("calc")

UNLIKE = ["shimadzu-i-series"]
EVERY_CELL = """
    document = load(path)
    document.calculateAll()
    blocks, result = {}, []
    for title in {cell[0] for cell in cells}:
        height, width = (max(cell[axis] for cell in cells if cell[0] == title) for axis in (1, 2))
        blocks[title] = document.Sheets[title][:height, :width].DataArray
    for title, row, column in cells:
        value = blocks[title][row - 1][column - 1]  # None for an error
        result.append(shown(document.Sheets[title][row - 1, column - 1]) if value is None else value)
    document.close(True)
"""


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demos")
    return cache(lambda name: run_demo(folder / name, name).path)


def differences(calc, path):
    book = FileBook.open(path)
    book.recalculate()
    ours = {
        cell: value.value if isinstance(value, CellError) else value for cell, value in book.calculation.values.items()
    }
    # With the saved values wiped, Calc has nothing to fall back on.
    for cell in ours:
        book.sheet(cell.sheet).keep_result((cell.row, cell.column), -1.0)
    book.save(wiped := path.with_name(f"wiped-{path.name}"))
    theirs = calc(EVERY_CELL, path=wiped, cells=[(cell.sheet, cell.row, cell.column) for cell in ours])
    assert len(ours) > 30
    return [
        (path.name, str(cell), value, other)
        for (cell, value), other in zip(ours.items(), theirs, strict=True)
        if other
        != (pytest.approx(value, rel=1e-9, abs=1e-9 * min(1, abs(value))) if isinstance(value, float) else value)
    ]


@pytest.mark.parametrize("locale", ["ru-RU", "en-US"])
@pytest.mark.parametrize("names", [UNLIKE, sorted(set(shipped_ids()) - set(UNLIKE))], ids=["unlike", "the rest"])
def test_a_hard_recalculation_equals_the_closed_file_host_in_every_cell(installation, filled, locale, names, job):
    write_run(job.series / "series2.csv", 60, 0, 0)
    job.verify(run_6="нет", limit_rsd_area=0.1, noise_window=4.5)
    (job.folder / "empty.xlsx").write_bytes((TEMPLATES / "stb-1287.xlsx").read_bytes())
    with installation.running(locale) as calc:
        decimal = calc(
            """
            cell = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ()).Sheets[0][0, 0]
            cell.Value = 0.5
            result = cell.String
            """
        )
        books = [*map(filled, names), job.book if names is UNLIKE else job.folder / "empty.xlsx"]
        assert decimal == {"en-US": "0.5", "ru-RU": "0,5"}[locale]
        assert [one for path in books for one in differences(calc, path)] == []


def test_calc_gives_nists_certified_line(calc, tmp_path):
    book = FileBook.open(path := norris_book(tmp_path))
    cells = [(one.sheet, one.row, one.column) for one in map(book.locate, NORRIS)]
    for title, *place in cells:
        book.sheet(title).keep_result(tuple(place), -1.0)
    book.save(path)
    assert calc(EVERY_CELL, path=path, cells=cells) == pytest.approx(list(NORRIS.values()), rel=1e-10)


@pytest.fixture
def calc(installation):
    with installation.running(XLCHROM_TIMEOUT_S="8") as calc:
        yield calc


def one_peak_book(folder, height):
    with xlsxwriter.Workbook(folder / f"{height}.xlsx") as book:
        book.add_worksheet("Лист").write_formula("A1", "=PeakProperty(1,0,1024)")
    xlchrom(
        "calc", folder / f"{height}.xlsx", "--load", f"1={write_run(folder / f'{height}.csv', 60, height, 5 * height)}"
    )
    return folder / f"{height}.xlsx"


def test_a_save_stores_what_the_update_functions_changed_and_undo_cannot_take_it_back(calc, tmp_path):
    path, saved = one_peak_book(tmp_path, 800), tmp_path / "saved.xlsx"
    undone = calc(
        """
        document = load(path)
        document.Sheets[0][1, 0].Formula = '=SPECTRUMPROPERTY("колонка")'
        document.Sheets[0][2, 0].Formula = '=UPDATESPECTRUMPROPERTY("Колонка";"SE-30")'
        for again in range(10):
            document.calculateAll()
            save(document, saved)
        result = document.UndoManager.isUndoPossible()
        """,
        path=path,
        saved=saved,
    )
    book = FileBook.open(saved)
    assert (undone, book.read(Area("Лист", 2, 1))) == (False, [["SE-30"]])
    assert [entry.action for entry in read_record(book).journal] == ["load", "property"]
    assert xlchrom("check", saved).code == 0


def test_two_open_books_each_give_their_own_values(calc, tmp_path):
    heights = calc(
        """
        documents = [load(path) for path in paths]
        for document in documents * 2:
            document.calculateAll()
        result = [shown(document.Sheets[0][0, 0]) for document in documents]
        """,
        paths=[one_peak_book(tmp_path, 800), one_peak_book(tmp_path, 300)],
    )
    assert heights == pytest.approx([800, 300], rel=1e-4)


def test_the_self_check_passes_and_the_wizard_has_russian_help(calc, tmp_path):
    path, filling = write_self_check(tmp_path)
    book = FileBook.open(path)
    fill(book, filling)
    book.save(path)
    assert differences(calc, path) == []
    assert set(values_of(book, "selfcheck_results")) == {"верно"}
    helps = calc(
        """
        known = context.ServiceManager.createInstance("com.sun.star.sheet.FunctionDescriptions")
        facts = [{one.Name: one.Value for one in known.getByName(name)} for name in names]
        result = [
            [one["Description"], [argument.Description for argument in one["Arguments"] or ()][:count]]
            for one, count in zip(facts, counts)
        ]
        """,
        names=list(FUNCTIONS),
        counts=[len(function.parameters) for function in FUNCTIONS.values()],
    )
    assert helps == [[function.help, [one.help for one in function.parameters]] for function in FUNCTIONS.values()]


def test_a_layout_edited_in_calc_still_loads_and_computes(calc, job):
    edited = job.folder / "edited.xlsx"
    calc(
        """
        document = load(template)
        for title, row in (("Ввод", 6), ("Сходимость", 2), ("Свидетельство", 5)):
            document.Sheets.getByName(title).Rows.insertByIndex(row, 3)
        sheet = document.Sheets.getByName("Сходимость")
        sheet.Rows.insertByIndex(named(document, "series_layers").RangeAddress.StartRow + 4, 1)
        block = named(document, "cmin").RangeAddress
        block.StartColumn, block.EndColumn, block.EndRow = 0, 12, block.StartRow
        sheet.moveRange(sheet[70, 0].CellAddress, block)
        sheet.Name = "Наша сходимость"
        save(document, edited)
        """,
        template=TEMPLATES / "stb-1287.xlsx",
        edited=edited,
    )
    plain, done = job.verify(), job.verify("--template", edited)
    assert done.json == plain.json
    assert FileBook.open(job.book).locate("cmin") == Area("Наша сходимость", 71, 8)
    assert differences(calc, job.book) == []


def test_a_book_saved_by_calc_has_plain_names_its_store_and_single_pictures(calc, job):
    first, saved = job.verify(), job.folder / "saved.xlsx"
    calc(
        "document = load(path); document.calculateAll(); time.sleep(1); save(document, saved)",
        path=job.book,
        saved=saved,
    )
    book = FileBook.open(saved)
    assert "GetNoiseEx(" in book.formulas(book.locate("noise"))[0][0]
    with zipfile.ZipFile(saved) as archive:
        assert not any(b"org.xlchrom" in archive.read(name).lower() for name in archive.namelist())
        assert sum(archive.read(name).count(b"<xdr:pic>") for name in archive.namelist() if "drawings/d" in name) == 4
    assert xlchrom("check", saved, "--json").json == {"ok": True, "findings": []}
    assert xlchrom("calc", saved, *sets(**GAS_SETTINGS), "--json").json == first.json


def test_the_live_pdf_leaves_out_the_working_sheet_and_restores_it(calc, job, verified):
    restored = calc(
        """
        sys.path.insert(0, root)
        from xladdin.calc.extension.document import Document
        document = load(path)
        Document(document).export_pdf(pdf, ["Замечания", "Ввод"])
        result = [document.Sheets["Замечания"].IsVisible, len(document.Sheets["Ввод"].PrintAreas)]
        """,
        root=ROOT,
        path=job.book,
        pdf=job.folder / "live.pdf",
    )
    text = "".join(pdf_pages(job.folder / "live.pdf"))
    assert (restored, "Замечания к данным" in text or "Исходные данные" in text, "Журнал изменений" in text) == (
        [True, 1],
        False,
        True,
    )


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != "docProps/core.xml"}


def test_other_workbooks_load_and_save_as_without_the_extension(installation, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "other.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.set_paper(9)  # else it follows the locale
        sheet.write_column(0, 0, [1, 2, "=SUM(A1:A2)", '="GetNoise("', "GetNoise(1)", "=MyAuthor(1)"])
    with_it = contents(installation.convert(tmp_path / "other.xlsx", tmp_path / "with"))
    without = contents(convert(tmp_path / "other.xlsx", "xlsx", tmp_path))
    assert [name for name in with_it | without if with_it.get(name) != without.get(name)] == []


def test_a_fault_in_the_wrapper_loses_no_save(installation, tmp_path):
    book, saved = one_peak_book(tmp_path, 800), tmp_path / "saved.xlsx"
    renaming = next(installation.folder.rglob("extension/renaming.py"))
    source = renaming.read_text(encoding="utf-8")
    broken = source.replace(
        "    if not zipfile.is_zipfile", '    assert spell("AUTHOR") != "Author"\n    if not zipfile.is_zipfile'
    )
    renaming.write_text(broken, encoding="utf-8")
    try:
        with installation.running() as calc:
            calc(
                "document = load(path); document.Sheets[0][1, 0].Value = 7; save(document, saved)",
                path=book,
                saved=saved,
            )
    finally:
        renaming.write_text(source, encoding="utf-8")
    assert "ORG.XLCHROM" in FileBook.open(saved).formulas(Area("Лист", 1, 1))[0][0].upper()
    xlchrom("calc", saved)
    assert FileBook.open(saved).read(Area("Лист", 1, 1, 2)) == [[pytest.approx(800, rel=1e-4)], [7]]


def gone(calc):
    return any(not calc.servers() or time.sleep(0.1) for _try in range(100))


def test_our_python_restarts_after_a_crash_times_out_and_ends_with_calc(calc, tmp_path):
    again = "document.calculateAll(); result = shown(document.Sheets[0][0, 0])"
    assert calc(f"document = load(path); {again}", path=one_peak_book(tmp_path, 800)) == pytest.approx(800, rel=1e-4)
    (first,) = calc.servers()
    assert not any("socket" in str(link.readlink()) for link in (tmp_path / f"/proc/{first}/fd").iterdir())
    os.kill(first, signal.SIGKILL)
    assert gone(calc)
    until(lambda: len(list(Path(f"/proc/{first}").glob("task/*"))) < 2, "its last thread to end")
    time.sleep(0.5)
    assert calc(again) == pytest.approx(800, rel=1e-4)
    os.kill(*calc.servers(), signal.SIGSTOP)
    assert (calc(again), calc.servers()) == ("#VALUE!", [])


def test_our_python_ends_when_calc_is_killed(calc, tmp_path):
    calc("load(path).calculateAll()", path=one_peak_book(tmp_path, 800))
    (server,) = calc.servers()
    os.kill(int((tmp_path / f"/proc/{server}/stat").read_text().split()[3]), signal.SIGKILL)
    assert gone(calc)
