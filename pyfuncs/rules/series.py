"""The rules about the rows of a series. Each test takes the series' role first."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

from pyfuncs.peaks import State
from pyfuncs.roles import Role
from pyfuncs.rules.corrections import reviewed
from pyfuncs.rules.evidence import Evidence, Figure
from pyfuncs.rules.model import Found, Outcome, Rule, doubt, fault, remark
from pyfuncs.rules.runs import SeriesPlan, SeriesRow, Values
from pyfuncs.typed import figure_words

_OWN = ("{role}",)
_UNSURE = {
    State.FUSED: ("не отделён от соседнего", "пик не разделён"),
    State.STEP: ("стоит на ступени базовой линии", "ступень под пиком"),
}
TYPED_ADVICE = "В расчёт пошло ваше число, а не измеренное"


def naming(runs: Iterable[SeriesRow], evidence: Evidence, note: str = "") -> Found | None:
    numbers = [run.number for run in runs]
    notes = dict.fromkeys(numbers, note) if note else {}
    return Found({"runs": evidence.called(numbers)}, notes=notes) if numbers else None


def _each_run(applies: Callable[[SeriesRow], object], note: str = "") -> Callable[[Role, Evidence], Found | None]:
    return lambda role, evidence: naming(filter(applies, evidence.series[role].runs), evidence, note)


def _any_run(applies: Callable[[SeriesRow], object], note: str = "") -> Callable[[Evidence], Found | None]:
    def test(evidence: Evidence) -> Found | None:
        return naming((run for one in evidence.series.values() for run in one.runs if applies(run)), evidence, note)

    return test


def _spoilt(key: str, state: State, note: str, text: str, advice: str) -> Rule:
    test = _each_run(lambda run: run.is_used and run.has(state), note)
    return fault(f"{{role}}_{key}", f"{{runs}}: {text}", advice, _OWN)(test)


clipped = _spoilt(
    "clipped", State.CLIPPED, "пик срезан", "контрольный пик срезан",
    "Сигнал вышел за шкалу. Смените шкалу или пробу и повторите ввод",
)  # fmt: skip
cut = _spoilt("cut", State.CUT, "пик оборван", "контрольный пик оборван концом записи", "Запишите хроматограмму дольше")
coarse = _spoilt(
    "coarse", State.COARSE, "мало точек на пике", "на контрольном пике слишком мало точек",
    "Запишите или экспортируйте сигнал с большей частотой",
)  # fmt: skip
stray = fault(
    "{role}_stray",
    "{runs}: пик вышел из окна поиска",
    "Расширьте окно, и сдвиг войдёт в ОСКО, или исключите измерение",
    _OWN,
)(_each_run(lambda run: run.mark and run.stray_s))
wrong_mark = fault("{role}_mark", "{runs}: отметка — не «да» и не «нет»", "Выберите отметку из списка", _OWN)(
    _each_run(lambda run: run.mark is None and run.values)
)


@fault(
    "{role}_no_peak",
    "{runs}: измерение без контрольного пика",
    "Повторите этот ввод или исключите его отметкой «нет». Если для него есть числа на листе «Таблицы», сотрите их",
    _OWN,
)
def no_peak(role: Role, all_count: bool, evidence: Evidence) -> Outcome:
    """A run has no control peak. Unless `all_count`, it matters only if pasted numbers have taken the peak's place."""

    def applies(run: SeriesRow) -> bool:
        if run.is_used:
            return bool(
                run.values.keys() - run.measured.keys() and not run.is_typed and evidence.number("pasted_numbers")
            )
        return all_count and not (run.is_whole or run.is_dropped or run.mark is False)

    return naming((run for run in evidence.series[role].runs if run.layer and applies(run)), evidence)


@fault(
    "{role}_short",
    "{series}: учтено измерений — {count}, а нужно не менее {least}",
    "Загрузите серию целиком или повторите вводы",
    _OWN,
)
def short(role: Role, count_check: str, evidence: Evidence) -> Outcome:
    check = evidence.checks[count_check]
    return bool(check.value and check.is_failing) and Found({"count": f"{check.value:g}", "least": f"{check.limit:g}"})


@fault(
    "{role}_row_lost",
    "{series}, таблица измерений повреждена: {what}",
    "Отмените правку или начните новую книгу. Измерение исключают отметкой «нет»",
    _OWN,
)
def row_lost(role: Role, own_layers: Sequence[int], evidence: Evidence) -> Outcome:
    """A row was deleted, erased or pointed at another layer. `own_layers` are those that the series should have."""
    series, listed = evidence.series[role], [number for numbers in evidence.layers.values() for number in numbers]
    if erased := {run.number: "значение стёрто" for run in series.runs if run.measured.keys() - run.values.keys()}:
        return Found({"what": f"стёрто значение ({evidence.called(erased)})"}, notes=erased)
    if twice := [run.number for run in series.runs if listed.count(run.number) > 1]:
        return Found({"what": f"слой {twice[0]} указан дважды"})
    is_short = len(series.runs) < series.plan.most
    lost = [
        str(number) for number in own_layers if number not in listed and (is_short or number in evidence.record.layers)
    ]
    return bool(lost or is_short) and Found({"what": f"из таблицы пропала строка слоя {', '.join(lost) or '?'}"})


