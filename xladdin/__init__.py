"""The hosts (a closed file, Excel, LibreOffice Calc), the commands they share, and the command line.

Scripts use the names in `__all__`. They load on first use, so that an add-in's start does not wait for them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pyfuncs.moved import keep_importable

if TYPE_CHECKING:
    from pyfuncs.errors import XlchromError
    from xladdin.jobs.api import issue, load, read_book, verify
    from xladdin.jobs.result import Result
    from xladdin.jobs.scanning import scan

__all__ = ["Result", "XlchromError", "issue", "load", "read_book", "scan", "verify"]

_MOVED = {
    "audit": "papers.audit",
    "buttons.places": "buttons.recent_folders",
    "closed": "jobs.operations",
    "commands.arranging": "commands.listings.rows_and_sheets",
    "commands.bare_limits": "commands.entries.bare_limits",
    "commands.calibrating": "commands.signals.calibration",
    "commands.carrying": "commands.entries.carry_forward",
    "commands.companions": "commands.verdict.joined_detectors",
    "commands.control_peak": "commands.signals.control_peak",
    "commands.decisions": "commands.entries.decisions",
    "commands.exporting": "commands.signals.export",
    "commands.grouping": "commands.folder.series",
    "commands.history": "commands.listings.history",
    "commands.inputs": "commands.entries.inputs",
    "commands.issuing": "commands.verdict.issue_log",
    "commands.journal": "commands.listings.journal",
    "commands.lab": "commands.laboratory.profile",
    "commands.listing": "commands.listings.layer_tables",
    "commands.loading": "commands.signals.loading",
    "commands.means": "commands.laboratory.means",
    "commands.name_cells": "commands.entries.peak_names",
    "commands.naming": "commands.signals.naming",
    "commands.peak_table": "commands.listings.peak_table",
    "commands.plan": "commands.structure.plan",
    "commands.processing": "commands.signals.processing",
    "commands.requests": "commands.entries.typed_changes",
    "commands.results": "commands.verdict.results",
    "commands.run_rows": "commands.verdict.run_rows",
    "commands.sorting": "commands.folder.sorting",
    "commands.storing": "commands.structure.storing",
    "commands.surveying": "commands.folder.contents",
    "commands.tables": "commands.listings.tables",
    "commands.text_report": "commands.listings.text_report",
    "commands.undoing": "commands.structure.undoing",
    "demo": "jobs.demo",
    "doctor": "cli.doctor",
    "excel.siblings": "excel.prefetch",
    "file.keeping": "file.backups",
    "file.mends": "file.formualizer_workarounds",
    "file.prepared": "file.rewrite",
    "file.settling": "file.recalculation",
    "files": "book.saving",
    "formula_names": "file.formula_names",
    "formula_text": "file.formula_text",
    "joining": "papers.joining",
    "live": "book.open_books",
    "papers.renewing": "papers.next_verification",
    "printing": "jobs.printing",
    "reference": "cli.reference",
    "simulation": "jobs.simulation",
    "stored": "book.record",
    "templates": "file.templates",
    "terminal": "",
    "terminal.click_messages": "cli.click_messages",
    "terminal.options": "cli.options",
    "terminal.output": "cli.output",
    "terminal.records": "cli.records",
    "terminal.reports": "cli.reports",
    "terminal.setup": "cli.installing",
    "terminal.year": "cli.yearly",
    "year": "",
    "year.arshin": "papers.arshin",
    "year.arshin_fields": "papers.arshin_fields",
    "year.batch": "jobs.batch",
    "year.job": "jobs.job_file",
    "year.register": "jobs.register",
    "year.running": "jobs.running",
    "year.sources": "jobs.sources",
}
"""Released import paths, and where each module is now. A folder that is gone has no new name."""


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module({"XlchromError": "pyfuncs", "scan": "xladdin.jobs.scanning"}.get(name, "xladdin.jobs.api")), name
    )


keep_importable(__name__, _MOVED)
