"""A lab's own procedure: ticked, typed on Методика, applied, kept, handed on, and moved to."""

import shutil
import tomllib
from functools import cache

import openpyxl
import pytest

from tests.support.books import changed
from tests.support.desks import FileDesk
from tests.support.jobs import GasJob, named, texts, xlchrom
from tests.support.needs import ROOT
from tests.support.procedures import HEAD, UNLISTED, type_entries
from workbooks.procedures import as_toml, find_procedure, form_of, shipped_ids
from workbooks.procedures.sheet_reading import procedure_from
from workbooks.procedures.ticked import OFFERS, ticked_procedure
from xladdin.book import text_of, values_of
from xladdin.commands.listings.procedure_sheet import EntryError, entered_procedure, entry_cell, sheet_entries
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.jobs.demo import run_demo

FILES = [str(ROOT / "tests/fixtures" / name) for name in ("format-1/gas.toml", "format-1/liquid.toml")]


@cache
def blank_file(*checks):
    places = [place for place, (_kind, offer) in enumerate(OFFERS) if offer.checks in checks]
    return blank_book(ticked_procedure(places)).package.zipped()


def ticked(*checks):
    """The new workbook of a procedure with these checks ticked."""
    return FileBook(blank_file(*checks))


def entered(checks, entries):
    return entered_procedure(type_entries(ticked(*checks), HEAD | entries))


def saved(procedure, folder):
    (path := folder / "own.toml").write_text(as_toml(procedure), encoding="utf-8")
    return str(path)


def essence(procedure):
    """All that a workbook is built from, but for the procedure's name."""
    fields = {key: value for key, value in vars(procedure).items() if key not in ("id", "title", "document", "table")}
    form = form_of(procedure)
    return fields | {"instrument_limits": set(procedure.instrument_limits)}, set(form.inputs), form.checks, form.layers


def read_from_its_sheet(procedure):
    book = type_entries(blank_book(procedure), HEAD)
    keys, cells = values_of(book, "xlchrom_procedure_keys"), book.read(book.locate("xlchrom_procedure_entries"))
    return procedure_from(sheet_entries(keys, cells), procedure)


@pytest.mark.parametrize("name", [*shipped_ids(), *FILES])
def test_the_sheet_and_the_file_say_the_same(name, tmp_path):
    read = read_from_its_sheet(procedure := find_procedure(name))
    assert (read.title, read.document) == tuple(HEAD.values())
    assert essence(read) == essence(procedure)
    assert find_procedure(saved(read, tmp_path)) == read


@pytest.mark.parametrize("name", ["stb-1287", FILES[0]])
def test_and_so_they_give_the_same_results(name, tmp_path):
    own = saved(read_from_its_sheet(find_procedure(name)), tmp_path)
    ours, theirs = (run_demo(tmp_path / str(n), one).results for n, one in enumerate((own, name)))
    assert ours.verdict == "pass"
    assert ours.as_json()["checks"] == theirs.as_json()["checks"]


def test_an_unlisted_procedure_is_entered_kept_and_offered(tmp_path):
    desk = FileDesk()
    desk.press("new", "Другая", ..., tmp_path / "new.xlsx")
    assert desk.book.shown == entry_cell(desk.book, "procedure:title")
    assert "пуста" in desk.press("apply_procedure", fails=True)
    type_entries(desk.book, UNLISTED)
    assert "применена" in desk.press("apply_procedure")
    assert [text_of(desk.book, name) for name in ("procedure_document", "detector")] == ["МП 123-2020", "ДМД"]
    assert [one.name for one in tmp_path.iterdir()] == ["new.xlsx"]
    desk.press("save_procedure", "список")
    desk.press("save_procedure", "файл", tmp_path / "given.toml")
    desk.press("new", "Agilent 1260", tmp_path / "second.xlsx")
    assert entered_procedure(desk.book) == find_procedure(str(tmp_path / "given.toml"))
    assert "мп-123-2020" in xlchrom("procedures").out
    checks = run_demo(tmp_path, "мп-123-2020").results.as_json()["checks"]
    limits = {key: checks[key]["limit"] for key in ("noise", "drift", "rsd_time", "rsd_area")}
    assert limits == pytest.approx({"noise": 5e-5, "drift": 5e-4, "rsd_time": 0.5, "rsd_area": 1.5})
    assert "rsd_height" not in checks


def test_a_new_procedure_has_no_limit_and_no_verdict_without_one(job, tmp_path):
    own = saved(entered(["rsd_area"], {"detectors:names": "ПИД"}), tmp_path)
    done = xlchrom("verify", own, "--series", job.series, "--peak", "пропан@60", "-o", job.book, "--json")
    assert (done.code, done.json["checks"]["rsd_area"]["limit"]) == (3, None)
    assert read_results(changed(job.book, limit_rsd_area=1)).verdict == "pass"


