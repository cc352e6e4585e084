"""The extension's two services: the worksheet functions and the buttons. Both only forward."""

from __future__ import annotations

import struct
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.document import XDocumentEventListener
from com.sun.star.lang import Locale, XServiceInfo, XServiceName
from com.sun.star.sheet import LocalizedName, XAddIn, XCompatibilityNames
from com.sun.star.task import XJobExecutor
from org.xlchrom import XFunctions

from . import pictures
from .channel import ClosedError, RemoteError
from .dialogs import Dialogs
from .document import ERROR_CODES, Document, area_of, properties
from .link import Link
from .settings import FUNCTIONS, SERVICE, SETTINGS

BUTTONS = "org.xlchrom.Buttons"
ADD_IN = "com.sun.star.sheet.AddIn"
_documents: dict[str, Any] = {}
_watched: set[str] = set()
_emptied_frames: list[Any] = []


def _desktop() -> Any:
    return uno.getComponentContext().getValueByName("/singletons/com.sun.star.frame.theDesktop")


def _register_document(model: Any) -> str | None:
    if not hasattr(model, "Sheets"):
        return None
    _documents[model.RuntimeUID] = model
    return str(model.RuntimeUID)


def _handle_request(target: str, method: str, *arguments: Any) -> Any:
    """Carry out a request that our Python makes while a button runs. `target` is "desk" or a document's key."""
    if target != "desk":
        model = _documents[target]
        with pictures.beyond_undo(model):
            result = getattr(Document(model), method)(*arguments)
        if method in (
            "write",
            "enter",
        ):  # as in Excel: no formula depends on the store, so undoing it would leave them stale
            model.UndoManager.clear()
        return result
    if method == "active_book":
        model = _desktop().getCurrentComponent()
        key = None if hasattr(model, "Sheets") and model.isReadonly() else _register_document(model)
        if key and key not in _watched:
            _SaveListener(model)
        return key
    if method == "open_names":
        urls = (getattr(one, "URL", "") for one in _desktop().Components)
        return [Path(uno.fileUrlToSystemPath(url)).name for url in urls if url.startswith("file:")]
    if method == "print_file":
        return _print_file(Path(arguments[0]))
    if method == "open_book":
        loader, target = (_emptied_frames.pop(), "_self") if _emptied_frames else (_desktop(), "_blank")
        return _register_document(loader.loadComponentFromURL(Path(arguments[0]).as_uri(), target, 0, ()))
    if method == "let_go":
        return _close_keeping_window(_documents.pop(arguments[0]))
    return getattr(Dialogs(uno.getComponentContext(), next(reversed(_documents.values()), None)), method)(*arguments)


def _close_keeping_window(model: Any) -> None:
    """Close a document but keep its window, since closing the last window would end LibreOffice.

    The window shows an empty document until the next one is opened in it.
    """
    frame = model.CurrentController.Frame
    pictures.forget(model)
    model.setModified(False)
    frame.loadComponentFromURL("private:factory/scalc", "_self", 0, ())
    _emptied_frames.append(frame)


def _print_file(path: Path) -> None:
    model = _desktop().loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))
    try:
        model.storeToURL(path.with_suffix(".pdf").as_uri(), properties(FilterName="calc_pdf_Export"))
    finally:
        model.close(True)


_link = Link(_handle_request)


class _SaveListener(unohelper.Base, XDocumentEventListener):  # type: ignore[misc]
    """Before a document is saved, has our Python store what its formulas and its user have changed."""

    def __init__(self, model: Any) -> None:
        self._model, self._key = model, model.RuntimeUID
        _watched.add(self._key)
        model.addDocumentEventListener(self)

    def documentEventOccured(self, event: Any) -> None:  # UNO's own spelling
        if event.EventName in ("OnSave", "OnSaveAs", "OnCopyTo"):
            with suppress(ClosedError, RemoteError):
                _link.call("save", _register_document(self._model))

    def disposing(self, _event: object) -> None:
        _watched.discard(self._key)
        _documents.pop(self._key, None)


def _error(text: str) -> float:
    """Calc keeps an error as a NaN with the error's code in its low bits."""
    return float(struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | ERROR_CODES[text]))[0])


def _for_calc(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_for_calc(item) for item in value)
    return _error(value["error"]) if isinstance(value, dict) else value if isinstance(value, str) else float(value or 0)


