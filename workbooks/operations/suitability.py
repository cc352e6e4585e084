"""Пригодность системы: the first named peak's plates, symmetry and ratio to noise, and the resolution of all."""

import statistics
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pyfuncs.errors import XlchromError
from pyfuncs.fragments import apexes_and_valley
from pyfuncs.functions.masks import Mask
from pyfuncs.i18n import N_
from pyfuncs.layers import Layer
from pyfuncs.limits import MOST_CONTROL_PEAKS
from pyfuncs.peaks import Peak, State
from pyfuncs.peaks.naming import PeakName, index_of
from pyfuncs.roles import BLANK_WORDS, Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt, fault
from pyfuncs.similarity import floor_of
from pyfuncs.typed import YES
from workbooks.form import Form, SheetPlan
from workbooks.form.checks import Bound, Check, enough_recordings, is_limited
from workbooks.form.entries import Offer
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, or_blank, when_numbers
from workbooks.layout import Watch
from workbooks.operations.quantities import Terms
from workbooks.operations.signal_to_noise import SignalToNoise
from workbooks.sheets.heading import PicturePlace, write_instrument, write_pictures
from workbooks.sheets.page import Box, Page
from workbooks.sheets.table import TableColumn, write_table
from workbooks.vocabulary import InputKind, peak_names

KEY = "suitability"
BLANK = Role("blank", N_("the blank"), "холостая проба", "холостая проба", is_flat=True, hints=BLANK_WORDS)
_NAMES = peak_names(MOST_CONTROL_PEAKS)
_HALF_WIDTHS = 5
_TALLER, _DEVIATIONS = 1.5, 12
"""A peak in the blank spans so many times the range of its other windows, and so many deviations of its noise."""
_CLOSE, _SKIMMED_VALLEY, _WHOLE = 2, 0.1, 0.97
"""Thresholds for poorly separated peaks.

Two peaks are neighbours within `_CLOSE` times the sum of their half-widths. A peak counts as skimmed if its height is
less than `_WHOLE` of its apex above the pair's baseline. Skimming narrows a peak once the valley exceeds
`_SKIMMED_VALLEY` of the apex.
"""
_OF_NEIGHBOURS = ("resolution", "peak_to_valley")
_CHECKS = {
    "plates": ("Число теоретических тарелок", Bound.LEAST, "mean_plates", 2000),
    "symmetry": ("Фактор симметрии", Bound.MOST, "mean_symmetry", 1.5),
    "symmetry_least": ("Фактор симметрии, нижняя граница", Bound.LEAST, "mean_symmetry", 0.9),
    "resolution": ("Разрешение, наименьшее", Bound.LEAST, "least_resolution", 1.5),
    "peak_to_valley": ("Отношение пик/впадина", Bound.LEAST, "mean_valley", 5),
    "signal_to_noise": ("Отношение сигнал/шум по холостой пробе", Bound.LEAST, "mean_ratio", 10),
}
"""Each check's title, bound and cell, and a made-up limit for the demo."""


@fault(
    "suitability_peak",
    "пригодность: {problem}",
    "Впишите имена пиков на листе «Ввод» и укажите их кнопкой «Контрольный пик»",
    [KEY],
)
def unmeasured(evidence: Evidence) -> Outcome:
    """Without this rule, a run whose peak cannot be measured would be left out of the mean unnoticed."""
    names = list(filter(None, (evidence.text(f"used_{key}") for key in _NAMES)))
    used = evidence.series[Role.SERIES].used
    for run, name in ((run, name) for run in used for name in names):
        index = index_of(run.layer.measured, name) if run.layer else None
        peak = run.layer.measured[index] if run.layer and index is not None else None
        if peak is None or not peak.half_width_s > 0 or peak.state & (State.CLIPPED | State.CUT):
            problem = "не найден" if peak is None else "срезан, или его полуширина не измерена"
            return Found({"problem": f"{evidence.called([run.number])} — пик «{name}» {problem}"})
    keys = [key for key in ("symmetry", "symmetry_least") if is_limited(key)(evidence)]
    if used and keys and evidence.number("mean_symmetry") is None:
        return Found({"problem": "склон пика не спускается до 5 % высоты, и симметрия не измерена"}, keys)
    return None


def _valley_shares(layer: Layer, peak: Peak) -> Iterator[tuple[float, bool]]:
    """For each close neighbour: the valley's height as a fraction of this peak's, and whether this peak is skimmed."""
    for other in (one for one in layer.measured if one is not peak and one.height * peak.height > 0):
        if abs(other.time_s - peak.time_s) < _CLOSE * (other.half_width_s + peak.half_width_s):
            with suppress(XlchromError, ZeroDivisionError):
                apex, _other, valley = apexes_and_valley(layer.trace, peak, other)
                yield valley / apex, abs(peak.height) < _WHOLE * apex


