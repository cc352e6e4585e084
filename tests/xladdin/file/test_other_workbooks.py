"""Workbooks that users edited or made themselves."""

import gc
import io
import re
import shutil
import weakref
import zipfile

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from openpyxl.drawing.image import Image
from PIL import Image as Bitmap

from tests.support.books import formula_book
from tests.support.jobs import named, write_baseline, write_run, xlchrom
from tests.support.needs import program
from tests.support.office import convert
from tests.support.reference import plain_noise
from xladdin.book import Area
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.file.templates import TEMPLATES


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repack(path, change):
    contents = parts(path)
    change(contents)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)


def logo():
    file = io.BytesIO()
    Bitmap.new("RGB", (40, 20), "navy").save(file, "PNG")
    return file


def test_an_edited_template_fills_and_keeps_its_edits(job, no_pictures):
    book, template = openpyxl.load_workbook(TEMPLATES / "stb-1287.xlsx"), job.folder / "own.xlsx"
    own = book.create_sheet("Наш лист", 0)
    own["A1"], own["A2"] = "=2*series_mean_area", "=GetNoiseEx(3,10,1,0,0,9)"
    own.add_image(Image(logo()), "C1")
    book.defined_names["volume"].attr_text = "'Наш лист'!$B$7"
    ((title, address),) = book.defined_names["verdict"].destinations
    book[title].unmerge_cells(
        next(str(one) for one in book[title].merged_cells.ranges if address.replace("$", "") in one)
    )
    book[title].move_range(address.replace("$", ""), rows=9)
    book.defined_names["verdict"].attr_text = f"{title}!$D${book[title][address].row + 9}"
    book["Опробование"].add_image(Image(logo()), "A1")
    book["Опробование"].append(["Наша строка"])
    book.save(template)

    done = job.verify("--template", template)
    assert (done.code, named(job.book, "verdict")) == (0, "годен")
    filled = openpyxl.load_workbook(job.book, data_only=True)
    assert [filled["Наш лист"][cell].value for cell in ("A1", "A2", "B7")] == pytest.approx([8000, 0.01, 0.5], rel=2e-3)
    assert (len(filled["Наш лист"]._images), len(filled["Опробование"]._images)) == (1, 3)
    assert list(filled["Опробование"].values)[-1][0] == "Наша строка"
    before, after = parts(template), parts(job.book)
    changed = {name for name in before if before[name] != after[name]}
    assert not any(word in name for name in changed for word in ("styles", "theme", "media", "docProps", "sharedStr"))


@pytest.fixture
def foreign(tmp_path):
    """Write formulas down column A of a new workbook, compute it, and give their values."""
    noise = write_baseline(tmp_path / "noise.csv", 1e-5, 10, length_s=100)
    write_run(tmp_path / "runs/a.csv", 60, 800, 4000)
    write_run(tmp_path / "runs/b.csv", 61, 900, 4400)
    path = tmp_path / "old.xlsx"

    def compute(*formulas, prepare=lambda book, sheet: None):
        with xlsxwriter.Workbook(path) as book:
            book.set_properties({"author": "Лаборатория"})
            sheet = book.add_worksheet("Отчёт 1")
            for row, formula in enumerate(formulas):
                sheet.write_formula(row, 0, formula)
            prepare(book, sheet)
        compute.done = xlchrom(
            "calc", path, "--load", f"3={noise}", "--load", f"4={tmp_path / 'runs'}", "--peak", "x@60", "--json"
        )
        assert (compute.done.code, compute.done.json) == (
            0,
            {"verdict": "incomplete", "checks": {}, "doubts": [], "detectors": []},
        )
        compute.sheet = openpyxl.load_workbook(path, data_only=True)["Отчёт 1"]
        return [compute.sheet.cell(row + 1, 1).value for row in range(len(formulas))]

    compute.path, compute.signal = path, np.loadtxt(noise, delimiter=",", skiprows=1)[:, 1]
    return compute


def test_calc_computes_our_functions_in_a_workbook_we_did_not_make(foreign):
    values = foreign(
        "=GETNOISEEX(3,10,1,20,80,1)", "=getnoise(3,10,0,0)", '=PeakProperty(5,PeakIndex(5,"X"),512)', "=A3/2",
        '=PeakIndex(4,"нет")', "=Author()", '=SpectrumProperty("filename",4)', '=SpectrumProperty("LayerCount",)',
    )  # fmt: skip
    assert values[0] == pytest.approx(plain_noise(foreign.signal[40:161], 0.5, 1, 10, 1), rel=1e-9, abs=0)
    assert values[1:4] == pytest.approx([1e-5, 4400, 2200], rel=1e-4)
    assert values[4:] == [-1, "Лаборатория", "a.csv", 5]


