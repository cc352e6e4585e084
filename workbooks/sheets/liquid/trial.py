"""A liquid chromatograph's Опробование: noise and drift in the procedure's unit, and signal to noise."""

from pyfuncs.noise import NoiseType
from pyfuncs.typed import with_comma
from workbooks.procedures.liquid import SIGNAL_TO_NOISE, LiquidProcedure
from workbooks.sheets import baseline, trial
from workbooks.sheets.baseline import figure
from workbooks.sheets.formulas import (
    Formula,
    echo,
    first_of,
    is_yes,
    layer_property,
    or_blank,
    preset,
    quoted,
    when_numbers,
    when_positive,
)
from workbooks.sheets.heading import write_signature
from workbooks.sheets.liquid.solutions import prepared
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import NOT_MET

_SLIDES = 46  # with a step of a minute and a fragment of 15, an hour's record
_SLIDE_COLUMN = 30
_QUIET_S = 30


def write_trial(page: Page, procedure: LiquidProcedure) -> None:
    trial.write_head(page)
    concentration = preset("concentration", prepared(procedure, "preset_concentration"))
    page.define("printed_concentration", page.block(page.row, page.row, 2))
    for label, value, name, other in (
        ("Массовая концентрация, мг/дм³:", concentration, "used_concentration", ("Дозирование:", echo("dosing"))),
        ("Объём пробы, мкл:", preset("volume", "preset_volume"), "used_volume", ("Элюент:", echo("preset_eluent"))),
        (
            "Скорость потока, см³/мин:",
            preset("flow", "preset_flow"),
            "used_flow",
            ("Номер условий:", echo("condition_set")),
        ),
    ):
        shown = "bold center wrap line"
        page.line(
            Box(label, 2, "fit"),
            Box(Formula(value), 1, shown + " amount" * (value == concentration), name),
            Box(other[0], 1, "right"),
            Box(other[1], 2, shown, grows=True),
        )
    for label, name in (("Режим для шума:", "preset_baseline_mode"), ("Режим для пиков:", "preset_mode")):
        page.line(Box(label, 1), Box(echo(name), 5, "small wrap", grows=True), shown_if=f'{name}<>""')
    trial.write_files(page)
    trial.write_peak(page, 135, with_means=procedure.runs.peaks == 1)
    limits = ",".join(f"norm_{key}" for key in ("noise", "drift", "detection_limit") if key in procedure.all_checks)
    page.shown_if = f"OR(has_data=0,COUNT(record_end,noise,{limits or 'drift'})>0)"
    _write_noise(page, procedure)
    page.shown_if = ""
    if SIGNAL_TO_NOISE in procedure.all_checks:
        _write_ratio(page, procedure)
    write_signature(page, (1, 2, 2), procedure.assessment)


