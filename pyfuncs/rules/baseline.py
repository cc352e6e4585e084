"""The rules about the baseline: it has real noise, no step, peak or clipping, and a fragment and window that fit it.

The cells `used_begin`, `used_end` and `used_window` say where and how the noise was measured.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from pyfuncs.disturbances import Disturbance, clipped_share, disturbances
from pyfuncs.errors import XlchromError
from pyfuncs.layers import Layer
from pyfuncs.noise import NoiseType, measure_noise, without_spike
from pyfuncs.peaks.model import THOUSANDTHS
from pyfuncs.peaks.naming import index_of
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt, fault, remark
from pyfuncs.similarity import flat_stretch_s, floor_of
from pyfuncs.typed import figure_words, with_comma
from pyfuncs.units import russian_name

_OWN = (Role.NOISE.key,)
_RECORD_AGAIN = "Детектор выключен, зашкалил, или при экспорте потеряны знаки. Повторите запись или экспорт"
_ANOTHER_FILE = "Выберите другой файл или фрагмент"
_CLIPPED_SHARE = 0.03
_SPIKE_S = 4.0
"""A disturbance shorter than this, and than the control peak's half-width, is a spike and counts as noise."""
_PEAK_DEVIATIONS, _STEP_DEVIATIONS = 10, 5
"""Noise spans about five deviations. A lower peak is lost in it, and a lower step counts only through the drift."""

Known = TypeVar("Known")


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


@fault("baseline_frozen", "нулевой сигнал {what}", _RECORD_AGAIN, _OWN)
def frozen(evidence: Evidence) -> Outcome:
    """The baseline is clipped, or has no noise over a tenth of the fragment. A coarse converter may hold 20 samples."""
    if (fragment := _fragment(evidence)) is None:
        return None
    layer, begin, end = fragment
    first, last = flat_stretch_s(layer)
    if min(last, end) - max(first, begin) - 20 * layer.raw.dt_s > 0.1 * (end - begin):
        words = f"на участке {_span(first, last)} не содержит шума: запись замерла или создана искусственно"
        return Found({"what": words})
    share = _remembered(layer, ("clipped", begin, end), 0.0, lambda: clipped_share(layer.raw.fragment(begin, end)))
    return share > _CLIPPED_SHARE and Found({"what": f"срезан: {100 * share:.0f} % точек лежат на краю шкалы"})


def _remembered(layer: Layer, key: object, otherwise: Known, compute: Callable[[], Known]) -> Known:
    """A result cached on the layer. It is `otherwise` for a fragment outside the record, which another rule reports."""
    if key not in layer.memo:
        try:
            layer.memo[key] = compute()
        except XlchromError:
            layer.memo[key] = otherwise
    return cast(Known, layer.memo[key])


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


def _shape(evidence: Evidence, layer: Layer, begin_s: float, end_s: float) -> tuple[float, list[Disturbance]]:
    """The fragment's range about its line, and its steps and peaks. A spike that was left out is not there."""
    has_spike = isinstance(evidence.cells.get("spike_time"), float)
    windows = (evidence.number("used_window") or 0.0, evidence.number("used_step") or 0.0)
    shortest_s = min(_SPIKE_S, evidence.number("trial_half_width") or _SPIKE_S)

    def compute() -> tuple[float, list[Disturbance]]:
        mended = without_spike(layer.unfiltered, *windows, begin_s, end_s) if has_spike else None
        trace = mended[0] if mended else layer.unfiltered.part(begin_s, end_s)
        return measure_noise(trace, NoiseType.WHOLE_PEAK_TO_PEAK), disturbances(
            trace, shortest_s, floor_of(layer).usual
        )

    key = ("shape", begin_s, end_s, has_spike and windows, shortest_s)
    return _remembered(layer, key, (0.0, list[Disturbance]()), compute)


def _is_notable(one: Disturbance, deviation: float, hours: float, evidence: Evidence) -> bool:
    """Whether a disturbance stands well out of the noise, or is a step that could change the verdict on drift.

    A step in mid-record tilts the fitted line by 1.5 steps over the record's length. The tail of a spike that was left
    out is ignored, as long as the noise passes with it.
    """
    spike_s, noise = evidence.cells.get("spike_time"), evidence.checks.get("noise")
    is_tail = isinstance(spike_s, float) and abs(one.time_s - spike_s) < 3 * _SPIKE_S and not one.is_step
    if is_tail and not (noise and noise.is_failing):
        return False
    if one.size > (_STEP_DEVIATIONS if one.is_step else _PEAK_DEVIATIONS) * deviation:
        return True
    check, drift = evidence.checks.get("drift"), evidence.number("drift")
    if not (one.is_step and check and check.value and check.limit and drift):
        return False
    tilt = 1.5 * abs(one.step) / hours * abs(check.value / drift)
    return tilt > abs(abs(check.value) - check.limit)


@doubt(
    "baseline_has_a_peak",
    "во фрагменте шума есть {what}",
    f"Посмотрите на рисунок: возможно, детектор обнулили во время записи или это ввод пробы. {_ANOTHER_FILE}",
    _OWN,
    _OWN,
)
def has_a_peak(evidence: Evidence) -> Outcome:
    if (fragment := _fragment(evidence)) is None or is_a_run.test(evidence):
        return None
    (layer, begin, end), height = fragment, abs(evidence.number("trial_height") or 0) / THOUSANDTHS
    (swing, found), deviation = _shape(evidence, *fragment), floor_of(layer).usual
    if notable := [one for one in found if _is_notable(one, deviation, (end - begin) / 3600, evidence)]:
        one = next(one for one in notable if one.size > max(other.size for other in notable) / 2)
        size = f"{figure_words(one.size, least=2)} {russian_name(layer.unit)}".replace(" 10⁻", "·10⁻")
        return Found({"what": f"пик или скачок величиной {size} около {one.time_s:.0f} с"})
    words = f"пик или скачок размером с контрольный пик ({figure_words(swing)} против {figure_words(height)})"
    return (
        0 < max(0.3 * height, 200 * deviation) < swing and height > 0 and Found({"what": words}, subject=f"{swing:.3g}")
    )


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
