"""Puts a Form's sheets, and those that every workbook has, into one file."""

import io
from datetime import datetime

import xlsxwriter

from workbooks.form import PROTOCOL, Block, Form, Sheet
from workbooks.layout import SheetRule
from workbooks.sheets import calculation, documents, entry, history, listings, protocol, remarks, service
from workbooks.sheets.heading import write_heading, write_signature
from workbooks.sheets.page import Binder, Page
from workbooks.sheets.styles import Styles
from workbooks.vocabulary import SERVICE_SHEET

_CREATED = datetime(2026, 1, 1)  # fixed, so that building twice gives the same file
_NEVER = ()
_LISTINGS = ("peaks", "journal")


def _usual_sheets(form: Form) -> list[tuple[Sheet, Block]]:
    working = SheetRule(["has_data"], _NEVER)
    sheets: list[tuple[Sheet, Block]] = [
        (Sheet("inputs", "Ввод", entry.WIDTHS, 0, rule=SheetRule(None, _NEVER)), entry.write_inputs),
        (Sheet("remarks", "Замечания", remarks.WIDTHS, 45, is_landscape=True, rule=working), remarks.write_remarks),
        (Sheet(PROTOCOL, "Свидетельство", protocol.WIDTHS, 50), protocol.write_protocol),
        (
            Sheet(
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
            Sheet("calculation", "Расчёт", calculation.WIDTHS, 80, is_landscape=True, rule=working),
            calculation.write_calculation,
        ),
        (
            Sheet("peaks", "Пики", listings.PEAKS_WIDTHS, 85, is_landscape=True, rule=SheetRule(_NEVER, _NEVER)),
            listings.write_peaks,
        ),
        (
            Sheet("journal", "Журнал", listings.JOURNAL_WIDTHS, 90, is_landscape=True, rule=SheetRule(["has_data"])),
            listings.write_journal,
        ),
    ]
    if form.procedure.assessment:
        return sheets
    passed, failed = ["issued_code~pass"], ["issued_code~fail"]
    certificate = SheetRule([*passed, "!has_data"], passed, hides_again=True)
    return [
        *sheets,
        (Sheet("paperwork", "Реквизиты", entry.WIDTHS, 60, rule=working), entry.write_paperwork),
        (
            Sheet("certificate", "Свидетельство о поверке", documents.WIDTHS, 61, rule=certificate),
            documents.write_certificate,
        ),
        (
            Sheet("notice", "Извещение", documents.WIDTHS, 62, rule=SheetRule(failed, failed, True)),
            documents.write_notice,
        ),
    ]


def _write_declared(page: Page) -> None:
    sheet = page.declared
    if sheet.subtitle:
        write_heading(page, sheet.title, sheet.subtitle)
    for block in page.form.blocks(sheet.key):
        block(page)
    if sheet.subtitle:
        write_signature(page)


def build(form: Form) -> bytes:
    file = io.BytesIO()
    # Column widths count in the default font's digits, and Linux has Arial's metrics but not Calibri's.
    font = {"font_name": "Arial", "font_size": 10}
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"title": form.procedure.title, "created": _CREATED})
    binder = Binder(workbook, Styles(workbook), form)
    sheets = [*_usual_sheets(form), *((sheet, _write_declared) for sheet in form.sheets.values())]
    for sheet, write in sorted(sheets, key=lambda pair: pair[0].rank):
        write(page := Page(binder, sheet))
        page.finish(has_print_area=sheet.key not in _LISTINGS)
    service.write_presets(Page(binder, Sheet("presets", "xlchrom_presets", (26,), 0)))
    service.write_service(Page(binder, Sheet("service", SERVICE_SHEET, service.WIDTHS, 0)))
    workbook.close()
    return file.getvalue()
