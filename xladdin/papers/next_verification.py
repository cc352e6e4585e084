"""The next verification's workbook, from the last one or from a lab's blank. The old file is only read."""

from collections.abc import Mapping

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from xladdin.book import text_of
from xladdin.book.record import read_record
from xladdin.commands.entries.bare_limits import spell_units
from xladdin.commands.entries.carry_forward import carried
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.entries.lifetimes import end_verification
from xladdin.commands.filling import Filling, fill
from xladdin.commands.laboratory.profile import unlike_the_profile, with_profile
from xladdin.commands.legacy import is_first_format
from xladdin.commands.listings.rows_and_sheets import unwanted
from xladdin.commands.structure.detectors import by_defined_names, detectors_in
from xladdin.commands.structure.plan import Plan
from xladdin.commands.verdict.joined_detectors import joined
from xladdin.file import FileBook
from xladdin.papers.audit import overwritten
from xladdin.papers.detector_list import with_joined_detectors
from xladdin.papers.upgrading import OwnProcedureError, upgraded

_MOST_CELLS_NAMED = 8


def handed_on(book: FileBook) -> Record:
    """The record that the next verification starts with. Numbers typed over the book's formulas are refused."""
    if not Plan.of(book).procedure:
        raise WorkbookError(_("it is not a verification's workbook."))
    book.recalculate()
    if typed := overwritten(book, changed_too=False):
        message = _("it has numbers typed over its formulas, which would hide the new data. Use a clean template.")
        raise WorkbookError("\n".join([message, *(one.line for one in typed[:_MOST_CELLS_NAMED])]))
    return carried(book)


def with_every_detector(model: FileBook, warnings: list[str]) -> tuple[FileBook, dict[str, str]]:
    """The model with each joined detector as one of its own.

    If that fails, the setting of a reduced scope is returned.
    """
    if not (Plan.of(model).procedure and (names := [one.name for one in joined(read_record(model))])):
        return model, {}
    handed_on(model)  # raises for a model with numbers typed over its formulas
    try:
        done = with_joined_detectors(model)
    except OwnProcedureError:
        message = _(
            "The workbook that you started from also named the detectors {names}. Join them again, then erase the "
            "reduced scope that was entered in their place."
        )
        warnings.append(message.format(names=", ".join(names)))
        return model, {"scope": f"только детектор {text_of(model, 'detector')}"} if model.locate("scope") else {}
    warnings += [
        _("The joined detector {names} is now in this workbook itself, on this version's sheets.").format(
            names=", ".join(names)
        )
    ]
    warnings += done.warnings
    return done.book, {}


def renewed(
    old: FileBook, name: str, profile: Mapping[str, str], settings: Mapping[str, str]
) -> tuple[FileBook, list[str]]:
    """The next verification's workbook, and the warnings. `name` is the old file's, for the journal."""
    with old.named_errors():
        warnings: list[str] = []
        old, scope = with_every_detector(old, warnings)
        record, settings = handed_on(old), scope | by_defined_names(old, settings)
        book = _upgraded_if_unedited(old, name, warnings) if is_first_format(old) else old
        for detector, own in zip(detectors_in(book), record.detectors, strict=True):
            if read_record(detector).layers:
                spell_units(detector, rules_of(detector))
            own.note("next", file=name)
        end_verification(book)
        warnings += fill(
            book, Filling(afresh=True, start=record, settings=with_profile(book, profile, settings, renews=True))
        )
        book.hide(unwanted(book), for_print=False)
    return book, warnings + unlike_the_profile(book, profile, renewed=True)


def _upgraded_if_unedited(old: FileBook, name: str, warnings: list[str]) -> FileBook:
    """Upgrade a workbook of format 1, unless its lab has added to its sheets: then it keeps them."""
    try:
        done = upgraded(old, name)
    except OwnProcedureError:
        done = None
    if done and not done.left:
        warnings.append(
            _(
                "The workbook that you started from is of an earlier version of xlchrom. The new workbook has this "
                "version's sheets."
            )
        )
        return done.book
    warnings.append(
        _(
            "The workbook that you started from is of an earlier version and has changes of your own, so its sheets "
            "are kept. They lack this version's checks and forms. To get those, press «На новый бланк» or run `xlchrom "
            "upgrade`."
        )
    )
    return old