@doubt(
    "suitability_fused",
    "пик «{name}» плохо отделён от соседнего, и его ширина занижена",
    "Тарелки и разрешение при этом завышены. Для таких пиков нормируют отношение пик/впадина",
    about=[Role.SERIES.key],
)
def too_fused(evidence: Evidence) -> Outcome:
    own = [key for key in evidence.checks if key in ("plates", "symmetry", "symmetry_least")]
    layers = [run.layer for run in evidence.series[Role.SERIES].used if run.layer and run.layer.has_signal]
    for key, layer in ((key, layer) for key in _NAMES for layer in layers):
        index = index_of(layer.measured, name := evidence.text(f"used_{key}"))
        shares = _valley_shares(layer, layer.measured[index]) if index is not None else ()
        voids = [one for one in ("resolution", *(own if key == _NAMES[0] else ())) if is_limited(one)(evidence)]
        if voids and any(share > (_SKIMMED_VALLEY if is_skimmed else 0.5) for share, is_skimmed in shares):
            return Found({"name": name}, voids)
    return None


def _has_a_peak(blank: Layer, begin_s: float, end_s: float) -> bool:
    """Whether the blank's range in this window is far above its range elsewhere, and above what noise explains."""
    own = blank.trace.fragment(begin_s, end_s)
    windows = blank.trace.signal[: len(blank.trace) // own.size * own.size].reshape(-1, own.size)
    usual = statistics.median_low(np.ptp(windows, axis=1).tolist()) if len(windows) > 2 else 0.0
    return bool(np.ptp(own) > max(_TALLER * usual, _DEVIATIONS * floor_of(blank).usual))


@doubt(
    "blank_peak",
    "в холостой пробе на месте пика {problem}",
    "Повторите холостую пробу. Если это её обычный шум, напишите об этом",
    [BLANK.key],
    [BLANK.key],
)
def no_noise_there(evidence: Evidence) -> Outcome:
    blank, (begin_s, end_s) = evidence.signal(BLANK), (evidence.number(f"blank_{end}") for end in ("begin", "end"))
    if blank is None or begin_s is None or end_s is None:
        return None
    if not evidence.number("blank_range"):
        return Found({"problem": "нет записи или нет шума"})
    return _has_a_peak(blank, begin_s, end_s) and Found({"problem": "есть свой пик или ступень, а не только шум"})


@dataclass(frozen=True)
class Suitability(Operation):
    """System suitability, measured on the counted runs of the series.

    If the procedure also has the operation `signal_to_noise`, this operation's ratio is `blank_signal_to_noise`.
    """

    kind = KEY
    needs = ("repeatability",)
    takes_more_peaks = True
    heading = "Пригодность системы"
    offers = (
        Offer("Число теоретических тарелок", "plates"),
        Offer("Фактор симметрии", ("symmetry", "symmetry_least")),
        Offer("Разрешение соседних пиков", "resolution"),
        Offer("Отношение пик/впадина", "peak_to_valley"),
        Offer("Отношение сигнал/шум по холостой пробе", ("signal_to_noise", "blank_signal_to_noise")),
    )

    def declare(self, form: Form) -> None:
        form.add_role(BLANK)
        for key, (title, bound, cell, _limit) in _CHECKS.items():
            rests_on = [KEY, Role.SERIES.key, *([BLANK.key] if cell == "mean_ratio" else [])]
            key = f"blank_{key}" if key == SignalToNoise.kind and form.procedure.operation(SignalToNoise) else key
            form.add_check(
                self, Check(key, title, echo(cell), bound=bound, rests_on=rests_on, digits=4 if key == "plates" else 3)
            )
        if any(BLANK.key in check.rests_on for check in form.characteristics):
            loaded = Formula('IF(blank_file="",0,1)')
            form.add_check(self, enough_recordings("blank_files", "Холостых проб", loaded, 1, BLANK, is_printed=False))
        form.require(_NAMES[1], lambda evidence: any(is_limited(key)(evidence) for key in _OF_NEIGHBOURS))
        self._declare_greatest_rsd(form)
        form.tell_rules("mean_symmetry", "blank_begin", "blank_end", "blank_range")
        form.rules += [unmeasured, too_fused, no_noise_there]
        subtitle = "Эффективность, симметрия, разрешение и отношение сигнал/шум"
        form.add_sheet(SheetPlan(KEY, "Пригодность", (3, *[8.2] * 10), 38, subtitle, 7), _write)

    def _declare_greatest_rsd(self, form: Form) -> None:
        label, hint = "Верхняя граница содержания сверх 100 %, B", "если норму ОСКО площади нужно найти по фармакопее"
        form.add_inputs(
            Section.LIMITS, Input("content_margin", label, InputKind.POSITIVE, hint, unit="%", bounds=(0, 10))
        )
        greatest = "ROUND(0.349*content_margin*SQRT(series_count)/TINV(0.1,series_count-1),2)"
        formula = Formula(f'IF(AND(N(content_margin)>0,series_count>2),{greatest},"")')
        form.add_step("greatest_rsd", "Наибольшее ОСКО по фармакопее: 0,349·B·√n/t(0,95; n − 1), %", formula)
        form.offered_limits["rsd_area"], form.offered_places["rsd_area"] = "greatest_rsd", 2
        form.tell_rules("greatest_rsd")
        form.add_wording("processing", _rsd_words)

    def simulate(self, demo: Demo) -> None:
        if not demo.peaks[1:]:
            time_s, height, width_s = demo.instrument.peaks[-1]
            demo.instrument.peaks = [*demo.instrument.peaks, (time_s + 3.5 * width_s, height / 2, width_s)]
            demo.peaks.append(PeakName("примесь", demo.peaks[-1].time_s + 3.5 * width_s))
        demo.recordings[BLANK] = Injections([0.0])
        for key, (*_rest, limit) in _CHECKS.items():
            demo.offer_limit(key, limit / 2 if key == "plates" else limit)
        demo.offer_limit("blank_signal_to_noise", 10)


def _rsd_words(evidence: Evidence) -> str:
    is_used = evidence.number("greatest_rsd") and evidence.cells.get("norm_rsd_area") == evidence.cells["greatest_rsd"]
    margin = evidence.text("content_margin").replace(".", ",")
    return f"Норма ОСКО площади найдена как 0,349·B·√n/t при B = {margin} %." if is_used else ""


def _of_peak(name: str, mask: Mask, layer: str = "{layers}") -> str:
    return or_blank(f"PeakProperty({layer},PeakIndex({layer},used_{name}),{mask.value})").text


def _mean(column: str) -> str:
    """A formula for the column's mean, which is empty unless every counted run has the figure."""
    return or_blank(f'IF(COUNT({column})=series_count,AVERAGE({column}),"")').text


def _write_runs(page: Page) -> None:
    rows, first = len(page.form.layers[Role.SERIES]), _NAMES[0]
    layer = f'IF(INDEX(series_runs_used,{{numbers}})="{YES}",INDEX(series_layers,{{numbers}}),"")'
    valley = "GetValley({layers},PeakIndex({layers},used_peak_name),PeakIndex({layers},neighbour_name))"
    ratio = when_numbers("2*ABS({heights})/blank_range", "{heights}", "blank_range").text
    height = or_blank(Terms.of_form(page.form).scaled("height", _of_peak(first, Mask.AMPLITUDE))).text
    columns = [
        TableColumn("numbers", "№", lambda place: place + 1),
        TableColumn("layers", "Слой", layer, watch=Watch.DECISIVE),
        TableColumn("times", "Время t, с", _of_peak(first, Mask.TIME), "0.00", Watch.MEASURED),
        TableColumn("widths", "Ширина w, с", _of_peak(first, Mask.HALF_WIDTH), "0.000", Watch.MEASURED),
        TableColumn("heights", Formula('"H, "&printed_height_unit'), height, "size", Watch.MEASURED),
        TableColumn("plates", "Тарелок, N", or_blank("5.54*({times}/{widths})^2").text, "0", Watch.DECISIVE),
        TableColumn("symmetry", "Симметрия", _of_peak(first, Mask.TAILING_5), "0.000", Watch.MEASURED),
        TableColumn("valley", "Пик/ впадина", or_blank(valley).text, "0.0", Watch.MEASURED),
        TableColumn("ratio", "Сигнал/ шум", or_blank(ratio).text, "0.0", Watch.DECISIVE),
    ]
    write_table(page, KEY, columns, rows, ["suitability_layers", "!series_count"])
    means = (
        Box(
            Formula(_mean(f"{KEY}_{one.key}")),
            1,
            f"box bold center small fit {one.style}",
            f"mean_{one.key}",
            Watch.MEASURED,
            title=f"Пригодность, среднее: {title}",
        )
        for one, title in zip(
            columns[2:],
            ("время", "полуширина", "высота", "число тарелок", "фактор симметрии", "пик/впадина", "сигнал/шум"),
            strict=True,
        )
    )
    page.five_digits(page.block(page.row, page.row, 4))
    page.line(Box("Среднее", 2, "box bold small"), *means)
    page.note("N = 5,54·(t/w)², где w — ширина на половине высоты. Сигнал/шум: 2H/h.")
    page.note("Симметрия: ширина на 5 % высоты к её удвоенной передней части.")


def _write_neighbours(page: Page) -> None:
    page.section("Остальные названные пики")
    columns = [TableColumn("numbers", "№", lambda place: place + 1)]
    layer = "INDEX(suitability_layers,{numbers})"
    for number, name in enumerate(_NAMES[1:], 2):
        columns.append(
            TableColumn(f"times_{number}", f"t{number}, с", _of_peak(name, Mask.TIME, layer), "0.00", Watch.MEASURED)
        )
        columns.append(
            TableColumn(
                f"widths_{number}", f"w{number}, с", _of_peak(name, Mask.HALF_WIDTH, layer), "0.000", Watch.MEASURED
            )
        )
    write_table(page, "neighbour", columns, len(page.form.layers[Role.SERIES]), ["neighbour_times_2", "!series_count"])


def _write_resolution(page: Page) -> None:
    page.section("Разрешение со следующим из названных пиков: R = 1,18·Δt/(w₁ + w₂)")

    def mean_of(column: str, place: int) -> Formula:
        return Formula(_mean(f"neighbour_{column}_{place + 1}") if place else f"mean_{column}")

    def of_next(column: str) -> str:
        return or_blank(f"INDEX(named_{column},MATCH({{orders}}+1,named_orders,0))").text

    columns = [
        TableColumn("numbers", "№", lambda place: place + 1),
        TableColumn("names", "Пик", lambda place: Formula(f"used_{_NAMES[place]}"), watch=Watch.DECISIVE),
        TableColumn("times", "Среднее t, с", lambda place: mean_of("times", place), "0.00", Watch.DECISIVE),
        TableColumn("widths", "Средняя w, с", lambda place: mean_of("widths", place), "0.000", Watch.DECISIVE),
        TableColumn("orders", "Порядок выхода", 'IF({times}="","",RANK({times},named_times,1))', watch=Watch.DECISIVE),
        TableColumn("next_times", "t следую-щего", of_next("times"), "0.00", Watch.DECISIVE),
        TableColumn("next_widths", "w следую-щего", of_next("widths"), "0.000", Watch.DECISIVE),
        TableColumn(
            "resolutions",
            "R",
            or_blank("1.18*({next_times}-{times})/({widths}+{next_widths})").text,
            "0.00",
            Watch.DECISIVE,
        ),
        TableColumn(
            "distances",
            "До первого, с",
            'IF(OR({numbers}=1,COUNT({times},mean_times)<2),"",ABS({times}-mean_times))',
            "grey 0.0",
            Watch.DECISIVE,
        ),
    ]
    write_table(page, "named", columns, MOST_CONTROL_PEAKS, ["named_names", "!series_count"])
    least = Formula('IF(COUNT(named_resolutions)=0,"",MIN(named_resolutions))')
    page.figure("Наименьшее разрешение", least, "", "bold 0.00", "least_resolution", "resolution")
    nearest = or_blank(
        'IF(COUNT(named_distances)=0,"",INDEX(named_names,MATCH(MIN(named_distances),named_distances,0)))'
    )
    page.figure("Ближайший к первому пик, для отношения пик/впадина", nearest, "", "", "neighbour_name")


def _write_blank(page: Page) -> None:
    page.section(f"Шум холостой пробы на {_HALF_WIDTHS} полуширинах вокруг времени пика")
    for label, name, sign in (("Начало участка", "blank_begin", "-"), ("Конец участка", "blank_end", "+")):
        end = when_numbers(f"mean_times{sign}{_HALF_WIDTHS / 2}*mean_widths", "mean_times", "mean_widths")
        page.figure(label, end, "с", "0.0", name, title=f"Холостая проба: {label.lower()}")
    span = or_blank(Terms.of_form(page.form).scaled("height", "GetFragment(blank_layer,blank_begin,blank_end,1)"))
    page.figure("Размах шума h", span, Formula("printed_height_unit"), "size", "blank_range")


def _write(page: Page) -> None:
    write_instrument(page)
    page.gap()
    _write_runs(page)
    with page.shown_if([_NAMES[1], "!has_data"]):
        _write_neighbours(page)
        _write_resolution(page)
    with page.shown_if(["blank_file", "!has_data"]):
        _write_blank(page)
    page.gap()
    around = "MIN(named_times)-5*MAX(named_widths),MAX(named_times)+6*MAX(named_widths)"
    call = f'InsertMarked(MIN(suitability_layers),"Пики и их ширина на половине высоты","",{{}},{around})'
    write_pictures(page, 105, PicturePlace(call, page.width, "suitability_picture", "Пики и их полуширины"))
