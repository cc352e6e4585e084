"""Putting a workbook that was built anew in the place of the open one."""

from pathlib import Path

from pyfuncs.i18n import _
from xladdin.book.locks import locked
from xladdin.book.record import read_store
from xladdin.book.saving import check_writable
from xladdin.buttons.desk import Bench, BuildingDesk, LiveBook
from xladdin.commands.verdict.results import first_lacking
from xladdin.file import FileBook
from xladdin.file.backups import save_keeping
from xladdin.papers.rebuilding import Rebuilt

_MOST_LINES = 12


def point_at_what_remains(book: LiveBook) -> None:
    if cell := first_lacking(book):
        book.show(cell)


def named_copy(bench: Bench, book: LiveBook) -> FileBook:
    """A copy of the open workbook, labelled with its path so that joined workbooks can be found beside it."""
    copy = bench.copy_of(book)
    copy.label = str(book.path() or "")
    return copy


def reopen(bench: Bench, old: LiveBook, done: Rebuilt, text: str) -> LiveBook:
    """Save the rebuilt workbook under the old one's name, and open it.

    The old file is kept as a backup, unless it had no chromatograms and everything in it was carried over.
    """
    if done.left:
        lines = "\n".join(done.left[:_MOST_LINES])
        bench.agree(
            _(
                "The workbook will be built anew. The following will not be carried over, and will stay only in "
                "its backup:\n{lines}\n\nGo on?"
            ).format(lines=lines)
        )
    has_work = bool(done.left) or any(one.layers for one in read_store(old).detectors)
    if (path := old.path()) is None or path.suffix.lower() != done.book.suffix:
        path = bench.target(_("Save the new workbook"), Path((path or Path("Поверка")).stem + done.book.suffix))
    else:
        check_writable(path)
        old.save()
        if isinstance(bench.desk, BuildingDesk):
            bench.desk.let_go(old)
    try:
        with locked(path):
            kept = save_keeping(done.book, path, in_place=not has_work)
    finally:
        new = bench.desk.open_book(path)
    new.recalculate()
    point_at_what_remains(new)
    bench.done(" ".join((text, *kept.warnings)), *done.notices)
    return new
