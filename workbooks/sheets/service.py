"""The hidden sheet that tells the commands what the workbook is and how its inputs are typed."""

import json
from collections.abc import Mapping, Sequence

from workbooks.procedures import Procedure
from workbooks.sheets.checks import companion
from workbooks.sheets.entry import Input
from workbooks.sheets.formulas import NOTHING, Formula, book_property, first_of
from workbooks.sheets.page import Box, Content, Page
from workbooks.vocabulary import (
    FORMAT,
    FORMAT_NAME,
    FORMULAS_NAME,
    INPUTS_NAME,
    MOST_COMPANIONS,
    PROCEDURE_NAME,
    RESULTS_NAME,
)

WIDTHS = (24, 80)


def write_service(
    page: Page, procedure: Procedure, inputs: Sequence[Input], printed: Sequence[Page], facts: Mapping[str, str]
) -> None:
    """`facts` are formulas to be had under their names."""
    simulated = "+".join(
        [book_property("Simulated", "0"), *(companion(n + 1, "simulated", "0") for n in range(MOST_COMPANIONS))]
    )
    blocks = [block for one in printed for block in one.formula_blocks()]
    edited = "+".join([one.finish() for one in printed])
    banner = first_of(
        (
            'ISERROR(SpectrumProperty("Version"))',
            '"Расчёт невозможен: нет надстройки xlchrom или данные книги повреждены"',
        ),
        ("simulated=1", '"ИМИТАЦИЯ: хроматограммы смоделированы, документ не для подписи"'),
        otherwise=NOTHING,
    )
    cells: tuple[tuple[str, Content], ...] = (
        (FORMAT_NAME, FORMAT),
        (PROCEDURE_NAME, procedure.id),
        (RESULTS_NAME, " ".join(name for one in printed for name in one.results)),
        ("best_runs", procedure.runs.best),
        ("simulated", Formula(f"MIN(1,{simulated})")),
        ("filter_points", Formula(book_property("FilterPoints", "0"))),
        ("series_method", Formula(book_property("SeriesMethod", '""'))),
        ("edited_results", Formula(f"IFERROR({edited},1)")),
        ("banner", Formula(banner)),
        *((name, Formula(text)) for name, text in facts.items()),
    )
    for name, content in cells:
        page.line(Box(name), Box(content, name=name))
    first = page.row
    for entry in inputs:
        rules: dict[str, object] = {"kind": entry.kind.value}
        if entry.choices:
            rules["choices"] = [[value, *others] for value, others in entry.choices.items()]
        if entry.each_time:
            rules["reset"] = entry.default
        page.line(Box(entry.key), Box(json.dumps(rules, ensure_ascii=False)))
    page.define(INPUTS_NAME, page.block(first, page.row - 1, 0, 1))
    first = page.row
    for block, count in blocks:
        page.line(Box(Formula(f"ROWS({block})")), Box(count))
    page.define(FORMULAS_NAME, page.block(first, page.row - 1, 0, 1))
    page.sheet.hide()
