"""The rules about the runs of the two series."""

from workbooks.sheets.checks import IS_NOT_MET
from workbooks.sheets.formulas import layer_property, quoted, run_title
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.run_table.layout import quantities
from workbooks.vocabulary import BEST, UNAPPLIED_NAME, RuleKind

SERIES = {"series": "в первой серии", "repeat": "в повторной серии"}
_UNLIKE = 3
"""A peak this many times larger or smaller is of another sample or channel, not a poor injection."""


def series_property(name: str, layers: str, others: str = "", otherwise: str = '""') -> str:
    return f'IFERROR(SeriesProperty("{name}",{layers},{others or layers}),{otherwise})'


def _fewer_than_loaded(rules: Rules, series: str) -> str:
    """Whether fewer runs count than were loaded, the procedure's own dropping aside."""
    due = f'SUMPRODUCT(1*({series}_files<>""))-{rules.procedure.runs.dropped}'
    return f"{series}_count<IF(selection={quoted(BEST)},MIN(best_runs,{due}),{due})"


def declare(rules: Rules) -> None:
    for series, where in SERIES.items():
        _decisive(rules, series, where)
        _unsound_peaks(rules, series, where)
        _unsound_rows(rules, series, where)
        _foreign_runs(rules, series, where)
    _both(rules)
    _remarks(rules)


def _variant(rules: Rules, check: str, variant: str) -> str:
    """A check's value from the series' figures of that variant. A series with no run marked нет keeps its own."""
    figure, _, quantity = check.removeprefix("repeat_").partition("_")
    keys = [one.key for one in quantities(rules.procedure.runs) if one.key.startswith(quantity)]
    if figure == "rsd":
        series = "repeat" if check.startswith("repeat_") else "series"
        return f"SQRT(({'+'.join(f'{series}_{variant}_rsd_{key}^2' for key in keys)})/{len(keys)})"
    sums = {
        series: rules.fact(
            f"{series}_{variant}_sum_{quantity}",
            f"Среднее {where} без учёта отметок «нет»: {quantity}",
            f"IF({series}_unmarked>0,SUM({','.join(f'{series}_{variant}_mean_{key}' for key in keys)}),"
            f"SUM({','.join(f'{series}_mean_{key}' for key in keys)}))",
        )
        for series, where in SERIES.items()
    }
    return f"ABS(100*({sums['repeat']}/{sums['series']}-1))"


def _turns(check: str, value: str) -> str:
    """Whether this other value lies on the other side of the check's limit."""
    return f"IFERROR(({value}-norm_{check})*(value_{check}-norm_{check})<0,FALSE)"


def _decisive(rules: Rules, series: str, where: str) -> None:
    keys = [key for key in rules.resting_on[series] if key != "detection_limit"]
    turned = {key: f"AND({series}_unmarked>0,{_turns(key, _variant(rules, key, 'all'))})" for key in keys}
    if not rules.procedure.runs.time_percent:  # a run whose peak left the window has no values, but would fail by time
        is_kept = f"OR(selection<>{quoted(BEST)},best_runs={rules.procedure.runs.most})"
        for key in (key for key in keys if key.endswith("rsd_time")):
            turned[key] = f"OR({turned[key]},AND({series}_stray_out>0,{is_kept},ISNUMBER(norm_{key})))"
    rules.by_check(
        RuleKind.DOUBT,
        f"{series}_left_out",
        turned,
        f"{where} исключено измерение, от которого зависит заключение",
        "Верните отметку «да» или напишите, почему этот ввод не характеризует прибор",
        [series],
    )
    rules.by_check(
        RuleKind.DOUBT,
        f"{series}_integration",
        {key: _turns(key, _variant(rules, key, "other")) for key in keys if key.endswith("rsd_area")},
        f"{where} ОСКО площади при иной разметке пика оказалось бы по другую сторону нормы",
        "Посмотрите на наложение пиков. Улучшите разделение или напишите, почему верна эта разметка",
        [series],
    )


def _unsound_peaks(rules: Rules, series: str, where: str) -> None:
    flags = {
        "clipped": ("контрольный пик срезан", "Сигнал вышел за шкалу. Смените шкалу или пробу и повторите ввод"),
        "cut": ("контрольный пик оборван концом записи", "Запишите хроматограмму дольше"),
        "coarse": ("на контрольном пике слишком мало точек", "Запишите или экспортируйте сигнал с большей частотой"),
        "copy": (
            "одна хроматограмма учтена дважды",
            "Один ввод загружен два раза, возможно, с другой точностью. Уберите копию",
        ),
    }
    if not rules.procedure.runs.time_percent:
        flags["stray"] = ("пик вышел из окна поиска", "Расширьте окно, и сдвиг войдёт в ОСКО, или исключите измерение")
    for flag, (text, advice) in flags.items():
        rules.fault(f"{series}_{flag}", f"{series}_{flag}>0", f"{where} {text}", advice, rules.resting_on[series])


