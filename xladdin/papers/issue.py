"""Issuing a workbook's papers, the same from a button and from a command: the gate, the number, the PDFs."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from xladdin.book import Book
from xladdin.book.saving import written_together
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.profile import unlike_the_profile
from xladdin.commands.upkeep import catch_up
from xladdin.commands.verdict.issue_log import PDF, note_issue
from xladdin.commands.verdict.paper_files import PaperFiles, outdated_papers
from xladdin.file import FileBook
from xladdin.file.backups import aside
from xladdin.papers.composition import JOURNAL
from xladdin.papers.documents import Printer, due_papers, printed_papers
from xladdin.papers.gate import admit
from xladdin.papers.numbering import NUMBER_KEY, numbering


@dataclass(frozen=True)
class Issued:
    """The issued papers. With `is_noted` the workbook has changed and must be saved.

    `renamed` are the messages about its earlier papers that were renamed as outdated.
    """

    paths: list[Path]
    warnings: list[str]
    renamed: list[str]
    is_noted: bool


@contextmanager
def issuing(
    book: Book,
    closed: Callable[[], FileBook],
    path: Path,
    printer: Printer,
    profile: Mapping[str, str],
    folder: Path | None = None,
    with_journal: bool = False,
) -> Iterator[Issued]:
    """Write the papers, and take them back unless the caller's block, which saves the workbook, succeeds.

    `closed` returns the workbook as a FileBook: a copy of an open workbook, or a closed one itself.
    """
    warnings = admit(copy := closed(), path, needs_verdict=True, is_live=copy is not book).warnings
    with numbering(copy, path, profile) as number:
        if number.new_number:
            copy.trust({})
            fill(book, Filling(settings={NUMBER_KEY: number.new_number}))
            warnings = admit(copy := closed(), path, needs_verdict=True, is_live=copy is not book).warnings
        catch_up(copy)
        papers, files = due_papers(copy, with_journal), PaperFiles.of(copy, path, folder)
        changes, renamed = aside(
            dict.fromkeys(one.resolve() for one in (*outdated_papers(copy, path), *files.outdated()))
        )
        paths = {paper: files.of_paper(paper) for paper in papers}
        if with_journal and JOURNAL not in papers:
            raise WorkbookError(_("The workbook has no sheet with its journal."))
        names = "; ".join(one.name for one in paths.values())
        is_noted = note_issue(copy, PDF, names)
        if book is not copy:
            note_issue(book, PDF, names)
        changes |= {paths[paper].resolve(): pdf for paper, pdf in printed_papers(copy, papers, printer).items()}
        if files.named.name != path.name:
            message = _("The folder has another workbook's papers of this name, so these are named after «{name}».")
            warnings.append(message.format(name=files.named.stem))
        with written_together({**changes, **files.label(), **number.ledger}):
            said = [*warnings, *unlike_the_profile(copy, profile)]
            yield Issued(list(paths.values()), said, renamed, is_noted or bool(number.new_number))
