"""Пики and Журнал: sheets whose tables the commands fill."""

from pyfuncs.limits import MAX_LAYER
from workbooks.sheets.entry import Input, input_box
from workbooks.sheets.formulas import Formula, layer_property, run_title
from workbooks.sheets.heading import Plot, write_pictures
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import RULED
from workbooks.vocabulary import JOURNAL_HEADINGS, JOURNAL_NAME, PEAKS_NAME, SKIP_PREFIX, InputKind

PEAKS_WIDTHS = (8, 8, 16, 10, 10, 9, 10, 11, 11, 12, 14, 24)
JOURNAL_WIDTHS = (21, 12, 18, 14, 22, 46, 56)
VIEW_INPUTS = (
    Input("view_layer", "", InputKind.POSITIVE, each_time=True),
    Input("view_begin", "от, с:", InputKind.NUMBER, each_time=True),
    Input("view_end", "до, с:", InputKind.NUMBER, each_time=True),
)
_MORE_COLUMNS, _MOST_ROWS = 12, 20_000


def _as_listing(page: Page, first: int, style: str) -> None:
    """It has no print area, since its table grows. Its rows are ruled as they fill."""
    page.sheet.set_landscape()
    page.style_columns(style)
    page.sheet.freeze_panes(first, 0)
    page.highlight(first, _MOST_ROWS, 0, page.width - 1, f'${page.cell(0, first)}<>""', RULED)


def write_peaks(page: Page) -> None:
    """Its first column, the layer's number, is hidden: the buttons show one chromatogram at a time."""
    layer = f"IF(N(view_layer)>0,view_layer,{MAX_LAYER})"  # an empty layer takes the last picture away
    title = f'"Пики: "&IF(N(view_layer)>0,{run_title(layer)}&" — "&{layer_property("FileName", layer)},"")'
    boxes = [input_box(page, 0, VIEW_INPUTS[0]), Box(Formula(title), 6, "bold large fit")]
    for place, entry in enumerate(VIEW_INPUTS[1:]):
        boxes += [Box(entry.label, 1, "right"), input_box(page, 2 * place + 8, entry, "center")]
    page.line(*boxes, Box(1, 1, "unseen", f"{SKIP_PREFIX}peaks"), height=18)
    advice = (
        "Исправьте имя или границы, напишите «да» под «Удалить» или впишите границы нового пика под таблицей и нажмите "
        "«Применить правки». Другую хроматограмму покажут кнопки «Следующий ввод» и «Пики»."
    )
    page.line(None, Box(advice, page.width - 1, "small grey wrap top"), height=23)
    end = f'IF(AND(N(view_begin)<>0,view_end=""),IFERROR(SpectrumProperty("EndTime",{layer}),0),N(view_end))'
    write_pictures(page, 170, Plot(layer, "", page.width - 1, ("N(view_begin)", end), "Нажмите «Пики»"), column=1)
    page.line(Box(None, 1, "head small", PEAKS_NAME), *[Box(None, 1, "head small")] * (page.width - 1), height=24)
    for column in range(page.width, page.width + _MORE_COLUMNS):
        page.put(page.row - 1, column, Box(None, 1, "small bold center wrap"))
    _as_listing(page, page.row, "left")
    page.sheet.set_column(0, 0, PEAKS_WIDTHS[0], None, {"hidden": True})
    page.sheet.set_column(page.width, page.width, 11)
    page.tuck_away("peaks", beside=False)


def write_journal(page: Page) -> None:
    page.across("Журнал изменений данных", "bold large", 20)
    page.across(Formula("banner"), "bold red")
    page.across(Formula('"Хроматограф: "&instrument&IF(serial="",""," № "&serial)'))
    page.note("Это копия: сам журнал хранится вместе с хроматограммами, и правка листа его не меняет.")
    page.define(JOURNAL_NAME, page.block(page.row, page.row, 0, page.width - 1))
    page.sheet.repeat_rows(page.row)
    page.line(*(Box(heading, 1, "head small") for heading in JOURNAL_HEADINGS))
    _as_listing(page, page.row, "small left top wrap")
    page.tuck_away("journal", "has_data=1", beside=False)