@pytest.mark.parametrize("binding", ["[1]!", "_xludf.", "Unichrom.xla!", r"'C:\Program Files (x86)\Unichrom.xla'!"])
def test_a_call_bound_to_an_add_in_file_is_computed(foreign, binding):
    values = foreign(f"={binding}GetNoise(3,10,0,0)", f'="{binding}GetNoise("')
    assert values == [pytest.approx(1e-5), f"{binding}GetNoise("]


def test_errors_are_real_error_values_and_their_reasons_are_printed(foreign):
    values = foreign("=GetNoise(9,10,0,0)", "=GetNoiseEx(3,10,1,0,0,77)", "=PeakProperty(4,-1,512)", "=ISNA(A1)")
    assert values == ["#N/A", "#VALUE!", "#N/A", True]
    assert foreign.sheet["A1"].data_type == "e"
    assert "Отчёт 1!A1: Layer 9 is empty" in foreign.done.err


def test_a_fragment_cut_by_the_records_end_is_computed_with_a_warning(foreign):
    assert foreign("=GetNoise(3,10,0,500)") == [pytest.approx(1e-5)]
    assert "A1: Layer 3 (noise.csv)" in foreign.done.err


def test_median_filter_as_an_array_formula_and_bare(foreign):
    def prepare(book, sheet):
        for row, values in enumerate([(1, 10.0), (2, 19.0), (3, 10.4), (4, 9.9)]):
            sheet.write_row(row, 2, values)
        sheet.write_array_formula("F1:G4", "{=MedianFilter(C1:D4,-1,2)}")

    assert foreign("=MedianFilter(C1:D4,1,2)", "=SUM(G1:G3)", prepare=prepare) == [3, pytest.approx(30.3)]
    block = [[cell.value for cell in row] for row in foreign.sheet["F1:G4"]]
    assert block == [[1, 10], [3, 10.4], [4, 9.9], ["#N/A", "#N/A"]]
    assert foreign.sheet["B1"].value is None


def test_a_defined_name_may_call_our_functions(foreign):
    values = foreign("=2*Шум", prepare=lambda book, sheet: book.define_name("Шум", "=GetNoise(3,10,0,0)"))
    assert values == [pytest.approx(2e-5)]


def test_cyrillic_text_compares_as_in_a_spreadsheet(foreign):
    assert foreign('="Да"', '=IF(A1="да",1,0)', '=A1<>"ДА"', "=UPPER(A1)", '=SEARCH("А",A1)') == [
        "Да",
        1,
        False,
        "ДА",
        2,
    ]


def test_a_formula_that_cannot_be_computed_here_is_named_and_never_guessed(foreign):
    assert foreign("=IFERROR(OurMacro(1),5)", "=1+1") == ["#NAME?", 2]
    assert "A1: this formula cannot be computed" in foreign.done.err
    assert b'fullCalcOnLoad="1"' in parts(foreign.path)["xl/workbook.xml"]


def test_pictures_are_replaced_not_stacked(foreign):
    assert foreign('=InsertPicture(4,"<пик>",C5)', '=InsertPicture(3,"",H5,200,100)') == ["<пик>", None]
    first = parts(foreign.path)
    for _again in range(2):
        xlchrom("calc", foreign.path)
    images = openpyxl.load_workbook(foreign.path)["Отчёт 1"]._images
    assert [(image.anchor._from.row, image.anchor._from.col) for image in images] == [(4, 2), (4, 7)]
    assert sorted(parts(foreign.path)) == sorted(first)


def test_shared_formulas_as_excel_saves_them(foreign):
    foreign("=1", "=1")

    def share(contents):
        sheet = contents["xl/worksheets/sheet1.xml"]
        sheet = sheet.replace(b"<f>1</f>", b'<f t="shared" ref="A1:A2" si="0">[1]!PeakProperty(ROW(A4),0,1024)</f>', 1)
        contents["xl/worksheets/sheet1.xml"] = sheet.replace(b"<f>1</f>", b'<f t="shared" si="0"/>')

    repack(foreign.path, share)
    xlchrom("calc", foreign.path)
    assert FileBook.open(foreign.path).read(Area("Отчёт 1", 1, 1, 2)) == [
        [pytest.approx(800, rel=1e-4)],
        [pytest.approx(900, rel=1e-4)],
    ]


