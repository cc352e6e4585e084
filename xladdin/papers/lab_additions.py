"""Finding what a lab has added to a workbook's sheets, which a rebuilt workbook will not have."""

from collections.abc import Iterator, Sequence

from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from workbooks.layout import plain_formula
from workbooks.vocabulary import (
    CALIBRATION_NAME,
    HISTORY_NAME,
    INPUTS_NAME,
    JOURNAL_NAME,
    LAYERS_NAME,
    PEAKS_NAME,
    PROCEDURE_SHEET_NAME,
    SERVICE_SHEET,
)
from xladdin.book import Area
from xladdin.book.record import store_head
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.legacy import formulas as legacy
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.verdict.check_table import own_rows
from xladdin.file import FileBook
from xladdin.file.cells import Place, Sheet
from xladdin.file.pictures import foreign_shapes

_MOST_CELLS_NAMED = 8


def _content(sheet: Sheet, place: Place, with_addresses: bool) -> Cell:
    formula = sheet.formula(place)
    return plain_formula(formula, with_addresses) if formula else sheet.value(place)


def _blank_like(old: FileBook, new: FileBook) -> FileBook:
    """An unedited workbook to compare with. Formats 1 and 2 cannot be built any more; `legacy` knows their texts."""
    return old.blank(form_in(old).procedure, form_in(old).place.detectors) if is_described(old) else new


def additions(old: FileBook, new: FileBook, carried: Sequence[str]) -> Iterator[str]:
    """List the sheets, pictures, names, texts and formulas that no template has, outside the `carried` sheets."""
    blank, detectors, is_legacy = _blank_like(old, new), detectors_in(old), not is_described(old)
    names_of_tables = (
        LAYERS_NAME,
        PEAKS_NAME,
        JOURNAL_NAME,
        CALIBRATION_NAME,
        INPUTS_NAME,
        "preset_row",
        PROCEDURE_SHEET_NAME,
    )
    tables = (one.locate(name) for one in detectors for name in names_of_tables)
    own = {area.sheet for area in (*tables, store_head(old)) if area} | {SERVICE_SHEET, *carried}
    filled = (*map(old.locate, rules_of(old)), *(one.locate(HISTORY_NAME) for one in detectors))
    known = {cell for area in filled if area for cell in area.cells()} | legacy.template_cells(old)
    known |= {cell for one in detectors for row in own_rows(one) for cell in row.values()}
    texts = {_content(sheet, place, is_legacy) for sheet in map(blank.sheet, blank.sheets()) for place in sheet.cells}

    def is_ours(content: Cell) -> bool:
        return content in texts or legacy.was_ours(content)

    for sheet in (old.sheet(title) for title in old.sheets() if title not in own):
        if sheet.title not in blank.sheets():
            if not legacy.was_ours(sheet.title):
                yield _("The sheet «{title}», or that name if it is a standard sheet which you renamed.").format(
                    title=sheet.title
                )
            continue
        if foreign_shapes(sheet) > foreign_shapes(blank.sheet(sheet.title)):
            yield _("The pictures on «{title}».").format(title=sheet.title)
        cells = [
            Area("", *place).address()
            for place in sorted(sheet.cells)
            if Area(sheet.title, *place) not in known and not is_ours(_content(sheet, place, is_legacy))
        ]
        if cells:
            named = ", ".join(cells[:_MOST_CELLS_NAMED]) + ("…" if len(cells) > _MOST_CELLS_NAMED else "")
            yield _("What was written on «{title}» in {cells}.").format(title=sheet.title, cells=named)
    ours = {name.casefold() for name in (*blank.names(), *new.names())}
    if names := [
        name
        for name in old.names()
        if name.casefold() not in ours
        and not (name.startswith(("xlchrom_", "_xlnm")) or legacy.was_ours(name.casefold()))
    ]:
        yield _("The defined names {names}.").format(names=", ".join(names))
