"""A baseline must look like one: alive, with no peak in it, and covered by its fragment and its windows.

The cells `used_begin`, `used_end` and `used_window` say where and how the noise was taken.
"""

from pyfuncs.errors import XlchromError
from pyfuncs.layers import Layer
from pyfuncs.likeness import flat_stretch_s, floor_of
from pyfuncs.noise import NoiseType, measure_noise, without_spike
from pyfuncs.peaks.model import THOUSANDTHS
from pyfuncs.peaks.naming import index_of
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt, fault, remark
from pyfuncs.typed import figure_words, with_comma

_OWN = (Role.NOISE.key,)
_RECORD_AGAIN = "Детектор выключен, зашкалил, или при экспорте потеряны знаки. Повторите запись или экспорт"
_ANOTHER_FILE = "Выберите другой файл или фрагмент"


def _fragment(evidence: Evidence) -> tuple[Layer, float, float] | None:
    layer, begin, end = evidence.signal(Role.NOISE), evidence.number("used_begin"), evidence.number("used_end")
    return (layer, begin, end) if layer and begin is not None and end is not None and begin < end else None


def _span(begin_s: float, end_s: float) -> str:
    return f"{begin_s:.0f}–{end_s:.0f} с"


@fault(
    "fragment_outside",
    "фрагмент шума выходит за пределы записи ({record})",
    "Исправьте начало и конец фрагмента",
    _OWN,
)
def fragment_outside(evidence: Evidence) -> Outcome:
    if (layer := evidence.signal(Role.NOISE)) is None:
        return None
    fragment, trace = _fragment(evidence), layer.raw
    is_inside = fragment and trace.covers(*fragment[1:])
    return not is_inside and Found({"record": _span(trace.t0_s, trace.t_last_s)}, cell="noise_begin")


@fault("no_noise", "шум равен нулю", _RECORD_AGAIN, _OWN)
def no_noise(evidence: Evidence) -> Outcome:
    noise = evidence.number("noise")
    return noise is not None and noise <= 0


@fault(
    "baseline_frozen",
    "нулевой сигнал на участке {span} не содержит шума: запись замерла или создана искусственно",
    _RECORD_AGAIN,
    _OWN,
)
def frozen(evidence: Evidence) -> Outcome:
    """Twenty equal samples may be a coarse converter's; a tenth of the fragment is not."""
    if (fragment := _fragment(evidence)) is None:
        return None
    layer, begin, end = fragment
    first, last = flat_stretch_s(layer)
    flat_s = min(last, end) - max(first, begin) - 20 * layer.raw.dt_s
    return flat_s > 0.1 * (end - begin) and Found({"span": _span(first, last)})


def _points_in_window(evidence: Evidence) -> float | None:
    layer, window = evidence.signal(Role.NOISE), evidence.number("used_window")
    return window / layer.raw.dt_s if layer and window and evidence.number("noise") is not None else None


@fault("window_tiny", "окно шума короче трёх точек", "Увеличьте окно или частоту записи", _OWN)
def window_tiny(evidence: Evidence) -> Outcome:
    points = _points_in_window(evidence)
    return points is not None and points < 2.5


@remark(
    "window_sparse",
    "в окне шума меньше десяти точек, и шум может быть занижен",
    "Убедитесь, что методика допускает такую частоту записи",
)
def window_sparse(evidence: Evidence) -> Outcome:
    points = _points_in_window(evidence)
    return points is not None and points < 9.5


@fault(
    "baseline_is_a_run",
    "во фрагменте шума есть контрольный пик, на {time} с",
    f"Вместо нулевого сигнала загружен ввод пробы. {_ANOTHER_FILE}",
    _OWN,
)
def is_a_run(evidence: Evidence) -> Outcome:
    fragment, usual = _fragment(evidence), evidence.number("trial_height")
    if not (fragment and usual) or (at := index_of(fragment[0].measured, evidence.text("used_peak_name"))) is None:
        return None
    (layer, begin, end), peak = fragment, fragment[0].measured[at]
    is_tall = abs(peak.height) > max(0.05 * abs(usual) / THOUSANDTHS, 20 * floor_of(layer).usual)
    return begin <= peak.time_s <= end and is_tall and Found({"time": f"{peak.time_s:.0f}"})


def _swing(layer: Layer, begin_s: float, end_s: float, spike_window: tuple[float, float] | None) -> float:
    """The fragment's range about its line. With a window and a step, one spike is left out first."""
    key = ("swing", begin_s, end_s, spike_window)
    if key not in layer.memo:
        try:
            mended = spike_window and without_spike(layer.trace, *spike_window, begin_s, end_s)
            trace, limits = (mended[0], ()) if mended else (layer.trace, (0.0, 0.0, begin_s, end_s))
            layer.memo[key] = measure_noise(trace, NoiseType.WHOLE_PEAK_TO_PEAK, *limits)
        except XlchromError:
            layer.memo[key] = 0.0
    return float(str(layer.memo[key]))


@doubt(
    "baseline_has_a_peak",
    "во фрагменте шума есть пик или скачок размером с контрольный пик ({swing} против {height})",
    f"Посмотрите на рисунок: возможно, это ввод другой пробы. {_ANOTHER_FILE}",
    _OWN,
    _OWN,
)
def has_a_peak(evidence: Evidence) -> Outcome:
    fragment, height = _fragment(evidence), abs(evidence.number("trial_height") or 0) / THOUSANDTHS
    if not (fragment and height) or is_a_run.test(evidence):
        return None
    has_spike = isinstance(evidence.cells.get("spike_time"), float)
    window = (evidence.number("used_window") or 0.0, evidence.number("used_step") or 0.0)
    swing = _swing(*fragment, window if has_spike else None)
    details = {"swing": figure_words(swing), "height": figure_words(height)}
    return swing > max(0.3 * height, 200 * floor_of(fragment[0]).usual) and Found(details, subject=details["swing"])


@doubt(
    "baseline_time",
    "нулевой сигнал записан с шагом {step} с и длится {hours} ч: возможно, секунды приняты за минуты",
    "Сверьте длительность записи на рисунке и загрузите файл с верной единицей времени",
    _OWN,
    _OWN,
)
def odd_time(evidence: Evidence) -> Outcome:
    if (layer := evidence.signal(Role.NOISE)) is None:
        return None
    step_s, hours = layer.raw.dt_s, (layer.raw.t_last_s - layer.raw.t0_s) / 3600
    return (step_s >= 4 or hours > 12) and Found({"step": with_comma(round(step_s, 3)), "hours": figure_words(hours)})


RULES = (fragment_outside, no_noise, frozen, window_tiny, is_a_run, has_a_peak, odd_time, window_sparse)