def _write_noise(page: Page, procedure: LiquidProcedure) -> None:
    own, step = procedure.baseline, "used_step"
    begin, end = "record_start", "record_end"
    if own.slide_minutes:
        _write_slides(page, procedure)
        begin = 'IF(ISNUMBER(record_start),record_start+slide_s,"")'
        end = f'IF(COUNT(used_begin,record_end)=2,MIN(record_end,used_begin+{60 * own.minutes:g}),"")'
    has_window = f"used_noise_type<>{NoiseType.WHOLE_PEAK_TO_PEAK.value}"
    baseline.write_fragment(page, begin, end, f"{own.window_s:g}", has_window)
    each = Formula(preset("noise_step", "used_window"))
    figure(page, "Шаг окна, с", each, "0.00", step, shown_if=has_window)
    length = Formula(f'IF({baseline.HAS_FRAGMENT},{baseline.COVERED_S}/60,"")')
    figure(page, f"Длительность фрагмента, мин (нужно не менее {own.minutes:g})", length, "0.00", "baseline_minutes")
    noise = f"GetNoiseEx({baseline.arguments(step)},used_noise_type)"
    drift = f"GetNoiseEx({baseline.arguments(step)},{procedure.drift_type})"
    if own.spike:
        is_whole = f"used_noise_type={NoiseType.WHOLE_PEAK_TO_PEAK.value}"
        allowed = f"AND({is_yes('spike')},OR(used_noise_type={NoiseType.GREATEST_PEAK_TO_PEAK.value},{is_whole}))"
        found = Formula(f'IF({allowed},IFERROR(GetSpike({baseline.arguments(step)},1),""),"")')
        figure(
            page,
            "Время исключённого случайного выброса, с",
            found,
            "0.0",
            "spike_time",
            shown_if="ISNUMBER(spike_time)",
        )
        noise = f"IF(ISNUMBER(spike_time),GetSpike({baseline.arguments(step)},IF({is_whole},4,0)),{noise})"
        mended = f"GetSpike({baseline.arguments(step)},{2 if procedure.drift_type == NoiseType.DRIFT else 3})"
        drift = f"IF(ISNUMBER(spike_time),{mended},{drift})"
    baseline.write_noise_and_drift(page, noise, drift, "science")
    _write_conversion(page, procedure)
    short = (f"status_baseline_length={quoted(NOT_MET)}", '"запись шума короче требуемой"')
    baseline.write_notes(
        page, procedure, [short, ("needs_factor=1", '"единица сигнала не переводится: задайте множитель"')]
    )


def _write_conversion(page: Page, procedure: LiquidProcedure) -> None:
    """A baseline and a peak may be recorded on different ranges, so each has its own factor."""
    has_ranges = any(any(detector.per_volt) for detector in procedure.detectors)

    def of_signal(name: str) -> str:
        return layer_property(
            name, "trial_layer", layer_property(name, "MIN(series_layers)", layer_property(name, "noise_layer"))
        )

    def factor(role: str) -> Formula:
        per_volt = preset(f"{role}_range", f"preset_{role}_per_volt") if has_ranges else "0"
        return Formula(
            first_of(
                ('preset_unit=""', "1"),
                ("base_unit=preset_base_unit", "base_factor"),
                (f'AND(base_unit="V",N({per_volt})>0)', f"base_factor*{per_volt}"),
                ("N(unit_factor)>0", "unit_factor"),
            )
        )

    cell = procedure.baseline.factor
    converts = "noise_factor<>1" * (cell == 1)
    working = (
        Box(Formula('IF(preset_unit="",signal_unit,preset_unit)'), name="printed_unit"),
        Box(Formula(of_signal("BaseUnit")), name="base_unit"),
        Box(Formula(of_signal("UnitFactor")), name="base_factor"),
        Box(
            Formula('IF(AND(noise_factor="",by_own_method=0,IFERROR(SpectrumProperty("LayerCount"),0)>0),1,0)'),
            name="needs_factor",
        ),
        Box(factor("peak"), name="peak_factor"),
    )
    figure(
        page,
        Formula('"Множитель из «"&signal_unit&"» в «"&printed_unit&"»"'),
        factor("noise"),
        "science",
        "noise_factor",
        *working,
        shown_if=converts,
    )
    times = f"{with_comma(cell)} × " * (cell != 1)
    for name, label, per in (("noise", "Уровень флуктуационных шумов", ""), ("drift", "Дрейф нулевого сигнала", "/ч")):
        title = Formula(f'"{label}, {times}множитель × измеренное, "&printed_unit&"{per}"')
        figure(
            page,
            title,
            when_numbers(f"{cell!r}*noise_factor*{name}", "noise_factor", name),
            "bold science",
            f"converted_{name}",
            limit=name,
            shown_if=converts,
        )


