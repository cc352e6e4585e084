"""The shipped procedures, the loader of any procedure file, and the procedure that a workbook carries."""

import json
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path

from pyfuncs.errors import ProcedureError, WorkbookError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from workbooks.form import Form
from workbooks.form.procedure import Detector, Procedure
from workbooks.keys import Keys
from workbooks.layout import unchunked
from workbooks.procedures import format_1
from workbooks.procedures.reading import declared, read_form

__all__ = ["Detector", "Procedure", "carried_form", "find_procedure", "form_of", "is_shipped", "shipped_ids"]

FOLDER = Path(__file__).parent


def shipped_ids() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def find_procedure(name: str) -> Procedure:
    """A shipped procedure by its id, or a lab's own by its file's path."""
    if name.lower() in shipped_ids():
        return _shipped(name.lower())
    if not Path(name).is_file():
        message = _("There is no procedure «{name}». Give a TOML file's path or one of {known}.")
        raise ProcedureError(message.format(name=name, known=", ".join(shipped_ids())))
    return _from_file(Path(name))


@cache
def _shipped(name: str) -> Procedure:
    return _from_file(FOLDER / f"{name}.toml")


def _from_file(path: Path) -> Procedure:
    table = None
    try:
        keys = Keys.of_file(path)
        if keys.whole("format", range(1, 1000)) == 1:
            keys = Keys(table := format_1.translated(keys))
        return read_form(keys).procedure
    except ProcedureError as error:
        raise ProcedureError(f"{path}: {format_1.renamed_keys(str(error), table) if table else error}") from None


def is_shipped(procedure: Procedure) -> bool:
    """A lab's changed copy may keep the id. One of an earlier release's file says nothing of a detector's baseline."""
    if procedure.id not in shipped_ids() or procedure != _shipped(procedure.id):
        return False
    pairs = zip(procedure.detectors, _shipped(procedure.id).detectors, strict=True)
    return all(theirs.unlike_runs in ({}, ours.unlike_runs) for theirs, ours in pairs)


def form_of(procedure: Procedure) -> Form:
    form = declared(procedure)
    form.is_own = not is_shipped(procedure)
    return form


def carried_form(cells: Iterable[Cell]) -> Form:
    """From the cells in which a workbook keeps its procedure. The Form is shared, and must not be changed."""
    return _carried(unchunked(cells))


@lru_cache(maxsize=16)
def _carried(text: str) -> Form:
    try:
        carried = json.loads(text)
        form = read_form(Keys(dict(carried["procedure"])))
        form.keep_only(set(carried["keys"]), set(carried["rules"]))
    except (ProcedureError, ValueError, TypeError, LookupError) as error:
        raise WorkbookError(_("its hidden sheet «xlchrom» was changed. Start again from a template.")) from error
    return form
