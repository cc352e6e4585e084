"""Every procedure's faults in the data, which keep the verdict from годен, and its remarks, which do not."""

from collections.abc import Callable

from pyfuncs.functions.masks import Mask
from workbooks.procedures import Procedure, is_shipped
from workbooks.sheets.checks import SETTLED, Phrases
from workbooks.sheets.formulas import (
    book_property,
    in_words,
    layer_property,
    quoted,
)
from workbooks.sheets.runs import quantities
from workbooks.vocabulary import (
    BEST,
    MONTH_DAYS,
)


def left_out(procedure: Procedure, among: Callable[[str], str] = lambda series: "") -> str:
    """Whether fewer runs count than were loaded, the procedure's own dropping aside. `among` narrows the loaded."""
    conditions = []
    for series in ("series", "repeat"):
        due = f'SUMPRODUCT(1*({series}_files<>""){among(series)})-{procedure.runs.dropped}'
        conditions.append(f"{series}_count<IF(selection={quoted(BEST)},MIN(best_runs,{due}),{due})")
    return f"OR({','.join(conditions)})"


def _may_be_early() -> str:
    """Whether the repeat comes too early under either reading of dates that read both ways."""
    conditions = []
    for order in ("Day", "Month"):
        first, second = (
            layer_property(f"InjectedIf{order}First", layer, f'SpectrumProperty("Injected",{layer})')
            for layer in ("MIN(series_layers)", "MIN(repeat_layers)")
        )
        conditions.append(f"IFERROR(ROUND(24*({second}-{first}),6)<norm_repeat_interval,FALSE)")
    return f"OR({','.join(conditions)})"


def faults(procedure: Procedure) -> Phrases:
    """What makes the figures untrustworthy. Any of these keeps the verdict from годен."""
    step = layer_property("Interval", "MIN(series_layers)", "N(record_interval)")
    same = ",".join(
        f"series_{figure}_{one.key}=repeat_{figure}_{one.key}"
        for one in quantities(procedure.runs)
        for figure in ("mean", "rsd")
    )
    strayed = ("series_stray+repeat_stray>0", '"пик вышел из окна поиска: расширьте окно или исключите измерение"')
    return [
        ('COUNTIF(input_hints,"Ошибка:*")>0', '"ошибка на листе исходных данных"'),
        ('selection=""', '"не выбран способ отбора измерений"'),
        ('detector=""', '"не выбран детектор"'),
        ("mixed_units=1", '"слои записаны в разных единицах"'),
        (book_property("TimeUnit", '"s"') + '<>"s"', '"время в книге задано не в секундах"'),
        (
            f"AND(N(peak_window)>0,ABS(N(peak_window)-{book_property('PeakWindow', 'N(peak_window)')})>1E-9)",
            '"окно поиска пика изменено: нажмите «Пересчитать»"',
        ),
        (
            f"AND(filter_points>0,ABS(N(record_interval)-{step})>0.05*{step},N(record_interval)>0)",
            '"шум и пики записаны с разным шагом, и фильтр действует на них неодинаково"',
        ),
        (
            f"AND(N(trial_half_width)>0,filter_points*{step}>N(trial_half_width)/2)",
            '"фильтр шире половины полуширины пика и искажает его"',
        ),
        ("fragment_outside=1", '"фрагмент шума выходит за пределы записи"'),
        ("AND(ISNUMBER(noise),N(noise)<=0)", '"шум равен нулю"'),
        ("flat_share>0.1", '"часть нулевого сигнала не содержит шума: запись замерла или создана искусственно"'),
        (
            "AND(ISNUMBER(noise),N(used_window)>0,N(used_window)<2.5*N(record_interval))",
            '"окно шума короче трёх точек"',
        ),
        ("series_cut+repeat_cut>0", '"контрольный пик оборван концом записи"'),
        ('AND(hours_between<>"",N(repeat_started)<=N(series_ended))', '"повторная серия начата до конца первой"'),
        (
            f'AND(repeat_count>0,hours_between="",ISNUMBER(norm_repeat_interval),{_may_be_early()})',
            '"даты в файлах читаются двояко: загрузите серии снова, указав порядок дня и месяца"',
        ),
        ("series_clipped+repeat_clipped>0", '"контрольный пик срезан"'),
        ("series_coarse+repeat_coarse>0", '"на контрольном пике слишком мало точек"'),
        ("series_copy+repeat_copy>0", '"одна хроматограмма учтена дважды"'),
        (f"AND(series_tabled>0,repeat_tabled>0,series_count>1,{same})", '"повторная серия — копия первой"'),
        (
            "COUNTA(series_pasted,repeat_pasted)>COUNT(series_pasted,repeat_pasted)",
            '"на листе таблиц результатов есть текст вместо числа"',
        ),
        *[strayed] * (not procedure.runs.time_percent),
    ]


