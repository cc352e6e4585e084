"""Wraps Calc's own .xlsx filter, for versions that neither read nor write an add-in's plain function names.

Every .xlsx passes through here. Whatever fails on our side, Calc's filter still does its work,
and a workbook saved with the long names opens in Calc and in `xlchrom calc` all the same.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import uno
import unohelper
from com.sun.star.beans import PropertyValue
from com.sun.star.document import XExporter, XFilter, XImporter
from com.sun.star.lang import XInitialization

SERVICE = "org.xlchrom.XlsxFilter"
CALCS_OWN = "com.sun.star.comp.oox.xls.ExcelFilter"
_CHUNK = 1 << 22


def _respelt(package: bytes, for_calc: bool) -> bytes | None:
    try:
        from .renaming import respelt
        from .settings import FUNCTIONS
        from .settings import SERVICE as ADD_IN

        prefix = f"{ADD_IN}." if for_calc else ""
        return respelt(package, FUNCTIONS, lambda name: prefix + FUNCTIONS[name]["name"])
    except Exception:
        return None


def _contents(stream: Any) -> bytes:
    stream.seek(0)
    chunks = list(iter(lambda: bytes(stream.readBytes(None, _CHUNK)[1].value), b""))
    stream.seek(0)
    return b"".join(chunks)


def _with(descriptor: tuple[Any, ...], name: str, value: object) -> tuple[Any, ...]:
    return (*(one for one in descriptor if one.Name != name), PropertyValue(Name=name, Value=value))


class XlsxFilter(unohelper.Base, XFilter, XImporter, XExporter, XInitialization):  # type: ignore[misc]
    def __init__(self, context: Any, own: Any) -> None:
        self._create: Callable[..., Any] = lambda name, *given: (
            context.ServiceManager.createInstanceWithArgumentsAndContext(name, given, context)
        )
        self._own, self._imports = own, True

    def initialize(self, arguments: tuple[Any, ...]) -> None:
        self._own.initialize(arguments)

    def setTargetDocument(self, document: Any) -> None:
        self._imports = True
        self._own.setTargetDocument(document)

    def setSourceDocument(self, document: Any) -> None:
        self._imports = False
        self._own.setSourceDocument(document)

    def cancel(self) -> None:
        self._own.cancel()

    def filter(self, descriptor: tuple[Any, ...]) -> bool:
        given = {one.Name: one.Value for one in descriptor}
        return self._load(descriptor, given.get("InputStream")) if self._imports else self._save(descriptor, given)

    def _load(self, descriptor: tuple[Any, ...], stream: Any) -> bool:
        try:
            package = _respelt(_contents(stream), for_calc=True)
            if package:
                copy = self._create("com.sun.star.io.SequenceInputStream", uno.ByteSequence(package))
                descriptor = _with(descriptor, "InputStream", copy)
        except Exception:
            pass
        return bool(self._own.filter(descriptor))

    def _save(self, descriptor: tuple[Any, ...], given: dict[str, Any]) -> bool:
        try:
            scratch = self._create("com.sun.star.io.TempFile")
            scratch.RemoveFile = True
            redirected = _with(descriptor, "StreamForOutput", scratch)
            output = given["StreamForOutput"].getOutputStream()
        except Exception:
            return bool(self._own.filter(descriptor))
        if not self._own.filter(redirected):
            return False
        try:
            package = _contents(scratch)
        except Exception:
            package = b""
        if not package:
            return bool(self._own.filter(descriptor))
        output.writeBytes(uno.ByteSequence(_respelt(package, for_calc=False) or package))
        output.flush()
        return True