def test_a_book_saved_by_a_calc_without_the_extension_computes_again(job, verified, no_pictures):
    first = read_results(FileBook.open(job.book)).as_json()
    assert xlchrom("calc", convert(job.book, "xlsx", job.folder), "--json").json == first


def _cut_store(contents):
    name = next(name for name, data in contents.items() if b"xlchrom-store/" in data)
    contents[name] = contents[name].replace(b">xe", b">xf", 1)


def _newer_store(contents):
    for name, data in contents.items():
        contents[name] = data.replace(b"xlchrom-store/2/", b"xlchrom-store/99/")


def _entities(contents):
    entity = b'<!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><workbook'
    contents["xl/workbook.xml"] = contents["xl/workbook.xml"].replace(b"<workbook", entity, 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [(_cut_store, "store"), (_newer_store, "newer xlchrom"), (_entities, "damaged"), (dict.clear, "not an .xlsx")],
)
def test_a_damaged_book_is_refused_by_name_and_not_overwritten(foreign, change, words):
    foreign("=GetNoise(3,10,0,0)")
    repack(foreign.path, change)
    before = foreign.path.read_bytes()
    done = xlchrom("calc", foreign.path, "--load", f"1={foreign.path.with_name('noise.csv')}")
    assert (done.code, foreign.path.read_bytes()) == (2, before)
    assert "old.xlsx" in done.err
    assert words in done.err


def test_a_book_of_ours_that_lost_its_names_says_so(tmp_path):
    def drop_names(contents):
        contents["xl/workbook.xml"] = re.sub(rb"(?s)<definedNames>.*</definedNames>", b"", contents["xl/workbook.xml"])

    repack(book := shutil.copy(TEMPLATES / "stb-1287.xlsx", tmp_path / "book.xlsx"), drop_names)
    assert "lost the defined names" in xlchrom("calc", book).err


def test_comparisons_and_text_agree_with_libreoffice(foreign):
    program("soffice")
    formulas = [
        '="Да"', '="да"', "=A1=A2", "=0.1+0.2<=0.3", "=Z9=1", "=Z9=A1", "=A1>5", "=SUMPRODUCT(--(A1:A2=A1))",
        '=TEXT(2.1E-5,"0.00E+00")', '=TEXT(-2.675,"0.00")', '=TEXT(0.125,"0%")', '=TEXT(0,"0.0E+00")',
    ]  # fmt: skip
    ours = foreign(*formulas)
    openpyxl.load_workbook(foreign.path).save(foreign.path)  # without the values
    theirs = openpyxl.load_workbook(convert(foreign.path, "xlsx", foreign.path.parent), data_only=True).active
    assert ours == [row[0] for row in theirs.values]


def test_fixed_rounds_the_decimal_number_as_excel_does(foreign):
    calls = ["0.008025,5", "1234.567", "1234.567,-1", "-1234.567,1,TRUE", "-0.001,1", '"x"', "1/0", "Z9,,"]
    expected = ["0.00803", "1,234.57", "1,230", "-1234.6", "0.0", "#VALUE!", "#DIV/0!", "0"]
    assert foreign(*(f"=FIXED({one})" for one in calls)) == expected


def test_a_date_format_or_a_subtotal_over_hidden_rows_is_not_guessed(foreign):
    values = foreign(
        '=TEXT(46000,"ДД.ММ.ГГГГ")',
        "=SUBTOTAL(109,C1:C9)",
        prepare=lambda book, sheet: sheet.set_row(5, None, None, {"hidden": True}),
    )
    assert values == ["#NAME?", "#NAME?"]


def test_a_function_of_one_cell_over_a_range_is_not_guessed(foreign):
    sums = [f"=SUMPRODUCT({text})" for text in ("LEN(C1:C2)", "--ISNUMBER((C1:C2))", "LEN(C1)*(C1:C2<>0)")]
    values = foreign(*sums, prepare=lambda book, sheet: sheet.write_column(0, 2, ["абв", 7]))
    assert values == ["#NAME?", "#NAME?", 6]


def test_a_calculation_with_errors_is_freed_with_its_book(tmp_path):
    book = FileBook.open(formula_book(tmp_path / "a.xlsx", ["GetNoise(3,1,0,0)"]))
    book.recalculate()
    assert book.calculation.problems
    calculation = weakref.ref(book.calculation)
    del book
    gc.collect()
    assert calculation() is None
