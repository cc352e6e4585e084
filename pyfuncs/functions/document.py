"""The pictures and Author: the functions that touch the document itself."""

from collections.abc import Sequence
from typing import cast

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.functions.context import Context, Picture
from pyfuncs.functions.peaks import PEAK_NAME
from pyfuncs.functions.series import layer_numbers
from pyfuncs.functions.table import LAYER, Kind, Parameter, worksheet_function
from pyfuncs.functions.values import Rows
from pyfuncs.i18n import _
from pyfuncs.plots import draw_layer, draw_overlay, draw_points

_WIDTH_PT, _HEIGHT_PT = 300, 200
_SIZES_PT = (40, 2000)
_PLACE = (
    Parameter("Position", Kind.POSITION, "Ячейка, в которой будет левый верхний угол рисунка"),
    Parameter("Width", Kind.NUMBER, "Ширина в пунктах; по умолчанию 300", default=_WIDTH_PT),
    Parameter("Height", Kind.NUMBER, "Высота в пунктах; по умолчанию 200", default=_HEIGHT_PT),
)
_CAPTION = Parameter("PictureName", Kind.TEXT, "Подпись к рисунку; может быть пустой")
_FRAGMENT = (
    Parameter("BeginTime", Kind.NUMBER, "Начало показываемого фрагмента; по умолчанию вся запись", default=0),
    Parameter("EndTime", Kind.NUMBER, "Конец показываемого фрагмента", default=0),
)
Pair = tuple[float, float]


def _size(width: float, height: float) -> tuple[float, float]:
    width, height = width or _WIDTH_PT, height or _HEIGHT_PT
    if not all(_SIZES_PT[0] <= size <= _SIZES_PT[1] for size in (width, height)):
        raise ArgumentError(_("InsertPicture: the width and height must be from 40 to 2000 points."))
    return width, height


@worksheet_function(
    "InsertPicture",
    "Вставляет рисунок хроматограммы и возвращает его подпись",
    LAYER,
    _CAPTION,
    *_PLACE,
    *_FRAGMENT,
)
def insert_picture(
    context: Context, number: int, caption: str, position: object, width: float, height: float, begin: float, end: float
) -> str:
    """Draws a layer at a cell, in place of this formula's last picture, and gives the caption."""
    return _show_layer(context, number, caption, None, position, _size(width, height), (begin, end))


@worksheet_function(
    "InsertMarked",
    "Вставляет рисунок хроматограммы с полуширинами названных пиков и с отмеченными участками",
    LAYER,
    _CAPTION,
    Parameter("Spans", Kind.RANGE, "Начала и концы участков, парами; ячейки без чисел пропускаются"),
    *_PLACE,
    *_FRAGMENT,
)
def insert_marked(context: Context, number: int, caption: str, spans: Rows, position: object, *figures: float) -> str:
    """Not in Unichrom.xla. Draws a layer with its named peaks' half-widths and a line over each span."""
    cells, (width, height, begin, end) = [cell for row in spans for cell in row], figures
    pairs = zip(cells[::2], cells[1::2], strict=False)
    marked = [(a, b) for a, b in pairs if isinstance(a, float) and isinstance(b, float)]
    return _show_layer(context, number, caption, marked, position, _size(width, height), (begin, end))


def _show_layer(
    context: Context,
    number: int,
    caption: str,
    spans: Sequence[Pair] | None,
    position: object,
    size: Pair,
    fragment: Pair,
) -> str:
    record, number = context.record().holder(number)
    unit_s = record.time_unit_s
    fragment_s = fragment[0] * unit_s, fragment[1] * unit_s
    spans_s = None if spans is None else tuple((begin * unit_s, end * unit_s) for begin, end in spans)
    try:
        layer = record.layer(number)
        layer.trace.fragment(*fragment_s)
    except (MissingDataError, ArgumentError):
        context.show(position, None)
        raise
    power = record.shown_power if any(peak.name for peak in layer.peaks) else 0
    key = ("picture", caption, size, unit_s, fragment_s, power, spans_s)
    if key not in layer.memo:
        layer.memo[key] = Picture(draw_layer(layer, caption, *size, unit_s, fragment_s, power, spans_s), *size, caption)
    context.show(position, cast(Picture, layer.memo[key]))
    return caption


@worksheet_function(
    "InsertPlot",
    "Вставляет график: точки и линию. Возвращает подпись оси Y",
    Parameter("X", Kind.RANGE, "Значения по оси X; точка без числа пропускается"),
    Parameter("Y", Kind.RANGE, "Значения по оси Y"),
    Parameter("Line", Kind.RANGE, "Значения линии при тех же X, или одно число"),
    Parameter("XTitle", Kind.TEXT, "Подпись оси X"),
    Parameter("YTitle", Kind.TEXT, "Подпись оси Y"),
    *_PLACE,
    reads_store=False,
)
def insert_plot(
    context: Context, x: Rows, y: Rows, line: Rows, x_title: str, y_title: str, position: object, *size: float
) -> str:
    """Not in Unichrom.xla. Draws the sheet's own numbers as points with a line, and gives the title of the Y axis."""
    xs, ys, levels = ([cell for row in rows for cell in row] for rows in (x, y, line))
    each = zip(xs, ys, levels if levels[1:] else levels * len(xs), strict=False)
    points = tuple(
        (a, b, c) for a, b, c in each if isinstance(a, float) and isinstance(b, float) and isinstance(c, float)
    )
    if not points:
        context.show(position, None)
        raise MissingDataError(_("InsertPlot: no row has all three numbers."))
    size = _size(*size)
    context.show(position, Picture(draw_points(points, (x_title, y_title), size), *size, y_title))
    return y_title


@worksheet_function(
    "InsertOverlay",
    "Вставляет рисунок: один пик в нескольких слоях с базовыми линиями. Возвращает имя пика",
    Parameter("Layers", Kind.TEXT, "Номера слоёв через пробел; с минусом — не учтённые, они рисуются пунктиром"),
    PEAK_NAME,
    *_PLACE,
)
def insert_overlay(context: Context, numbers: str, name: str, position: object, width: float, height: float) -> str:
    """Not in Unichrom.xla. Draws layers over one another around a peak, with their baselines, and gives its name."""
    wanted, whole, size = layer_numbers(numbers), context.record(), _size(width, height)
    record = whole.detectors[whole.place_of(abs(wanted[0]) if wanted else 0)]
    layers = {number: one for number in wanted if (one := record.layers.get(abs(number))) and one.has_signal}
    memo, key = (
        next(iter(layers.values())).memo if layers else {},
        ("overlay", name, size, record.time_unit_s, record.shown_power),
    )
    drawn, picture = cast(tuple[object, Picture | None], memo.get(key, ({}, None)))
    if drawn != layers:
        counted, left_out = ({abs(n): one for n, one in layers.items() if n * sign > 0} for sign in (1, -1))
        png = draw_overlay(counted, left_out, name, size, record.time_unit_s, record.shown_power, record.role_of)
        picture = None if png is None else Picture(png, *size, name)
        memo[key] = layers, picture
    context.show(position, picture)
    if picture is None:
        raise MissingDataError(
            _("None of these layers has a signal with the peak «{name}». Load the runs and name the peak.").format(
                name=name
            )
        )
    return name


@worksheet_function("Author", "Автор книги из её свойств", reads_store=False)
def author(context: Context) -> str:
    """The author named in the workbook's properties."""
    return context.author()