def remarks(procedure: Procedure) -> Phrases:
    """What the signer should know, though it does not hold up the verdict."""
    in_baseline = f"PeakProperty(noise_layer,PeakIndex(noise_layer,peak_name),{Mask.TIME.value})"
    dated = "verified_on,series_started,repeat_ended"
    recorded = layer_property("Injected", "noise_layer", f"MAX({dated})")
    moments = f"{dated},IF(ISNUMBER({recorded}),{recorded},MAX({dated}))"
    formats, channels = (
        [layer_property(name, layer) for layer in ("noise_layer", "MIN(series_layers)")]
        for name in ("Format", "Channel")
    )
    return [
        (
            f'OR(edited_results>0,AND(verdict_code="pass",{SETTLED}<COUNTA(statuses)))',
            '"РАСЧЁТНЫЕ ЗНАЧЕНИЯ ИЛИ ФОРМУЛЫ ИЗМЕНЕНЫ ВРУЧНУЮ"',
        ),
        ("noise_typed=1", '"шум введён вручную"'),
        ("drift_typed=1", '"дрейф введён вручную"'),
        ("trial_typed=1", '"параметры пика опробования введены вручную"'),
        ("series_typed+repeat_typed>0", '"часть измерений введена вручную"'),
        ("series_tabled+repeat_tabled>0", '"измерения взяты из таблицы результатов, без хроматограмм"'),
        ('AND(half_width<>"",trial_half_width=half_width)', '"полуширина пика задана поверителем"'),
        (left_out(procedure), '"часть загруженных измерений исключена из расчёта"'),
        *[("TRUE", '"нормы взяты из файла методики, заданного лабораторией"')] * (not is_shipped(procedure)),
        (
            "AND(ISNUMBER(noise),N(used_window)>0,N(used_window)<9.5*N(record_interval))",
            '"в окне шума меньше десяти точек, и шум может быть занижен"',
        ),
        (
            f"series_reviewed+repeat_reviewed+{layer_property('Reviewed', 'trial_layer', '0')}>0",
            '"разметка пиков изменена вручную, см. журнал"',
        ),
        ("series_fused+repeat_fused>0", '"контрольный пик не отделён от соседнего, его площадь приблизительна"'),
        (
            f"IFERROR(AND({in_baseline}>=used_begin,{in_baseline}<=used_end),FALSE)",
            '"во фрагменте шума есть контрольный пик"',
        ),
        ('noise_window<>""', f'"окно шума задано поверителем: "&{in_words("noise_window")}&" с"'),
        (
            'AND(repeat_count>0,hours_between="")',
            '"время ввода из файлов не получено, время между сериями не проверено"',
        ),
        (f"MAX({moments})-MIN({moments})>{MONTH_DAYS}", '"даты хроматограмм и поверки расходятся больше чем на месяц"'),
        (
            f'AND({formats[0]}={formats[1]},{formats[0]}<>"table",{channels[0]}<>{channels[1]})',
            '"нулевой сигнал и серия записаны в разных каналах"',
        ),
    ]
