"""The rows of Опробование that measure noise and drift. Part of `baseline`."""

from typing import TYPE_CHECKING

from pyfuncs.noise import NoiseType
from pyfuncs.typed import YES
from workbooks.formulas import Content, Formula, echo, or_blank, typed_or, when_numbers, words_of
from workbooks.layout import Watch
from workbooks.operations.baseline_method import DRIFT_WORDS, NOISE_WORDS
from workbooks.operations.quantities import Terms
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import DOUBTFUL

if TYPE_CHECKING:
    from workbooks.operations.baseline import Baseline

_FRAGMENT = "noise_layer,N(used_window),N(used_step),used_begin,used_end"
_SIGNAL, _PER_HOUR = Formula("signal_unit"), Formula('signal_unit&"/ч"')
_AS_RECORDED = {"noise": "Шум", "drift": "Дрейф"}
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


def _measured(kind: object) -> str:
    return f"GetNoiseEx({_FRAGMENT},{kind})"


def _labels(page: Page) -> dict[str, str]:
    return {
        "noise": f"Уровень флуктуационных шумов, {Terms.of_form(page.form).noise}",
        "drift": "Дрейф нулевого сигнала",
    }


def write_baseline(page: Page, own: "Baseline") -> None:
    with page.shown_if(["!has_data", "record_end", "status_baseline_length<>word_info"]):
        page.section("Шум и дрейф нулевого сигнала")
        _write_fragment(page, own)
        _write_noise_and_drift(page, own)
        if own.is_converted(page.form):
            _write_conversion(page, own)
        if own.all_figures:
            _write_all_figures(page, own.conversion)
        page.highlight(page.block(page.row, page.row, 0), f'{page.cell(0)}<>""', DOUBTFUL)
        page.line(
            Box(words_of("about.noise"), page.width, "bold wrap", "noise_remarks", grows=True),
            shown_if=["noise_remarks"],
        )
        page.note(words_of("noise_method"))
        page.note(f"Дрейф: {DRIFT_WORDS[own.drift_type][1]}.")


def _write_fragment(page: Page, own: "Baseline") -> None:
    begin, end = "record_start", "record_end"
    if own.slide_minutes:
        begin, end = (
            'IF(record_start="","",record_start+slide_s)',
            f'IF(record_end="","",MIN(record_end,N(used_begin)+{60 * own.minutes:g}))',
        )
    for label, key, name, usual in (
        ("Начало", "noise_begin", "used_begin", begin),
        ("Конец", "noise_end", "used_end", end),
    ):
        page.figure(f"{label} фрагмента", Formula(f"IF(N({key})=0,{usual},{key})"), "с", "0.0", name)
    is_whole = own.noise_type == NoiseType.WHOLE_PEAK_TO_PEAK
    window = typed_or("noise_window", f"{own.window_s:g}" if own.window_s else "trial_half_width")
    page.figure(
        "Окно поиска выброса" if is_whole else "Окно, на котором определяется шум", window, "с", "0.00", "used_window"
    )
    step = typed_or("noise_step", "used_window" if own.window_s else "0")
    page.figure("Шаг окна", step, "с", "0.00", "used_step", shown_if=["used_step", "!has_data"])
    covered = "MAX(0,MIN(used_end,record_end)-MAX(used_begin,record_start))"
    divisor, unit, name = (
        ("60", "мин", "baseline_minutes")
        if own.minutes
        else ("trial_half_width", "полуширин пика", "baseline_half_widths")
    )
    length = or_blank(when_numbers(f"{covered}/{divisor}", "used_begin", "used_end", "record_end").text)
    label = f"Длительность фрагмента (нужно не менее {own.minutes or own.half_widths:g})"
    page.figure(label, length, unit, "0.00", name, "baseline_length")


