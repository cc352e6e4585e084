"""A lab's own forms in a closed workbook."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from pyfuncs.errors import ArgumentError, WorkbookError
from pyfuncs.i18n import _
from xladdin.book import Area
from xladdin.book.locks import locked
from xladdin.commands.filling import Filling, fill
from xladdin.file import FileBook
from xladdin.file.backups import save_keeping
from xladdin.jobs.converting import opened
from xladdin.papers.composition import choose_sheets
from xladdin.papers.fields import area_for, field_named, insert_field, is_taken
from xladdin.papers.own_forms import bring_forms, own_sheets


@contextmanager
def _editing(path: Path, warnings: list[str], keeps_backup: bool = False) -> Iterator[FileBook]:
    if not path.is_file():
        FileBook.open(path)  # raises the usual error, before locking would create the folder
    with locked(path):
        with (book := FileBook.open(path)).named_errors():
            yield book
            warnings += fill(book, Filling())
        warnings += save_keeping(book, path, in_place=not keeps_backup).warnings


def change_forms(path: Path, source: Path | None, papers: Mapping[str, Sequence[str]]) -> list[str]:
    """Bring in the sheets of `source`, choose each paper's sheets, and return the warnings.

    `papers` calls a sheet by its title in `source`, even if it gets another in the workbook.
    """
    form, warnings, titles = source and opened(source), list[str](), dict[str, str]()
    replaces = bool(form and set(own_sheets(form)) & set(own_sheets(FileBook.open(path))))
    with _editing(path, warnings, replaces) as book:
        if form:
            titles = bring_forms(form, book, warnings)
        for paper, own in papers.items():
            choose_sheets(book, paper, [titles.get(title, title) for title in own])
    return warnings


def insert_fields(path: Path, wanted: Mapping[str, str]) -> list[str]:
    """Insert the fields, which `wanted` gives by their cells, and return the warnings."""
    with _editing(path, warnings := list[str]()) as book:
        for place, key in wanted.items():
            title, _sign, address = place.rpartition("!")
            if not title or (cell := Area.parse(address, book.sheet(title.strip("'")).title)) is None:
                message = _("«{text}» is not understood. Write it like {example}.")
                raise ArgumentError(message.format(text=place, example="Лист1!B2=serial"))
            if is_taken(book, area := area_for(field := field_named(book, key), cell.corner)):
                raise WorkbookError(
                    _(
                        "The field «{key}» needs the cells {area}, which are not empty. Clear them, or choose another "
                        "cell."
                    ).format(key=key, area=area)
                )
            insert_field(book, field, cell.corner)
    return warnings
