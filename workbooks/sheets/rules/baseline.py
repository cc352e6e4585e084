"""The rules about the baseline recording."""

from pyfuncs.functions.masks import Mask
from pyfuncs.noise import NoiseType
from workbooks.procedures.liquid import LiquidProcedure
from workbooks.sheets.baseline import arguments
from workbooks.sheets.checks import HAS_NO_DATA, IS_NOT_MET
from workbooks.sheets.formulas import in_words
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.rules.series import series_property

_BASELINE, _RUNS = "noise_layer", "series_drawn"
_QUIETER = 4
"""Times. A run's quietest windows show about 0.7 of its noise, so a baseline six times quieter is doubted."""


def declare(rules: Rules) -> None:
    voids = rules.resting_on["noise"]
    has_window = "ISNUMBER(noise),N(used_window)>0"
    is_unknown = f"AND(status_baseline_length={HAS_NO_DATA},ISNUMBER(record_end),ISNUMBER(noise))"
    is_short = f"OR(status_baseline_length={IS_NOT_MET},{is_unknown})"
    again = "Детектор выключен, зашкалил, или при экспорте потеряны знаки. Повторите запись или экспорт"
    for row in (
        (
            "baseline_short",
            is_short,
            "запись шума короче требуемой",
            "Запишите нулевой сигнал дольше или расширьте фрагмент",
        ),
        (
            "fragment_outside",
            "fragment_outside=1",
            "фрагмент шума выходит за пределы записи",
            "Исправьте начало и конец фрагмента",
        ),
        ("no_noise", "AND(ISNUMBER(noise),N(noise)<=0)", "шум равен нулю", again),
        (
            "baseline_frozen",
            "flat_share>0.1",
            "часть нулевого сигнала не содержит шума: запись замерла или создана искусственно",
            again,
        ),
        (
            "window_tiny",
            f"AND({has_window},N(used_window)<2.5*N(record_interval))",
            "окно шума короче трёх точек",
            "Увеличьте окно или частоту записи",
        ),
    ):
        rules.fault(*row, voids)
    _peaks_in_it(rules)
    rules.doubt(
        "baseline_time",
        "OR(N(record_interval)>=4,N(record_end)-N(record_start)>12*3600)",
        "нулевой сигнал записан очень редко или очень долго: возможно, секунды приняты за минуты",
        "Сверьте длительность записи на рисунке и загрузите файл с верной единицей времени",
        voids,
        ["noise"],
    )
    typed = "В расчёт пошло ваше число, а не измеренное"
    for row in (
        ("noise_typed", "noise_typed=1", "шум введён вручную", typed),
        ("drift_typed", "drift_typed=1", "дрейф введён вручную", typed),
        (
            "window_sparse",
            f"AND({has_window},N(used_window)<9.5*N(record_interval))",
            "в окне шума меньше десяти точек, и шум может быть занижен",
            "Убедитесь, что методика допускает такую частоту записи",
        ),
        (
            "window_typed",
            'noise_window<>""',
            f"окно шума задано поверителем: {{{in_words('noise_window')}}} с",
            "Значение взято с листа «Ввод», а не из методики",
        ),
    ):
        rules.remark(*row)


