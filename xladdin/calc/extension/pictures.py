"""InsertPicture's pictures on Calc's sheets.

A function must not change its document while Calc computes, so pictures wait until it has finished.
Calc does not tell a function its cell, so a picture is known by the cell that it is anchored to.
"""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import uno
import unohelper
from com.sun.star.awt import Size, XCallback
from com.sun.star.beans import PropertyValue

PREFIX = "xlchrom_"
_UNITS_PER_POINT = 2540 / 72
_waiting: dict[tuple[str, str], tuple[Any, Any, Any]] = {}
_recalculating: list[Any] = []
pressed: list[str] = []


def _service(name: str, *arguments: object) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithArgumentsAndContext(name, arguments, context)


class _WhenIdle(unohelper.Base, XCallback):  # type: ignore[misc]
    def notify(self, _data: object) -> None:
        for model in (
            () if _recalculating else _place_all()
        ):  # a picture in a new place may have left its old one behind
            if pressed:  # a button recalculates by itself
                continue
            with suppress(Exception), beyond_undo(model):
                modified = model.isModified()
                with all_anew(model):
                    model.calculateAll()
                model.setModified(modified)


def forget(model: Any) -> None:
    """Drop the pictures that are waiting for a document which is about to be closed."""
    for key in [key for key, (own, *_rest) in _waiting.items() if own.RuntimeUID == model.RuntimeUID]:
        del _waiting[key]


def want(model: Any, position: Any, picture: list[Any] | None) -> None:
    """Queue a picture for a cell. It is [PNG in base64, width, height in points], or None to remove it."""
    corner = position.getCellByPosition(0, 0)
    if not _waiting:
        _service("com.sun.star.awt.AsyncCallback").addCallback(_WhenIdle(), None)
    _waiting[model.RuntimeUID, corner.AbsoluteName] = (model, corner, picture)


def graphic_of(png: str) -> Any:
    """A UNO graphic from a PNG in base64."""
    stream = _service("com.sun.star.io.SequenceInputStream", uno.ByteSequence(base64.b64decode(png)))
    return _service("com.sun.star.graphic.GraphicProvider").queryGraphic(
        (PropertyValue(Name="InputStream", Value=stream),)
    )


def _our_pictures(sheet: Any) -> list[Any]:
    return [shape for shape in sheet.DrawPage if shape.Name.startswith(PREFIX)]


def _anchor(shape: Any) -> str:
    return str(getattr(shape.Anchor, "AbsoluteName", ""))


@contextmanager
def beyond_undo(model: Any) -> Iterator[None]:
    model.UndoManager.lock()
    try:
        yield
    finally:
        model.UndoManager.unlock()


@contextmanager
def all_anew(model: Any) -> Iterator[None]:
    """Wrap a full recalculation, so that afterwards only the pictures that it asked for are left."""
    _recalculating.append(model)
    try:
        yield
    finally:
        _recalculating.pop()
    for sheet in model.Sheets:
        for shape in _our_pictures(sheet):
            if (model.RuntimeUID, _anchor(shape)) not in _waiting:
                sheet.DrawPage.remove(shape)
    _place_all()


def _place_all() -> list[Any]:
    """Place the queued pictures. Returns the documents in which a picture has appeared where none was."""
    changed = {}
    while _waiting:
        model, corner, picture = _waiting.popitem()[1]
        try:
            modified = model.isModified()
            with beyond_undo(model):
                if _place(model, corner, picture):
                    changed[model.RuntimeUID] = model
            model.setModified(modified)
        except Exception:  # the document was closed meanwhile, or is read-only
            continue
    return list(changed.values())


def _place(model: Any, corner: Any, picture: list[Any] | None) -> bool:
    page = corner.Spreadsheet.DrawPage
    name = picture and PREFIX + hashlib.sha256(picture[0].encode()).hexdigest()[:12]
    old = [shape for shape in _our_pictures(corner.Spreadsheet) if _anchor(shape) == corner.AbsoluteName]
    if [shape.Name for shape in old] == [name]:
        return False
    for shape in old:
        page.remove(shape)
    if picture:
        shape = model.createInstance("com.sun.star.drawing.GraphicObjectShape")
        shape.Graphic = graphic_of(picture[0])
        page.add(shape)
        shape.Name, shape.Anchor, shape.Position = name, corner, corner.Position
        shape.Size = Size(round(picture[1] * _UNITS_PER_POINT), round(picture[2] * _UNITS_PER_POINT))
    return bool(picture and not old)
