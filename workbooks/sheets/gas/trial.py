"""A gas chromatograph's Опробование."""

from pyfuncs.noise import NoiseType
from workbooks.procedures.gas import GasProcedure
from workbooks.sheets import baseline, trial
from workbooks.sheets.baseline import figure
from workbooks.sheets.formulas import Formula, echo, or_blank, when_positive
from workbooks.sheets.gas.checks import own_noise_types
from workbooks.sheets.heading import write_fields, write_signature
from workbooks.sheets.page import Box, Page

_ALL_FIGURES = {
    NoiseType.MIDDLE: "Середина диапазона",
    NoiseType.AVERAGE: "Среднее значение сигнала",
    NoiseType.RMS: "СКО от среднего",
    NoiseType.NOISE_BAND: "Полоса шума",
    NoiseType.NOISE: "Шум",
    NoiseType.PEAK_TO_PEAK: "Амплитуда шума",
    NoiseType.DRIFT: "Дрейф базовой линии, в час",
    NoiseType.CHROMATEC_PEAK_TO_PEAK: "Амплитуда шума по МП 214.2.840.043Д",
    NoiseType.CHROMATEC_DRIFT: "Дрейф нулевого сигнала по МП 214.2.840.043Д, в час",
    NoiseType.STB: "Шум по СТБ 1287-2001",
}


def write_trial(page: Page, procedure: GasProcedure) -> None:
    trial.write_head(page)
    write_fields(
        page,
        (2, 1, 2, 1),
        ("Температура инжектора, °C:", echo("injector_temperature")),
        ("Расход газа-носителя, см³/мин:", echo("flow")),
        ("Температура термостата, °C:", echo("oven_temperature")),
        ("Расход воздуха, см³/мин:", echo("air_flow")),
        ("Температура детектора, °C:", echo("detector_temperature")),
        ("Расход водорода, см³/мин:", echo("hydrogen_flow")),
        ("Концентрация в пробе, мг/см³:", echo("concentration")),
        ("Коэффициент деления потока:", echo("split")),
        ("Объём вводимой пробы, см³:", echo("volume")),
    )
    trial.write_files(page)
    trial.write_peak(page, 170 - 35 * procedure.all_figures)
    _write_noise(page, procedure)
    write_signature(page, (1, 2, 2), procedure.assessment)


def _measured(kind: object) -> str:
    return f"GetNoiseEx({baseline.arguments('noise_step')},{kind})"


def _write_noise(page: Page, procedure: GasProcedure) -> None:
    baseline.write_fragment(page, "record_start", "record_end", "trial_half_width")
    widths = when_positive("used_window/trial_half_width", "used_window", "trial_half_width")
    figure(page, "То же в полуширинах пика", widths, "0.00", "window_half_widths")
    if procedure.step_s:
        figure(
            page, "Шаг сканирования, с", Formula("IF(N(noise_step)>0,noise_step,record_interval)"), "0.00", "used_step"
        )
    label = f"Время записи шума в полуширинах пика (нужно не менее {procedure.half_widths:g})"
    known = f"AND({baseline.HAS_FRAGMENT},ISNUMBER(trial_half_width))"
    length = Formula(f'IF({known},IFERROR({baseline.COVERED_S}/trial_half_width,""),"")')
    figure(page, label, length, "0.0", "baseline_half_widths")
    baseline.write_noise_and_drift(page, _measured("noise_type"), _measured(procedure.drift_type), "bold science")
    for kind, name in zip(own_noise_types(procedure), ("default_noise", "stb_noise"), strict=False):
        figure(
            page,
            Formula(f'"Для сравнения: {baseline.NOISE_WORDS[NoiseType(kind)]}, "&signal_unit'),
            or_blank(_measured(kind)),
            "science",
            name,
            shown_if=f"used_noise_type<>{kind}",
        )
    if procedure.conversion:
        unit = Formula('IF(converted_unit<>"",converted_unit,signal_unit&IF(conversion=1,"","/K"))')
        page.shown_if = "conversion<>1"
        figure(page, "Коэффициент пересчёта K", echo("conversion"), "", "", Box(unit, name="printed_unit"))
        for name, label, per in (("noise", "Уровень шумов", ""), ("drift", "Дрейф", "/ч")):
            title = Formula(f'"{label} после деления на K, "&printed_unit&"{per}"')
            figure(page, title, _divided(name), "bold science", f"converted_{name}", limit=name)
        page.shown_if = ""
    if procedure.all_figures:
        _write_all_figures(page, procedure.conversion)
    short = f"AND(ISNUMBER(baseline_half_widths),N(baseline_half_widths)<{procedure.half_widths:g})"
    baseline.write_notes(page, procedure, [(short, '"запись шума короче требуемой"')])


def _divided(value: str) -> Formula:
    return Formula(f'IF(AND(ISNUMBER({value}),N(conversion)>0),{value}/conversion,"")')


def _write_all_figures(page: Page, divides: bool) -> None:
    headings = [Box(Formula('"Величина, "&signal_unit'), 1, "head small fit")]
    headings += [Box(Formula('"То же / K, "&printed_unit'), 1, "head small fit")] * divides
    page.gap()
    page.line(Box("Характеристика шума", 4 - divides, "head small"), Box("Код", 1, "head small"), *headings)
    for kind, title in _ALL_FIGURES.items():
        name = f"noise_figure_{kind.value}"
        style = "box center small " + ("precise" if kind in (NoiseType.MIDDLE, NoiseType.AVERAGE) else "science")
        values = [Box(or_blank(_measured(kind.value)), 1, style, name), *[Box(_divided(name), 1, style)] * divides]
        page.line(Box(title, 4 - divides, "box small"), Box(kind.value, 1, "box center small"), *values, height=11.5)