def _write_noise_and_drift(page: Page, own: "Baseline") -> None:
    """Writes noise and drift in the signal's own unit."""
    noise, drift = _measured("used_noise_type"), _measured(own.drift_type)
    if own.spike:
        _write_spike(page, own)
        noise, drift = (
            f"IF(ISNUMBER(spike_time),{name}_without_spike,{usual})"
            for name, usual in (("noise", noise), ("drift", drift))
        )
    style = "science" if own.is_converted(page.form) and not own.conversion else "bold science"
    for (name, label), value, unit in zip(_labels(page).items(), (noise, drift), (_SIGNAL, _PER_HOUR), strict=True):
        as_recorded = f"{_AS_RECORDED[name]} в единицах записи"
        said = Formula(f'IF(converted_noise=noise,"{label}","{as_recorded}")') if own.is_converted(page.form) else label
        page.figure(said, or_blank(value), unit, style, name, name, title=as_recorded)
    if own.compare_type is not None:
        for kind, name in ((own.noise_type, "default_noise"), (own.compare_type, "stb_noise")):
            label, shown = f"Для сравнения: {NOISE_WORDS[kind][0]}", [f"{name}<>noise", "!has_data"]
            page.figure(
                label,
                or_blank(_measured(kind)),
                _SIGNAL,
                "science",
                name,
                shown_if=shown if name == "stb_noise" else shown[:1],
            )


def _write_spike(page: Page, own: "Baseline") -> None:
    whole, greatest = (
        f"used_noise_type={kind.value}" for kind in (NoiseType.WHOLE_PEAK_TO_PEAK, NoiseType.GREATEST_PEAK_TO_PEAK)
    )
    found = f'IF(AND(TRIM(spike)="{YES}",OR({greatest},{whole})),GetSpike({_FRAGMENT},1),"")'
    with page.shown_if(["spike_time"]):
        page.figure("Время исключённого случайного выброса", or_blank(found), "с", "0.0", "spike_time")
        for label, name, unit, figure in (
            ("Шум без этого выброса", "noise", _SIGNAL, f"IF({whole},4,0)"),
            ("Дрейф без него", "drift", _PER_HOUR, "2" if own.drift_type == NoiseType.DRIFT else "3"),
        ):
            value = or_blank(f'IF(spike_time="","",GetSpike({_FRAGMENT},{figure}))')
            page.figure(label, value, unit, "science", f"{name}_without_spike")


def _write_conversion(page: Page, own: "Baseline") -> None:
    terms = ["noise_factor"]
    with page.shown_if(["converted_noise<>noise", "!has_data"]):
        if any(detector.unit for detector in page.form.procedure.detectors):
            page.figure("Множитель для перевода в единицу методики", Formula("noise_factor"), "", "science")
        if own.factor != 1:
            page.figure("Коэффициент пересчёта по методике", Formula(repr(own.factor)))
        if own.conversion:
            terms.append("conversion")
            page.figure("Коэффициент пересчёта K, на который делят", echo("conversion"))
        for name, label in _labels(page).items():
            product = (
                (f"{own.factor!r}*" if own.factor != 1 else "")
                + f"noise_factor*{name}"
                + ("/conversion" if own.conversion else "")
            )
            value = or_blank(when_numbers(product, name, *terms).text)
            unit = Formula("noise_unit" if name == "noise" else 'noise_unit&"/ч"')
            page.figure(label, value, unit, "bold science", f"converted_{name}", name)


def _write_all_figures(page: Page, divides: bool) -> None:
    page.gap()
    page.sheet.set_h_pagebreaks([page.row])  # or the signature would stand alone on the next page
    headings: list[Content] = [
        Formula('"Величина, "&signal_unit'),
        *([Formula('"То же / K, "&noise_unit')] if divides else []),
    ]
    span = page.width - 1 - len(headings)
    page.line(
        Box("Характеристика шума", span, "head small"), *(Box(text, 1, "head small") for text in ("Код", *headings))
    )
    for kind, title in _ALL_FIGURES.items():
        name = f"noise_figure_{kind.value}"
        style = "box center small fit " + ("precise" if kind in (NoiseType.MIDDLE, NoiseType.AVERAGE) else "science")
        values = [Box(or_blank(_measured(kind.value)), 1, style, name, Watch.SHOWN)]
        if divides:
            values.append(Box(or_blank(f"{name}/conversion"), 1, style))
        page.line(Box(title, span, "box small"), Box(kind.value, 1, "box center small"), *values, height=11.5)
