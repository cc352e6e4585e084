"""What a lab types into a closed file: headings, words, and formulas of its own."""

import shutil

import openpyxl
import pytest
from openpyxl.utils.cell import range_to_tuple

from pyfuncs.rules.model import doubt
from tests.support.books import stored, type_into
from tests.support.jobs import named, sets, texts, xlchrom
from tests.support.needs import program
from workbooks import procedures
from workbooks.form.inputs import Input, Section
from workbooks.procedures.reading import declared
from xladdin.file import FileBook
from xladdin.file.package import MAIN

pytestmark = pytest.mark.usefixtures("no_pictures", "verified")
OWN_NOISE = "=GetNoiseEx(3,used_window,0,0,0,4)"


def rewrite(path, change, down=0, **names):
    """As another program would: each name's cell gets a content, or what `change` makes of its formula."""
    book = openpyxl.load_workbook(path)
    for name, content in names.items():
        title, (column, row, *_end) = range_to_tuple(book.defined_names[name].attr_text)
        cell = book[title].cell(row + down, column)
        cell.value = change(cell.value) if change else content
    book.save(path)


def place(path, name):
    return str(FileBook.open(path).locate(name).corner)


def test_every_plain_text_of_the_papers_may_be_retyped(job):
    before, book = xlchrom("calc", job.book, "--json"), FileBook.open(job.book)
    marks = {cell for name in ("series_runs_mark", "repeat_runs_mark") for cell in book.locate(name).cells()}
    marks |= {book.locate(name) for name in book.names() if name.startswith("printed_unit_")}
    for title in ("Опробование", "Сходимость", "Воспроизводимость", "Свидетельство", "Свидетельство о поверке"):
        for cell in book.print_area(title).cells():
            if isinstance(text := book.read(cell)[0][0], str) and not book.formulas(cell)[0][0] and cell not in marks:
                book.write(cell, [[f"{text} (наше)"]])
    book.save(job.book)
    after = xlchrom("calc", job.book, "--json")
    assert (after.json, xlchrom("check", job.book).code) == (before.json, 0)
    assert xlchrom("next", job.book, "-o", job.folder / "next.xlsx").code == 0
    assert "Заключение: (наше)" in texts(job.folder / "next.xlsx", "Свидетельство")


def test_the_words_of_statuses_and_of_the_verdict_may_be_a_labs_own(job):
    for name, word in (("word_passed", "удовл."), ("word_failed", "неудовл."), ("word_unfit", "непригоден")):
        type_into(job.book, name, word)
    assert xlchrom("calc", job.book, "--json").json["verdict"] == "pass"
    done = xlchrom("calc", job.book, *sets(limit_rsd_area=0.1), "--json")
    assert (done.json["verdict"], done.having("fail"), named(job.book, "verdict")) == (
        "fail",
        {"rsd_area"},
        "непригоден",
    )


def test_ones_own_call_of_the_same_function_is_as_good_as_ours(job):
    program("soffice")
    before = xlchrom("calc", job.book, "--json")
    rewrite(job.book, None, noise=OWN_NOISE, series_runs_area='=PeakProperty(4,PeakIndex(4,"пропан"),512)')
    rewrite(job.book, lambda text: f"=SUM({text[1:]})", series_mean_area=None)
    assert xlchrom("calc", job.book, "--json").json == before.json
    assert place(job.book, "noise") in stored(job.book).journal[-1].details["cells"]
    assert [
        xlchrom(*words).code for words in (("issue", job.book), ("next", job.book, "-o", job.folder / "n.xlsx"))
    ] == [0, 0]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("noise", lambda text: f"{OWN_NOISE}/1000"),
        ("series_runs_area", lambda text: f"=({text[1:]})*1000"),
        ("cmin", lambda text: text.replace("2*", "0.002*")),
        ("series_mean_area", lambda text: text.replace("H22", "H21").replace("H11", "H10")),
        ("norm_rsd_area", lambda text: "=1000"),
        ("status_detection_limit", lambda text: text.replace("<=", ">")),
    ],
)
def test_a_formula_that_gives_something_else_is_named_with_its_cell_alone(job, name, change):
    rewrite(job.book, change, **{name: None})
    done, cell = xlchrom("calc", job.book, "--json"), place(job.book, name)
    (text,) = [one["text"] for one in done.json["doubts"] if one["id"] == "edited_checks"]
    assert (done.json["verdict"], f"в {cell} стоит" in text, text.count("стоит")) == ("incomplete", True, 1), text
    assert cell in xlchrom("issue", job.book).err
    assert [one["where"] for one in xlchrom("check", job.book, "--json").json["findings"]] == [cell]
    assert stored(job.book).journal[-1].details == {"cells": cell}


