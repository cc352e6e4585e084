"""The hosts (a closed file, Excel, LibreOffice Calc), the commands they share, and the command line.

Scripts use the names in `__all__`. They load on first use, so that an add-in's start does not wait for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from workbooks.moved import keep_importable

if TYPE_CHECKING:
    from pyfuncs.errors import XlchromError
    from xladdin.jobs.api import issue, load, read_book, verify
    from xladdin.jobs.result import Result
    from xladdin.jobs.scanning import scan

__all__ = ["Result", "XlchromError", "issue", "load", "read_book", "scan", "verify"]

_MOVED = {
    "audit": "papers.audit",
    "closed": "jobs.operations",
    "commands.grouping": "commands.folder.series",
    "commands.sorting": "commands.folder.sorting",
    "commands.surveying": "commands.folder.survey",
    "demo": "jobs.demo",
    "doctor": "cli.doctor",
    "file.prepared": "file.rewrite",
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


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module({"XlchromError": "pyfuncs", "scan": "xladdin.jobs.scanning"}.get(name, "xladdin.jobs.api")), name
    )


keep_importable(__name__, _MOVED)
