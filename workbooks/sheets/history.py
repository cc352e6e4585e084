"""История: each characteristic over the years, against its limit. Commands write the earlier years."""

from collections.abc import Sequence

from workbooks.procedures.liquid import SIGNAL_TO_NOISE
from workbooks.sheets.checks import Check
from workbooks.sheets.formulas import Formula, echo, quoted
from workbooks.sheets.heading import write_heading
from workbooks.sheets.page import Box, Content, Page
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.styles import BAD
from workbooks.vocabulary import HISTORY_FIGURES_NAME, HISTORY_NAME, HISTORY_YEARS, LAST_YEAR_NAME, LINES

LEAD = 2
"""The columns before the characteristics': the verification, and which of LINES the row is."""
_TIMES = 10
_CHART_PT = 215


def widths(checks: Sequence[Check]) -> tuple[float, ...]:
    return (19, 9, *[13] * len(checks))


def write_history(page: Page, checks: Sequence[Check]) -> None:
    page.sheet.set_landscape()
    write_heading(page, "История поверок", Formula('"Хроматограф "&instrument&" № "&serial&", детектор "&detector'))
    page.gap(_CHART_PT)
    top = page.row
    titles = [
        Box(Formula(f'title_{one.key}&IF(unit_{one.key}="","",", "&unit_{one.key})'), 1, "head small") for one in checks
    ]
    page.line(Box("Поверка", LEAD, "head small"), *titles, height=56)
    for _year in range(HISTORY_YEARS):
        is_filled = f'{page.block(page.row, page.row, 0)}<>""'
        for words in LINES:
            cells = [Box(None, 1, "box small center fit" + " 0.0" * (words == LINES[2]))] * len(checks)
            page.line(Box(None, 1, "box small fit"), Box(None, 1, "box small"), *cells, height=12, shown_if=is_filled)
    page.define(HISTORY_NAME, page.block(top + 1, page.row - 1, 0, page.width - 1))
    now: tuple[tuple[Content, list[Box]], ...] = (
        (
            "Эта поверка",
            [Box(echo(f"value_{one.key}"), 1, "box small bold center fit science", limit=one.key) for one in checks],
        ),
        (
            Formula("verdict"),
            [
                Box(
                    echo(f"printed_norm_{one.key}"),
                    1,
                    f"box small center fit {one.norm_style.replace('most_science', '')}",
                )
                for one in checks
            ],
        ),
        (
            None,
            [
                Box(
                    Formula(f'IFERROR(100*ABS(value_{one.key})/norm_{one.key},"")'),
                    1,
                    "box small center 0.0",
                    limit="ABS(100)",
                )
                for one in checks
            ],
        ),
    )
    for (lead, cells), words in zip(now, LINES, strict=True):
        if words == LINES[2]:
            for column in (LEAD + at for at, one in enumerate(checks) if one.key != SIGNAL_TO_NOISE):
                page.highlight(page.row, page.row, column, column, f"N({page.cell(column)})>100", BAD)
        page.line(Box(lead, 1, "box small bold fit"), Box(words, 1, "box small"), *cells, height=12)
    _write_figures(page, checks)
    _write_chart(page, top)
    page.skip_in_pdf("history")
    page.tuck_away("history", f'{page.block(top + 1, top + 1, 0)}<>""')


def _write_figures(page: Page, checks: Sequence[Check]) -> None:
    """The same as numbers, in working cells: the checks' keys, then a row for each year, the latest first."""
    top, left = page.row + 2, page.working(0)
    for place, check in enumerate(checks):
        page.put(top, left + 1 + place, Box(check.key, 1, "small grey"))
        page.define(f"last_{check.key}", page.block(top + 1, top + 1, left + 1 + place))
    page.put(top, left, Box("Заводской номер", 1, "small grey"))
    page.define(LAST_YEAR_NAME, page.block(top + 1, top + 1, left))
    page.define(HISTORY_FIGURES_NAME, page.block(top, top + HISTORY_YEARS, left, left + len(checks)))


def _write_chart(page: Page, top: int) -> None:
    """A spreadsheet leaves hidden rows, and so the unused years, out of a chart."""
    chart, last = page.new_chart("column"), page.width - 1
    for year in range(HISTORY_YEARS + 1):
        row = top + 1 + len(LINES) * year
        shade = (
            f"#{200 - 14 * year:02x}{215 - 12 * year:02x}{235 - 8 * year:02x}" if year < HISTORY_YEARS else "#c55a11"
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


def declare(rules: Rules, checks: Sequence[Check]) -> None:
    """A drift or a change may be near zero by chance, so one counts only where it comes to a quarter of its limit."""
    jumps = []
    for check in checks:
        now, last = f"ABS(value_{check.key})", f"ABS(last_{check.key})"
        matters = f",MAX({now},{last})>N(norm_{check.key})/4" * check.key.startswith(("drift", "change"))
        both = f"COUNT(value_{check.key},last_{check.key})=2"
        is_far = f"IFERROR(AND({both},MAX({now}/{last},{last}/{now})>={_TIMES}{matters}),FALSE)"
        jumps.append(
            rules.fact(
                f"jump_{check.key}", f"Не как в прошлый раз: {check.title}", f'IF({is_far},", "&title_{check.key},"")'
            )
        )
    listed = rules.fact("jumps", "Все такие величины", f"MID({'&'.join(jumps) or quoted('')},3,999)")
    rules.remark(
        "unlike_last_year",
        f'AND({listed}<>"",{LAST_YEAR_NAME}&""=TRIM(serial))',
        f"в десять раз и более отличается от прошлой поверки: {{{listed}}}",
        "Сверьте единицы, пробу и пик с прошлой поверкой на листе «История»",
    )
