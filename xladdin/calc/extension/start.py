"""The one service that LibreOffice's configuration names. At each start it adds the others, in memory.

Calc loads every registered add-in for any workbook, and dies if that add-in's Python does not load. With nothing
registered, a LibreOffice whose Python is broken just lacks our functions. python_loads.sh tells that case.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import unohelper
from com.sun.star.lang import XServiceInfo, XSingleComponentFactory
from com.sun.star.task import XJob

from . import components, xlsx_filter
from .settings import SERVICE, SETTINGS

START = "org.xlchrom.Start"


class _Factory(unohelper.Base, XSingleComponentFactory, XServiceInfo):  # type: ignore[misc]
    def __init__(self, name: str, services: tuple[str, ...], make: Callable[..., object]) -> None:
        self._name, self._services, self._make = name, services, make

    def createInstanceWithContext(self, context: Any) -> object:
        return self._make(context)

    def createInstanceWithArgumentsAndContext(self, arguments: tuple[Any, ...], context: Any) -> object:
        return self._make(context, *arguments)

    def getImplementationName(self) -> str:
        return self._name

    def supportsService(self, name: str) -> bool:
        return name in self._services

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return self._services


class Start(unohelper.Base, XJob):  # type: ignore[misc]
    def __init__(self, context: Any) -> None:
        self._services = context.ServiceManager

    def execute(self, _arguments: object) -> None:
        if SERVICE in self._services.getAvailableServiceNames():
            return
        self._services.insert(_Factory(SERVICE, (SERVICE, components.ADD_IN), components.Functions))
        self._services.insert(_Factory(components.BUTTONS, (components.BUTTONS,), components.Buttons))
        if SETTINGS["wraps_filter"]:
            self._wrap_filter()

    def _wrap_filter(self) -> None:
        """Calc asks for its filter by the implementation's name, and a service of that name is found first."""
        filters = self._services.createContentEnumeration("com.sun.star.document.ImportFilter")
        own = next(one for one in filters if one.getImplementationName() == xlsx_filter.CALCS_OWN)

        def wrapped(context: Any, *arguments: object) -> object:
            return xlsx_filter.XlsxFilter(context, own.createInstanceWithArgumentsAndContext(arguments, context))

        self._services.insert(_Factory(xlsx_filter.SERVICE, (xlsx_filter.CALCS_OWN,), wrapped))


def implementations() -> Any:
    helper = unohelper.ImplementationHelper()
    helper.addImplementation(Start, START, (START,))
    return helper