def test_a_reason_holds_for_the_change_that_it_answered(job):
    rewrite(job.book, None, noise=f"{OWN_NOISE}*1.5")
    assert xlchrom("calc", job.book, *sets(reason_edited_checks="поправка"), "--json").json["verdict"] == "pass"
    assert place(job.book, "noise") in named(job.book, "reasons")
    rewrite(job.book, None, noise=f"{OWN_NOISE}/5")
    assert (xlchrom("calc", job.book, "--json").blocking, named(job.book, "reason_edited_checks")) == (
        {"edited_checks"},
        None,
    )
    rewrite(job.book, None, noise=OWN_NOISE)
    assert xlchrom("calc", job.book, "--json").json["verdict"] == "pass"


def test_a_changed_verdict_formula_passes_nothing(job):
    rewrite(job.book, lambda text: text.replace("=0", "<>99").replace(">0", ">99"), judged_code=None)
    assert xlchrom("calc", job.book, *sets(limit_rsd_area=0.1), "--json").json["verdict"] == "incomplete"
    assert xlchrom("issue", job.book).code == 3


def test_a_model_with_a_typed_number_is_refused_by_its_cell(job):
    type_into(job.book, "noise", 2e-6)
    done = xlchrom("next", job.book, "-o", job.folder / "next.xlsx")
    assert (done.code, place(job.book, "noise") in done.err) == (2, True)


def test_an_error_on_a_printed_page_is_refused_by_its_cell(job):
    rewrite(job.book, None, verdict="=1/0", down=3)
    xlchrom("calc", job.book)
    done = xlchrom("issue", job.book)
    assert (done.code, "Свидетельство!D" in done.err) == (2, True)


def test_a_written_workbook_has_one_selected_sheet(job):
    book = FileBook.open(shutil.copy(job.book, job.folder / "model.xlsx"))
    for title in ("Свидетельство", "Замечания"):
        book.package.touch((sheet := book.sheet(title)).part)
        sheet.root.find(f"{MAIN}sheetViews/{MAIN}sheetView").set("tabSelected", "1")
    (job.folder / "model.xlsx").write_bytes(book.package.zipped())
    xlchrom("next", job.folder / "model.xlsx", "-o", job.folder / "next.xlsx")
    written = openpyxl.load_workbook(job.folder / "next.xlsx")
    assert [one.title for one in written if one.sheet_view.tabSelected] == [written.active.title]


def test_a_saved_workbook_does_not_miss_what_a_later_release_declares(job, monkeypatch):
    def with_more(procedure):
        form = declared(procedure)
        form.add_inputs(Section.EACH_TIME, Input("later", "Новое", required=True), Input("reason_later", ""))
        form.rules.append(doubt("later", "новое", "")(lambda evidence: evidence.number("later") is None))
        return form

    monkeypatch.setattr(procedures.reading, "declared", with_more)
    monkeypatch.setattr(procedures, "_carried", procedures._carried.__wrapped__)
    assert xlchrom("calc", job.book, "--json").json["verdict"] == "pass"


def test_a_retyped_unit_of_a_characteristic_is_named(job):
    type_into(job.book, "printed_unit_noise", "пА")
    assert xlchrom("calc", job.book, "--json").blocking == {"edited_checks"}


@pytest.mark.parametrize(("moved", "onto"), [("humidity", "air_pressure"), ("run_6", "run_7"), ("owner", "serial")])
def test_an_input_that_was_cut_onto_another_is_a_fault(job, moved, onto):
    book = FileBook.open(job.book)
    book.define(moved, book.locate(onto))
    book.save(job.book)
    done = xlchrom("calc", job.book, "--json")
    assert ("cell_lost" in done.blocking, place(job.book, onto) in xlchrom("issue", job.book).err) == (True, True)
