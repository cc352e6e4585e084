"""The rules about what was typed, and about changes to the workbook itself."""

from workbooks.procedures import is_shipped
from workbooks.sheets.checks import IS_NOT_MET
from workbooks.sheets.entry import WRONG
from workbooks.sheets.formulas import book_property
from workbooks.sheets.rules.model import Rule, Rules
from workbooks.vocabulary import RuleKind

_FAR = 300
"""A limit this many times from its value has a wrong prefix or power. A working instrument is within a hundred."""
_DRIFT_TO_NOISE = 30_000
_LONGEST_REASONS = 3500
_OWN_RULES = ("baseline_length", "runs", "repeat_runs", "repeat_interval", "data", "other_detectors")


def declare(rules: Rules) -> None:
    _inputs(rules)
    _limits(rules)
    _processing(rules)
    _layout(rules)
    _means(rules)


def _inputs(rules: Rules) -> None:
    every, limits = (f'COUNTIF({hints},"{WRONG}*")' for hints in ("input_hints", "limit_hints"))
    red = "Найдите красную подсказку рядом с жёлтой ячейкой на листе «Ввод»"
    rules.fault("wrong_input", f"{every}>{limits}", "ошибка на листе исходных данных", red, rules.every)
    rules.fault("wrong_limit", f"{limits}>0", "норма введена неверно или без единицы", red)
    choose = "Выберите значение на листе «Ввод»"
    rules.fault("no_selection", 'selection=""', "не выбран способ отбора измерений", choose, rules.measured)
    rules.fault("no_detector", 'detector=""', "не выбран детектор", choose)
    conditions = [
        key for key, check in rules.checks.items() if IS_NOT_MET in check.status.text and key not in _OWN_RULES
    ]
    rules.fault(
        "conditions",
        f"OR({','.join(f'status_{key}={IS_NOT_MET}' for key in conditions) or 'FALSE'})",
        "нарушены условия поверки",
        "Проверьте введённые условия. Если они верны, повторите измерения в допустимых",
        rules.measured,
    )


def _means(rules: Rules) -> None:
    if not rules.procedure.assessment:
        rules.doubt(
            "standard_expired",
            'expired_means<>""',
            "на дату поверки истёк срок действия средства поверки: {expired_means}",
            "Проверьте дату и срок на листе «Реквизиты». Если срок продлён, исправьте его и в данных лаборатории",
            rules.measured,
        )


def _limits(rules: Rules) -> None:
    far = {
        key: f"IFERROR(ABS(LOG10(norm_{key}/value_{key}))>LOG10({_FAR}),FALSE)"
        for key in rules.among("noise", "detection_limit")
    }
    if {"noise", "drift"} <= set(rules.every):  # a drift may be near zero by chance, so the noise gives the scale
        too_strict = f"AND(norm_drift<value_noise/{_FAR},ABS(value_drift)>{_FAR}*norm_drift)"
        far["drift"] = f"IFERROR(OR(norm_drift/value_noise>{_DRIFT_TO_NOISE},{too_strict}),FALSE)"
    rules.by_check(
        RuleKind.DOUBT,
        "far_limit",
        far,
        "шум, дрейф или предел детектирования отличается от своей нормы в сотни раз",
        "Проверьте степень и единицу нормы, единицу файлов, объём и концентрацию пробы",
    )
    rules.remark(
        "own_procedure",
        "FALSE" if is_shipped(rules.procedure) else "TRUE",
        "нормы взяты из файла методики, заданного лабораторией",
        "Это не методика из поставки xlchrom, даже если название то же",
    )


def _processing(rules: Rules) -> None:
    window, step = book_property("PeakWindow", "N(peak_window)"), "N(runs_interval)"
    for row in (
        (
            "mixed_units",
            "mixed_units=1",
            "хроматограммы записаны в разных единицах",
            "Загрузите файлы снова и согласитесь на перевод единиц",
        ),
        (
            "window_changed",
            f"AND(N(peak_window)>0,ABS(N(peak_window)-{window})>1E-9)",
            "окно поиска пика изменено",
            "Нажмите «Пересчитать», и пики будут названы заново",
        ),
        (
            "filter_uneven",
            f"AND(filter_points>0,N(record_interval)*{step}>0,ABS(N(record_interval)-{step})>0.05*{step})",
            "шум и пики записаны с разным шагом, и фильтр действует на них неодинаково",
            "Снимите фильтр или запишите всё с одной частотой",
        ),
        (
            "filter_wide",
            f"AND(N(trial_half_width)>0,filter_points*IF({step}>0,{step},N(record_interval))>N(trial_half_width)/2)",
            "фильтр шире половины полуширины пика и искажает его",
            "Уменьшите число точек фильтра",
        ),
    ):
        rules.fault(*row, rules.measured)
    untried = rules.fact(
        "untried_formats", "Форматы, не испытанные на настоящих файлах", book_property("UntriedFormats")
    )
    rules.remark(
        "untried_format",
        f'{untried}<>""',
        f"чтение файлов {{{untried}}} не испытано на настоящих данных",
        "Сверьте время, высоту и площадь пика с программой прибора",
    )


def _layout(rules: Rules) -> None:
    rules.fault(
        "old_add_in",
        'ISERROR(ReadValue("1",""))',
        "надстройки xlchrom нет, или она старше этой книги",
        "Установите надстройку заново: без неё часть правил не действует",
        rules.every,
    )
    rules.fault(
        "inputs_sorted",
        "SUM(moved_labels)>0",
        "строки листа «Ввод» переставлены сортировкой, и значения достались другим ячейкам",
        "Отмените сортировку или начните новую книгу",
        rules.every,
    )
    lengths = rules.fact("reasons_length", "Знаков во всех обоснованиях", "SUM(rules_lengths)")
    rules.fault("reasons_long", f"{lengths}>{_LONGEST_REASONS}", "обоснования не умещаются в протоколе", "Сократите их")
    where = "«Проверить книгу» покажет ячейку"
    rules.rows += [
        Rule(
            "edited_checks",
            RuleKind.DOUBT,
            "edited_checks>0",
            "формула нормы, вывода или правила заменена вручную",
            f"{where}. Верните формулу или напишите, зачем она изменена",
            late=True,
        ),
        Rule(
            "verdict_typed",
            RuleKind.FAULT,
            "verdict_code<>judged_code",
            "заключение введено вручную",
            f"{where}. Верните формулу или начните новую книгу",
            late=True,
        ),
    ]
    rules.remark(
        "edited",
        "OR(edited_results>0,rule_verdict_typed=1)",
        "РАСЧЁТНЫЕ ЗНАЧЕНИЯ ИЛИ ФОРМУЛЫ ИЗМЕНЕНЫ ВРУЧНУЮ",
        f"Формула бланка заменена. {where}",
    )
