"""The tables of layers and of calibrations."""

from pyfuncs.calibration import EQUATIONS, Calibration, Response
from pyfuncs.errors import XlchromError
from pyfuncs.functions import Cell, Rows
from pyfuncs.i18n import language
from pyfuncs.layers import Layer, Record
from pyfuncs.standards import calibrations, fitted, points_of
from pyfuncs.substances import AMOUNTS
from pyfuncs.units import russian_name
from workbooks.vocabulary import CALIBRATION_NAME, LAYERS_NAME
from xladdin.book import Area, Book
from xladdin.commands.listings.tables import put_table, shown

RESPONSES = {Response.AREA: "площадь", Response.HEIGHT: "высота"}


def _layer_row(number: int, layer: Layer) -> list[Cell]:
    source, trace = layer.source, layer.raw
    injected = source.injected.strftime("%d.%m.%Y %H:%M:%S") if source.injected else None
    extent = [shown(figure) if layer.has_signal else None for figure in (trace.t0_s, trace.t_last_s)]
    return [
        float(number), source.file, source.channel, source.sample or None, injected, russian_name(layer.unit),
        float(len(trace) if layer.has_signal else 0), *extent, float(len(layer.peaks)), source.sha256,
    ]  # fmt: skip


def list_layers(book: Book, record: Record) -> Area:
    heading: list[Cell] = [
        "Слой", "Файл", "Канал", "Проба", "Время ввода", "Единица", "Точек", "Начало, с", "Конец, с", "Пиков",
        "SHA-256 файла", "Назначение",
    ]  # fmt: skip
    rows = [
        [*_layer_row(number, layer), record.role_of(number) or None] for number, layer in sorted(record.layers.items())
    ]
    return put_table(book, LAYERS_NAME, "Слои", [heading, *rows])


def _calibration_rows(record: Record, calibration: Calibration) -> Rows:
    """A row for the fitted curve, then a row for each of its points."""
    axes = f"x: {RESPONSES[calibration.response]}; y: {AMOUNTS[calibration.amount].lower()}"
    try:
        with language("ru"):
            fit = fitted(record, calibration)
    except XlchromError as error:
        return [[calibration.name, EQUATIONS[calibration.curve], str(error)]]
    figures = map(shown, (fit.a, fit.b, fit.c, fit.deviation, fit.r_squared))
    rows: Rows = [[calibration.name, EQUATIONS[calibration.curve], axes, *figures]]
    for point in points_of(record, calibration):
        places = (point.layer, point.response, point.amount, fit.amount(point.response))
        rows.append([*[None] * len(rows[0]), *map(shown, places)])
    return rows


def list_calibrations(book: Book, record: Record) -> Area:
    heading: list[Cell] = ["Пик", "Кривая", "Оси", "A", "B", "C", "СКО", "R²", "Слой", "x", "y", "y по кривой"]
    rows = [row for calibration in calibrations(record) for row in _calibration_rows(record, calibration)]
    return put_table(book, CALIBRATION_NAME, "Градуировка", [heading, *rows])
