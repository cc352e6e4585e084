"""Puts the sheets of each detector's Form, and those that every workbook has, into one file."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import chain, count

import xlsxwriter

from workbooks.form import PROTOCOL, Block, Form, SheetPlan
from workbooks.form.fields import Field, FieldKind
from workbooks.form.place import LONGEST_TAB
from workbooks.layout import SheetRule
from workbooks.procedures.sheet_rows import parts_of
from workbooks.sheets import calculation, documents, entry, history, listings, procedure, protocol, remarks, service
from workbooks.sheets.heading import write_heading, write_signature
from workbooks.sheets.page import Binder, Page
from workbooks.sheets.styles import Styles
from workbooks.vocabulary import SERVICE_SHEET

_CREATED = datetime(2026, 1, 1)  # fixed, so that building twice gives the same file
_NEVER = ()
_PROTOCOL_RANK = 50
_LISTINGS = ("peaks", "journal")


def _sheets_of_detector(form: Form) -> list[tuple[SheetPlan, Block]]:
    working = SheetRule(["has_data"], _NEVER)
    sheets: list[tuple[SheetPlan, Block]] = [
        (SheetPlan("inputs", "Ввод", entry.WIDTHS, 0, rule=SheetRule(None, _NEVER)), entry.write_inputs),
        (SheetPlan("remarks", "Замечания", remarks.WIDTHS, 45, is_landscape=True, rule=working), remarks.write_remarks),
        (
            SheetPlan(
                "history",
                "История",
                history.widths(form.characteristics),
                70,
                is_landscape=True,
                rule=SheetRule(["xlchrom_year_1"], _NEVER),
            ),
            history.write_history,
        ),
        (
            SheetPlan("calculation", "Расчёт", calculation.WIDTHS, 80, is_landscape=True, rule=working),
            calculation.write_calculation,
        ),
        (
            SheetPlan("peaks", "Пики", listings.PEAKS_WIDTHS, 85, is_landscape=True, rule=SheetRule(_NEVER, _NEVER)),
            listings.write_peaks,
        ),
    ]
    sheets += [(sheet, _write_declared) for key, sheet in form.sheets.items() if key not in form.shared_sheets]
    return [(replace(sheet, title=form.place.sheet_title(sheet.title)), write) for sheet, write in sheets]


def _sheets_of_instrument(form: Form) -> list[tuple[SheetPlan, Block]]:
    has_data = calculation.any_data(form)
    working, parts = SheetRule([has_data], _NEVER), parts_of(form.procedure)
    sheets: list[tuple[SheetPlan, Block]] = [
        (
            SheetPlan(
                "procedure", "Методика", procedure.widths(parts), 78, is_landscape=True, rule=SheetRule(None, _NEVER)
            ),
            partial(procedure.write_procedure, parts=parts),
        ),
        (
            SheetPlan(PROTOCOL, "Отчёт" if form.procedure.report else "Свидетельство", protocol.WIDTHS, _PROTOCOL_RANK),
            protocol.write_protocol,
        ),
        (
            SheetPlan("journal", "Журнал", listings.JOURNAL_WIDTHS, 90, is_landscape=True, rule=SheetRule([has_data])),
            listings.write_journal,
        ),
        *((sheet, _write_declared) for key, sheet in form.sheets.items() if key in form.shared_sheets),
    ]
    if form.procedure.assessment:
        return sheets
    passed, failed = ["issued_code~pass"], ["issued_code~fail"]
    certificate = SheetRule([*passed, f"!{has_data}"], passed, hides_again=True)
    return [
        *sheets,
        (SheetPlan("paperwork", "Реквизиты", entry.WIDTHS, 60, rule=working), entry.write_paperwork),
        (
            SheetPlan("certificate", "Свидетельство о поверке", documents.WIDTHS, 61, rule=certificate),
            documents.write_certificate,
        ),
        (
            SheetPlan("notice", "Извещение", documents.WIDTHS, 62, rule=SheetRule(failed, failed, True)),
            documents.write_notice,
        ),
    ]


def _write_declared(page: Page) -> None:
    sheet = page.declared
    if sheet.subtitle:
        write_heading(page, page.form.sheets[sheet.key].title, sheet.subtitle)
    for block in page.form.blocks(sheet.key):
        block(page)
    if sheet.subtitle:
        write_signature(page)


def _order(sheet: SheetPlan, form: Form) -> tuple[int, int, int]:
    """The sort key of a sheet: input sheets first, then each detector's measurements, then the rest by rank."""
    if 0 < sheet.rank < _PROTOCOL_RANK:
        return 1, form.place.index, sheet.rank
    return 2 if sheet.rank > 0 else 0, sheet.rank, form.place.index


def _titled_apart(sheets: Sequence[tuple[SheetPlan, Form, Block]]) -> Iterator[tuple[SheetPlan, Form, Block]]:
    """Numbers any sheet whose title is taken.

    Sheets of higher rank keep theirs, since formulas refer to them by title.
    """
    taken = {SERVICE_SHEET, "history"}  # Excel keeps the latter for itself
    for sheet, form, write in sorted(sheets, key=lambda one: -one[0].rank):
        numbered = (f"{sheet.title[: LONGEST_TAB - 3]} {number}" for number in count(2))
        title = next(one for one in chain([sheet.title], numbered) if one.casefold() not in taken)
        taken.add(title.casefold())
        yield replace(sheet, title=title), form, write


def build(forms: Sequence[Form]) -> bytes:
    file = io.BytesIO()
    _written(forms, file).workbook.close()
    return file.getvalue()


def offered_fields(forms: Sequence[Form]) -> list[Field]:
    """The fields for «Вставить поле», by kind and then in the order of the sheets.

    An input that may be left empty is not offered beside the field of the same title that always has the value.
    """
    fields = {one.key: one for one in _written(forms, io.BytesIO()).fields}
    resolved = {one.title for one in fields.values() if one.kind is not FieldKind.INPUT}
    kept = (one for one in fields.values() if one.kind is not FieldKind.INPUT or one.title not in resolved)
    return sorted(kept, key=lambda one: list(FieldKind).index(one.kind))


def _written(forms: Sequence[Form], file: io.BytesIO) -> Binder:
    # Column widths count in the default font's digits, and Linux has Arial's metrics but not Calibri's.
    font = {"font_name": "Arial", "font_size": 10}
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"title": forms[0].procedure.title, "created": _CREATED})
    binder = Binder(workbook, Styles(workbook), forms)
    sheets = [(sheet, forms[0], write) for sheet, write in _sheets_of_instrument(forms[0])]
    sheets += [(sheet, form, write) for form in forms for sheet, write in _sheets_of_detector(form)]
    for sheet, form, write in sorted(_titled_apart(sheets), key=lambda one: _order(*one[:2])):
        write(page := Page(binder, sheet, form))
        page.finish(has_print_area=sheet.key not in _LISTINGS)
    for form in reversed(forms):  # the first detector's comes last, since it describes all the others
        ending = form.place.suffix
        service.write_presets(Page(binder, SheetPlan("presets", f"xlchrom_presets{ending}", (26,), 0), form))
        service.write_service(Page(binder, SheetPlan("service", SERVICE_SHEET + ending, service.WIDTHS, 0), form))
    return binder
