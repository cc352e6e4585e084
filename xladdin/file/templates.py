"""Empty workbooks: the shipped templates, and those built for a lab's own procedure."""

from pathlib import Path

import workbooks
from pyfuncs.errors import ProcedureError
from workbooks.procedures import Procedure, find_procedure, is_shipped, shipped_ids
from xladdin.commands.arranging import arrange
from xladdin.file import FileBook

TEMPLATES = Path(workbooks.__file__).with_name("templates")


def built_book(procedure: Procedure) -> FileBook:
    from workbooks.sheets import build_template

    try:
        return FileBook(build_template(procedure))
    except ProcedureError as error:
        raise ProcedureError(f"{procedure.id}: {error}") from None


def blank_book(procedure: Procedure) -> FileBook:
    """The shipped template of a shipped procedure; for a lab's own, one built now."""
    if is_shipped(procedure):
        return FileBook((TEMPLATES / f"{procedure.id}.xlsx").read_bytes())
    return built_book(procedure)


def write_templates(folder: Path) -> list[Path]:
    """Build each shipped procedure's template, with its formulas computed."""
    paths = [folder / f"{name}.xlsx" for name in shipped_ids()]
    for path in paths:
        book = built_book(find_procedure(path.stem))
        book.recalculate()
        arrange(book)
        book.save(path)
    return paths
