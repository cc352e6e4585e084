"""What a lab types into a closed file: headings, words, and formulas of its own."""

import openpyxl
import pytest

from pyfuncs.rules.model import doubt
from tests.support.books import stored, type_into
from tests.support.jobs import texts, xlchrom
from tests.support.needs import program
from workbooks import procedures
from workbooks.form.inputs import Input, Section
from workbooks.procedures.reading import declared
from xladdin.book import value_of
from xladdin.book.record import read_record
from xladdin.commands.filling import Filling, fill
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.file.package import MAIN

pytestmark = pytest.mark.usefixtures("no_pictures")
OWN_NOISE = "=GetNoiseEx(3,used_window,0,0,0,4)"


@pytest.fixture
def book(job, verified):
    return FileBook.open(job.book)


def enter(book, name, formula, down=0):
    cell = book.locate(name)
    book.sheet(cell.sheet).put_formula((cell.row + down, cell.column), formula.removeprefix("="))


def formula_of(book, name):
    return book.formulas(book.locate(name).corner)[0][0]


def calculated(book, **settings):
    """What `xlchrom calc` does between opening and saving."""
    fill(book, Filling(settings=settings))
    return read_results(book)


def blocking(results):
    return {one.id for one in results.doubts if one.blocking}


def place(book, name):
    return str(book.locate(name).corner)


def test_every_plain_text_of_the_papers_may_be_retyped(job, book):
    before = read_results(book).as_json()
    marks = {cell for name in ("series_runs_mark", "repeat_runs_mark") for cell in book.locate(name).cells()}
    marks |= {book.locate(name) for name in book.names() if name.startswith("printed_unit_")}
    for title in ("Опробование", "Сходимость", "Воспроизводимость", "Свидетельство", "Свидетельство о поверке"):
        for cell in book.print_area(title).cells():
            if isinstance(text := book.read(cell)[0][0], str) and not book.formulas(cell)[0][0] and cell not in marks:
                book.write(cell, [[f"{text} (наше)"]])
    book.save(job.book)
    assert xlchrom("calc", job.book, "--json").json == before
    assert xlchrom("check", job.book).code == 0
    assert xlchrom("next", job.book, "-o", job.folder / "next.xlsx").code == 0
    assert "Заключение: (наше)" in texts(job.folder / "next.xlsx", "Свидетельство")


def test_the_words_of_statuses_and_of_the_verdict_may_be_a_labs_own(book):
    for name, word in (("word_passed", "удовл."), ("word_failed", "неудовл."), ("word_unfit", "непригоден")):
        book.write(book.locate(name), [[word]])
    assert calculated(book).verdict == "pass"
    results = calculated(book, limit_rsd_area="0.1")
    assert results.verdict == "fail"
    assert [key for key, one in results.checks.items() if one.status == "fail"] == ["rsd_area"]
    assert value_of(book, "verdict") == "непригоден"


def test_ones_own_call_of_the_same_function_is_as_good_as_ours(job, book):
    program("soffice")
    before = read_results(book).as_json()
    enter(book, "noise", OWN_NOISE)
    enter(book, "series_runs_area", '=PeakProperty(4,PeakIndex(4,"пропан"),512)')
    enter(book, "series_mean_area", f"=SUM({formula_of(book, 'series_mean_area')[1:]})")
    book.save(job.book)
    openpyxl.load_workbook(job.book).save(job.book)  # as another program would, with no values
    assert xlchrom("calc", job.book, "--json").json == before
    assert place(book, "noise") in stored(job.book).journal[-1].details["cells"]
    assert xlchrom("issue", job.book).code == 0
    assert xlchrom("next", job.book, "-o", job.folder / "n.xlsx").code == 0


CHANGES = {
    "series_runs_area": lambda text: f"=({text[1:]})*1000",
    "cmin": lambda text: text.replace("2*", "0.002*"),
    "series_mean_area": lambda text: text.replace("H22", "H21").replace("H11", "H10"),
    "norm_rsd_area": lambda text: "=1000",
    "status_detection_limit": lambda text: text.replace("<=", ">"),
}


def assert_only_these_are_named(results, record, cells):
    (text,) = [one.text for one in results.doubts if one.id == "edited_checks"]
    assert results.verdict == "incomplete"
    assert [cell for cell in cells if f"в {cell} стоит" not in text] == []
    assert text.count("стоит") == len(cells), text
    assert set(record.journal[-1].details["cells"].split("; ")) == set(cells)