def _write_slides(page: Page, procedure: LiquidProcedure) -> None:
    """Working cells that try one fragment after another, until noise and drift are both within their limits."""
    own, first, column = procedure.baseline, 2, page.working(_SLIDE_COLUMN)
    page.put(
        first - 1,
        column,
        Box("Сдвиг фрагмента, с; годен ли он; его начало и конец; в норме ли шум и дрейф", 1, "small grey"),
    )
    is_free = "AND(N(noise_begin)=0,N(noise_end)=0,COUNT(norm_noise,norm_drift,record_end,noise_factor)=4)"
    for number in range(_SLIDES):
        row = first + number
        shift, begin, end, *within = (page.cell(column + at, row) for at in (0, 3, 4, 5, 6))
        earlier = f"{page.cell(column + 1, row - 1)}=0" if number else is_free
        last = f"{begin}+{60 * own.minutes:g}"
        cells = {
            1: f'IF({end}="",-1,IFERROR({within[0]}*{within[1]},-1))',
            3: f'IF({earlier},record_start+{shift},"")',
            4: f'IF({begin}="","",IF({last}>record_end+2*record_interval,"",MIN(record_end,{last})))',
        }
        for at, kind, norm in ((5, "used_noise_type", "norm_noise"), (6, procedure.drift_type, "norm_drift")):
            measured = f"GetNoiseEx(noise_layer,used_window,used_step,{begin},{end},{kind})"
            cells[at] = f'IF({end}="","",IFERROR(IF(ABS({own.factor!r}*noise_factor*{measured})<={norm},1,0),""))'
        page.put(row, column, Box(60 * own.slide_minutes * number, 1, "small grey"))
        for at, formula in cells.items():
            page.put(row, column + at, Box(Formula(formula), 1, "small grey"))
    shifts, results = (page.block(first, first + _SLIDES - 1, at) for at in (column, column + 1))
    page.put(
        first, column + 2, Box(Formula(f"IFERROR(INDEX({shifts},MATCH(1,{results},0)),0)"), 1, "small grey", "slide_s")
    )


def _write_ratio(page: Page, procedure: LiquidProcedure) -> None:
    page.shown_if = 'preset_ratio<>""'
    page.section("Отношение сигнал/шум")
    measured = '""'
    if any(detector.signal_to_noise == "rms" for detector in procedure.detectors):
        is_rms, start, end = (
            'preset_ratio="rms"',
            *(layer_property(name, "trial_layer") for name in ("StartTime", "EndTime")),
        )
        last = Formula(f'IF({is_rms},{preset("ratio_end", end)},"")')
        first = Formula(f'IF(ISNUMBER(quiet_end),{preset("ratio_begin", f"quiet_end-{_QUIET_S}")},"")')
        page.shown_if = is_rms
        page.line(
            Box(f"Участок опробования для шума RMS (не менее {_QUIET_S} с): начало и конец, с", 4, "box fit"),
            Box(first, 1, "box center 0.0", "quiet_begin"),
            Box(last, 1, "box center 0.0", "quiet_end"),
        )
        is_long = f"MIN(quiet_end,{end})-MAX(quiet_begin,{start})>{_QUIET_S}-1E-6"
        rms = f"GetNoiseEx(trial_layer,2*(quiet_end-quiet_begin),0,quiet_begin,quiet_end,{NoiseType.RMS.value})"
        figure(
            page,
            Formula('"Шум RMS на этом участке, "&signal_unit'),
            or_blank(f'IF({is_long},{rms},"")'),
            "science",
            "quiet_noise",
        )
        measured = when_positive("ABS(trial_height)/1000/quiet_noise", "quiet_noise").text
    ratio = first_of(('preset_ratio=""', '""'), (f'{SIGNAL_TO_NOISE}<>""', SIGNAL_TO_NOISE), otherwise=measured)
    label = first_of(
        ('preset_ratio="raman"', '"По рамановскому спектру воды (из теста детектора)"'),
        ('preset_ratio="rms"', '"Высота контрольного пика, делённая на шум RMS"'),
        otherwise='"Для этого детектора не определяется"',
    )
    page.shown_if = 'preset_ratio<>""'
    figure(page, Formula(label), Formula(ratio), "bold 0.0", "used_ratio", limit=SIGNAL_TO_NOISE)
    page.shown_if = ""
