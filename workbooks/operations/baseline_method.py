"""Whether the noise was taken as the procedure prescribes, and how the protocol says it. Part of `baseline`."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from pyfuncs.noise import NoiseType
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, RuleKind, doubt, fault, remark
from pyfuncs.typed import figure_words, with_comma
from workbooks.form import Form
from workbooks.rules.limits import FROM_THE_SHEET

if TYPE_CHECKING:
    from workbooks.operations.baseline import Baseline

NOISE_WORDS: dict[float | None, tuple[str, str]] = {
    NoiseType.PEAK_TO_PEAK: (
        "амплитуда",
        "амплитуда шума: среднее по окнам наибольшего отклонения точки от середины соседних",
    ),
    NoiseType.CHROMATEC_PEAK_TO_PEAK: ("средний размах", "средний по окнам размах отклонений от прямой"),
    NoiseType.RMS: ("СКО", "среднее по окнам СКО отклонений от прямой"),
    NoiseType.STB: (
        "1,96·СКО без вычитания дрейфа",
        "1,96·√(Σ(xᵢ − x̄)²/(n − 1)) по всему фрагменту, без вычитания дрейфа",
    ),
    NoiseType.NOISE: (
        "1,96·СКО в скользящем окне",
        "1,96·√(Σ(xᵢ − x̄)²/(n − 1)) в скользящем окне после вычитания прямой, среднее по окнам",
    ),
    NoiseType.NOISE_BAND: ("полоса шума", "полоса шума: 1,96·СКО в скользящем окне, умноженное на 2√3"),
    NoiseType.GREATEST_PEAK_TO_PEAK: ("наибольший размах", "наибольший по окнам размах отклонений от прямой"),
    NoiseType.WHOLE_PEAK_TO_PEAK: ("размах по всему фрагменту", "размах отклонений от прямой по всему фрагменту"),
}
"""The short name and the description of each noise type."""
DRIFT_WORDS: dict[int, tuple[str, str]] = {
    NoiseType.DRIFT: ("наклон прямой", "наклон прямой, проведённой по фрагменту методом наименьших квадратов"),
    NoiseType.CHROMATEC_DRIFT: ("размах за час", "размах сигнала на фрагменте, делённый на его длительность"),
}
_OWN = (Role.NOISE.key,)
_SLIDING = (NoiseType.NOISE, NoiseType.NOISE_BAND)
"""The noise types whose window moves by one sample, whatever the step."""
_UNCOVERED = 0.1
_ALLOWED = "Так допускает методика"


def _noise_words(evidence: Evidence) -> tuple[str, str]:
    return NOISE_WORDS.get(evidence.number("used_noise_type"), ("?", "?"))


def _has_windows(evidence: Evidence) -> bool:
    return evidence.number("used_noise_type") not in (NoiseType.STB, NoiseType.WHOLE_PEAK_TO_PEAK)


@fault(
    "baseline_short",
    "запись шума короче требуемой{figures}",
    "Запишите нулевой сигнал дольше или расширьте фрагмент",
    _OWN,
)
def too_short(evidence: Evidence) -> Outcome:
    """Also applies when the length in half-widths is unknown, because the control peak has no half-width."""
    if (check := evidence.checks.get("baseline_length")) is None or check.limit is None:
        return None
    if check.value is None:
        return bool(evidence.signal(Role.NOISE)) and evidence.number("noise") is not None and Found({"figures": ""})
    slack = evidence.number("baseline_slack") if "baseline_slack" in evidence.cells else 0.0
    figures = f": {figure_words(check.value, check.limit)} {check.unit} вместо {with_comma(check.limit)}"
    return check.value + (slack or 0.0) < check.limit and Found({"figures": figures})


@remark(
    "baseline_short", "шум и дрейф {what}", "Нормы для этого детектора нет, но методика требует определить шум и дрейф"
)
def not_recorded(own: "Baseline", evidence: Evidence) -> Outcome:
    """A short or missing baseline is only a remark when no limited check depends on it."""
    check = evidence.checks.get("baseline_length")
    if check is None or check.limit is not None or not evidence.number("has_data"):
        return None
    if check.value is None:
        return evidence.number("noise") is None and Found({"what": "не определены: нулевой сигнал не записан"})
    slack, least = evidence.number("baseline_slack") if own.minutes else 0.0, own.minutes or own.half_widths
    words = f"определены по короткой записи: {figure_words(check.value, least)} {check.unit} вместо {with_comma(least)}"
    return check.value + (slack or 0.0) < least and Found({"what": words})


@doubt(
    "noise_type",
    "шум определён не по методике: {words}",
    "Верните способ определения шума или напишите, какой документ требует другого",
    _OWN,
    _OWN,
)
def other_type(own: "Baseline", evidence: Evidence) -> Outcome:
    allowed = (evidence.number("stated_noise_type"), *own.allowed_types)
    return evidence.number("used_noise_type") not in allowed and Found(
        {"words": _noise_words(evidence)[0]}, cell="noise_type"
    )


@doubt(
    "window_short",
    "{what}, и шум может быть занижен",
    "Сотрите окно и шаг или напишите, какой документ требует таких",
    _OWN,
    _OWN,
)
def window_short(own: "Baseline", evidence: Evidence) -> Outcome:
    """The window may be as short as half of the peak's half-width, if that sets it.

    The windows must cover the fragment.
    """
    window, step = evidence.number("used_window"), evidence.number("used_step") or 0.0
    if not (window and _has_windows(evidence)):
        return None
    if window < (own.window_s or (evidence.number("trial_half_width") or 0.0) / 2):
        words = f"окно шума ({figure_words(window, is_exact=True)} с) короче, чем допускает методика"
        return Found({"what": words}, cell="noise_window")
    if evidence.number("used_noise_type") in _SLIDING:
        return None
    if step > max(window, own.step_s):
        return Found({"what": f"шаг окна ({with_comma(step)} с) длиннее самого окна"}, cell="noise_step")
    length = (evidence.number("used_end") or 0.0) - (evidence.number("used_begin") or 0.0)
    left = (length - window) % step if step and length > window else 0.0  # a last partial window is dropped
    is_typed = evidence.is_filled("noise_window") or step != (own.step_s or own.window_s)
    words = f"окна шума не покрывают последние {left:.0f} с фрагмента"
    return is_typed and left > _UNCOVERED * length > 0 and Found({"what": words}, cell="noise_window")


@doubt(
    "window_long",
    "окно шума ({window} с) длиннее, чем в методике",
    "Сотрите окно шума или напишите, зачем оно такое",
    _OWN,
    _OWN,
)
def window_long(own: "Baseline", evidence: Evidence) -> Outcome:
    window = evidence.number("used_window") or 0.0
    is_long = window > own.window_s and (own.spike or _has_windows(evidence))
    return is_long and Found({"window": with_comma(window)}, cell="noise_window")


@remark("window_typed", "окно шума задано поверителем: {window} с", FROM_THE_SHEET)
def window_typed(evidence: Evidence) -> Outcome:
    return evidence.is_filled("noise_window") and Found({"window": evidence.text("noise_window").replace(".", ",")})


@fault(
    "filter",
    "сигнал сглажен цифровым фильтром, а методика этого не допускает",
    "Снимите фильтр: постоянную времени задаёт методика",
    [MEASURED],
)
def filtered(evidence: Evidence) -> Outcome:
    return bool(evidence.record.smoothing)


@remark(
    "stb_noise_fails",
    "с шумом, определённым иначе ({words}), норма не была бы выполнена",
    "Шум по этой методике читают двояко. Оба значения есть на листе «Опробование»",
    is_printed=False,
)
def other_reading_fails(own: "Baseline", evidence: Evidence) -> Outcome:
    noise, other = evidence.number("noise"), evidence.number("stb_noise")
    if not (noise and other and evidence.number("used_noise_type") == own.noise_type):
        return None
    checks = (one for one in evidence.resting_on(*_OWN) if not one.may_be_zero)
    turns = any(one.value and one.limit and one.value <= one.limit < one.value * other / noise for one in checks)
    return turns and Found({"words": NOISE_WORDS[own.compare_type][0]})


@remark("spike", "из шума и дрейфа исключён один случайный выброс на {time} с", _ALLOWED)
def spike(evidence: Evidence) -> Outcome:
    time_s = evidence.number("spike_time")
    return time_s is not None and Found({"time": f"{time_s:.0f}"})


@remark("slid", "в начале записи шум или дрейф выше нормы, и фрагмент сдвинут", _ALLOWED)
def slid(evidence: Evidence) -> Outcome:
    return bool(evidence.number("slide_s"))


def _hint(own: "Baseline", evidence: Evidence) -> str:
    types = " или ".join(map(str, dict.fromkeys((own.noise_type, *own.allowed_types))))
    by_program = "".join(f"; в {program} — {kind}" for program, kind in own.program_types.items())
    return f"{_noise_words(evidence)[0]}; код по методике — {types}{by_program}"


def _processing(own: "Baseline", evidence: Evidence) -> str:
    if evidence.number("noise") is None:
        return ""
    words = f"Шум: {_noise_words(evidence)[0]}; дрейф: {DRIFT_WORDS[own.drift_type][0]}."
    if own.conversion and (divisor := evidence.number("conversion")) not in (None, 1):
        words += f" Шум и дрейф разделены на K = {with_comma(divisor or 0)}."
    begin, end = evidence.number("used_begin"), evidence.number("used_end")
    if own.minutes and begin is not None and end is not None:
        words += f" Фрагмент нулевого сигнала: {with_comma(round(begin / 60, 1))}–{with_comma(round(end / 60, 1))} мин."
    return words


def declare(form: Form, own: "Baseline") -> None:
    departures = [other_type.given(own), window_short.given(own)]
    if own.fixed:
        departures = [replace(one, kind=RuleKind.FAULT, advice="Верните значение методики") for one in departures]
        departures.append(filtered)
    form.rules += [too_short, *departures, window_typed]
    for applies, rule, name in (
        (own.window_s, window_long.given(own), "used_window"),
        (own.compare_type is not None, other_reading_fails.given(own), "stb_noise"),
        (own.of_every_detector, not_recorded.given(own), "has_data"),
        (own.spike, spike, "spike_time"),
        (own.slide_minutes, slid, "slide_s"),
    ):
        if applies:
            form.rules.append(rule)
            form.tell_rules(name)
    form.add_wording("noise_hint", partial(_hint, own))
    form.add_wording("noise_method", lambda evidence: f"Шум: {_noise_words(evidence)[1]}.")
    form.add_wording("processing", partial(_processing, own))