@pytest.mark.parametrize(
    "names",
    [["series_runs_area"], ["cmin", "norm_rsd_area"], ["series_mean_area"], ["status_detection_limit"]],
    ids=" ".join,
)
def test_a_formula_that_gives_something_else_is_named_with_its_cell_alone(book, names):
    for name in names:
        enter(book, name, CHANGES[name](formula_of(book, name)))
    assert_only_these_are_named(calculated(book), read_record(book), [place(book, name) for name in names])


def test_calc_issue_and_check_each_name_a_changed_formula(job, book):
    enter(book, "noise", f"{OWN_NOISE}/1000")
    book.save(job.book)
    cell = place(book, "noise")
    assert xlchrom("calc", job.book, "--json").json["verdict"] == "incomplete"
    assert_only_these_are_named(read_results(FileBook.open(job.book)), stored(job.book), [cell])
    assert cell in xlchrom("issue", job.book).err
    assert [one["where"] for one in xlchrom("check", job.book, "--json").json["findings"]] == [cell]


def test_a_reason_holds_for_the_change_that_it_answered(book):
    enter(book, "noise", f"{OWN_NOISE}*1.5")
    assert calculated(book, reason_edited_checks="поправка").verdict == "pass"
    assert place(book, "noise") in value_of(book, "reasons")
    enter(book, "noise", f"{OWN_NOISE}/5")
    assert blocking(calculated(book)) == {"edited_checks"}
    assert value_of(book, "reason_edited_checks") is None
    enter(book, "noise", OWN_NOISE)
    assert calculated(book).verdict == "pass"


def test_a_changed_verdict_formula_passes_nothing(job, book):
    enter(book, "judged_code", formula_of(book, "judged_code").replace("=0", "<>99").replace(">0", ">99"))
    assert calculated(book, limit_rsd_area="0.1").verdict == "incomplete"
    book.save(job.book)
    assert xlchrom("issue", job.book).code == 3


def test_a_model_with_a_typed_number_is_refused_by_its_cell(job, book):
    type_into(job.book, "noise", 2e-6)
    done = xlchrom("next", job.book, "-o", job.folder / "next.xlsx")
    assert done.code == 2
    assert place(book, "noise") in done.err


def test_an_error_on_a_printed_page_is_refused_by_its_cell(job, book):
    enter(book, "verdict", "=1/0", down=3)
    calculated(book)
    book.save(job.book)
    done = xlchrom("issue", job.book)
    assert done.code == 2
    assert "Свидетельство!D" in done.err


def test_a_written_workbook_has_one_selected_sheet(job, book):
    for title in ("Свидетельство", "Замечания"):
        book.package.touch((sheet := book.sheet(title)).part)
        sheet.root.find(f"{MAIN}sheetViews/{MAIN}sheetView").set("tabSelected", "1")
    book.save(job.book)
    written = openpyxl.load_workbook(job.book)
    assert [one.title for one in written if one.sheet_view.tabSelected] == [written.active.title]


def test_a_saved_workbook_does_not_miss_what_a_later_release_declares(book, monkeypatch):
    def with_more(procedure):
        form = declared(procedure)
        form.add_inputs(Section.EACH_TIME, Input("later", "Новое", required=True), Input("reason_later", ""))
        form.rules.append(doubt("later", "новое", "")(lambda evidence: evidence.number("later") is None))
        return form

    monkeypatch.setattr(procedures.reading, "declared", with_more)
    monkeypatch.setattr(procedures, "_carried", procedures._carried.__wrapped__)
    assert calculated(book).verdict == "pass"


def test_a_retyped_unit_of_a_characteristic_is_named(book):
    book.write(book.locate("printed_unit_noise"), [["пА"]])
    assert blocking(calculated(book)) == {"edited_checks"}


def test_an_input_that_was_cut_onto_another_is_a_fault(job, book):
    moves = {"humidity": "air_pressure", "run_6": "run_7", "owner": "serial"}
    for moved, onto in moves.items():
        book.define(moved, book.locate(onto))
    (fault,) = [one for one in calculated(book).doubts if one.id == "cell_lost"]
    assert fault.blocking
    book.save(job.book)
    said = xlchrom("issue", job.book).err
    for onto in moves.values():
        assert place(book, onto) in fault.text
        assert place(book, onto) in said
