"""История: each characteristic over the years, against its limit. Commands write the earlier years."""

from collections.abc import Sequence

from workbooks.form.checks import Bound, Check
from workbooks.formulas import Content, Formula, or_blank
from workbooks.sheets.heading import detector_label, write_heading
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD
from workbooks.vocabulary import HISTORY_KEYS_NAME, HISTORY_NAME, HISTORY_YEARS, LINES

LEAD = 2
"""The number of columns before the characteristics: one names the verification, and one names the row."""
_CHART_PT = 215
_EARLIER_REPORTS = 30


def widths(checks: Sequence[Check]) -> tuple[float, ...]:
    return (19, 9, *[13] * len(checks))


def _length(page: Page) -> int:
    return _EARLIER_REPORTS if page.form.procedure.report else HISTORY_YEARS


def write_history(page: Page) -> None:
    checks, cell = page.form.characteristics, "box small center fit"
    write_heading(
        page,
        "История проверок" if page.form.procedure.report else "История поверок",
        Formula('"Хроматограф "&instrument&" № "&serial&", детектор "&' + detector_label(page).text),
    )
    page.gap(_CHART_PT)
    top = page.row
    titles = (
        Formula(f'title_{one.key}&", "&printed_unit_{one.key}')
        if isinstance(one.unit, Formula)
        else f"{one.title}, {one.unit}".removesuffix(", ")
        for one in checks
    )
    page.line(Box("Поверка", LEAD, "head small"), *(Box(title, 1, "head small") for title in titles), height=56)
    for year in range(_length(page)):
        day = page.define(f"xlchrom_year_{year + 1}", page.block(page.row, page.row, 0))
        for words in LINES:
            cells = [Box(None, 1, f"{cell} 0.0" if words == LINES[2] else cell)] * len(checks)
            page.line(Box(None, 1, "box small fit"), Box(None, 1, "box small"), *cells, height=12, shown_if=[day])
    page.define(HISTORY_NAME, page.block(top + 1, page.row - 1, 0, page.width - 1))
    for column, check in enumerate(checks, LEAD):
        if check.bound is Bound.MOST:
            page.highlight(page.block(page.row + 2, page.row + 2, column), f"status_{check.key}=word_failed", BAD)
    now: tuple[tuple[Content, list[Box]], ...] = (
        ("Эта поверка", [Box(or_blank(f"printed_value_{one.key}"), 1, f"{cell} bold") for one in checks]),
        (Formula("verdict"), [Box(or_blank(f"printed_norm_{one.key}"), 1, cell) for one in checks]),
        (None, [Box(or_blank(f"100*ABS(value_{one.key})/norm_{one.key}"), 1, f"{cell} 0.0") for one in checks]),
    )
    for (lead, boxes), words in zip(now, LINES, strict=True):
        if words == LINES[2]:
            near = f"ABS({page.cell(LEAD)}-100)<0.1"
            page.highlight(page.block(page.row, page.row, LEAD, page.width - 1), near, {"num_format": "0.0#########"})
        page.line(Box(lead, 1, "box small bold fit"), Box(words, 1, "box small"), *boxes, height=12)
    page.define(HISTORY_KEYS_NAME, page.block(page.row, page.row, 0, page.width - 1))
    page.line(None, None, *(Box(one.key, 1, "unseen") for one in checks), height=3)
    _write_chart(page, top)


def _write_chart(page: Page, top: int) -> None:
    """A spreadsheet leaves hidden rows, and so the unused years, out of a chart."""
    chart, last = page.binder.workbook.add_chart({"type": "column"}), page.width - 1
    for year in range(_length(page) + 1):
        row, tone = top + 1 + len(LINES) * year, year * HISTORY_YEARS // _length(page)
        shade = (
            f"#{200 - 14 * tone:02x}{215 - 12 * tone:02x}{235 - 8 * tone:02x}" if tone < HISTORY_YEARS else "#c55a11"
        )
        chart.add_series(
            {
                "name": [page.title, row, 0],
                "categories": [page.title, top, LEAD, top, last],
                "values": [page.title, row + 2, LEAD, row + 2, last],
                "fill": {"color": shade},
                "border": {"color": "#1f3864"},
            }
        )
    small = {"name": "Arial", "size": 7}
    chart.set_y_axis(
        {"name": "% нормы (норма — 100)", "name_font": small, "num_font": small, "min": 0, "num_format": "0"}
    )
    chart.set_x_axis({"num_font": small | {"size": 6, "rotation": 360}})
    chart.set_legend({"position": "right", "font": small})
    chart.set_size({"width": page.width_pt(0, page.width) * 4 // 3, "height": (_CHART_PT - 5) * 4 // 3})
    page.sheet.insert_chart(top - 1, 0, chart, {"object_position": 2})
