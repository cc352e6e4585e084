"""The hosts (a closed file, Excel, LibreOffice Calc), the commands they share, and the command line.

Scripts use `verify` and `read_book`. They load on first use, so that an add-in's start does not wait for them.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pyfuncs.errors import XlchromError
    from xladdin.jobs.api import read_book, verify
    from xladdin.jobs.result import Result

__all__ = ["Result", "XlchromError", "read_book", "verify"]

_MOVED = {
    "audit": "papers.audit",
    "closed": "jobs.operations",
    "demo": "jobs.demo",
    "doctor": "cli.doctor",
    "files": "book.saving",
    "formula_names": "file.formula_names",
    "formula_text": "file.formula_text",
    "joining": "papers.joining",
    "live": "book.open_books",
    "printing": "jobs.printing",
    "reference": "cli.reference",
    "simulation": "jobs.simulation",
    "stored": "book.record",
    "templates": "file.templates",
    "terminal.click_messages": "cli.click_messages",
    "terminal.options": "cli.options",
    "terminal.output": "cli.output",
    "terminal.records": "cli.records",
    "terminal.reports": "cli.reports",
    "terminal.setup": "cli.installing",
    "terminal.year": "cli.yearly",
    "year.arshin": "papers.arshin",
    "year.arshin_fields": "papers.arshin_fields",
    "year.batch": "jobs.batch",
    "year.job": "jobs.job_file",
    "year.register": "jobs.register",
    "year.running": "jobs.running",
    "year.sources": "jobs.sources",
    "terminal": "",
    "year": "",
}
"""Released import paths, and where each module is now. A folder that is gone has no new name."""


class _MovedModules:
    """Gives an old path the very module that the new one has."""

    def find_spec(self, name: str, *_where: object) -> ModuleSpec | None:
        package, _dot, old = name.partition(".")
        if package != __name__ or old not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=not _MOVED[old])  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := _MOVED[module.__name__.partition(".")[2]]:
            sys.modules[module.__name__] = import_module(f"{__name__}.{new}")


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("pyfuncs" if name == "XlchromError" else "xladdin.jobs.api"), name)


sys.meta_path.append(_MovedModules())
