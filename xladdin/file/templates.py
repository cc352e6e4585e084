"""Empty workbooks: the shipped templates, and those built for a lab's own procedure."""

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


def built_book(procedure: Procedure, forms: Sequence[Form] = ()) -> FileBook:
    from workbooks.sheets.building import build  # XlsxWriter loads only when a workbook is built

    try:
        return FileBook(build(forms or forms_of(procedure)))
    except ProcedureError as error:
        raise ProcedureError(f"{procedure.id}: {error}") from None


def blank_book(procedure: Procedure, detectors: Sequence[str] = ()) -> FileBook:
    """The shipped template of a shipped procedure. For a lab's own, or for several detectors, one is built now."""
    if is_shipped(procedure) and not detectors[1:]:
        return FileBook((TEMPLATES / f"{procedure.id}.xlsx").read_bytes())
    return built_book(procedure, forms_of(procedure, detectors))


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
