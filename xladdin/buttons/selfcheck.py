"""The self-check: made-up files go through loading and every function in the user's own spreadsheet."""

import math
import platform
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.peaks.naming import PeakName
from pyfuncs.version import VERSION
from workbooks import selfcheck, selfcheck_run
from workbooks.procedures import find_procedure
from xladdin.book import text_of, value_of
from xladdin.book.record import read_store, write_record
from xladdin.book.saving import write_atomically
from xladdin.buttons.desk import Bench, LiveBook, RichDesk
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.profile import config_folder
from xladdin.commands.structure.plan import Role
from xladdin.commands.structure.storing import store_pending
from xladdin.commands.upkeep import catch_up
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.papers.audit import audit

_SLOWEST_S = 60


@dataclass(frozen=True)
class Row:
    title: str
    is_right: bool
    figures: str


def write_self_check(folder: Path) -> tuple[Path, Filling]:
    """Write the self-check's workbook, still without data or values. Returns its path and what to load into it."""
    layers = []
    for number, (name, text) in enumerate(selfcheck.recordings().items(), 1):
        (folder / name).write_text(text, encoding="utf-8")
        layers.append((number, [folder / name]))
    book = FileBook(selfcheck.build_self_check())
    book.link_add_in(selfcheck.OLD_ADD_IN, [selfcheck.LINKED_FUNCTION])
    write_record(book, Record())  # with a store it is no old report, and Excel asks nothing about its link
    book.save(path := folder / f"{folder.name}.xlsx")
    return path, Filling(layers=layers, peaks=[PeakName(selfcheck.PEAK, selfcheck.PEAK_S)])


def _check_functions(bench: Bench, folder: Path) -> Iterator[Row]:
    path, filling = write_self_check(folder)
    book = bench.desk.open_book(path)
    fill(book, filling)
    store_pending(book, bench.books[book.key()])
    results = book.locate("selfcheck_results")
    for title, got, wanted, result in book.read(replace(results, column=1, width=4)) if results else ():
        yield Row(str(title), result == selfcheck.PASSED, f"{got!s} / {wanted!s}")
    count = len(book.picture_rows(results.sheet)) if results else 0
    yield Row("Рисунок на листе", count == 1, f"{count} / 1")


def _check_verification(bench: Bench, folder: Path) -> Iterator[Row]:
    blank_book(find_procedure(selfcheck_run.PROCEDURE)).save(path := folder / f"{folder.name}-поверка.xlsx")
    book, (baseline, series, repeat) = bench.desk.open_book(path), selfcheck_run.recordings()
    roles = {Role.NOISE: [baseline], Role.SERIES: series, Role.REPEAT: repeat}
    if with_a_list := book.locate("inspection"):
        book.show(with_a_list)  # Excel now has a shape for the list's arrow, which must not stop a command
    fill(book, Filling(roles, peaks=[PeakName(selfcheck.PEAK, selfcheck_run.PEAK_S)], settings=selfcheck_run.INPUTS))
    started = time.perf_counter()
    book.recalculate()
    seconds = time.perf_counter() - started
    for name, (wanted, share) in selfcheck_run.EXPECTED.items():
        got, title = value_of(book, name), text_of(book, f"title_{name.partition('_')[2]}")
        is_close = isinstance(got, float) and math.isclose(got, wanted, rel_tol=share)
        if name.startswith("norm"):
            title += ", норма"
        yield Row(f"Учебная поверка: {title}", is_close, f"{got!s} / {wanted:.6g}")
    yield Row("Учебная поверка: заключение", value_of(book, "issued_code") == "pass", text_of(book, "verdict"))
    yield Row("Время пересчёта книги", seconds < _SLOWEST_S, f"{seconds:.2f} с")
    yield from _check_saving(bench, book, path)


def _check_saving(bench: Bench, book: LiveBook, path: Path) -> Iterator[Row]:
    """Check what «Оформить» and saving rely on: the audit, a save that changes nothing, and printing."""
    findings = audit(copy := bench.copy_of(book), is_live=True)[0]
    yield Row("Расчёт книги совпадает с расчётом xlchrom", not findings, "; ".join(one.line for one in findings[:3]))
    started, before = time.perf_counter(), read_store(book).journal
    catch_up(book)
    seconds = time.perf_counter() - started
    is_idle = read_store(book).journal == before
    yield Row("Сохранение без правок ничего не меняет", is_idle and seconds < _SLOWEST_S, f"{seconds:.2f} с")
    if isinstance(bench.desk, RichDesk):
        copy.freeze()
        copy.save(printed := path.with_name(f"{path.stem}-печать.xlsx"))
        yield Row("Запись PDF", bench.desk.print_file(printed) is not None, "")


def _write_report(bench: Bench, rows: Sequence[Row]) -> Path:
    """Write the report. It holds nothing of the lab's: no name, no path, and only made-up data."""
    host = bench.desk.version() if isinstance(bench.desk, RichDesk) else "—"
    head = f"xlchrom {VERSION}; Python {platform.python_version()}; {sys.platform} {platform.release()}; {host}"
    lines = [f"{selfcheck.PASSED if one.is_right else selfcheck.FAILED}\t{one.title}\t{one.figures}" for one in rows]
    path = config_folder() / "selfcheck.txt"
    write_atomically(
        path, "\r\n".join([head, "Итог\tЧто проверялось\tПолучено / ожидалось", *lines, ""]).encode("utf-8-sig")
    )
    return path


def self_check(bench: Bench) -> None:
    folder, rows = Path(tempfile.mkdtemp(prefix="xlchrom-selfcheck-")), list[Row]()
    for share, part in ((0.1, _check_verification), (0.7, _check_functions)):
        bench.progress(_("Checking the workbook…"), share)
        try:
            rows.extend(part(bench, folder))
        except Exception as error:  # its text may hold a path, with the user's name in it
            rows.append(Row("Самопроверка прервана", False, f"{part.__name__}: {type(error).__name__}"))
    report = _("The report, which holds none of your data, is {path}.").format(path=_write_report(bench, rows))
    if failed := [one.title for one in rows if not one.is_right]:
        message = _(
            "The self-check failed in these rows:\n{rows}\n\nDo not verify yet. Run «Проверка установки xlchrom» "
            "from the Start menu, or `xlchrom doctor`."
        )
        bench.desk.tell(message.format(rows="\n".join(failed[:15])) + f"\n\n{report}", True)
    else:
        bench.tell(
            _("Every row of the self-check passed. See that the sheet also shows one picture of a chromatogram."),
            report,
        )
