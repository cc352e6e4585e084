"""The example for those who build their own sheets: one page of plain calls, with no procedure and no rules."""

import io
from datetime import datetime

import xlsxwriter

from workbooks.form import SheetPlan
from workbooks.formulas import Formula
from workbooks.sheets.page import Binder, Box, Page
from workbooks.sheets.styles import Styles

_RUNS = 12


def build_example() -> bytes:
    file = io.BytesIO()
    font = {"font_name": "Arial", "font_size": 10}
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"created": datetime(2026, 1, 1)})  # so that building twice gives the same file
    page = Page(Binder(workbook, Styles(workbook)), SheetPlan("example", "Расчёт", (40, 16, 14, 16), 0))
    page.across("Шум, ОСКО и предел детектирования", "title", 20)
    page.note(
        "Нажмите «Загрузить папку» и заполните жёлтые ячейки. Данные здесь никто не проверяет, и заключения нет.", 2
    )
    _write(page)
    page.sheet.print_area(0, 0, page.row - 1, page.width - 1)
    workbook.close()
    return file.getvalue()


def _write(page: Page) -> None:
    def row(label: str, content: Formula | None, unit: Formula | str = "", style: str = "", name: str = "") -> str:
        cell, look = page.cell(1), "box" if content else "input"
        page.line(Box(label, 1, "box"), Box(content, 1, f"{look} center {style}", name), Box(unit, 2, "box"))
        return cell

    unit, thousandth = (Formula(f'SpectrumProperty("{name}",3)') for name in ("SignalUnit", "PeakUnit"))
    page.section("Проба")
    peak = page.block(page.row, page.row, 1).address()
    page.line(
        Box("Контрольный пик", 1, "box"),
        Box(Formula('SpectrumProperty("NamedPeak1")'), 1, "box center"),
        Box(None, 2, "box"),
    )
    concentration = row("Концентрация, C", None, "мг/см³", name="concentration")
    volume = row("Объём пробы, V", None, "см³", name="volume")
    page.section("Нулевой сигнал: слой 3")
    window = row("Окно: полуширина пика в слое 4", Formula(f"PeakProperty(4,PeakIndex(4,{peak}),4194304)"), "с", "0.00")
    noise = row("Шум, δN", Formula(f"GetNoiseEx(3,{window},0,0,0,4)"), unit, "bold science", "noise")
    page.section("Серия: слои с 4-го")
    area_unit = Formula(f'"Площадь, "&{thousandth.text}&"·с"')
    page.line(*(Box(text, 1, "head") for text in ("Файл", "Слой", "Время, с", area_unit)))
    first = page.row
    for layer in range(4, 4 + _RUNS):
        at = f"${page.cell(1)}"
        figures = (Formula(f'IFERROR(PeakProperty({at},PeakIndex({at},{peak}),{mask}),"")') for mask in (2, 512))
        file = Formula(f'IFERROR(SpectrumProperty("FileName",{at}),"")')
        page.line(
            Box(file, 1, "box"), Box(layer, 1, "box center"), *(Box(one, 1, "box center 0.00") for one in figures)
        )
    columns = [page.block(first, page.row - 1, column).address("") for column in (2, 3)]
    mean = page.cell(3)
    page.line(
        Box("Среднее; для площади — S", 2, "box"),
        *(Box(Formula(f"AVERAGE({x})"), 1, "box center 0.00") for x in columns),
    )
    rsds = (Formula(f"100*STDEV({x})/{page.cell(column, page.row - 1)}") for column, x in enumerate(columns, 2))
    boxes = [
        Box(one, 1, "box bold center 0.000", name) for one, name in zip(rsds, ("rsd_time", "rsd_area"), strict=True)
    ]
    page.line(Box("ОСКО, %", 2, "box bold"), *boxes)
    page.section("Предел детектирования ПИД")
    limit = Formula(f"IF(COUNT({concentration},{volume})=2,2*{noise}*{concentration}*{volume}/{mean},NA())")
    row("Cmin = 2·δN·C·V/S", limit, "г/с", "bold science", "cmin")
    page.note(
        "C·V дано в миллиграммах, а S — в тысячных долях единицы шума, поэтому результат получается в граммах.", 2
    )
