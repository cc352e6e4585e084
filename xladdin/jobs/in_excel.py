"""A script's jobs on a workbook that is open in Excel. They do what the buttons do, with no dialog."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from xladdin.book.open_books import OpenBooks
from xladdin.buttons.desk import Bench
from xladdin.buttons.documents import issue_open_book
from xladdin.commands.entries.typed_options import TypedOptions
from xladdin.commands.filling import fill_or_undo
from xladdin.excel.book import ExcelBook
from xladdin.excel.desk import ExcelDesk
from xladdin.file import FileBook
from xladdin.jobs.operations import to_be_filled
from xladdin.jobs.report import Report, report_of


class _ScriptDesk(ExcelDesk):
    """A desk whose active workbook is the script's, which need not be the one in front."""

    def __init__(self, workbook: Any) -> None:
        super().__init__(workbook.Application)
        self.workbook = self.book(workbook)

    def active_book(self) -> ExcelBook:
        return self.workbook


@contextmanager
def _opened(workbook: Any) -> Iterator[tuple[Bench, ExcelBook, Path]]:
    bench = Bench(desk := _ScriptDesk(workbook), OpenBooks())
    try:
        yield bench, desk.workbook, desk.workbook.path() or Path(desk.workbook.key())
    finally:
        bench.progress("", 1)


def load(workbook: Any, options: TypedOptions) -> Report:
    """Load data into the workbook, and leave it unsaved. `workbook` is Excel's own object, here and below."""
    with _opened(workbook) as (_bench, book, path):
        filling, found, warnings = to_be_filled(book, options)
        return replace(report_of(book, path, warnings + fill_or_undo(book, filling)), found=found)


def copy_of(workbook: Any) -> tuple[FileBook, Path]:
    """An in-memory copy of the open workbook, with its unsaved changes, and the path of its file."""
    with _opened(workbook) as (bench, book, path):
        return bench.copy_of(book), path


def issue(
    workbook: Any, folder: Path | None, profile: Mapping[str, str], with_journal: bool
) -> tuple[Report, list[Path]]:
    with _opened(workbook) as (bench, book, path):
        done = issue_open_book(bench, profile, folder, with_journal)
        return report_of(book, path, done.warnings + done.renamed), done.paths
