"""Воспроизводимость: the series again after some hours, and how far its means have moved."""

from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import Self

from pyfuncs.roles import Role
from pyfuncs.rules import times, traits
from pyfuncs.rules.runs import SeriesPlan, Statistic
from workbooks.form import Form
from workbooks.form.checks import Bound, Check, CheckKind
from workbooks.form.entries import FLAG, POSITIVE, Offer, ProcedureEntry, choice, rare, several
from workbooks.form.inputs import Input, Section
from workbooks.form.procedure import Operation, Procedure
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, or_blank, when_numbers
from workbooks.keys import Keys
from workbooks.layout import Watch
from workbooks.operations.quantities import OF, Terms, symbol
from workbooks.operations.repeatability import Repeatability
from workbooks.operations.run_table import admitted_layers, place_of, write_row
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import InputKind, Lifetime

_BOTH = (Role.SERIES, Role.REPEAT)
_FORMULAS = {
    "fall": ("(X − Xt)/X", "100*({before}-{after})/{before}"),
    "rise": ("(Xt − X)/X", "100*({after}-{before})/{before}"),
    "magnitude": ("|Xt − X|/X", "100*ABS(({after}-{before})/{before})"),
}
"""Each formula of the change, as it is printed and as it is computed."""


def _is_summed(plan: SeriesPlan) -> bool:
    return plan.pooled and plan.peaks > 1


def _first_series(procedure: Procedure) -> Repeatability:
    first = procedure.operation(Repeatability)
    assert first is not None
    return first


@dataclass(frozen=True)
class Stability(Operation):
    """The repeat series. `hours` are the allowed times between the series, with the default first.

    With `repeat_rsd`, the repeat's RSDs are checked too. With several control peaks the greatest change is judged, or
    the change of their summed areas if they are pooled. `formula` sets the change's sign on the sheet; only its
    magnitude is judged.
    """

    kind = "stability"
    needs = ("repeatability",)
    heading = "Изменение выходного сигнала за время работы"
    entries = (
        ProcedureEntry("hours", "Время между сериями, ч", several(POSITIVE), "если допустимо несколько: 48; 8"),
        rare("formula", "Формула", choice({key: f"как {one[0]}" for key, one in _FORMULAS.items()}), "пусто — первая"),
        rare("repeat_rsd", "Проверять ОСКО и в повторной серии", FLAG),
    )
    usual = MappingProxyType({"hours": [8]})
    offers = tuple(Offer(f"Изменение {words} за время работы", f"change_{key}") for key, words in OF.items())
    hours: tuple[float, ...]
    repeat_rsd: bool = False
    formula: str = "fall"

    @classmethod
    def read(cls, keys: Keys) -> Self:
        return cls(keys.numbers("hours"), keys.flag("repeat_rsd"), keys.text("formula", "fall", _FORMULAS))

    def declare(self, form: Form) -> None:
        first = _first_series(form.procedure)
        subtitle = Formula(
            '"ОСКО и изменение выходного сигнала через "&IFERROR(FigureText(N(repeat_hours),0,0),"…")&" ч"'
        )
        first.declare_series(form, self, Role.REPEAT, "Воспроизводимость", subtitle)
        self._declare_inputs(form)
        is_sum, rests_on = _is_summed(first.runs), [*(role.key for role in _BOTH), times.INTERVAL]
        for quantity in ["area"] if is_sum else first.quantities(form):
            key, words = f"change_{quantity}", "суммы площадей пиков" if is_sum else Terms.of_form(form).of(quantity)
            value, statistic = when_numbers(f"ABS({key})", key), Statistic(quantity, _BOTH, is_sum)
            check = Check(
                key,
                f"Изменение {words}",
                value,
                "%",
                rests_on=rests_on,
                statistic=statistic,
                may_be_zero=True,
                greatest_limit=100,
            )
            form.add_check(self, check)
        if self.repeat_rsd:
            first.declare_rsds(form, self, Role.REPEAT, "в повторной серии")
        interval = Check(
            times.INTERVAL,
            "Время между началами серий",
            echo("hours_between"),
            "ч",
            CheckKind.CONDITION,
            echo("repeat_hours"),
            Bound.LEAST,
            fails=False,
            is_optional=True,
            asks_for=Role.REPEAT,
        )
        form.add_check(self, interval)
        form.rules += [*times.OF_THE_REPEAT, traits.between_series(Role.REPEAT)]
        form.add_block(Role.REPEAT.key, partial(_write_change, plan=first.plan(form), formula=self.formula))

    def _declare_inputs(self, form: Form) -> None:
        usual, *others = self.hours
        hint = f"{usual:g}" + "".join(f"; по согласованию — {other:g}" for other in others)
        choices = dict.fromkeys(self.hours, ())
        form.add_inputs(
            Section.PROCESSING,
            Input("repeat_hours", "Время между сериями, ч", InputKind.CHOICE, hint, usual, {**choices}, required=True),
            *(
                Input(
                    f"{role.key}_start",
                    label,
                    InputKind.MOMENT,
                    "только если в файлах нет времени",
                    lifetime=Lifetime.VERIFICATION,
                    roles=[role.key],
                )
                for role, label in zip(_BOTH, ("Начало первой серии", "Начало повторной серии"), strict=True)
            ),
        )

    def simulate(self, demo: Demo) -> None:
        sizes = [1 - demo.instrument.size_change] * _first_series(demo.procedure).injections()
        demo.recordings[Role.REPEAT] = Injections(sizes, after=(Role.SERIES, self.hours[0] + 1 / 6))
        for quantity in OF:
            demo.offer_limit(f"change_{quantity}", 5)


