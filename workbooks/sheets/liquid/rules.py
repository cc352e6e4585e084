"""A liquid procedure's own rules."""

from pyfuncs.functions.masks import Mask
from pyfuncs.noise import NoiseType
from pyfuncs.peaks import State
from workbooks.procedures.liquid import SIGNAL_TO_NOISE, LiquidProcedure
from workbooks.sheets.formulas import quoted
from workbooks.sheets.liquid.presets import stated_limit
from workbooks.sheets.rules.baseline import declare_likeness
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.rules.series import SERIES
from workbooks.vocabulary import NOT_LIMITED, PERIODIC, RuleKind, peak_names

_SAMPLE = {"concentration": "концентрация", "volume": "объём", "flow": "поток"}
_LEVEL_DEVIATIONS = 1000  # these detectors are zeroed before each record, so a level says less than a flame's
_FROM_THE_SHEET = "Значение взято с листа «Ввод», а не из методики или файла"


def declare_rules(rules: Rules, procedure: LiquidProcedure) -> None:
    if not procedure.baseline.is_simulated:
        declare_likeness(rules, "IFERROR(noise_factor/peak_factor,1)", _LEVEL_DEVIATIONS)
    for declare in (_sample, _noise, _limits, _peaks):
        declare(rules, procedure)
    if procedure.own_method:
        rules.fault(
            "method_not_periodic",
            f"AND(by_own_method=1,verification_kind<>{quoted(PERIODIC)})",
            "по методике измерений проводят только периодическую поверку",
            "Исправьте вид поверки",
        )
        rules.fault(
            "no_method", 'AND(by_own_method=1,method_document="")', "не указана методика измерений", "Укажите документ"
        )


def _sample(rules: Rules, procedure: LiquidProcedure) -> None:
    voids = rules.among("detection_limit", SIGNAL_TO_NOISE)
    times = {
        key: rules.fact(
            f"{key}_times_off",
            f"Во сколько раз {word} отличается от методики",
            f"IFERROR(EXP(ABS(LN(used_{key}/preset_{key}))),IF(ISNUMBER(preset_{key}),999,1))",
        )
        for key, word in _SAMPLE.items()
    }
    most, units = f"MAX({','.join(times.values())})", "Объём вводят в мкл, концентрацию — в мг/дм³, поток — в см³/мин"
    rules.fault(
        "solution_far",
        f'AND(concentration="",{times["concentration"]}>2)',
        "концентрация по листу растворов далека от заданной методикой",
        "Навеску вводят в мг, концентрацию — в мг/дм³, долю — от 0 до 1",
        voids,
    )
    rules.fault(
        "sample_units", f"{most}>200", "концентрация, объём или поток отличаются от методики в сотни раз", units, voids
    )
    if voids:
        rules.doubt(
            "sample_far",
            f"AND({most}>4,rule_sample_units+rule_solution_far=0)",
            "концентрация, объём или поток отличаются от методики в несколько раз",
            units,
            voids,
            ["series", "trial"],
        )
    changed = ",".join(f'N({key})<>N(preset_{key})*({key}<>"")' for key in _SAMPLE)
    rules.remark(
        "sample_changed",
        f"OR({changed},{times['concentration']}>1.1)",
        "концентрация, объём или поток не те, что в методике",
        "Отступление от методики",
    )
    rules.fault(
        "no_conditions",
        'AND(detector<>"",preset_row=0)',
        "для этого детектора нет условий с таким номером",
        "Исправьте номер условий",
        rules.measured,
    )


