"""A series of injections as its sheet prints it."""

from dataclasses import dataclass, replace

from workbooks.procedures.model import Runs
from workbooks.sheets.entry import Input, input_box, yes_no
from workbooks.sheets.formulas import Formula, layer_property, quoted, when_numbers
from workbooks.sheets.page import Box, Page
from workbooks.sheets.run_table.layout import (
    FILE,
    MARK,
    NOTE,
    NUMBER,
    ONE_PEAK,
    THREE_PEAKS,
    Quantity,
    Table,
    quantities,
)
from workbooks.sheets.run_table.row import RunFormulas
from workbooks.sheets.run_table.totals import write_totals
from workbooks.sheets.styles import DOUBTFUL, STRUCK, UNSEEN
from workbooks.vocabulary import BEST, YES

__all__ = [
    "ONE_PEAK",
    "THREE_PEAKS",
    "Quantity",
    "RunRow",
    "RunTable",
    "mark_input",
    "quantities",
    "selection_note",
    "widths",
]


def widths(runs: Runs) -> tuple[float, ...]:
    return (5.5, 6.5, 17.5, 9, 7, 11, 7, 12, 7, 18) if runs.peaks == 1 else (5.5, 6.5, 13.5, 8, 11, 8, 11, 8, 11, 18)


@dataclass(frozen=True)
class RunRow:
    """References to one run's cells, for another sheet. `values` are by a quantity's key."""

    number: str
    values: dict[str, str]
    used: str
    note: str


def mark_input(layer: int) -> Input:
    return replace(yes_no(f"run_{layer}", "", "", YES), layer=layer)


class RunTable:
    def __init__(self, page: Page, series: str, layers: range, runs: Runs) -> None:
        self._page, self._layers, self._table = page, layers, Table(page, series, len(layers), runs)

    def write(self) -> list[RunRow]:
        page, table = self._page, self._table
        series, first, last = table.series, table.first, table.last
        headings = [Box(text, 1, "head small") for text in ("Ввод №", "В расчёт", "Файл")]
        for one in table.quantities:
            pair = [Box(one.heading, 1, "head small"), Box("Откл. от средн., %", 1, "head small")]
            headings += pair[: table.span]
        working = [Box(text, 1, "wrap") for text in table.work.values()]
        page.line(*headings, Box("Примечание", 1, "head small"), height=36, working=working)
        rows = [self._write_run(layer) for layer in self._layers]
        for name, column in (("layers", table.column("layer")), ("marks", MARK), ("files", FILE), ("notes", NOTE)):
            page.define(f"{series}_{name}", page.block(first, last, column))
        page.define(f"{series}_values", table.group("value"))
        page.define(f"{series}_used", table.block("used"))
        page.highlight(first, last, NOTE, NOTE, f'{page.cell(NOTE, first)}<>""', DOUBTFUL)
        page.highlight(first, last, FILE, FILE, f"{page.cell(table.column('used'), first)}=0", STRUCK)
        used, is_void = (page.cell(table.column(key), first) for key in ("used", "why"))
        is_yes = f"{page.cell(MARK, first)}={quoted(YES)}"
        page.highlight(first, last, MARK, MARK, f'AND({is_yes},{used}=0,{is_void}="")', UNSEEN)
        page.highlight(first, last, MARK, MARK, f"AND({is_yes},{used}=0)", {"num_format": ';;;"—"'})
        for one in (one for one in table.quantities if one.style == "size"):
            page.five_digits(first, last + 1, table.columns[one.key], table.columns[one.key])
        write_totals(table)
        return rows

    def _write_run(self, number: int) -> RunRow:
        page, row = self._page, RunFormulas(self._table, self._page.row)
        boxes = [
            Box(self._layers.index(number) + 1, 1, "box center"),
            input_box(page, MARK, mark_input(number), "center"),
            Box(Formula(layer_property("FileName", row.layer)), 1, "box small fit"),
        ]
        for one in self._table.quantities:
            value, mean = row.values[one.key], f"{self._table.series}_mean_{one.key}"
            deviation = Formula(f'IF({row.used},{when_numbers(f"100*({value}-{mean})/{mean}", value, mean).text},"")')
            boxes += [
                Box(Formula(row.shown(one)), 1, f"box center fit {one.style}"),
                Box(deviation, 1, "box center grey 0.00"),
            ][: self._table.span]
        outside = {key: page.outside(cell) for key, cell in row.printed.items()}
        written = RunRow(
            page.outside(page.cell(NUMBER)), outside, page.outside(row.work["used"]), page.outside(page.cell(NOTE))
        )
        formulas = row.working()
        cells = [
            Box(number if key == "layer" else Formula(formulas[key]), 1, "moment fit" if key == "injected" else "fit")
            for key in self._table.work
        ]
        is_due = f'OR({self._table.series}_count=0,{row.used},{page.cell(NOTE)}<>"")'
        page.line(*boxes, Box(Formula(row.note()), 1, "box small fit"), working=cells, shown_if=is_due)
        return written


def selection_note(runs: Runs) -> Formula:
    rule = "с наименьшей суммой квадратов относительных отклонений времени, высоты и площади от средних"
    best = f'"Отбор: до "&best_runs&" измерений {rule}."'
    marked = f"Отбор: все измерения, отмеченные словом «{YES}»" + f", кроме первых {runs.dropped}" * bool(runs.dropped)
    return Formula(f'IF(AND(selection={quoted(BEST)},best_runs<{runs.most}),{best},"{marked}.")')
