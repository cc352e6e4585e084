"""The self-check workbook. Its recordings are simple enough for every expected value to be worked out by hand."""

import io
import math

import xlsxwriter

from workbooks.form import SheetPlan
from workbooks.formulas import Formula
from workbooks.sheets.page import Binder, Box, Page
from workbooks.sheets.styles import BAD, GOOD, Styles

PASSED, FAILED = "верно", "ОШИБКА"
PEAK, PEAK_S = "пропан", 60.0
OLD_ADD_IN, LINKED_FUNCTION = "file:///C:/UniChrom/Unichrom.xla", "PeakIndex"

_AUTHOR = "Самопроверка xlchrom"
_HEIGHTS_MV, _HALF_WIDTH_S = (2.0, 4.0), 5.0
_AREA_PER_HEIGHT = _HALF_WIDTH_S * math.sqrt(math.pi / math.log(16))
_SWING_MV, _LEVEL_MV, _POINTS = 0.002, 10.0, 201
_TOLERANCE = 1e-4


def recordings() -> dict[str, str]:
    """Layers 1 and 2 are Gaussians. Layer 3 jumps up and down by a fixed swing, and layer 4 is a ramp."""

    def table(signal: list[float]) -> str:
        rows = "".join(f"{number / 2};{value:.12f}\n" for number, value in enumerate(signal))
        return "# Simulated: yes\nВремя, с;Сигнал, мВ\n" + rows.replace(".", ",")

    times = [number / 2 for number in range(_POINTS)]
    bell = [16 ** -(((time - PEAK_S) / _HALF_WIDTH_S) ** 2) for time in times]
    files = {f"пик {n}.csv": table([height * y for y in bell]) for n, height in enumerate(_HEIGHTS_MV, 1)}
    files["шум.csv"] = table([_LEVEL_MV + _SWING_MV * (number % 2) for number in range(_POINTS)])
    files["дрейф.csv"] = table([_LEVEL_MV + 0.001 * time for time in times])
    return files


def _cases(table: str, corner: str) -> list[tuple[str, str, float | str]]:
    # Three samples 0, a, 0 have a level line, residuals −a/3, 2a/3, −a/3, and so a deviation of a/√3.
    deviation, student_95_with_2_degrees = _SWING_MV / math.sqrt(3), 4.302653
    return [
        ("Загрузка: число слоёв", 'SpectrumProperty("LayerCount")', len(recordings())),
        ("Загрузка: русское имя файла", 'SpectrumProperty("FileName",3)', "шум.csv"),
        ("PeakIndex: пик найден", f'PeakIndex(2,"{PEAK.upper()}")', 0),
        ("PeakIndex: пика нет", 'PeakIndex(2,"метан")', -1),
        ("PeakProperty: имя", "PeakProperty(1,0,1)", PEAK),
        ("PeakProperty: время, с", "PeakProperty(1,0,2)", PEAK_S),
        ("PeakProperty: высота, мкВ", "PeakProperty(1,0,1024)", 1000 * _HEIGHTS_MV[0]),
        ("PeakProperty: площадь, мкВ·с", "PeakProperty(2,0,512)", 1000 * _HEIGHTS_MV[1] * _AREA_PER_HEIGHT),
        ("GetNoise, мВ", "GetNoise(3,1.5,0,0)", deviation * student_95_with_2_degrees),
        ("GetNoiseEx: размах, мВ", "GetNoiseEx(3,1.5,1,10,50,1)", _SWING_MV),
        ("GetNoiseEx: дрейф, мВ/ч", "GetNoiseEx(4,0,0,0,0,6)", 3.6),
        ("GetSpike: выброса нет", "ERROR.TYPE(GetSpike(3,20,20,0,0,0))", 7),
        ("SeriesProperty: шаг записи, с", 'SeriesProperty("Interval","1 2 -3")', 0.5),
        ("ReadValue: перевод единиц", 'ReadValue("0,5 пА/ч","нА/ч")', 0.0005),
        ("FigureText: округление не переходит норму", "FigureText(2.0004E-12,2E-12)", "2,0004·10⁻¹²"),
        ("Finding", 'Finding("¦a=1¦b=два¦","b")', "два"),
        ("GetSmoothed: узкое окно не меняет пик", "GetSmoothed(1,0.5,2,0,0,0,0)", _HEIGHTS_MV[0]),
        ("GetFragment: размах, мкВ", "GetFragment(3,10,50,1)", 1000 * _SWING_MV),
        ("GetValley: второго пика нет", "ERROR.TYPE(GetValley(1,0,1))", 7),
        ("GetPlateau: заданная ступень", 'GetPlateau(1,"0; 2,5; 100",2,0)', 2.5),
        ("InsertMarked: слоя нет", f'ERROR.TYPE(InsertMarked(90,"",{table},{table.partition(":")[0]}))', 7),
        ("InsertPlot: чисел нет", f'ERROR.TYPE(InsertPlot("","",0,"","",{table.partition(":")[0]}))', 7),
        ("GetQuietStart", "GetQuietStart(4,10,10,20,5,1,1,6,10)+1", 1),
        ("CheckData: это не бланк", f"ERROR.TYPE(CheckData({table},{table}))", 3),
        ("MedianFilter: массив", f"SUM(MedianFilter({table},2,2))", 1 + 10 + 3 + 11),
        ("MedianFilter: без CompareBy", f"INDEX(MedianFilter({table},-2),1,2)", 11),
        ("PeakProperty: число тарелок", "PeakProperty(1,0,262144)", 8 * math.log(2) * (PEAK_S / _HALF_WIDTH_S) ** 2),
        ("UpdateSpectrumProperty", 'UpdateSpectrumProperty("Колонка","SE-30",1)', "SE-30"),
        ("SpectrumProperty: заданное свойство", 'SpectrumProperty("колонка",1)', "SE-30"),
        ("UpdatePeakConcs", f'UpdatePeakConcs(1,"{PEAK}",3,0)+UpdatePeakConcs(2,"{PEAK}",6,0)', 0),
        (
            "GetCalibData: площадь на единицу",
            f'1/GetCalibData("{PEAK}",3)',
            1000 * _HEIGHTS_MV[0] * _AREA_PER_HEIGHT / 3,
        ),
        ("Аргумент из ещё не вычисленной ячейки", 'UpdateSpectrumProperty("Поздний","да",selfcheck_late)', "да"),
        ("…и в текущий слой он не попал", 'ERROR.TYPE(SpectrumProperty("Поздний",1))', 7),
        ("CalibTable", f"LEFT(CalibTable(),{len(PEAK) + 3})", f"{PEAK};0;"),
        ("InsertOverlay: слоёв нет", f'ERROR.TYPE(InsertOverlay("90 -91","{PEAK}",{table.partition(":")[0]}))', 7),
        ("InsertPicture", f'InsertPicture(1,"Самопроверка",{corner},360,150)', "Самопроверка"),
        ("Author", "Author()", _AUTHOR),
        ("Нет данных: ошибка #Н/Д", "ERROR.TYPE(GetNoise(99,1,0,0))", 7),
        ("Неверный аргумент: ошибка #ЗНАЧ!", "ERROR.TYPE(GetNoiseEx(3,1,1,0,0,77))", 3),
        ("Формула, привязанная к Unichrom.xla", f'[1]!{LINKED_FUNCTION}(1,"{PEAK}")+1', 1),
    ]


