"""A plain table: one formula for each column, and a defined name for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from workbooks.formulas import Content, Formula
from workbooks.layout import Conditions, Watch
from workbooks.sheets.page import Box, Page


@dataclass(frozen=True)
class TableColumn:
    """One column of a table.

    `cells` is a formula in which `{key}` stands for the same row's cell in the column with that key. It may instead be
    a function from the row's index to its content.
    """

    key: str
    heading: Content
    cells: str | Callable[[int], Content | Box]
    style: str = ""
    watch: Watch | None = None


def write_table(page: Page, name: str, columns: Sequence[TableColumn], rows: int, shown_if: Conditions = ()) -> None:
    """Writes a table from the page's left edge. Its columns are named `<name>_<key>`."""
    page.line(*(Box(one.heading, 1, "head small") for one in columns), height=24)
    first = page.row
    for place in range(rows):
        cells = {one.key: page.cell(at) for at, one in enumerate(columns)}
        contents = (Formula(x.cells.format(**cells)) if isinstance(x.cells, str) else x.cells(place) for x in columns)
        boxes = [
            own if isinstance(own, Box) else Box(own, 1, f"box center small fit {one.style}")
            for own, one in zip(contents, columns, strict=True)
        ]
        page.line(*boxes, shown_if=shown_if)
    for at, one in enumerate(columns):
        page.define(f"{name}_{one.key}", block := page.block(first, page.row - 1, at), one.watch)
        if "size" in one.style:
            page.five_digits(block)
