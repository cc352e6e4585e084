"""Таблицы: where results from another program are pasted, to stand in for layers that are empty."""

from workbooks.procedures import Procedure
from workbooks.sheets import runs
from workbooks.sheets.entry import Input
from workbooks.sheets.formulas import Formula
from workbooks.sheets.page import Box, Content, Page
from workbooks.sheets.styles import BAD
from workbooks.vocabulary import InputKind

WIDTHS = (8, *[16] * 6)
INPUTS = [Input(f"{series}_pasted", "", InputKind.NUMBER, each_time=True) for series in ("series", "repeat")]


def _heading(one: runs.Quantity) -> Content:
    """Results are pasted in thousandths of the signal's unit, as the functions give them."""
    return (
        Formula(one.heading.text.replace("shown_unit", "peak_unit"))
        if isinstance(one.heading, Formula)
        else one.heading
    )


def write_pasted(page: Page, procedure: Procedure) -> None:
    page.across("Таблицы результатов", "title", 20)
    page.note(
        "Если сигнал прибора прочитать нельзя, вставьте сюда числа из его программы, по строке на измерение "
        "и в единицах, указанных в заголовках: они заданы записью нулевого сигнала. "
        "Строка идёт в расчёт, только пока для этого ввода не загружен файл. "
        "Таблицу в других единицах сохраните в файл и загрузите кнопкой «Серия»: единицы будут пересчитаны.",
        4,
    )
    quantities = runs.quantities(procedure.runs)
    for series, title, layers in (
        ("series", "Первая серия", procedure.series_layers),
        ("repeat", "Повторная серия", procedure.repeat_layers),
    ):
        page.section(title)
        page.line(
            Box("Ввод №", 1, "head small"), *(Box(_heading(one), 1, "head small") for one in quantities), height=26
        )
        first = page.row
        for number in range(1, len(layers) + 1):
            page.line(Box(number, 1, "box center"), *[Box(None, 1, "input right")] * len(quantities))
        page.define(f"{series}_pasted", page.block(first, page.row - 1, 1, len(quantities)))
        page.highlight(first, page.row - 1, 1, len(quantities), f"ISTEXT({page.cell(1, first)})", BAD)
    page.skip_in_pdf("pasted")
    page.tuck_away("pasted", "COUNT(series_pasted,repeat_pasted)>0")
