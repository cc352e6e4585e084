"""The shipped procedures, the loader of any procedure file, and the procedure that a workbook carries."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pyfuncs.errors import ProcedureError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from pyfuncs.typed import folded
from workbooks.form import Form
from workbooks.form.place import Place
from workbooks.form.procedure import Detector, Procedure
from workbooks.keys import Keys
from workbooks.layout import unchunked, unreadable_service_sheet
from workbooks.procedures import format_1
from workbooks.procedures.reading import declared, read_form
from workbooks.vocabulary import UNNAMED_DOCUMENT

__all__ = [
    "Detector", "Procedure", "as_toml", "carried_form", "find_procedure", "form_of", "forms_of", "is_shipped",
    "shipped_ids", "shipped_name_in",
]  # fmt: skip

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
            if name := format_1.released_id(keys):
                return _shipped(name)
            keys = Keys(table := format_1.translated(keys))
        procedure = read_form(keys).procedure
        return procedure if path.parent == FOLDER and path.stem in shipped_ids() else _without_shipped_names(procedure)
    except ProcedureError as error:
        raise ProcedureError(f"{path}: {format_1.renamed_keys(str(error), table) if table else error}") from None


def shipped_name_in(procedure: Procedure) -> str:
    """The key, `document` or `title`, in which a changed copy keeps a shipped procedure's name, if any."""
    for key in ("document", "title"):
        name = folded(getattr(procedure, key))
        namesakes = [one for one, table in _shipped_names().items() if folded(table[key]) == name]
        copies = (
            replace(procedure, id=one, title=_shipped(one).title, document=_shipped(one).document) for one in namesakes
        )
        if namesakes and not any(map(is_shipped, copies)):
            return key
    return ""


@cache
def _shipped_names() -> dict[str, Mapping[str, Any]]:
    return {name: Keys.of_file(FOLDER / f"{name}.toml").content for name in shipped_ids()}


def _without_shipped_names(procedure: Procedure) -> Procedure:
    while key := shipped_name_in(procedure):
        name = UNNAMED_DOCUMENT if key == "document" else "Методика лаборатории"
        procedure = read_form(Keys({**procedure.table, key: name})).procedure
    return procedure


def as_toml(procedure: Procedure) -> str:
    """The text of the procedure's file, in format 2."""
    import tomlkit

    return tomlkit.dumps(json.loads(json.dumps(procedure.table)))


def is_shipped(procedure: Procedure) -> bool:
    """Whether this is an unchanged shipped procedure. The id alone does not tell, since a changed copy may keep it."""
    return procedure.id in shipped_ids() and procedure == _shipped(procedure.id)


def forms_of(procedure: Procedure, detectors: Sequence[str] = ()) -> list[Form]:
    """A Form for each of a workbook's detectors, which are given by their printed names."""
    return [form_of(procedure, place) for place in Place(tuple(detectors) if detectors[1:] else ()).every]


def form_of(procedure: Procedure, place: Place | None = None) -> Form:
    form = declared(procedure, place)
    form.is_own = not is_shipped(procedure)
    return form


def carried_form(cells: Iterable[Cell]) -> Form:
    """The Form of the procedure that a workbook stores in these cells. It is cached, so do not change it."""
    return _carried(unchunked(cells))


@lru_cache(maxsize=32)
def _carried(text: str) -> Form:
    try:
        carried = json.loads(text)
        form = read_form(Keys(dict(carried["procedure"])))
        if carried["detectors"]:
            form = declared(form.procedure, Place(tuple(carried["detectors"]), carried["place"]))
        form.keep_only(set(carried["keys"]), set(carried["rules"]))
    except (ProcedureError, ValueError, TypeError, LookupError) as error:
        raise unreadable_service_sheet() from error
    return form