def _unsound_rows(rules: Rules, series: str, where: str) -> None:
    voids, count = rules.resting_on[series], rules.procedure.runs.most
    status = "status_runs" if series == "series" else "status_repeat_runs"
    rules.fault(
        f"{series}_short",
        f"AND({series}_count>0,{status}={IS_NOT_MET})",
        f"{where} учтено меньше измерений, чем требует методика",
        "Загрузите серию целиком или повторите вводы",
        voids,
    )
    rules.fault(
        f"{series}_row_lost",
        f"OR(COUNT({series}_layers,{series}_used)<{2 * count},{series}_lost>0)",
        f"{where} удалена или стёрта строка измерения",
        "Отмените правку или начните новую книгу. Измерение исключают отметкой «нет»",
        voids,
    )
    rules.fault(
        f"{series}_mark",
        f"{series}_marked<COUNT({series}_layers)",
        f"{where} отметка измерения — не «да» и не «нет»",
        "Выберите отметку из списка",
        voids,
    )
    rsds = ",".join(f"{series}_rsd_{one.key}" for one in quantities(rules.procedure.runs) if "time" not in one.key)
    rules.fault(
        f"{series}_no_scatter",
        f"AND({series}_tabled+{series}_typed>0,COUNT({rsds})>0,MIN({rsds})<1E-9)",
        f"{where} одно значение повторено во всех строках",
        "У каждого ввода должна быть своя строка результатов",
        voids,
    )
    rules.doubt(
        f"{series}_same_rows",
        f"AND({series}_same_row>0,rule_{series}_no_scatter=0)",
        f"{where} есть одинаковые строки результатов",
        "Уберите повтор или напишите, что это разные вводы",
        voids,
        [series],
    )


def _foreign_runs(rules: Rules, series: str, where: str) -> None:
    voids = rules.resting_on[series]
    odd = rules.fact(
        f"{series}_odd_layer",
        f"Номер слоя, непохожего {where}",
        series_property("OddLayer", f"{series}_drawn", otherwise="0"),
    )
    rules.doubt(
        f"{series}_other_signal",
        f"{odd}>0",
        f"{where} {{{run_title(odd)}}} не похож на остальные каналом, шумом или уровнем",
        "Проверьте, тот ли это детектор, и замените файл",
        voids,
        [series],
    )
    rules.doubt(
        f"{series}_other_sample",
        f"{series}_spread>{_UNLIKE}",
        f"{where} площади пика различаются больше чем втрое",
        "Возможно, в серию попал холостой ввод или другая проба. Исключите его или подтвердите",
        voids,
        [series],
    )


def _both(rules: Rules) -> None:
    measured, voids = quantities(rules.procedure.runs), rules.resting_on["repeat"]
    area = next(one.key for one in measured if "area" in one.key)
    odd = rules.fact(
        "repeat_unlike_layer",
        "Слой повтора, непохожий на первую серию",
        series_property("OddLayer", "repeat_drawn", "series_drawn", "0"),
    )
    ratio = f"repeat_mean_{area}/series_mean_{area}"
    rules.doubt(
        "repeat_unlike",
        f"OR({odd}>0,IFERROR(OR({ratio}>{_UNLIKE},{ratio}<1/{_UNLIKE}),FALSE))",
        "повторная серия не похожа на первую каналом, шумом, уровнем или размером пика",
        "Проверьте, тот ли это детектор и та ли проба",
        voids,
        ["series", "repeat"],
    )
    same = ",".join(
        f"series_{figure}_{one.key}=repeat_{figure}_{one.key}" for one in measured[:3] for figure in ("mean", "rsd")
    )
    rules.fault(
        "repeat_is_series",
        f"AND(series_tabled+repeat_tabled>0,series_count>1,{same})",
        "повторная серия — копия первой",
        "Загрузите результаты повторной серии",
        voids,
    )
    peaks = [key for role in ("trial", "series", "repeat") for key in rules.resting_on[role]]
    rules.fault(
        "pasted_text",
        "COUNTA(series_pasted,repeat_pasted)>COUNT(series_pasted,repeat_pasted)",
        "на листе таблиц результатов есть текст вместо числа",
        "Обычно мешает точка вместо запятой. Исправьте или загрузите таблицу из файла",
        peaks,
    )
    rules.fault(
        "unapplied_edits",
        f"{UNAPPLIED_NAME}<>0",
        "правки на листе «Пики» не применены",
        "Нажмите «Применить правки» или выведите таблицу заново кнопкой «Пики»",
        peaks,
    )


def _remarks(rules: Rules) -> None:
    dropped = ",".join(_fewer_than_loaded(rules, series) for series in SERIES)
    reviewed = f"series_reviewed+repeat_reviewed+{layer_property('Reviewed', 'trial_layer', '0')}>0"
    typed = "В расчёт пошло ваше число, а не измеренное"
    for row in (
        ("trial_typed", "trial_typed=1", "параметры пика опробования введены вручную", typed),
        ("runs_typed", "series_typed+repeat_typed>0", "часть измерений введена вручную", typed),
        (
            "runs_tabled",
            "series_tabled+repeat_tabled>0",
            "измерения взяты из таблицы результатов, без хроматограмм",
            "Форму пиков и зашкаливание программа проверить не могла",
        ),
        (
            "half_width_typed",
            'AND(half_width<>"",trial_half_width=half_width)',
            "полуширина пика задана поверителем",
            typed,
        ),
        (
            "runs_dropped",
            f"OR({dropped})",
            "часть загруженных измерений исключена из расчёта",
            "Причины указаны в строках серии",
        ),
        ("reviewed", reviewed, "разметка пиков изменена вручную, см. журнал", "Правки перечислены на листе «Журнал»"),
        (
            "fused",
            "series_fused+repeat_fused>0",
            "контрольный пик не отделён от соседнего, его площадь приблизительна",
            "Посмотрите на рисунок; при необходимости улучшите разделение",
        ),
    ):
        rules.remark(*row)
