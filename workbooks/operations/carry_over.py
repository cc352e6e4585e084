"""Перенос (carry-over): how much of a concentrated sample appears in the blank that is injected next."""

from dataclasses import dataclass

from pyfuncs.functions.masks import Mask
from pyfuncs.i18n import N_
from pyfuncs.peaks import State
from pyfuncs.peaks.naming import index_of
from pyfuncs.roles import BLANK_WORDS, Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import Found, Outcome, doubt, fault, remark
from pyfuncs.similarity import floor_of
from workbooks.form import Form, SheetPlan
from workbooks.form.checks import Check, enough_recordings
from workbooks.form.entries import Offer
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, or_blank, when_numbers
from workbooks.layout import SheetRule
from workbooks.operations.quantities import Terms
from workbooks.sheets.heading import PicturePlace, write_instrument, write_pictures
from workbooks.sheets.page import Page

KEY = "carry_over"
STRONG = Role(
    "strong",
    N_("the strong run"),
    "концентрированная проба",
    "концентрированная проба",
    hints=r"strong|\bhigh|\bmax\b|концентриров|\bконц\b|крепк|высок|carry|перенос",
    any_size=True,
)
BLANK = Role(
    KEY,
    N_("the blank after the strong run"),
    "холостая проба для переноса",
    "холостая проба для переноса",
    hints=f"carry|перенос|{BLANK_WORDS}",
    follows=STRONG.key,
)
_BOTH = [STRONG.key, BLANK.key]
_DEVIATIONS = 3
_MOST_PERCENT = 20
_PAUSE_RUNS, _PAUSE_S = 3, 600


def _pause_s(evidence: Evidence) -> float | None:
    """The time from the concentrated sample's injection to the blank's, in seconds."""
    strong, blank = evidence.injected(STRONG), evidence.injected(BLANK)
    return 86400 * (blank - strong) if strong and blank else None


@fault("carry_over_runs", "перенос: {problem}", "Введите концентрированную пробу, а сразу за ней холостую", _BOTH)
def unusable(evidence: Evidence) -> Outcome:
    strong, blank, pause_s = evidence.recording(STRONG), evidence.recording(BLANK), _pause_s(evidence)
    if not (strong and blank):
        return None
    index, bound = index_of(strong.measured, evidence.text("used_peak_name")), evidence.number("carry_over_bound")
    check = evidence.checks.get(KEY)
    signs = {
        "для обеих проб загружен один файл": strong.signal_digest == blank.signal_digest,
        "холостая проба введена раньше концентрированной": pause_s is not None and pause_s < 0,
        "в концентрированной пробе нет контрольного пика": index is None,
        "пик концентрированной пробы срезан или оборван": index is not None
        and strong.measured[index].state & (State.CLIPPED | State.CUT),
        "холостая проба не записана на всём протяжении пика": evidence.number("carry_over_area") is None,
        "сигнал холостой пробы не меняется": blank.has_signal and not floor_of(blank).span,
        "шум не даёт отличить перенос от нормы": check and check.is_failing and check.value == bound,
    }
    return next((Found({"problem": words}) for words, holds in signs.items() if holds), None)


def _has_moved(evidence: Evidence, percent: float) -> bool:
    """Whether carry-over passes only because the blank's peak has shifted out of the integration limits."""
    strong, blank, check = evidence.signal(STRONG), evidence.signal(BLANK), evidence.checks.get(KEY)
    index = index_of(strong.measured, evidence.text("used_peak_name")) if strong else None
    if not (strong and blank and check and check.limit) or index is None or check.is_failing:
        return False
    model = strong.measured[index]
    near = (
        x for x in blank.measured if model.start_s - model.half_width_s < x.time_s < model.end_s + model.half_width_s
    )
    return any(100 * one.area / model.area > max(check.limit, 1.2 * percent) for one in near)


@doubt(
    "carry_over_odd",
    "перенос: {problem}",
    "Проверьте, те ли это файлы, и посмотрите на рисунок на листе «Перенос»",
    _BOTH,
    _BOTH,
)
def odd(evidence: Evidence) -> Outcome:
    strong, pause_s = evidence.signal(STRONG), _pause_s(evidence) or 0.0
    if strong is None or unusable.test(evidence):
        return None
    share, bound = (evidence.number(f"carry_over_{name}") or 0.0 for name in ("share", "bound"))
    first, last = (one.source.injected if (one := evidence.recording(role)) else None for role in (STRONG, BLANK))
    moments = (one.source.injected for one in evidence.record.layers.values())
    signs = {
        "между пробами сделан ещё один ввод": first and last and any(x and first < x < last for x in moments),
        "холостая проба введена не сразу за концентрированной": pause_s > _PAUSE_RUNS * strong.raw.t_last_s + _PAUSE_S,
        "в холостой пробе слишком большой пик": share > _MOST_PERCENT,
        "пик в холостой пробе сдвинут и не уместился в границы": _has_moved(evidence, max(share, bound)),
        "нулевая линия холостой пробы прогибается и может скрыть пик": share < -_DEVIATIONS * bound,
    }
    return next((Found({"problem": words}) for words, holds in signs.items() if holds), None)


