"""The rules about clock times, dates and the time axis."""

import statistics

from pyfuncs.layers import IF_DAY_FIRST, IF_MONTH_FIRST
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, doubt, fault, remark
from pyfuncs.rules.runs import Series
from pyfuncs.typed import figure_words, from_serial, to_serial, with_comma

INTERVAL = "repeat_interval"
"""The check of the hours between the series, on which their change rests."""
MONTH_DAYS = 31
"""Recordings and a verification date that lie further apart are probably not of one verification."""
_LAST_YEAR_DAYS = 300
_SHAPE = 4
"""How many times an area may differ from height × half-width. The ratio is 1.06 for a Gaussian, 2 for a bad tail."""
_WIDTHS_TO_THE_PEAK = 3, 700
"""A peak's time in its half-widths, on columns of 50 to 3 million plates."""
_BOTH = (Role.SERIES.key, Role.REPEAT.key)


def _day(serial: float) -> str:
    return f"{from_serial(serial):%d.%m.%Y}"


def _hours(evidence: Evidence) -> dict[str, str]:
    check = evidence.checks[INTERVAL]
    return {"hours": with_comma(round(check.value or 0, 1)), "due": with_comma(check.limit or 0)}


@fault(
    "repeat_overlaps",
    "повторная серия начата {start}, до конца первой ({end})",
    "Серии перепутаны, или сбиты часы прибора",
    [INTERVAL],
)
def overlaps(evidence: Evidence) -> Outcome:
    first, second = evidence.series[Role.SERIES].times, evidence.series[Role.REPEAT].times
    if not (first and second and second[0] <= first[-1]):
        return None
    start, end = (f"{from_serial(one):%d.%m.%Y %H:%M}" for one in (second[0], first[-1]))
    return Found({"start": start, "end": end})


@fault("repeat_early", "повторная серия начата через {hours} ч, а нужно {due} ч", "Повторите серию в срок", [INTERVAL])
def early(evidence: Evidence) -> Outcome:
    return evidence.checks[INTERVAL].is_failing and not overlaps.test(evidence) and Found(_hours(evidence))


@doubt(
    "repeat_late",
    "повторная серия начата через {hours} ч, намного позже срока ({due} ч)",
    "Проверьте файлы. Если прибор всё это время работал непрерывно, напишите об этом",
    [INTERVAL],
    _BOTH,
)
def late(evidence: Evidence) -> Outcome:
    hours, due = evidence.checks[INTERVAL].value, evidence.checks[INTERVAL].limit
    return bool(hours and due and hours > max(3 * due, due + 48)) and Found(_hours(evidence))


@fault(
    "dates_two_ways",
    "даты в файлах читаются двояко",
    "Загрузите серии снова, указав порядок дня и месяца; в команде это --date-order",
    [INTERVAL],
)
def two_ways(evidence: Evidence) -> Outcome:
    """The files' dates read as day/month and as month/day, and by one of these readings the repeat series is early."""

    def start(role: Role, reading: str) -> float | None:
        layer = evidence.recording(role)
        day = layer.properties.get(reading) if layer else None
        return day if isinstance(day, float) else evidence.injected(role)

    check = evidence.checks[INTERVAL]
    if check.value is not None or check.limit is None or not evidence.series[Role.REPEAT].used:
        return None
    starts = ((start(Role.SERIES, one), start(Role.REPEAT, one)) for one in (IF_DAY_FIRST, IF_MONTH_FIRST))
    return any(first and second and round(24 * (second - first), 6) < check.limit for first, second in starts)


@doubt(
    "runs_scattered",
    "измерения одной серии сделаны не подряд (за {span} ч), и время между сериями может быть неверным",
    "Возможно, в серию попал старый файл. Уберите его или исключите",
    [INTERVAL],
    _BOTH,
)
def scattered(evidence: Evidence) -> Outcome:
    both = [times for role in (Role.SERIES, Role.REPEAT) if (times := evidence.series[role].times)]
    span, check = max((24 * (times[-1] - times[0]) for times in both), default=0.0), evidence.checks[INTERVAL]
    is_on_time = both[1:] and check.value is not None and check.limit is not None and not check.is_failing
    are_close = is_on_time and 24 * (statistics.median(both[1]) - statistics.median(both[0])) < 0.75 * (
        check.limit or 0
    )
    return bool(span > 24 or are_close) and Found({"span": with_comma(round(span, 1))})


@remark(
    "no_times",
    "время ввода из файлов не получено, время между сериями не проверено",
    "Введите начало каждой серии на листе «Ввод»",
)
def no_times(evidence: Evidence) -> Outcome:
    return bool(evidence.series[Role.REPEAT].used) and evidence.checks[INTERVAL].value is None


