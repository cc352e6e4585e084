"""Saving a workbook so that a different file of its name is backed up, and outdated PDFs beside it are renamed."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from pathlib import Path

from pyfuncs import store
from pyfuncs.errors import WorkbookError, XlchromError
from pyfuncs.i18n import _, os_reason
from pyfuncs.limits import MAX_BYTES
from workbooks.vocabulary import JOURNAL_NAME
from xladdin.book.locks import cannot_write
from xladdin.book.record import read_store, store_head
from xladdin.book.saving import named_after, write_atomically
from xladdin.commands.legacy import is_first_format
from xladdin.commands.verdict.issue_log import PAPERS, changed_since_pdf
from xladdin.commands.verdict.paper_files import outdated_papers
from xladdin.file import FileBook

_BACKUP = re.compile(r"(.*)\.backup-[0-9]+")


@dataclass
class SaveResult:
    """The result of saving: any warnings, and the new path of the PDF that the change made outdated."""

    warnings: list[str] = field(default_factory=list)
    outdated_pdf: Path | None = None


def is_backup(path: Path) -> bool:
    return bool(_BACKUP.fullmatch(path.stem))


def is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return False


def save_keeping(book: FileBook, output: Path, in_place: bool, inputs: Iterable[Path] = ()) -> SaveResult:
    """Save the workbook, with a backup of a different file at `output`, and rename its outdated PDFs.

    The caller holds the output's lock. `in_place` says that `book` was read from `output`, so no backup is needed.
    """
    book.check_name(output)
    kept, pdf = SaveResult(), output.with_suffix(".pdf")
    try:
        old = output.read_bytes() if output.is_file() and output.stat().st_size <= MAX_BYTES else None
        if old is None and output.exists():
            raise PermissionError(0, _("it is read-only or not an ordinary file"))
        if old is not None and not in_place:
            _refuse_an_input(book, output, old, inputs)
        is_same = old is not None and _contents_of_file(old, cells_only=in_place) == _contents(
            book, cells_only=in_place
        )
        if old is not None and not (in_place or is_same):
            _back_up(book, output, old, kept)
        elif in_place or not is_same:  # a file with the same contents is left as it is, with its journal
            book.save(output)
    except OSError as error:
        raise cannot_write(output, error) from error
    try:
        if pdf.is_file() and (not is_same or changed_since_pdf(book)):
            kept.outdated_pdf = set_aside(pdf)
        if not is_same or not is_first_format(book):
            stale = outdated_papers(
                FileBook(old) if is_same and old and not in_place and any(output.parent.glob("*.*.pdf")) else book,
                output,
            )
            kept.warnings += [renamed_as_outdated(set_aside(paper)) for paper in stale]
    except WorkbookError as error:  # the workbook is written, so this is no reason to fail
        kept.warnings.append(str(error))
    if any(named_after(output, output.suffix + end, start).exists() for start, end in (("~$", ""), (".~lock.", "#"))):
        message = _("{path} seems to be open in a spreadsheet. Close it without saving, or this change will be lost.")
        kept.warnings.append(message.format(path=output))
    return kept


def set_aside(pdf: Path) -> Path:
    try:
        return pdf.rename(_free_name(pdf, "outdated"))
    except OSError as error:
        message = _("{path} is from before this change, and cannot be renamed ({reason}). Delete it or make it anew.")
        raise WorkbookError(message.format(path=pdf, reason=os_reason(error))) from error


def aside(pdfs: Iterable[Path]) -> tuple[dict[Path, bytes | None], list[str]]:
    """Like `set_aside`, but returns the renamings as changes for `written_together`, with the warnings about them."""
    changes: dict[Path, bytes | None] = {}
    for pdf in pdfs:
        try:
            changes |= {_free_name(pdf, "outdated"): pdf.read_bytes(), pdf: None}
        except OSError as error:
            raise cannot_write(pdf, error) from error
    return changes, [renamed_as_outdated(path) for path, data in changes.items() if data is not None]


def renamed_as_outdated(pdf: Path) -> str:
    return _("The PDF beside the workbook is from before this change, so it is renamed {path}.").format(path=pdf)


def _free_name(path: Path, word: str) -> Path:
    names = (named_after(path, f".{word}-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


def _refuse_an_input(book: FileBook, output: Path, old: bytes, inputs: Iterable[Path]) -> None:
    sources = {layer.source.sha256 for one in read_store(book).detectors for layer in one.layers.values()}
    if hashlib.sha256(old).hexdigest() in sources or any(is_same_file(output, path) for path in inputs):
        raise WorkbookError(
            _(
                "{path} is one of this command's source files, so it cannot be overwritten. Choose another name for "
                "the result."
            ).format(path=output)
        )


def _back_up(book: FileBook, output: Path, old: bytes, kept: SaveResult) -> None:
    """Save the book after backing up the old file, unless an earlier backup has the same contents."""
    siblings = sorted(one for one in output.parent.iterdir() if one.suffix == output.suffix and one.is_file())
    earlier = [one for one in siblings if (match := _BACKUP.fullmatch(one.stem)) and match[1] == output.stem]
    old_contents = _contents_of_file(old, with_papers=True)
    twin = next((one for one in earlier if _contents_of_file(one.read_bytes(), with_papers=True) == old_contents), None)
    backup = twin or _free_name(output, "backup")
    if twin is None:
        write_atomically(backup, old)
    try:
        book.save(output)
    except WorkbookError:
        if twin is None:
            backup.unlink()
        raise
    kept.warnings.append(
        _("{path} already existed with different contents. The old file is kept as {backup}.").format(
            path=output, backup=backup
        )
    )
    if output.with_suffix(".pdf").is_file() and not backup.with_suffix(".pdf").exists():
        with suppress(OSError):  # the PDF is then renamed as outdated instead
            output.with_suffix(".pdf").rename(backup.with_suffix(".pdf"))


def _contents_of_file(data: bytes, with_papers: bool = False, cells_only: bool = False) -> object:
    try:
        return _contents(FileBook(data), with_papers, cells_only)
    except XlchromError:
        return data


def _contents(book: FileBook, with_papers: bool = False, cells_only: bool = False) -> object:
    """All that a workbook holds, but for when and by whom its journal's lines were made."""
    record = read_store(book)
    for place, one in enumerate(record.detectors):
        lines = (entry for entry in one.journal if with_papers or entry.action not in PAPERS)
        journal = tuple(replace(entry, time=datetime.min, user="") for entry in lines)
        record = record.with_detector(place, replace(one, journal=journal))
    own = [area.sheet for area in (store_head(book), book.locate(JOURNAL_NAME)) if area]
    return store.pack(record), book.entries(own) if cells_only else book.content(own)