@remark("carry_over_note", "перенос: {notes}", "Это нужно знать тому, кто подписывает")
def noted(evidence: Evidence) -> Outcome:
    value, bound = evidence.number(KEY), evidence.number("carry_over_bound")
    signs = {
        "пика в холостой пробе нет, и дана верхняя граница по шуму": value == bound,
        "в файлах нет времени ввода, и порядок проб не проверен": _pause_s(evidence) is None,
    }
    notes = [words for words, holds in signs.items() if holds and value is not None]
    return bool(notes) and Found({"notes": "; ".join(notes)})


@dataclass(frozen=True)
class CarryOver(Operation):
    """The blank's area as a percentage of the concentrated sample's.

    The result is never below what a peak three standard deviations of the blank's noise high would give.
    """

    kind = KEY
    heading = "Перенос пробы"
    offers = (Offer(heading, KEY),)

    def declare(self, form: Form) -> None:
        for role in (STRONG, BLANK):
            form.add_role(role)
        form.add_step(
            "strong_index", "Индекс пика в концентрированной пробе", or_blank("PeakIndex(strong_layer,used_peak_name)")
        )
        form.add_check(self, Check(KEY, self.heading, echo(KEY), "%", rests_on=_BOTH, greatest_limit=100))
        loaded = Formula('IF(strong_file="",0,1)+IF(carry_over_file="",0,1)')
        runs = enough_recordings("carry_over_files", "Хроматограмм для переноса", loaded, 2, STRONG, is_printed=False)
        form.add_check(self, runs)
        form.tell_rules(KEY, "carry_over_area", "carry_over_share", "carry_over_bound")
        form.rules += [unusable, odd, noted]
        subtitle, rule = "Холостая проба после концентрированной", SheetRule(None, ["strong_file", "carry_over_file"])
        form.add_sheet(SheetPlan(KEY, "Перенос", (25, 16, 16, 15, 14), 41, subtitle, 3, rule=rule), _write)

    def simulate(self, demo: Demo) -> None:
        demo.recordings |= {STRONG: Injections([5.0]), BLANK: Injections([0.0025])}
        demo.offer_limit(KEY, 0.1)


def _write(page: Page) -> None:
    terms, area_unit, height_unit = (
        Terms.of_form(page.form),
        Formula("printed_area_unit"),
        Formula("printed_height_unit"),
    )

    def of_peak(mask: Mask) -> str:
        return f"PeakProperty(strong_layer,strong_index,{mask.value})"

    write_instrument(page)
    page.section("Концентрированная проба")
    first = page.row
    page.figure("Начало пика", or_blank(of_peak(Mask.LEFT)), "с", "0.0", "strong_begin", title="Перенос: начало пика")
    page.figure("Конец пика", or_blank(of_peak(Mask.RIGHT)), "с", "0.0", "strong_end", title="Перенос: конец пика")
    page.define("strong_limits", page.block(first, first + 1, page.declared.value_column))
    for label, quantity, mask, unit in (
        ("Высота пика H", "height", Mask.AMPLITUDE, height_unit),
        ("Площадь пика S", "area", Mask.AREA, area_unit),
    ):
        page.figure(
            label,
            or_blank(terms.scaled(quantity, of_peak(mask))),
            unit,
            "size",
            f"strong_{quantity}",
            title=f"Перенос: {label[0].lower()}{label[1:]}",
        )
    page.section("Холостая проба")
    area = or_blank(terms.scaled("area", "GetFragment(carry_over_layer,strong_begin,strong_end,0)"))
    page.figure(
        "Площадь в границах пика S₀",
        area,
        area_unit,
        "size",
        "carry_over_area",
        title="Перенос: площадь в холостой пробе",
    )
    noise = or_blank(terms.scaled("height", '1000*SeriesProperty("UsualNoise",carry_over_layer)'))
    page.figure("СКО шума σ", noise, height_unit, "size", "carry_over_noise", title="Перенос: СКО шума")
    share = or_blank(when_numbers("100*carry_over_area/strong_area", "carry_over_area", "strong_area").text)
    page.figure("Отношение площадей, 100·S₀/S", share, "%", "0.0000", "carry_over_share")
    bound = or_blank(
        when_numbers(f"100*{_DEVIATIONS}*carry_over_noise/ABS(strong_height)", "carry_over_noise", "strong_height").text
    )
    page.figure(f"Граница по шуму, 100·{_DEVIATIONS}σ/H", bound, "%", "0.0000", "carry_over_bound")
    greater = when_numbers("MAX(carry_over_share,carry_over_bound)", "carry_over_share", "carry_over_bound")
    page.figure("Перенос: большее из двух", greater, "%", "bold 0.0000", KEY, KEY)
    page.gap()
    around = "strong_begin-(strong_end-strong_begin)/2,strong_end+(strong_end-strong_begin)/2"
    for role, marks in ((STRONG, '""'), (BLANK, "strong_limits")):
        call = f'InsertMarked({role.layers_name},"{role.heading.capitalize()}",{marks},{{}},{around})'
        write_pictures(page, 150, PicturePlace(call, page.width, f"{role.key}_picture", role.heading.capitalize()))
