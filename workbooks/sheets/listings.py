"""Пики and Журнал: sheets whose tables the commands fill. They have no print area, since their tables grow."""

from pyfuncs.limits import MAX_LAYER
from workbooks.form.inputs import Input
from workbooks.formulas import Formula, layer_property
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import PicturePlace, write_pictures
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import RULED
from workbooks.vocabulary import JOURNAL_HEADINGS, JOURNAL_NAME, PEAKS_NAME

PEAKS_WIDTHS = (8, 8, 16, 10, 10, 9, 10, 11, 11, 12, 14, 24)
JOURNAL_WIDTHS = (12.5, 11, 12, 11.5, 16, 35, 32)
JOURNAL_ROW_PT = 23
_MORE_COLUMNS, _MOST_ROWS = 12, 20_000


def _as_listing(page: Page, style: str) -> None:
    """Formats the sheet as a growing table, whose rows get borders as they are filled."""
    page.style_columns(style)
    page.sheet.freeze_panes(page.row, 0)
    page.highlight(page.block(page.row, _MOST_ROWS, 0, page.width - 1), f'${page.cell(0)}<>""', RULED)


def write_peaks(page: Page) -> None:
    """Writes Пики. Its column of layer numbers is hidden, since the buttons show one chromatogram at a time."""
    inputs: dict[str, Input] = page.form.inputs
    layer = f"IF(N(view_layer)>0,view_layer,{MAX_LAYER})"  # an empty layer takes the last picture away
    called = layer_property("Role", "view_layer", '"слой "&view_layer')
    title = f'"Пики: "&IF(N(view_layer)>0,{called}&" — "&{layer_property("FileName", "view_layer")},"")'
    boxes = [input_box(page, 0, inputs["view_layer"]), Box(Formula(title), 6, "bold large fit")]
    for column, entry in ((8, inputs["view_begin"]), (10, inputs["view_end"])):
        boxes += [Box(entry.label, 1, "right"), input_box(page, column, entry, "center")]
    page.line(*boxes, height=18)
    advice = (
        "Исправьте имя или границы, напишите «да» под «Удалить» или впишите границы нового пика под таблицей и нажмите "
        "«Применить правки». «Исправить пик» делит и объединяет пики и проводит базовую линию. Другую хроматограмму "
        "покажет «Следующий ввод»."
    )
    page.line(None, Box(advice, page.width - 1, "small grey wrap top"), height=23)
    end = f'IF(AND(N(view_begin)<>0,view_end=""),{layer_property("EndTime", layer, "0")},N(view_end))'
    picture = PicturePlace(
        f'InsertPicture({layer},"",{{}},N(view_begin),{end})', page.width - 1, absent="Нажмите «Пики»"
    )
    write_pictures(page, 170, picture, column=1)
    page.line(Box(None, 1, "head small", PEAKS_NAME), *[Box(None, 1, "head small")] * (page.width - 1), height=24)
    for column in range(page.width, page.width + _MORE_COLUMNS):
        page.put(page.row - 1, column, Box(None, 1, "small bold center wrap"))
    _as_listing(page, "left")
    page.sheet.set_column(0, 0, PEAKS_WIDTHS[0], None, {"hidden": True})
    page.sheet.set_column(page.width, page.width + _MORE_COLUMNS, 11)


def write_journal(page: Page) -> None:
    page.across("Журнал изменений данных", "bold large", 20)
    page.across(Formula("banner"), "bold red")
    page.across(Formula('"Хроматограф: "&instrument&IF(serial="",""," № "&serial)'))
    page.note("Это копия: сам журнал хранится вместе с хроматограммами, и правка листа его не меняет.")
    page.define(JOURNAL_NAME, page.block(page.row, page.row, 0, page.width - 1))
    page.sheet.repeat_rows(page.row)
    page.line(*(Box(heading, 1, "head small") for heading in JOURNAL_HEADINGS))
    _as_listing(page, "small left top wrap")
    page.sheet.set_default_row(JOURNAL_ROW_PT)