@pytest.mark.parametrize(
    ("checks", "entries", "absent"),
    [
        (["rsd_area"], {}, "Воспроизводимость noise repeat_runs"),
        (["noise", "drift"], {}, "Сходимость runs"),
        (["signal_to_noise", "rsd_area"], {"detectors:limits.signal_to_noise": "300"}, "Воспроизводимость noise drift"),
        (["detection_limit"], {"detectors:limits.detection_limit": "5e-12"}, "Воспроизводимость noise rsd_area"),
        (["change_area"], {"detectors:limits.change_area": "±3", "stability:hours": "6"}, "Нет rsd_area noise"),
    ],
)
def test_what_is_not_ticked_is_neither_asked_nor_judged(checks, entries, absent, tmp_path):
    usual = {"noise": "0,1 пА", "drift": "4 пА/ч", "rsd_area": "не более 2 %"}
    limits = {f"detectors:limits.{key}": text for key, text in usual.items() if key in checks}
    report = run_demo(tmp_path, saved(entered(checks, {"detectors:names": "ПИД"} | limits | entries), tmp_path))
    sheet, *keys = absent.split()
    found = report.results.checks
    assert (report.results.verdict, {found[key].status for key in checks}) == ("pass", {"pass"})
    assert not found.keys() & set(keys)
    assert sheet not in FileBook.open(report.path).sheets()


def test_the_worst_of_several_control_peaks_is_judged(tmp_path):
    entries = {"detectors:names": "ПИД", "detectors:limits.rsd_area": "2", "repeatability:runs.peaks": "бензол; толуол"}
    own = saved(entered(["rsd_area"], entries), tmp_path)
    for number in range(6):
        rows = f"бензол;60;800;{4000 + 4 * (-1) ** number}\nтолуол;90;500;{3000 + 90 * (-1) ** number}\n"
        (tmp_path / f"run{number}.csv").write_text("Name;Time (s);Height (mV);Area (mV*s)\n" + rows, encoding="utf-8")
    peaks = ("--peak", "бензол@60", "--peak", "толуол@90")
    done = xlchrom("verify", own, "--series", tmp_path / "run*.csv", *peaks, "-o", tmp_path / "b.xlsx", "--json")
    assert (done.values["rsd_area"], done.having("pass") & {"rsd_area"}) == (pytest.approx(3 * 1.2**0.5), set())
    assert "Пики: 1 — бензол; 2 — толуол" in texts(tmp_path / "b.xlsx", "Сходимость")


@pytest.mark.parametrize(
    ("row", "text"),
    [
        ("detectors:limits.rsd_area", "около двух"),
        ("detectors:limits.rsd_area", "-2"),
        ("detectors:limits.noise", "5 попугаев"),
        ("detectors:limits.rsd_time", "0,5 mAU/h"),
        ("detectors:limits.rsd_area", 46143.0),  # «1.5», which a Russian spreadsheet takes for a date
        ("detectors:limits.drift", "5e-4 е.о.п."),
        ("detectors:limits.drift", "2 %"),
        ("detectors:limits.rsd_area", "> 2"),
        ("repeatability:runs.least", "6,5"),
        ("baseline:noise_type", "как-нибудь"),
        ("procedure:ambient.humidity", "80…30"),
        ("procedure:document", find_procedure("stb-1287").document),
    ],
)
def test_a_mistake_is_reported_by_its_cell(row, text):
    book = type_entries(ticked("noise", "drift", "rsd_time", "rsd_area"), UNLISTED | {row: text})
    with pytest.raises(EntryError) as error:
        entered_procedure(book)
    assert error.value.cell == entry_cell(book, row)


def test_a_word_of_a_message_is_not_taken_for_an_operation():
    with pytest.raises(EntryError, match="it must be a whole number"):
        entered(("noise", "drift", "rsd_time", "rsd_area"), UNLISTED | {"repeatability:runs.least": "6,5"})


def test_a_missing_operation_is_named_by_its_heading():
    with pytest.raises(EntryError, match="also needs the operation «Сходимость: ОСКО"):
        entered(("noise",), {"detectors:names": "УФ", "stability:only": "да"})


def test_an_edit_withholds_the_verdict_until_it_is_applied_under_a_name_of_its_own(job, verified):
    desk, shipped = FileDesk(), find_procedure("stb-1287").document
    type_entries(desk.open_book(job.book), {"detectors:limits.rsd_area": "0,2"}).save()
    assert xlchrom("calc", job.book, "--json").blocking == {"unapplied_edits"}
    assert "Дайте изменённой копии другое имя" in desk.press("apply_procedure", fails=True)
    type_entries(desk.book, HEAD)
    desk.press("apply_procedure", True)
    results = read_results(FileBook.open(job.book))
    assert results.verdict == "fail"
    assert [key for key, one in results.checks.items() if one.status == "fail"] == ["rsd_area"]
    for paper in ("Свидетельство", "Извещение"):
        assert shipped not in texts(job.book, paper)
        assert "МП 123-2020" in texts(job.book, paper)


