"""GetNoise, GetNoiseEx, and the functions that procedures need beside them."""

from dataclasses import replace
from typing import cast

from pyfuncs.errors import ArgumentError, FragmentError, MissingDataError
from pyfuncs.filters import MOST_PASSES, moving_average
from pyfuncs.functions.context import Context
from pyfuncs.functions.table import LAYER, Kind, Parameter, worksheet_function
from pyfuncs.i18n import _
from pyfuncs.noise import NoiseType, measure_noise, without_spike

_WINDOW = Parameter("Window", Kind.NUMBER, "Ширина окна, с (или мин, если так задано свойство TimeUnit)")
_STEP = Parameter("Step", Kind.NUMBER, "Шаг окна в тех же единицах; 0 — одна точка")
_BEGIN = Parameter("BeginTime", Kind.NUMBER, "Начало фрагмента; начало и конец 0 — вся запись")
_END = Parameter("EndTime", Kind.NUMBER, "Конец фрагмента")


@worksheet_function(
    "GetNoise",
    "Шум нулевого сигнала по стандартному алгоритму UniChrom (тип 4), в единицах слоя",
    LAYER,
    _WINDOW,
    _BEGIN,
    _END,
)
def get_noise(context: Context, layer: int, window: float, begin: float, end: float) -> float:
    """UniChrom's standard noise (type 4), in the layer's unit."""
    return get_noise_ex(context, layer, window, 0.0, begin, end, NoiseType.NOISE)


@worksheet_function(
    "GetNoiseEx",
    "Шум, дрейф или уровень нулевого сигнала по выбранному алгоритму, в единицах слоя (дрейф — в час)",
    LAYER,
    _WINDOW,
    _STEP,
    _BEGIN,
    _END,
    Parameter(
        "NoiseType",
        Kind.INTEGER,
        "0 амплитуда, 1 амплитуда по МП, 2 СКО, 3 по СТБ, 4 шум, 5 полоса, 6 дрейф, 7 дрейф по МП, "
        "8 середина, 9 среднее, 10 наибольший размах в окне, 11 размах фрагмента",
    ),
)
def get_noise_ex(
    context: Context, number: int, window: float, step: float, begin: float, end: float, kind: int
) -> float:
    """Noise, drift or level of a fragment by the chosen type, in the layer's unit (drift: per hour)."""
    record, number = context.record().holder(number)
    layer = record.layer(number)
    window_s, step_s, begin_s, end_s = (value * record.time_unit_s for value in (window, step, begin, end))

    def located(error: FragmentError) -> FragmentError:
        where = f"{record.where(number)}:"
        return FragmentError(f"{where} {error}")

    key = ("noise", kind, window_s, step_s, begin_s, end_s)
    if key not in layer.memo:
        try:
            layer.memo[key] = measure_noise(layer.trace, kind, window_s, step_s, begin_s, end_s)
        except FragmentError as error:
            raise located(error) from None
    if (begin_s or end_s) and not layer.trace.covers(begin_s, end_s):
        context.warn(located(layer.trace.outside(begin_s, end_s)))
    return cast(float, layer.memo[key])


@worksheet_function(
    "GetSpike",
    "Шум типа 10 или 11 или дрейф без одного случайного выброса, или время этого выброса; #Н/Д, если выброса нет",
    LAYER,
    _WINDOW,
    _STEP,
    _BEGIN,
    _END,
    Parameter("Figure", Kind.INTEGER, "0 шум типа 10, 1 время выброса, 2 и 3 дрейф типа 6 и 7, 4 шум типа 11"),
)
def get_spike(
    context: Context, number: int, window: float, step: float, begin: float, end: float, figure: int
) -> float:
    """Not in Unichrom.xla. With one spike left out: noise, its time, or drift; #N/A if there is none."""
    if figure not in range(5):
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=figure, known="0, 1, 2, 3, 4"))
    record, number = context.record().holder(number)
    layer, times_s = record.layer(number), tuple(value * record.time_unit_s for value in (window, step, begin, end))
    if ("spike", times_s) not in layer.memo:
        layer.memo["spike", times_s] = (found := without_spike(layer.trace, *times_s)) and (
            measure_noise(found[0], NoiseType.GREATEST_PEAK_TO_PEAK, *times_s[:2]),
            found[1],
            measure_noise(found[0], NoiseType.DRIFT),
            measure_noise(found[0], NoiseType.CHROMATEC_DRIFT),
            measure_noise(found[0], NoiseType.WHOLE_PEAK_TO_PEAK),
        )
    figures = cast(tuple[float, ...] | None, layer.memo["spike", times_s])
    if figures is None:
        raise MissingDataError(_("The fragment has no spike."))
    return figures[figure] / (record.time_unit_s if figure == 1 else 1)