def _for_python(value: Any, kind: str) -> Any:
    if kind == "POSITION":
        return True
    if isinstance(value, tuple):  # in a range an empty cell comes as "" and an error as nothing
        return [[{"error": "#VALUE!"} if one is None else None if one == "" else one for one in row] for row in value]
    return {"omitted": True} if value is None else value


def _answer(function: dict[str, Any], model: Any, given: tuple[Any, ...]) -> Any:
    document, key, kinds = Document(model), model.RuntimeUID, [one["kind"] for one in function["parameters"]]
    arguments = []
    for value, kind in zip(given, kinds):
        if kind in ("INTEGERS", "RANGES"):  # a single empty cell comes as 0, which is no column's number
            arguments += [_for_python(one, "") for one in value if one != 0 or kind == "RANGES"]
        else:
            arguments.append(_for_python(value, kind))
    cell = document.store_cell()
    head = "" if cell is None else cell.getString()
    words = ("function", key, head, model.DocumentProperties.Author, function["name"], arguments)
    reply = _link.call(*words)
    if "store" in reply:
        title, row, column = area_of(model, cell)[:3]
        _link.call("store", key, head, [line[0] for line in document.read([title, row + 1, column, reply["store"], 1])])
        reply = _link.call(*words)
    if "pending" in reply and key not in _watched:
        _SaveListener(model)
    if "picture" in reply:
        pictures.want(model, given[kinds.index("POSITION")], reply["picture"])
    return reply["value"]


def _method(function: dict[str, Any]) -> Callable[..., Any]:
    def method(_self: object, model: Any, *given: Any) -> Any:
        try:
            value = _answer(function, model, given)
        except (ClosedError, RemoteError):
            value = {"error": "#VALUE!"}
        return _for_calc([[value]] if function["gives_array"] and not isinstance(value, list) else value)

    return method


class Functions(unohelper.Base, XFunctions, XAddIn, XCompatibilityNames, XServiceName, XServiceInfo):  # type: ignore[misc]
    """Argument 0 of each function is the calling document, which Calc supplies and does not show."""

    def __init__(self, _context: object, *_arguments: object) -> None:
        self._locale = Locale("ru", "RU", "")

    def getServiceName(self) -> str:
        return SERVICE

    def getImplementationName(self) -> str:
        return SERVICE

    def supportsService(self, name: str) -> bool:
        return name in (SERVICE, ADD_IN)

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return SERVICE, ADD_IN

    def setLocale(self, locale: object) -> None:
        self._locale = locale

    def getLocale(self) -> object:
        return self._locale

    def getProgrammaticFuntionName(self, shown: str) -> str:  # UNO's own spelling
        return str(FUNCTIONS.get(shown.upper(), {}).get("name", ""))

    def getDisplayFunctionName(self, name: str) -> str:
        return name.upper()

    def getFunctionDescription(self, name: str) -> str:
        return str(FUNCTIONS[name.upper()]["help"])

    def getDisplayArgumentName(self, name: str, place: int) -> str:
        return str(FUNCTIONS[name.upper()]["parameters"][place - 1]["name"]) if place else ""

    def getArgumentDescription(self, name: str, place: int) -> str:
        return str(FUNCTIONS[name.upper()]["parameters"][place - 1]["help"]) if place else ""

    def getProgrammaticCategoryName(self, _name: str) -> str:
        return "Add-In"

    def getDisplayCategoryName(self, _name: str) -> str:
        return "Add-In"

    def getCompatibilityNames(self, name: str) -> tuple[Any, ...]:
        return (LocalizedName(Locale("en", "US", ""), name),)


for _function in FUNCTIONS.values():
    setattr(Functions, _function["name"], _method(_function))


class Buttons(unohelper.Base, XJobExecutor):  # type: ignore[misc]
    def __init__(self, context: object, *_arguments: object) -> None:
        self._context = context

    def trigger(self, button_id: str) -> None:
        if pictures.pressed:  # a dialog holds only its own window, so another window's buttons still work
            Dialogs(self._context).tell(SETTINGS["busy"], True)
            return
        pictures.pressed.append(button_id)
        try:
            _link.call("button", button_id, insist=True)
        except (ClosedError, RemoteError):
            Dialogs(self._context).tell(SETTINGS["no_python"], True)
        finally:
            pictures.pressed.pop()
            _documents.clear()