def test_a_changed_file_does_not_print_the_shipped_name(job, tmp_path):
    table = as_toml(find_procedure("stb-1287")).replace("[48, 8]", "24")
    assert tomllib.loads(table) != find_procedure("stb-1287").table
    (own := tmp_path / "own.toml").write_text(table, encoding="utf-8")
    job.verify(procedure=own)
    assert "1287" not in texts(job.book, "Свидетельство") + texts(job.book, "Свидетельство о поверке")


def test_a_workbook_carries_its_procedure(tmp_path):
    own = saved(entered(["noise", "drift", "rsd_time", "rsd_area"], UNLISTED), tmp_path)
    procedure, report = find_procedure(own), run_demo(tmp_path, own)
    (tmp_path / "own.toml").unlink()
    for command in ("upgrade", "next"):
        assert xlchrom(command, report.path, "-o", made := tmp_path / f"{command}.xlsx").code == 0
        assert xlchrom("procedure", made, "-o", file := made.with_suffix(".toml")).code == 0
        assert find_procedure(str(file)) == procedure
    assert named(tmp_path / "upgrade.xlsx", "verdict") == "годен"


def test_a_filled_workbook_moves_to_another_procedure_with_its_data(tmp_path):
    job, desk = GasJob(tmp_path), FileDesk()
    assert job.verify(serial="007").code == 0
    own = saved(entered(["rsd_area"], {"detectors:names": "ПИД", "detectors:limits.rsd_area": "0,2"}), tmp_path)
    done = xlchrom("upgrade", job.book, "--procedure", own, "-o", moved := tmp_path / "moved.xlsx")
    assert "has no use for" in done.out
    desk.open_book(shutil.copy(job.book, tmp_path / "open.xlsx"))
    desk.press("change_procedure", "из файла", [tmp_path / "own.toml"], True)
    for book in (moved, tmp_path / "open.xlsx"):
        assert named(book, "verdict") == "не годен"
        assert named(book, "value_rsd_area") == pytest.approx(0.3 * (12 / 11) ** 0.5, rel=1e-4)
        assert named(book, "serial") == "007"


def test_a_typed_percentage_is_the_limit_that_the_cell_shows(tmp_path):
    type_entries(book := ticked("rsd_area"), HEAD | {"detectors:names": "ПИД"}).save(tmp_path / "b.xlsx")
    edited, area = openpyxl.load_workbook(tmp_path / "b.xlsx"), entry_cell(book, "detectors:limits.rsd_area")
    edited[area.sheet].cell(area.row, area.column, 0.015).number_format = "0.0%"
    edited.save(tmp_path / "b.xlsx")
    assert tomllib.loads(xlchrom("procedure", tmp_path / "b.xlsx").out)["detectors"][0]["limits"] == {"rsd_area": 1.5}


def test_a_detector_that_is_typed_in_later_is_offered_for_the_workbook(job, tmp_path):
    own = saved(entered(["rsd_area"], {"detectors:names": "ПИД", "detectors:limits.rsd_area": "1"}), tmp_path)
    assert xlchrom("verify", own, "--series", job.series, "--peak", "пропан@60", "-o", job.book).code == 0
    desk = FileDesk()
    type_entries(desk.open_book(job.book), {"detectors:names": ["ПИД", "ДТП"]})
    assert "не завершена" in desk.press("apply_procedure", ...)
    assert named(job.book, "detector_det2") == "ДТП"


@pytest.mark.parametrize(
    ("entries", "unit"),
    [
        ({"detectors:names": "ПИД-1"}, "г/с"),
        ({"detectors:names": ["ПИД", "МСД"], "detectors:limits.detection_limit": ["5e-12", "не определяется"]}, "г/с"),
        ({"detectors:names": "ДМД", "detectors:unit": "е.о.п."}, "г/см³"),
        ({"detectors:names": "ECD", "detection_limit:by": "area"}, "г/см³"),
    ],
)
def test_the_detection_limits_formula_follows_the_detector(entries, unit, tmp_path):
    own = entered(["detection_limit", "rsd_area"], {"detectors:limits.detection_limit": "5e-12"} | entries)
    results = run_demo(tmp_path, saved(own, tmp_path), [one.name for one in own.detectors]).results
    assert (results.verdict, results.checks["detection_limit"].unit) == ("pass", unit)


def test_it_is_not_guessed_for_an_unknown_one():
    with pytest.raises(EntryError, match="Отклик"):
        entered(["detection_limit"], {"detectors:names": "Пламенно-ионизационный", "detectors:unit": "пА"})


def test_a_verification_with_nothing_to_judge_says_so(job, tmp_path):
    entries = {"detectors:names": "ПИД", "detectors:limits.rsd_area": "1", "repeatability:only": "при первичной"}
    own = saved(entered(["rsd_area"], entries), tmp_path)
    assert xlchrom("verify", own, "--series", job.series, "--peak", "пропан@60", "-o", job.book).code == 3
    assert "Ни одна характеристика не нормируется" in texts(job.book, "Ввод")
    assert read_results(changed(job.book, verification_kind="primary")).verdict == "pass"