@remark("times_typed", "время начала серии введено поверителем", "Значение взято с листа «Ввод», а не из файлов")
def times_typed(evidence: Evidence) -> Outcome:
    return any(one.typed_start and not one.file_times for one in evidence.series.values())


OF_THE_REPEAT = (overlaps, early, two_ways, late, scattered, no_times, times_typed)


def _measured_days(evidence: Evidence) -> list[float]:
    moments = (one.source.injected for one in evidence.beside_the_series)
    return [*map(to_serial, filter(None, moments)), *(day for one in evidence.series.values() for day in one.times)]


@doubt(
    "dated_early",
    "дата поверки, {day}, раньше последнего измерения ({last})",
    "Исправьте дату. Если сбиты часы прибора, напишите об этом",
)
def dated_early(evidence: Evidence) -> Outcome:
    day, last = evidence.number("verified_on"), max(_measured_days(evidence), default=0.0)
    return bool(day and 1 <= day < int(last)) and Found({"day": _day(day or 1), "last": _day(last)}, cell="verified_on")


def _dates_span(least_days: float, most_days: float, evidence: Evidence) -> Outcome:
    days = [*_measured_days(evidence), *([evidence.number("verified_on") or 0] if evidence.day("verified_on") else [])]
    if not (days and least_days < max(days) - min(days) <= most_days):
        return None
    return Found({"first": _day(min(days)), "last": _day(max(days))}, cell="verified_on")


two_years = doubt(
    "dates_of_two_years",
    "даты хроматограмм и поверки расходятся почти на год или больше: {first} и {last}",
    "Возможно, загружены прошлогодние файлы, в дате опечатка или сбиты часы прибора",
    [MEASURED],
)(_dates_span).given(_LAST_YEAR_DAYS, float("inf"))
dates_apart = remark(
    "dates_apart",
    "даты хроматограмм и поверки расходятся больше чем на месяц: {first} и {last}",
    "Проверьте дату и файлы",
)(_dates_span).given(MONTH_DAYS, _LAST_YEAR_DAYS)


@fault("time_unit", "время в книге задано не в секундах", "Кнопкой «Свойство» задайте TimeUnit=s", [MEASURED])
def time_unit(evidence: Evidence) -> Outcome:
    return evidence.record.time_unit_s != 1


OF_DATES = (dated_early, two_years, dates_apart, time_unit)


@doubt(
    "runs_time",
    "время в хроматограммах необычно ({what}): возможно, перепутаны секунды и минуты",
    "Сверьте время выхода и площадь пика и загрузите файлы с верными единицами времени и площади",
    [MEASURED],
    _BOTH,
)
def odd_axis(evidence: Evidence) -> Outcome:
    signs = [
        words for one in evidence.series.values() for words in (_odd_areas(one, evidence), _odd_times(one)) if words
    ]
    return bool(signs) and Found({"what": signs[0]}, subject=signs)


def _odd_times(series: Series) -> str:
    peak_times = [one for run in series.used if (one := run.figure("time")) is not None]
    if peak_times and not 8 <= (time_s := statistics.fmean(peak_times)) <= 7200:
        return f"пик выходит на {with_comma(round(time_s, 1))} с"
    if (step_s := series.interval_s) is None:
        return ""
    if step_s >= 4:
        return f"шаг записи {with_comma(round(step_s, 1))} с"
    length_s = statistics.median(one.raw.t_last_s - one.raw.t0_s for one in series.signals)
    pause_s = (
        86400 * (series.times[-1] - series.times[0]) / (len(series.used) - 1) if series.times and series.used[1:] else 0
    )
    return f"запись длится {length_s:.0f} с, а вводы идут через {pause_s:.0f} с" if 0 < pause_s < length_s / 5 else ""


def _odd_areas(series: Series, evidence: Evidence) -> str:
    """A text if an area does not fit its height and half-width. With no half-width, the retention time bounds it."""
    for run in (run for run in series.used if run.is_tabled or run.is_typed):
        time_s, height, area = map(run.figure, ("time", "height", "area"))
        if not (time_s and height and area):
            continue
        width_s, implied_s = run.half_width_s or evidence.number("trial_half_width"), abs(area / height)
        words = f"площадь, делённая на высоту, даёт {figure_words(implied_s)} с"
        if width_s and not 1 / _SHAPE <= implied_s / width_s <= _SHAPE:
            return f"{words} при полуширине {figure_words(width_s)} с"
        if not width_s and not _WIDTHS_TO_THE_PEAK[0] <= time_s / implied_s <= _WIDTHS_TO_THE_PEAK[1]:
            return f"{words} при времени выхода {time_s:.0f} с"
    return ""