def _peaks_in_it(rules: Rules) -> None:
    voids = rules.resting_on["noise"]
    time, height = (
        rules.fact(
            name, label, f'IFERROR(PeakProperty(noise_layer,PeakIndex(noise_layer,used_peak_name),{mask.value}),"")'
        )
        for name, label, mask in (
            ("baseline_peak_time", "Время контрольного пика в нулевом сигнале", Mask.TIME),
            ("baseline_peak_height", "Его высота", Mask.AMPLITUDE),
        )
    )
    whole = f"GetNoiseEx(noise_layer,0,0,N(used_begin),N(used_end),{NoiseType.WHOLE_PEAK_TO_PEAK.value})"
    if isinstance(rules.procedure, LiquidProcedure) and rules.procedure.baseline.spike:
        whole = f"IF(ISNUMBER(spike_time),GetSpike({arguments('used_step')},4),{whole})"
    swing = rules.fact("baseline_swing", "Размах фрагмента шума", f'IFERROR({whole},"")')
    noise = rules.fact(
        "baseline_usual_noise", "Обычное СКО нулевого сигнала за 5 с", series_property("UsualNoise", _BASELINE)
    )
    rules.fault(
        "baseline_is_a_run",
        f"IFERROR(AND({time}-used_begin>=0,{time}-used_end<=0,ABS({height}/trial_height)>0.05,ABS({height})/1000>20*{noise}),FALSE)",
        "во фрагменте шума есть контрольный пик",
        "Вместо нулевого сигнала загружен ввод пробы. Выберите другой файл или фрагмент",
        voids,
    )
    rules.doubt(
        "baseline_has_a_peak",
        f"IFERROR(AND(rule_baseline_is_a_run=0,{swing}>0.3*ABS(trial_height)/1000,{swing}-200*{noise}>0),FALSE)",
        "во фрагменте шума есть пик или скачок размером с контрольный пик",
        "Посмотрите на рисунок: возможно, это ввод другой пробы. Выберите другой файл или фрагмент",
        voids,
        ["noise"],
    )


def declare_likeness(rules: Rules, scale: str, deviations: int) -> None:
    """The baseline against the runs' own quiet stretches.

    `scale` takes the baseline's signal to the runs' range. A level counts as another beyond so many `deviations`.
    """
    voids, roles = rules.resting_on["noise"], ["noise", "series"]
    quiet = rules.fact("runs_quiet_noise", "СКО за 5 с на тихих участках серии", series_property("QuietNoise", _RUNS))
    gap = rules.fact(
        "level_gap", "Разница уровней нулевого сигнала и серии", series_property("LevelGap", _BASELINE, _RUNS)
    )
    levels = ",".join(series_property("Level", layers) for layers in (_BASELINE, _RUNS))
    level = rules.fact("greater_level", "Больший из этих уровней", f'IF({gap}="","",MAX({levels}))')
    channel = rules.fact(
        "other_channel", "Их каналы названы по-разному", series_property("OtherChannel", _BASELINE, _RUNS, "0")
    )
    ratio = rules.fact(
        "runs_to_baseline",
        "Во сколько раз серия шумнее нулевого сигнала",
        f'IFERROR({quiet}/({scale}*baseline_usual_noise),"")',
    )
    norms = ",".join(f"norm_{key}" for key in voids) or '""'
    matters = rules.fact("baseline_limits", "Норм, которые зависят от нулевого сигнала", f"COUNT({norms})")
    slower = "record_interval/runs_interval"
    for key, condition, text, advice in (
        (
            "baseline_quiet",
            f"N({ratio})>{_QUIETER}",
            f"нулевой сигнал в {{ROUND({ratio},0)}} раз тише, чем хроматограммы между пиками",
            "Возможно, он с другого детектора, записан в другом режиме или не на той шкале, что на листе «Ввод»",
        ),
        (
            "baseline_level",
            f"IFERROR(AND({scale}=1,{gap}-{level}/2>0,{gap}>{deviations}*MAX(baseline_usual_noise,{quiet})),FALSE)",
            "нулевой сигнал записан совсем на другом уровне, чем хроматограммы",
            "Возможно, погасло пламя или лампа, либо это другой детектор. Повторите запись",
        ),
        # If the runs are far quieter even at their own rate, the slower one has hidden nothing.
        (
            "baseline_rate",
            f"IFERROR(OR({slower}>=20,AND({slower}>1.5,N({ratio})>0.1)),FALSE)",
            "нулевой сигнал записан реже, чем хроматограммы, и шум может быть занижен",
            "Экспортируйте его с той же частотой и проверьте единицу времени",
        ),
        (
            "baseline_channel",
            f"{channel}=1",
            "нулевой сигнал и серия записаны в разных каналах",
            "Возможно, шум взят с другого детектора. Загрузите верный канал",
        ),
    ):
        rules.doubt(key, f"AND({matters}>0,{condition})", text, advice, voids, roles)
