"""The rules about how the signals were read and treated."""

from pyfuncs.history import earlier_years
from pyfuncs.layers import LONGEST_SCAN_STEP
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, fault, remark
from pyfuncs.typed import figure_words
from pyfuncs.units import russian_name

_UNLIKE_LAST_YEAR = 10


@fault(
    "mixed_units",
    "{runs}: единица сигнала не «{unit}», как у остальных хроматограмм",
    "Загрузите файлы снова и согласитесь на перевод единиц",
    [MEASURED],
)
def mixed_units(evidence: Evidence) -> Outcome:
    unit, layers = evidence.text("signal_unit"), evidence.record.layers
    used = [*evidence.layers.get(Role.NOISE, ()), *(run.number for one in evidence.series.values() for run in one.used)]
    odd = {number: "иная единица" for number in used if number in layers and russian_name(layers[number].unit) != unit}
    return bool(odd) and Found({"runs": evidence.called(odd), "unit": unit}, notes=odd)


@fault("window_changed", "окно поиска пика изменено", "Нажмите «Пересчитать», и пики будут названы заново", [MEASURED])
def window_changed(evidence: Evidence) -> Outcome:
    percent = evidence.number("peak_window") or 0.0
    return percent > 0 and abs(percent - evidence.record.peak_window_percent) > 1e-9


def _intervals_s(evidence: Evidence) -> tuple[float | None, float | None]:
    baseline, series = evidence.signal(Role.NOISE), evidence.series.get(Role.SERIES)
    return series.interval_s if series else None, baseline.raw.dt_s if baseline else None


@fault(
    "filter_uneven",
    "шум и пики записаны с разным шагом, и фильтр действует на них неодинаково",
    "Снимите фильтр или запишите всё с одной частотой",
    [MEASURED],
)
def filter_uneven(evidence: Evidence) -> Outcome:
    runs_s, baseline_s = _intervals_s(evidence)
    return bool(evidence.record.smoothing and runs_s and baseline_s and abs(baseline_s - runs_s) > 0.05 * runs_s)


@fault(
    "filter_wide", "фильтр шире половины полуширины пика и искажает его", "Уменьшите число точек фильтра", [MEASURED]
)
def filter_wide(evidence: Evidence) -> Outcome:
    smoothing, half_width_s = evidence.record.smoothing, evidence.number("trial_half_width")
    interval_s = next(filter(None, _intervals_s(evidence)), 0.0)
    return bool(smoothing and half_width_s and 0 < half_width_s < 2 * smoothing.points * interval_s)


OF_PEAKS = (window_changed, filter_uneven, filter_wide)


@remark(
    "untried_format",
    "чтение файлов {formats} не испытано на настоящих данных",
    "Сверьте время, высоту и площадь пика с программой прибора",
    is_printed=False,
)
def untried_format(evidence: Evidence) -> Outcome:
    formats = evidence.record.untried_formats
    return bool(formats) and Found({"formats": formats})


@remark(
    "uneven_scans",
    "сканирования шли неравномерно (шаг до {step} с) и приведены к равному шагу без усреднения",
    "Чтобы шаг был ровным, регистрируйте один и тот же набор ионов весь анализ",
)
def uneven_scans(evidence: Evidence) -> Outcome:
    steps_s = [float(layer.properties.get(LONGEST_SCAN_STEP, 0)) for layer in evidence.record.layers.values()]
    return any(steps_s) and Found({"step": figure_words(max(steps_s))})


@remark(
    "unlike_last_year",
    "в десять раз и более отличается от прошлой поверки: {figures}",
    "Сверьте единицы, пробу и пик с прошлой поверкой на листе «История»",
)
def unlike_last_year(evidence: Evidence) -> Outcome:
    """A figure differs tenfold from last year's. One that may be near zero counts only above a quarter of its limit."""
    years = earlier_years(
        evidence.record, evidence.text("serial"), evidence.text("detector"), evidence.day("verified_on")
    )
    jumps = []
    for check in evidence.checks.values() if years else ():
        now, then = abs(check.value or 0), abs(years[-1].figure(check.key, check.unit)[0] or 0)
        matters = not check.may_be_zero or max(now, then) > (check.limit or 0) / 4
        if now and then and matters and max(now / then, then / now) >= _UNLIKE_LAST_YEAR:
            jumps.append(f"{check.title} ({figure_words(now)} против {figure_words(then)})")
    return bool(jumps) and Found({"figures": ", ".join(jumps)})


OF_ANY_BOOK = (mixed_units, untried_format, uneven_scans, unlike_last_year)
