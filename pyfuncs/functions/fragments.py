"""GetFragment, GetValley and GetPlateau: what qualification and suitability measure besides peaks."""

from typing import cast

import numpy as np

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.fragments import area_over_chord, peak_to_valley, whole_part
from pyfuncs.functions.context import Context
from pyfuncs.functions.peaks import peak_of
from pyfuncs.functions.table import LAYER, Kind, Parameter, worksheet_function
from pyfuncs.i18n import _
from pyfuncs.layers import Layer
from pyfuncs.peaks.model import THOUSANDTHS
from pyfuncs.similarity import floor_of
from pyfuncs.staircase import Plateau, parse_steps, plateaus_of, ripple_of


def _check_figure(figure: int, count: int) -> None:
    if figure not in range(count):
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=figure, known=f"0…{count - 1}"))


@worksheet_function(
    "GetFragment",
    "Площадь или размах сигнала между двумя моментами, в тысячных долях единицы слоя, как у PeakProperty",
    LAYER,
    Parameter("BeginTime", Kind.NUMBER, "Начало фрагмента"),
    Parameter("EndTime", Kind.NUMBER, "Конец фрагмента"),
    Parameter("Figure", Kind.INTEGER, "0 площадь над прямой между его концами, 1 размах"),
)
def get_fragment(context: Context, number: int, begin: float, end: float, figure: int) -> float:
    """Not in Unichrom.xla. A fragment's area over the line through its ends, or its range, in thousandths."""
    _check_figure(figure, 2)
    record, number = context.record().holder(number)
    part = whole_part(record.layer(number).trace, begin * record.time_unit_s, end * record.time_unit_s)
    return THOUSANDTHS * (float(np.ptp(part.signal)) if figure else area_over_chord(part) / record.time_unit_s)


@worksheet_function(
    "GetValley",
    "Отношение пик/впадина: высота меньшего из двух пиков к высоте низшей точки между ними",
    LAYER,
    Parameter("PeakIndex", Kind.INTEGER, "Индекс пика, от 0"),
    Parameter("OtherIndex", Kind.INTEGER, "Индекс соседнего пика"),
)
def get_valley(context: Context, number: int, index: int, other: int) -> float:
    """Not in Unichrom.xla. The peak-to-valley ratio of two peaks."""
    record, number = context.record().holder(number)
    layer = record.layer(number)
    first, second = (peak_of(record, number, one) for one in (index, other))
    return peak_to_valley(layer.trace, first, second, floor_of(layer).usual)


def plateaus_in(layer: Layer, steps: str) -> list[Plateau]:
    if (key := ("plateaus", steps)) not in layer.memo:
        layer.memo[key] = plateaus_of(layer.trace, parse_steps(steps))
    return cast(list[Plateau], layer.memo[key])


@worksheet_function(
    "GetPlateau",
    "Свойство ступени градиента. Если ступени записи не отвечают списку, возвращает #Н/Д",
    LAYER,
    Parameter("Steps", Kind.TEXT, "Заданные ступени в процентах, по порядку: 0; 20; 40; 100"),
    Parameter("Number", Kind.INTEGER, "Номер ступени, от 1"),
    Parameter("Figure", Kind.INTEGER, "0 заданный процент, 1 начало, 2 конец, 3 средний сигнал, 4 размах за минуту"),
)
def get_plateau(context: Context, number: int, text: str, step: int, figure: int) -> float:
    """Not in Unichrom.xla. A step's setting, or its plateau's limits, mean level or range over a minute.

    The last two are in the layer's unit.
    """
    _check_figure(figure, 5)
    if not 1 <= step <= len(steps := parse_steps(text)):
        raise MissingDataError(_("The list has no step {number}.").format(number=step))
    if figure == 0:
        return steps[step - 1]
    record, number = context.record().holder(number)
    plateau = plateaus_in(layer := record.layer(number), text)[step - 1]
    if figure == 4:
        return ripple_of(layer.trace, plateau)
    return (plateau.begin_s / record.time_unit_s, plateau.end_s / record.time_unit_s, plateau.level)[figure - 1]
