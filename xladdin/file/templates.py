"""Empty workbooks: the shipped templates, and those built for a lab's own procedure."""

from collections import deque
from collections.abc import Sequence
from pathlib import Path

import workbooks
from pyfuncs.errors import ProcedureError
from workbooks.form import Form
from workbooks.procedures import Procedure, find_procedure, forms_of, is_shipped, shipped_ids
from xladdin.commands.listings.rows_and_sheets import arrange
from xladdin.file import FileBook

TEMPLATES = Path(workbooks.__file__).with_name("templates")
EXAMPLE = TEMPLATES / "examples" / "plain-calls.xlsx"

_recent: deque[tuple[object, bytes]] = deque(maxlen=16)
"""The blanks that were built last. A rebuilding and each check of a lab's edits ask for the same one again."""


def built_book(procedure: Procedure, forms: Sequence[Form] = ()) -> FileBook:
    return FileBook(_built_file(procedure, forms or forms_of(procedure)))


def _built_file(procedure: Procedure, forms: Sequence[Form]) -> bytes:
    from workbooks.sheets.building import build  # XlsxWriter loads only when a workbook is built

    try:
        return build(forms)
    except ProcedureError as error:
        raise ProcedureError(f"{procedure.id}: {error}") from None


def blank_book(procedure: Procedure, detectors: Sequence[str] = ()) -> FileBook:
    """The shipped template of a shipped procedure. For a lab's own, or for several detectors, one is built now."""
    if is_shipped(procedure) and not detectors[1:]:
        return FileBook((TEMPLATES / f"{procedure.id}.xlsx").read_bytes())
    wanted = (procedure, procedure.table, tuple(detectors))
    if (data := next((data for key, data in _recent if key == wanted), None)) is None:
        _recent.append((wanted, data := _built_file(procedure, forms_of(procedure, detectors))))
    return FileBook(data)


def write_templates(folder: Path) -> list[Path]:
    """Build each shipped procedure's template, and the example, with their formulas computed."""
    from workbooks.example import build_example

    paths = [folder / f"{name}.xlsx" for name in shipped_ids()]
    for path in paths:
        book = built_book(find_procedure(path.stem))
        book.recalculate()
        arrange(book)
        book.save(path)
    (book := FileBook(build_example())).recalculate()
    book.save(example := folder / EXAMPLE.relative_to(TEMPLATES))
    return [*paths, example]