def build_self_check() -> bytes:
    file = io.BytesIO()
    font = {"font_name": "Arial", "font_size": 10}
    workbook = xlsxwriter.Workbook(file, {"in_memory": True, "default_format_properties": font})
    workbook.set_properties({"author": _AUTHOR})
    page = Page(Binder(workbook, Styles(workbook)), SheetPlan("selfcheck", "Самопроверка", (40, 24, 24, 12), 0))
    page.across("Самопроверка xlchrom", "title", 20)
    page.across("Данные смоделированы. Ожидаемые значения вычислены по формулам, без участия xlchrom.", "center grey")
    summary = f'IF(COUNTIF(selfcheck_results,"{PASSED}")=ROWS(selfcheck_results),"Все строки верны","ЕСТЬ ОШИБКИ")'
    page.across(Formula(summary), "bold large center", 20)
    page.line(*(Box(text, 1, "head") for text in ("Что проверяется", "Получено", "Ожидается", "Итог")))
    first = page.row
    for row, values in enumerate(((1, 10), (2, 30), (3, 11)), first):
        for column, value in enumerate(values):
            page.put(row, page.width + 1 + column, Box(value, 1, "small grey"))
    table = page.block(first, first + 2, page.width + 1, page.width + 2).address()
    cases = _cases(table, page.cell(0, first + len(_cases("", "")) + 1))
    for title, formula, expected in cases:
        got, wanted = page.cell(1), page.cell(2)
        close = f"AND(ISNUMBER({got}),ABS({got}-{wanted})<={_TOLERANCE}*ABS({wanted}))"
        same = f"EXACT({got},{wanted})" if isinstance(expected, str) else close
        page.line(
            Box(title, 1, "box fit"),
            Box(Formula(formula), 1, "box center fit"),
            Box(expected, 1, "box center fit"),
            Box(Formula(f'IF(IFERROR({same},FALSE),"{PASSED}","{FAILED}")'), 1, "box center"),
        )
    page.define("selfcheck_titles", page.block(first, page.row - 1, 0))
    page.define("selfcheck_results", page.block(first, page.row - 1, 3))
    for condition, look in (("=", GOOD), ("<>", BAD)):
        page.highlight(page.block(first, page.row - 1, 3), f'{page.cell(3, first)}{condition}"{PASSED}"', look)
    late = Box(Formula('SpectrumProperty("LayerCount")-2'), name="selfcheck_late")  # Excel comes to it after its users
    page.put(page.row, page.width + 1, late)
    page.gap()
    page.gap(155)
    page.finish()
    workbook.close()
    return file.getvalue()
