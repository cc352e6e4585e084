"""The rules about clock times, dates and the time axis."""

from workbooks.sheets.formulas import book_property, in_words, layer_property
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.rules.series import series_property
from workbooks.sheets.run_table.layout import quantities
from workbooks.vocabulary import MONTH_DAYS

_BOTH = ("series", "repeat")
_LAST_YEAR_DAYS = 300


def declare(rules: Rules) -> None:
    _interval(rules)
    _dates(rules)
    _axis(rules)


def _interval(rules: Rules) -> None:
    voids, due = rules.among("change_", "repeat_interval"), "norm_repeat_interval"
    known, hours = f"COUNT(hours_between,{due})=2", f"{{{in_words('ROUND(hours_between,1)')}}}"
    readings = []
    for order, label in (("Day", "день"), ("Month", "месяц")):
        first, second = (
            layer_property(f"InjectedIf{order}First", layer, f'SpectrumProperty("Injected",{layer})')
            for layer in ("MIN(series_layers)", "MIN(repeat_layers)")
        )
        formula = f'IF(hours_between="",IFERROR(ROUND(24*({second}-{first}),6),""),"")'
        readings.append(
            rules.fact(f"hours_if_{order.lower()}_first", f"Часов между сериями, если в дате сначала {label}", formula)
        )
    either = ",".join(readings)
    for row in (
        (
            "repeat_overlaps",
            'AND(hours_between<>"",N(repeat_started)<=N(series_ended))',
            "повторная серия начата до конца первой",
            "Серии перепутаны, или сбиты часы прибора",
        ),
        (
            "repeat_early",
            f"AND({known},N(hours_between)<N({due}),rule_repeat_overlaps=0)",
            f"повторная серия начата через {hours} ч, раньше, чем требует методика",
            "Повторите серию в срок",
        ),
        (
            "dates_two_ways",
            f"AND(repeat_count>0,COUNT({either})>0,MIN({either})<N({due}),ISNUMBER({due}))",
            "даты в файлах читаются двояко",
            "Загрузите серии снова, указав порядок дня и месяца; в команде это --date-order",
        ),
    ):
        rules.fault(*row, voids)
    rules.doubt(
        "repeat_late",
        f"AND({known},N(hours_between)>MAX(3*N({due}),N({due})+48))",
        f"повторная серия начата через {hours} ч, намного позже срока",
        "Проверьте файлы. Если прибор всё это время работал непрерывно, напишите об этом",
        voids,
        _BOTH,
    )
    longest = rules.fact(
        "longest_series_hours",
        "Длительность более долгой серии, ч",
        "24*MAX(N(series_ended)-N(series_started),N(repeat_ended)-N(repeat_started))",
    )
    middles = f"24*(N(repeat_middle)-N(series_middle))<0.75*N({due})"
    rules.doubt(
        "runs_scattered",
        f"OR({longest}>24,AND({known},N(hours_between)>=N({due}),{middles}))",
        "измерения одной серии сделаны не подряд, и время между сериями может быть неверным",
        "Возможно, в серию попал старый файл. Уберите его или исключите",
        voids,
        _BOTH,
    )
    rules.remark(
        "no_times",
        'AND(repeat_count>0,hours_between="")',
        "время ввода из файлов не получено, время между сериями не проверено",
        "Введите начало каждой серии на листе «Ввод»",
    )
    rules.remark(
        "times_typed",
        'OR(AND(series_start<>"",series_start=series_started),AND(repeat_start<>"",repeat_start=repeat_started))',
        "время начала серии введено поверителем",
        "Значение взято с листа «Ввод», а не из файлов",
    )


def _dates(rules: Rules) -> None:
    noise, trial = (
        rules.fact(f"{role}_injected", label, layer_property("Injected", f"{role}_layer"))
        for role, label in (("noise", "Время записи нулевого сигнала"), ("trial", "Время опробования"))
    )
    moments = f"verified_on,series_started,series_ended,repeat_started,repeat_ended,{noise},{trial}"
    span = rules.fact(
        "dates_span_days", "Дней между самой ранней и самой поздней датой", f"MAX({moments})-MIN({moments})"
    )
    rules.doubt(
        "dated_early",
        f"AND(N(verified_on)>0,N(verified_on)<INT(MAX(series_ended,repeat_ended,{noise})))",
        "дата поверки раньше последнего измерения",
        "Исправьте дату. Если сбиты часы прибора, напишите об этом",
    )
    rules.doubt(
        "dates_of_two_years",
        f"{span}>{_LAST_YEAR_DAYS}",
        f"даты хроматограмм и поверки расходятся на {{ROUND({span},0)}} дн.",
        "Возможно, загружены прошлогодние файлы, в дате опечатка или сбиты часы прибора",
        rules.measured,
    )
    rules.remark(
        "dates_apart",
        f"AND({span}>{MONTH_DAYS},{span}<={_LAST_YEAR_DAYS})",
        "даты хроматограмм и поверки расходятся больше чем на месяц",
        "Проверьте дату и файлы",
    )


def _axis(rules: Rules) -> None:
    measured = rules.measured
    rules.fault(
        "time_unit",
        book_property("TimeUnit", '"s"') + '<>"s"',
        "время в книге задано не в секундах",
        "Кнопкой «Свойство» задайте TimeUnit=s",
        measured,
    )
    step = rules.fact("runs_interval", "Шаг записи в серии, с", series_property("Interval", "series_drawn"))
    length = rules.fact(
        "runs_duration", "Длительность одной хроматограммы, с", series_property("Duration", "series_drawn")
    )
    pause = rules.fact(
        "runs_pause", "Время от ввода до ввода, с", "IFERROR(86400*(series_ended-series_started)/(series_count-1),0)"
    )
    time = f"series_mean_{quantities(rules.procedure.runs)[0].key}"
    rules.doubt(
        "runs_time",
        f"OR(AND(ISNUMBER({time}),OR(N({time})<8,N({time})>7200)),N({step})>=4,AND({pause}>0,N({length})>5*{pause}))",
        "время в хроматограммах необычно: возможно, перепутаны секунды и минуты",
        "Сверьте время выхода пика и загрузите файлы с верной единицей времени",
        measured,
        ["series"],
    )
