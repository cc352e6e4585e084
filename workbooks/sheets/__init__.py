"""Builds a procedure's template. Its formulas have no values until a host computes them."""

import io
import sys
from collections.abc import Sequence
from datetime import datetime
from functools import partial

import xlsxwriter

from workbooks.procedures import Procedure
from workbooks.procedures.gas import GasProcedure
from workbooks.procedures.liquid import LiquidProcedure
from workbooks.sheets import (
    documents,
    entry,
    history,
    inputs,
    listings,
    means,
    pasted,
    protocol,
    remaining,
    runs,
    series,
    service,
    trial,
)
from workbooks.sheets.design import Design, OwnSheet
from workbooks.sheets.gas import gas_design
from workbooks.sheets.liquid import liquid_design
from workbooks.sheets.page import Page
from workbooks.sheets.rules import COMMON
from workbooks.sheets.rules import sheet as rule_sheet
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.styles import Styles
from workbooks.vocabulary import SERVICE_SHEET

for _owner in (__name__, f"{__name__}.liquid"):  # released import paths
    sys.modules[f"{_owner}.doubts"] = sys.modules[f"{_owner}.rules"]

_CREATED = datetime(2026, 1, 1)  # fixed, so that building twice gives the same file


def _design(procedure: Procedure) -> Design:
    if isinstance(procedure, GasProcedure):
        return gas_design(procedure)
    assert isinstance(procedure, LiquidProcedure)
    return liquid_design(procedure)


def rules_of(procedure: Procedure) -> Rules:
    design = _design(procedure)
    rules = Rules(procedure, protocol.every_check(procedure, design.findings))
    for declare in (*COMMON, design.rules):
        declare(rules)
    history.declare(rules, design.findings.limited)
    return rules


def build_template(procedure: Procedure) -> bytes:
    file = io.BytesIO()
    # Column widths count in the default font's digits, and Linux has Arial's metrics but not Calibri's.
    font = {"font_name": "Arial", "font_size": 10}
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"title": procedure.title, "created": _CREATED})
    styles, design, pages = Styles(workbook), _design(procedure), []
    cells = [*listings.VIEW_INPUTS, *map(runs.mark_input, [*procedure.series_layers, *procedure.repeat_layers])]

    def page(title: str, widths: Sequence[float]) -> Page:
        pages.append(Page(workbook, styles, title, widths, [check.key for check in design.findings.limited]))
        return pages[-1]

    def write_inputs(sections: entry.Sections, hints: str) -> dict[str, entry.Input]:
        cells.extend(one for _name, entries in sections for one in entries)
        pages[-1].skip_in_pdf(hints.removesuffix("_hints"))
        return entry.write_entry(pages[-1], sections, hints)

    def write_own(sheets: Sequence[OwnSheet]) -> None:
        for own in sheets:
            own.write(page(own.title, own.widths))
            cells.extend(own.inputs)
            if own.hidden:
                pages[-1].sheet.hide()

    remaining.write_top(page("Ввод", entry.WIDTHS), procedure)
    labels = write_inputs(design.inputs, "input_hints")
    paperwork: dict[str, entry.Input] = {}
    write_own(design.before_trial)
    design.trial(page("Опробование", trial.WIDTHS))
    first = series.write_repeatability(page("Сходимость", runs.widths(procedure.runs)), procedure, design.results)
    second = series.write_reproducibility(
        page("Воспроизводимость", runs.widths(procedure.runs)), procedure, design.change
    )
    rules = rules_of(procedure)
    write_own(
        [OwnSheet(rule_sheet.TITLE, rule_sheet.WIDTHS, partial(rule_sheet.write_rules, rules=rules), rules.reasons)]
    )
    protocol.write_protocol(page("Свидетельство", protocol.WIDTHS), procedure, design.findings, first, second)
    write_own(design.after_protocol)
    if not procedure.assessment:
        page("Реквизиты", entry.WIDTHS).across("Реквизиты свидетельства и извещения", "title", 20)
        paperwork = write_inputs(inputs.paperwork(procedure), "paperwork_hints")
        pages[-1].tuck_away("paperwork", "has_data=1")
        documents.write_certificate(
            page("Свидетельство о поверке", documents.WIDTHS), protocol.every_check(procedure, design.findings)
        )
        documents.write_notice(page("Извещение", documents.WIDTHS))
    history.write_history(page("История", history.widths(design.findings.limited)), design.findings.limited)
    write_own([OwnSheet("Таблицы", pasted.WIDTHS, partial(pasted.write_pasted, procedure=procedure), pasted.INPUTS)])
    computed = list(pages)
    listings.write_peaks(page("Пики", listings.PEAKS_WIDTHS))
    listings.write_journal(page("Журнал", listings.JOURNAL_WIDTHS))
    facts = {**design.facts, **protocol.verdict_cells(procedure, design.findings)}
    facts |= (
        {"used_protocol_number": 'protocol_number&""'}
        if procedure.assessment
        else means.means_cells() | documents.document_cells()
    )
    service.write_service(page(SERVICE_SHEET, service.WIDTHS), procedure, cells, computed, facts)
    service.write_labels(pages[-1], labels)
    remaining.write_items(pages[-1], procedure, labels | paperwork, rules)
    for one in computed:
        one.finish()
    workbook.close()
    return file.getvalue()
