"""Градиент: the accuracy and the ripple of the pump's composition, from a recording of steps."""

from dataclasses import dataclass

import numpy as np

from pyfuncs.errors import XlchromError
from pyfuncs.functions.fragments import plateaus_in
from pyfuncs.i18n import N_
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, alone, doubt, fault
from pyfuncs.staircase import MOST_STEPS, find_plateaus, is_staircase, is_still_moving, parse_steps
from pyfuncs.trace import Floats
from pyfuncs.typed import with_comma
from workbooks.form import Form, SheetPlan
from workbooks.form.checks import Check, enough_recordings, is_limited
from workbooks.form.entries import Offer
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, or_blank, when_numbers
from workbooks.layout import SheetRule, Watch
from workbooks.sheets.heading import PicturePlace, write_fields, write_instrument, write_pictures
from workbooks.sheets.page import Page
from workbooks.sheets.table import TableColumn, write_table

KEY, STEPS = "gradient", "gradient_steps"
STAIRCASE = Role(
    KEY,
    N_("the gradient's staircase"),
    "ступени градиента",
    "ступени градиента",
    hints=r"gradient|градиент|ступен|stair|\bsteps?\b",
    looks=is_staircase,
)
_CHECKS = {
    "gradient_error": "Градиент: наибольшее отклонение ступени",
    "gradient_ripple": "Градиент: пульсация состава",
}
_SETTLED_PERCENT = 0.2
_DEMO_STEPS, _DEMO_ERRORS, _DEMO_STEP_S = (0, 20, 40, 60, 80, 100), (0, 0.3, -0.4, 0.2, 0.1, 0), 180


def _problem(evidence: Evidence) -> str:
    if (layer := evidence.signal(STAIRCASE)) is None or not evidence.is_filled(STEPS):
        return ""
    try:
        steps = parse_steps(evidence.text(STEPS))
    except XlchromError:
        return f"в списке ступеней нужно от 3 до {MOST_STEPS} чисел от 0 до 100, и среди них оба этих"
    try:
        plateaus = plateaus_in(layer, evidence.text(STEPS))
    except XlchromError:
        found = len(find_plateaus(layer.trace, steps))
        how = f"в ней их {found}, в списке {len(steps)}" if found != len(steps) else "они идут в другом порядке"
        return f"запись не отвечает списку ступеней: {how}"
    top, *others = (
        np.ptp(layer.trace.fragment(x.begin_s, x.end_s)) for x in sorted(plateaus, key=lambda x: -abs(x.level))
    )
    return "верхняя ступень срезана" if not top and all(others) else ""


@fault(
    "gradient_steps",
    "градиент: {problem}",
    "Перечислите ступени в том порядке, как они заданы насосу. Каждую держите не менее двух минут",
    [KEY],
)
def unlike_the_list(evidence: Evidence) -> Outcome:
    if problem := _problem(evidence):
        return Found({"problem": problem}, cell=STEPS)
    is_short = evidence.number("gradient_error") is not None and evidence.number("gradient_ripple") is None
    if is_short and is_limited("gradient_ripple")(evidence):
        return Found({"problem": "средняя ступень ровна меньше минуты"}, [alone("gradient_ripple")])
    return None


@doubt(
    "gradient_far",
    "градиент: {problem}",
    "Сверьте список ступеней с программой насоса, и посмотрите на рисунок на листе «Градиент»",
    [KEY],
    [KEY],
)
def odd_step(evidence: Evidence) -> Outcome:
    rows = zip(evidence.columns["gradient_settings"], evidence.columns["gradient_found"], strict=False)
    points = [(setting, found) for setting, found in rows if isinstance(setting, float) and isinstance(found, float)]
    for setting, found in points:
        if any(abs(found - other) <= abs(found - setting) for other, _found in points if other != setting):
            problem = f"ступень {with_comma(setting)} % ближе к другой, чем к заданной"
            return Found({"problem": problem}, cell=STEPS, subject=evidence.text(STEPS))
    layer, middle = evidence.signal(STAIRCASE), evidence.number("gradient_middle")
    if layer and points and middle and any(one.is_failing for one in evidence.resting_on(KEY) if one.key in _CHECKS):
        plateau = plateaus_in(layer, evidence.text(STEPS))[int(middle) - 1]
        is_moving = (
            is_still_moving(layer.trace, plateau) and (evidence.number("gradient_ripple") or 1) > _SETTLED_PERCENT
        )
        return is_moving and Found({"problem": "сигнал на ступени не успевает установиться"})
    return None