_MOST_SLIDES = 46  # with a slide of a minute and a fragment of 15, an hour's record


@worksheet_function(
    "GetQuietStart",
    "Начало первого фрагмента, на котором шум и дрейф не выше норм; если такого нет — начало записи",
    LAYER,
    _WINDOW,
    _STEP,
    Parameter("Length", Kind.NUMBER, "Длительность фрагмента"),
    Parameter("Slide", Kind.NUMBER, "На сколько фрагмент сдвигают за раз"),
    Parameter("NoiseType", Kind.INTEGER, "Тип шума, как в GetNoiseEx"),
    Parameter("NoiseLimit", Kind.NUMBER, "Норма шума в единицах слоя"),
    Parameter("DriftType", Kind.INTEGER, "Тип дрейфа: 6 или 7"),
    Parameter("DriftLimit", Kind.NUMBER, "Норма дрейфа в единицах слоя за час"),
)
def get_quiet_start(
    context: Context, number: int, window: float, step: float, length: float, slide: float, *limits: float
) -> float:
    """Not in Unichrom.xla. The start of the first fragment whose noise and drift are both within their limits.

    If none of the first 46 is, that is the record's start.
    """
    if min(length, slide) <= 0:
        raise ArgumentError(_("it must be above zero, not {text}.").format(text=f"{min(length, slide):g}"))
    record, number = context.record().holder(number)
    trace = record.layer(number).trace
    start, end, interval = (seconds / record.time_unit_s for seconds in (trace.t0_s, trace.t_last_s, trace.dt_s))
    for begin in (start + slide * count for count in range(_MOST_SLIDES)):
        if begin + length > end + 2 * interval:
            break
        fragment = (number, window, step, begin, min(end, begin + length))
        figures = zip(limits[::2], limits[1::2], strict=True)
        if all(abs(get_noise_ex(context, *fragment, int(kind))) <= limit for kind, limit in figures):
            return begin
    return start


@worksheet_function(
    "GetSmoothed",
    "Высота пика или шум RMS после сглаживания скользящим средним, в единицах слоя. Сам слой не меняется",
    LAYER,
    Parameter("Width", Kind.NUMBER, "Ширина скользящего среднего, в единицах времени"),
    Parameter("Passes", Kind.INTEGER, "Сколько раз оно применяется"),
    Parameter("PeakIndex", Kind.INTEGER, "Индекс пика, от 0"),
    _BEGIN,
    _END,
    Parameter("Figure", Kind.INTEGER, "0 высота пика, 1 СКО фрагмента от прямой"),
)
def get_smoothed(
    context: Context, number: int, width: float, passes: int, index: int, begin: float, end: float, figure: int
) -> float:
    """Not in Unichrom.xla. After a moving average: a peak's height over its stored baseline, or a fragment's RMS noise.

    Both are in the layer's unit, and the layer stays as it is.
    """
    if figure not in (0, 1) or not 1 <= passes <= MOST_PASSES or width <= 0:
        raise ArgumentError(_("GetSmoothed: give a width above zero, 1 to 10 passes, and a Figure of 0 or 1."))
    record, number = context.record().holder(number)
    layer, (width_s, begin_s, end_s) = record.layer(number), (x * record.time_unit_s for x in (width, begin, end))
    trace = replace(layer.trace, signal=moving_average(layer.trace.signal, width_s / layer.trace.dt_s, passes))
    if figure:
        return measure_noise(trace, NoiseType.RMS, 2 * (trace.t_last_s - trace.t0_s), 0, begin_s, end_s)
    if not (0 <= index < len(layer.measured) and (peak := layer.measured[index]).start_s < peak.end_s):
        message = _("{layer} has no peak with index {index}. Check the peak's name and time.")
        raise MissingDataError(message.format(layer=record.where(number), index=index))
    inside = (peak.start_s <= trace.times_s) & (trace.times_s <= peak.end_s)
    heights = trace.signal[inside] - peak.baseline_at(trace.times_s[inside])
    return float(heights.max() if peak.height > 0 else heights.min())