def _write_change(page: Page, plan: SeriesPlan, formula: str) -> None:
    page.section("Изменение выходного сигнала")
    (_write_sums if _is_summed(plan) else _write_means)(page, plan, formula)
    page.gap()
    first = place_of(plan.columns[0].key, plan)
    for role, label in zip(_BOTH, ("Начало первой серии", "Начало повторной серии"), strict=True):
        typed = f"{role.key}_start"
        start = Formula(
            f'IFERROR(SeriesProperty("Start",{admitted_layers(page.form, role)}),IF(ISNUMBER({typed}),{typed},""))'
        )
        page.line(
            Box(label, first, "box fit"),
            Box(start, 3, "box center moment", f"{role.key}_started", Watch.MEASURED, title=label),
        )
    # Rounding takes out only the error of date arithmetic, which could make 8 h into 7.999999999.
    hours = when_numbers("ROUND(24*(repeat_started-series_started),6)", "repeat_started", "series_started")
    value = Box(hours, 3, "box center 0.00", "hours_between", Watch.MEASURED, times.INTERVAL)
    page.line(Box("Время между ними, ч", first, "box fit"), value)


def _change(formula: str, before: str, after: str) -> Formula:
    return or_blank(when_numbers(_FORMULAS[formula][1].format(before=before, after=after), after).text)


def _write_means(page: Page, plan: SeriesPlan, formula: str) -> None:
    columns, first, terms = plan.columns, place_of(plan.columns[0].key, plan), Terms.of_form(page.form)
    page.line(Box(None, first, "head"), *(Box(symbol(one), 1, "head small") for one in columns), height=12)
    page.line(Box(None, first, "head"), *(Box(terms.unit(x.quantity), 1, "head small fit") for x in columns), height=12)
    for place, column in enumerate(columns, first):
        if terms.style(column.quantity) == "size":
            page.five_digits(page.block(page.row, page.row + 1, place))
    for role, label in zip(_BOTH, ("Среднее первой серии, X", "Среднее повторной, Xt"), strict=True):
        means = (
            Box(
                Formula(terms.mean(role, x.key)),
                1,
                f"box center small fit {terms.style(x.quantity)}",
                watch=Watch.SHOWN,
            )
            for x in columns
        )
        write_row(page, plan, label, list(means))
    changes = []
    for column in columns:
        key, change = f"change_{column.key}", _change(formula, *(terms.mean(role, column.key) for role in _BOTH))
        title = f"Изменение, %: {terms.title(column).lower()}"
        changes.append(Box(change, 1, "box bold center small fit 0.000", key, Watch.MEASURED, key, title=title))
    write_row(page, plan, f"δ = 100·{_FORMULAS[formula][0]}, %", changes, "bold")
    for quantity in OF if plan.peaks > 1 else ():
        if names := [f"change_{key}" for key in plan.keys_of(quantity)]:
            greatest, key = when_numbers(f"MAX({','.join(f'ABS({x})' for x in names)})", *names), f"change_{quantity}"
            page.figure(f"Наибольшее изменение {terms.of(quantity)}", greatest, "%", "bold 0.000", key, key)


def _write_sums(page: Page, plan: SeriesPlan, formula: str) -> None:
    terms = Terms.of_form(page.form)
    for role, label in zip(_BOTH, ("в начале испытаний, X", "в конце испытаний, Xt"), strict=True):
        means = [terms.mean(role, key) for key in plan.keys_of("area")]
        total, name = Formula(f'IF({means[0]}="","",{"+".join(means)})'), f"{role.key}_area_sum"
        page.figure(f"Сумма средних площадей {label}", total, terms.unit("area"), f"small {terms.style('area')}", name)
    label, change = (
        f"Изменение выходного сигнала, δ = 100·{_FORMULAS[formula][0]}",
        _change(formula, "series_area_sum", "repeat_area_sum"),
    )
    page.figure(label, change, "%", "bold 0.000", "change_area", "change_area")
