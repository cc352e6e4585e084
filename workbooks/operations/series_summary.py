"""The protocol's copy of the series, side by side. Part of `repeatability`."""

from collections.abc import Sequence

from pyfuncs.roles import Role
from pyfuncs.rules.runs import Column
from pyfuncs.typed import YES
from workbooks.evidence import run_column
from workbooks.formulas import Content, Formula, expression, or_blank
from workbooks.layout import Watch
from workbooks.operations.quantities import STYLES, UNITS, symbol
from workbooks.operations.run_table import rsd_check
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import FINDINGS_NAME, peak_names

_HALF = 5


def write_summary(page: Page) -> None:
    """Of several peaks it shows the first three areas. It has no grid, so a series not made leaves a blank."""
    roles, plan = list(page.form.series)[:2], page.form.series[Role.SERIES]
    columns = [one for one in plan.columns if plan.peaks == 1 or one.quantity == "area"][: _HALF - 2]
    spare: list[Box | None] = [None] * (_HALF - 2 - len(columns))

    def line(halves: Sequence[Sequence[Box]], height: float, *shown_if: str) -> None:
        page.line(*(box for half in halves for box in (*half[:-1], *spare, half[-1])), height=height, shown_if=shown_if)

    page.section("Выходной сигнал")
    page.line(*(Box(role.heading.capitalize(), _HALF, "center bold") for role in roles), height=12.5)
    titles: list[Content] = [Formula(f'"{symbol(one)}, "&{expression(UNITS[one.quantity])}') for one in columns]
    line([[Box(text, 1, "center small fit line") for text in ("№", *titles, "Примечание")]] * len(roles), 12)
    first, names = page.row, [f"{role.key}_summary" for role in roles]
    for place in range(plan.most):
        line([_run(page, role, columns, place) for role in roles], 11, *names, "!has_data")
    for half, name in enumerate(names):
        page.define(name, page.block(first, page.row - 1, _HALF * half + 1, _HALF * (half + 1) - 1))
        for at, column in enumerate(columns, _HALF * half + 1):
            page.define("", page.block(first, page.row - 1, at), Watch.SHOWN)
            if STYLES[column.quantity] == "size":
                page.five_digits(page.block(first, page.row, at))
    for figure, sign, meaning in (("mean", "x̄", "среднее"), ("rsd", "δ", "ОСКО, %")):
        line(
            [
                [Box(sign, 1, "center bold small"), *_totals(role, columns, figure), Box(meaning, 1, "small")]
                for role in roles
            ],
            12,
        )
    if plan.peaks > 1 and not plan.pooled:
        named = (f'"{number} — "&{key}' for number, key in enumerate(peak_names(plan.peaks), 1))
        page.note(Formula('"Пики: "&' + '&"; "&'.join(named)))


def _run(page: Page, role: Role, columns: Sequence[Column], place: int) -> list[Box]:
    def cell(name: str) -> str:
        return page.named(name).row(place).outside("")

    used = cell(run_column(role, "used"))
    values = (
        Box(
            Formula(f'IF({used}="{YES}",{cell(run_column(role, one.key))},"")'),
            1,
            f"center small fit {STYLES[one.quantity]}",
        )
        for one in columns
    )
    note = or_blank(f'Finding({FINDINGS_NAME},"run."&{cell(role.layers_name)})')
    return [Box(place + 1, 1, "center small"), *values, Box(note, 1, "small fit")]


def _totals(role: Role, columns: Sequence[Column], figure: str) -> list[Box]:
    return [
        Box(
            Formula(f"{role.key}_{figure}_{one.key}"),
            1,
            f"center bold small fit {STYLES[one.quantity] if figure == 'mean' else '0.000'}",
            watch=Watch.SHOWN,
            limit=rsd_check(role, one.key) if figure == "rsd" else "",
        )
        for one in columns
    ]