@dataclass(frozen=True)
class Gradient(Operation):
    """The plateaus of 0 and 100 % are the scale, so the tracer's concentration does not matter."""

    kind = KEY
    heading = "Градиент"
    offers = tuple(Offer(title, key) for key, title in _CHECKS.items())

    def declare(self, form: Form) -> None:
        form.add_role(STAIRCASE)
        hint, required = "по порядку, например: 0; 20; 40; 100", is_limited("gradient_files")
        form.add_inputs(Section.SAMPLE, Input(STEPS, "Ступени градиента, %", hint=hint, required=required))
        for key, title in _CHECKS.items():
            form.add_check(self, Check(key, title, echo(key), "%", rests_on=[KEY], greatest_limit=100))
        loaded = Formula('IF(gradient_file="",0,1)')
        files = enough_recordings("gradient_files", "Записей градиента", loaded, 1, STAIRCASE, is_printed=False)
        form.add_check(self, files)
        form.tell_rules(*_CHECKS, "gradient_middle")
        form.told_columns += ["gradient_settings", "gradient_found"]
        form.rules += [unlike_the_list, odd_step]
        widths, rule = (4, 11, 11, 11, 12, 12, 12, 12), SheetRule(None, ["gradient_file"])
        form.add_sheet(SheetPlan(KEY, self.heading, widths, 42, "Точность и пульсация состава", 5, rule=rule), _write)

    def simulate(self, demo: Demo) -> None:
        height, percents = 20_000 * demo.instrument.noise, np.add(_DEMO_STEPS, _DEMO_ERRORS)

        def staircase(times_s: Floats) -> Floats:
            edges = enumerate(np.diff(percents), 1)
            percent = sum(rise * (1 + np.tanh((times_s - n * _DEMO_STEP_S) / 6)) / 2 for n, rise in edges)
            return np.asarray(height * percent / 100 * (1 + 0.001 * np.sin(times_s)))

        demo.recordings[STAIRCASE] = Injections([0.0], _DEMO_STEP_S * len(_DEMO_STEPS), signal=staircase)
        demo.settings[STEPS] = "; ".join(map(str, _DEMO_STEPS))
        for key in _CHECKS:
            demo.offer_limit(key, 1)


def _plateau(number: str, figure: int) -> str:
    return or_blank(f"GetPlateau(gradient_layer,{STEPS},{number},{figure})").text


def _of_step(column: str, setting: str) -> Formula:
    return or_blank(f"INDEX(gradient_{column},MATCH({setting},gradient_settings,0))")


def _write(page: Page) -> None:
    write_instrument(page)
    write_fields(page, ("Ступени, %:", echo(STEPS)))
    page.gap()
    found = when_numbers(
        "100*(({levels}-gradient_zero)/(gradient_full-gradient_zero))", "{levels}", "gradient_zero", "gradient_full"
    )
    columns = [
        TableColumn("numbers", "№", lambda place: place + 1),
        TableColumn("settings", "Задано, %", _plateau("{numbers}", 0), watch=Watch.DECISIVE),
        TableColumn("begins", "Начало, с", _plateau("{numbers}", 1), "0.0"),
        TableColumn("ends", "Конец, с", _plateau("{numbers}", 2), "0.0"),
        TableColumn("levels", Formula('"Сигнал, "&signal_unit'), _plateau("{numbers}", 3), "size", Watch.MEASURED),
        TableColumn("found", "Найдено, %", found.text, "0.00", Watch.DECISIVE),
        TableColumn(
            "errors", "Отклонение, %", when_numbers("{found}-{settings}", "{found}").text, "0.00", Watch.DECISIVE
        ),
        TableColumn("distances", "До 50 %", 'IF(N({settings})>0,ABS({settings}-50),"")', "grey", Watch.DECISIVE),
    ]
    first = page.row + 1
    write_table(page, KEY, columns, MOST_STEPS, ["gradient_ends", "!gradient_height"])
    page.define("gradient_spans", page.block(first, page.row - 1, 2, 3))
    page.note("Найдено = 100·(сигнал − сигнал при 0 %)/(сигнал при 100 % − сигнал при 0 %).")
    unit = Formula("signal_unit")
    page.figure("Сигнал при 0 %", _of_step("levels", "0"), unit, "size", "gradient_zero")
    page.figure("Сигнал при 100 %", _of_step("levels", "100"), unit, "size", "gradient_full")
    greatest = Formula('IF(COUNT(gradient_errors)=0,"",MAX(MAX(gradient_errors),-MIN(gradient_errors)))')
    page.figure("Наибольшее отклонение ступени", greatest, "%", "bold 0.000", "gradient_error", "gradient_error")
    middle = or_blank("INDEX(gradient_numbers,MATCH(MIN(gradient_distances),gradient_distances,0))")
    page.figure("Номер ступени, ближайшей к 50 %", middle, "", "", "gradient_middle")
    page.figure(
        "Размах сигнала на ней за минуту", Formula(_plateau("gradient_middle", 4)), unit, "size", "gradient_range"
    )
    height = or_blank("INDEX(gradient_levels,MATCH(gradient_middle,gradient_numbers,0))-gradient_zero")
    page.figure("Её высота над ступенью 0 %", height, unit, "size", "gradient_height")
    ripple = or_blank(when_numbers("100*gradient_range/ABS(gradient_height)", "gradient_range", "gradient_height").text)
    page.figure("Пульсация: размах к высоте", ripple, "%", "bold 0.000", "gradient_ripple", "gradient_ripple")
    page.gap()
    call = 'InsertMarked(gradient_layer,"Ступени и участки, по которым они измерены",gradient_spans,{})'
    write_pictures(page, 200, PicturePlace(call, page.width, "gradient_picture", "Ступени градиента"))
