"""Where a procedure may come from: the shipped ones, the lab's list, a file, or a workbook that carries it."""

from pathlib import Path

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _
from workbooks.keys import Keys
from workbooks.procedures import Procedure, as_toml, find_procedure, is_shipped, shipped_ids
from workbooks.vocabulary import UNNAMED, UNNAMED_DOCUMENT
from xladdin.book.saving import write_atomically
from xladdin.commands.laboratory.profile import config_folder
from xladdin.file import FileBook
from xladdin.papers.upgrading import typed_procedure


def list_folder() -> Path:
    """The folder whose files are the lab's list of procedures."""
    return config_folder() / "procedures"


def lab_procedures(warnings: list[str] | None = None) -> dict[Path, Procedure]:
    """The lab's procedures by file. An unreadable file is only a warning, so that it does not hide the others."""
    found = {}
    for path in sorted(list_folder().glob("*.toml")):
        try:
            found[path] = find_procedure(str(path))
        except ProcedureError as error:
            if warnings is not None:
                warnings.append(str(error))
    return found


def is_an_id(name: str) -> bool:
    """Whether the name is the id of a shipped procedure or of one in the lab's list, as opposed to a path."""
    if name.lower() in shipped_ids():
        return True
    return not name.lower().endswith(".toml") and any(
        one.id.casefold() == name.casefold() for one in lab_procedures().values()
    )


def procedure_named(name: str) -> Procedure:
    """The procedure with this id, or the one in this TOML file or workbook."""
    if name.lower() not in shipped_ids() and is_an_id(name):
        return next(one for one in lab_procedures().values() if one.id.casefold() == name.casefold())
    if Path(name).suffix.lower() in (".xlsx", ".xlsm"):
        with (book := FileBook.open(Path(name))).named_errors():
            return typed_procedure(book)
    return find_procedure(name)


def list_path(procedure: Procedure) -> Path:
    """The procedure's file in the lab's list: the one with the same id, or else a free one."""
    from workbooks.procedures.sheet_reading import id_for

    if is_shipped(procedure):
        raise ProcedureError(_("This is a shipped procedure, which is offered already. Change it on «Методика» first."))
    if procedure.document in (UNNAMED, UNNAMED_DOCUMENT):
        raise ProcedureError(
            _("The procedure's document has no designation yet. Enter it on the sheet «Методика» first.")
        )
    own = _with_own_id(procedure).id
    same = (path for path, one in lab_procedures().items() if one.id.casefold() == own.casefold())
    free = (list_folder() / f"{id_for(own)}{f'-{n}' if n > 1 else ''}.toml" for n in range(1, 1000))
    return next(same, None) or next(path for path in free if not path.exists())


def _with_own_id(procedure: Procedure) -> Procedure:
    """The procedure with an id of its own, since a shipped procedure with the same id would hide it."""
    from workbooks.procedures.reading import read_form
    from workbooks.procedures.sheet_reading import id_for

    if procedure.id.lower() not in shipped_ids():
        return procedure
    return read_form(Keys({**procedure.table, "id": id_for(procedure.document)})).procedure


def keep_in_list(procedure: Procedure) -> Path:
    write_atomically(path := list_path(procedure), as_toml(_with_own_id(procedure)).encode())
    return path