def _noise(rules: Rules, procedure: LiquidProcedure) -> None:
    own, voids = procedure.baseline, rules.resting_on["noise"]
    kinds = ",".join(f"used_noise_type={kind}" for kind in ("stated_noise_type", *own.other_types))
    windowed = f"used_noise_type<>{NoiseType.WHOLE_PEAK_TO_PEAK.value}"
    rules.fault(
        "unconverted",
        "needs_factor=1",
        "единица «{signal_unit}» не переводится в «{printed_unit}»: задайте множитель (unit_factor)",
        "Введите, сколько единиц методики в одной единице файла, по настройке выхода детектора",
    )
    rules.fault(
        "noise_type",
        f"NOT(OR({kinds}))",
        "шум определён не тем способом, что в методике",
        "Верните значение методики",
        voids,
    )
    rules.fault(
        "window_short",
        f"AND({windowed},OR(N(used_window)<{own.window_s:g},N(used_step)>N(used_window)))",
        "окно шума короче, чем в методике, или шаг длиннее окна",
        "Сотрите окно и шаг",
        voids,
    )
    rules.doubt(
        "window_long",
        f"AND(OR({windowed},{own.spike:d}=1),N(used_window)>{own.window_s:g})",
        "окно шума длиннее, чем в методике",
        "Сотрите окно шума или напишите, зачем оно такое",
        voids,
        ["noise"],
    )
    rules.fault(
        "filter",
        'AND(filter_points>0,preset_ratio<>"rms")',
        "сигнал сглажен цифровым фильтром, а методика этого не допускает",
        "Снимите фильтр: постоянную времени задаёт методика",
        rules.measured,
    )
    allowed = "Так допускает методика"
    if any(detector.signal_to_noise == "rms" for detector in procedure.detectors):
        rules.remark(
            "smoothed",
            'AND(filter_points>0,preset_ratio="rms")',
            "сигнал масс-детектора сглажен цифровым фильтром",
            allowed,
        )
    if own.spike:
        rules.remark(
            "spike",
            "ISNUMBER(spike_time)",
            "из шума и дрейфа исключён один случайный выброс на {ROUND(spike_time,0)} с",
            allowed,
        )
    if own.slide_minutes:
        rules.remark("slid", "slide_s>0", "в начале записи шум или дрейф выше нормы, и фрагмент сдвинут", allowed)
    rules.remark(
        "factor_typed",
        "AND(N(unit_factor)>0,noise_factor=unit_factor)",
        "множитель единицы задан поверителем",
        _FROM_THE_SHEET,
    )
    if any(any(detector.per_volt) for detector in procedure.detectors):
        rules.remark(
            "range_typed", "COUNT(noise_range,peak_range)>0", "шкала детектора задана поверителем", _FROM_THE_SHEET
        )


def _limits(rules: Rules, procedure: LiquidProcedure) -> None:
    def is_looser(key: str) -> str:
        typed, stated, free = f"read_limit_{key}", stated_limit(key), quoted(NOT_LIMITED)
        beyond = f"IFERROR({typed}*1{'<' if key == SIGNAL_TO_NOISE else '>'}{stated}*1,FALSE)"
        return f'IF({typed}="",FALSE,IF({typed}={free},{stated}<>{free},{beyond}))'

    rules.by_check(
        RuleKind.FAULT,
        "looser",
        {key: is_looser(key) for key in procedure.all_checks},
        "задана норма мягче, чем в методике",
        "Сотрите норму. Её можно только ужесточить",
    )
    entered = ",".join(f"limit_{key}" for key in procedure.all_checks)
    rules.remark("limits_typed", f"COUNTA({entered})>0", "часть норм задана поверителем", _FROM_THE_SHEET)
    if SIGNAL_TO_NOISE in procedure.all_checks:
        typed = f'AND(preset_ratio="rms",{SIGNAL_TO_NOISE}<>"")'
        rules.remark("ratio_typed", typed, "отношение сигнал/шум введено вручную", _FROM_THE_SHEET)


def _peaks(rules: Rules, procedure: LiquidProcedure) -> None:
    state = rules.fact(
        "trial_state",
        "Состояние пика опробования",
        f"IFERROR(PeakProperty(trial_layer,trial_index,{Mask.STATE.value}),0)",
    )
    rules.fault(
        "trial_spoilt",
        "+".join(f"MOD(INT({state}/{flag.value}),2)" for flag in (State.CLIPPED, State.CUT)) + ">0",
        "пик опробования срезан или оборван",
        "Смените шкалу или пробу и повторите ввод",
        rules.resting_on["trial"],
    )
    for series, where in SERIES.items() if not procedure.runs.time_percent else ():
        rules.fault(
            f"{series}_no_peak",
            f"{series}_peakless>0",
            f"{where} есть измерение без контрольного пика",
            "Учитываются все вводы. Повторите этот или исключите его отметкой «нет»",
            rules.resting_on[series],
        )
    names = peak_names(procedure.runs.peaks)
    if twice := ",".join(f'AND({a}<>"",{a}={b})' for place, a in enumerate(names) for b in names[:place]):
        rules.fault(
            "peak_twice",
            f"OR({twice})",
            "один пик указан дважды",
            "Выберите три разных контрольных пика",
            rules.resting_on["series"],
        )
    if procedure.detection_limit == "height":
        unlike = rules.fact(
            "trial_times_off",
            "Во сколько раз пик опробования отличается от пиков серии",
            "IF(ISNUMBER(norm_detection_limit),IFERROR(EXP(ABS(LN(trial_height/series_mean_height))),1),1)",
        )
        text, advice = "пик опробования, по которому найден предел детектирования,", "Возможно, введён другой раствор"
        rules.doubt(
            "trial_far",
            f"{unlike}>1.5",
            f"{text} намного больше или меньше пиков серии",
            advice,
            rules.resting_on["trial"],
            ["trial", "series"],
        )
        rules.remark("trial_unlike", f"AND({unlike}>1.2,{unlike}<=1.5)", f"{text} не похож на пики серии", advice)