def _turned(checks: Iterable[Figure], rows: Mapping[Role, Sequence[Values]]) -> dict[str, str]:
    """The checks that would fall on the other side of their limits on these rows, each with both values in words."""
    found = {}
    for check in checks:
        other = check.statistic.of(rows) if check.statistic else None
        value, limit = check.value, check.limit
        if other is not None and value is not None and limit is not None and (other - limit) * (value - limit) < 0:
            found[check.key] = f"{check.title} — {figure_words(other, limit)} % вместо {figure_words(value, limit)} %"
    return found


@doubt(
    "{role}_left_out",
    "{runs}: исключено измерение, от которого зависит заключение (с ним {figures})",
    "Верните отметку «да» или напишите, почему этот ввод не характеризует прибор",
    about=_OWN,
)
def left_out(role: Role, evidence: Evidence) -> Outcome:
    series, checks = evidence.series[role], [one for one in evidence.resting_on(role.key) if one.statistic]
    out = [run for run in series.runs if run.is_eligible and not run.is_admitted]
    turned = _turned(checks, {one: rows.rows_without_marks() for one, rows in evidence.series.items()}) if out else {}
    # A run whose peak left the window has no values, but would fail by time.
    strays = [run for run in series.runs if run.mark is False and run.stray_s]
    if strays and series.kept == series.plan.most and not series.plan.time_percent:
        for check in checks:
            if check.statistic and check.statistic.is_rsd and check.statistic.quantity == "time" and check.limit:
                turned[check.key], out = f"{check.title} выросло бы", [*out, *strays]
    numbers = sorted(run.number for run in out)
    details = {"runs": evidence.called(numbers), "figures": "; ".join(list(turned.values())[:2])}
    return bool(turned) and Found(details, list(turned), subject=numbers)


def with_other_integration(run: SeriesRow) -> Values:
    def value(column_peak: int, own: float) -> float:
        peak = run.peaks[column_peak] if run.measured.keys() == run.values.keys() else None
        return own * peak.other_area / peak.area if peak and peak.area and math.isfinite(peak.other_area) else own

    return {one: value(one.peak, own) if one.quantity == "area" else own for one, own in run.values.items()}


@doubt(
    "{role}_integration",
    "{series}: при иной разметке пика ОСКО оказалось бы по другую сторону нормы ({figures})",
    "Посмотрите на наложение пиков. Улучшите разделение или напишите, почему верна эта разметка",
    about=_OWN,
)
def integration(role: Role, evidence: Evidence) -> Outcome:
    checks = (one for one in evidence.resting_on(role.key) if one.statistic and one.statistic.is_rsd)
    areas = [one for one in checks if one.statistic and one.statistic.quantity == "area"]
    turned = _turned(areas, {role: [with_other_integration(run) for run in evidence.series[role].used]})
    return bool(turned) and Found({"figures": "; ".join(turned.values())}, list(turned))


def of_series(role: Role, plan: SeriesPlan, layers: Sequence[int], count_check: str, all_count: bool) -> list[Rule]:
    """The rules for one series. `count_check` is the key of the check on its number of runs.

    With `all_count`, a failed injection may not be passed over.
    """
    rules = [clipped, cut, coarse, wrong_mark, left_out, integration]
    if not plan.time_percent:
        rules.append(stray)
    return [
        *(rule.of(role) for rule in rules),
        no_peak.of(role).given(all_count and not plan.time_percent),
        short.of(role).given(count_check),
        row_lost.of(role).given(layers),
    ]


runs_typed = remark("runs_typed", "часть измерений введена вручную: {runs}", TYPED_ADVICE)(
    _any_run(lambda run: run.is_typed, "введено вручную")
)
runs_tabled = remark(
    "runs_tabled",
    "измерения взяты из таблицы результатов, без хроматограмм",
    "Форму пиков и зашкаливание программа проверить не могла",
)(_any_run(lambda run: run.is_tabled, "из таблицы результатов"))


@remark(
    "fused",
    "контрольный пик {how}, его площадь приблизительна",
    "Посмотрите на рисунок; при необходимости улучшите разделение",
)
def fused(evidence: Evidence) -> Outcome:
    """The control peak is fused or stands on a step, so its area depends on how its baseline is drawn."""
    runs = [run for series in evidence.series.values() for run in series.used]
    found = {words: [run.number for run in runs if run.has(state)] for state, words in _UNSURE.items()}
    notes = {number: note for (_how, note), numbers in found.items() for number in numbers}
    return bool(notes) and Found({"how": " и ".join(how for (how, _note), own in found.items() if own)}, notes=notes)


@remark("runs_dropped", "часть загруженных измерений исключена из расчёта", "Причины указаны в строках серии")
def runs_dropped(evidence: Evidence) -> Outcome:
    """Loaded runs are left out, beyond those that the procedure itself drops or does not select."""
    return any(
        len(one.used) < min(one.kept, sum(run.layer is not None for run in one.runs) - one.plan.dropped)
        for one in evidence.series.values()
    )


OF_ALL_SERIES = (runs_typed, runs_tabled, runs_dropped, reviewed, fused)
