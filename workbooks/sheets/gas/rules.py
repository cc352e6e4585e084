"""A gas procedure's own rules."""

from workbooks.procedures.gas import GasProcedure
from workbooks.sheets.formulas import in_words, layer_property, quoted
from workbooks.sheets.gas.checks import conditions, own_noise_types
from workbooks.sheets.rules.baseline import declare_likeness
from workbooks.sheets.rules.model import Rules

_LARGEST_LOOP_CM3 = 20
_LEVEL_DEVIATIONS = 200


def declare_rules(rules: Rules, procedure: GasProcedure) -> None:
    declare_likeness(rules, "1", _LEVEL_DEVIATIONS)
    _noise(rules, procedure)
    rules.doubt(
        "volume_large",
        f"N(volume)>{_LARGEST_LOOP_CM3}",
        f"объём пробы {{{in_words('volume')}}} см³ слишком велик",
        "Объём вводят в см³: 1 мкл = 0,001 см³",
        rules.among("detection_limit"),
        ["series"],
    )
    channel = rules.fact("series_channel", "Канал первой серии", layer_property("Channel", "MIN(series_layers)"))
    foreign = [
        f"AND(detector<>{quoted(one.name)},LEFT({channel},{len(one.aliases[0])})={quoted(one.aliases[0])})"
        for one in procedure.detectors
        if one.aliases
    ]
    rules.doubt(
        "other_detector",
        f"OR({','.join(foreign) or 'FALSE'})",
        f"канал в файлах, {{{channel}}}, похож на другой детектор",
        "Проверьте канал и тип детектора на листе «Ввод»",
        rules.measured,
        ["series"],
    )
    typed, ranges = (
        ",".join(f"{key}{end}" for key in conditions(procedure) for end in ends) for ends in ([""], ["_min", "_max"])
    )
    rules.remark(
        "no_ranges",
        f"AND(COUNT({typed})>0,COUNT({ranges})=0)",
        "условия поверки не проверены: допустимые значения не заданы",
        "Введите их на листе «Ввод» по методике поверки",
    )


def _noise(rules: Rules, procedure: GasProcedure) -> None:
    voids, own = rules.among("noise", "detection_limit"), own_noise_types(procedure)
    rules.doubt(
        "noise_type",
        f"NOT(OR({','.join(f'noise_type={kind}' for kind in own)}))",
        "шум определён не по методике: {noise_words}",
        "Верните способ определения шума или напишите, какой документ требует другого",
        voids,
        ["noise"],
    )
    rules.doubt(
        "window_short",
        "AND(N(noise_window)>0,N(noise_window)<N(trial_half_width)/2,noise_type<>3)",
        "окно шума короче половины полуширины пика, и шум может быть занижен",
        "Сотрите окно шума или напишите, какой документ требует такого",
        voids,
        ["noise"],
    )
    if own[1:] and voids:
        passes = ",".join(
            f"IFERROR(AND(value_{key}<=norm_{key}*1,value_{key}*stb_noise/noise>norm_{key}),FALSE)" for key in voids
        )
        rules.remark(
            "stb_noise_fails",
            f"AND(noise_type={procedure.noise_type},OR({passes}))",
            "с шумом по всему фрагменту, без вычитания дрейфа, норма не была бы выполнена",
            "Руководство UniChrom читает шум по СТБ двояко. Оба значения есть на листе «Опробование»",
        )
