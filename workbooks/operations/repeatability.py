"""Сходимость: a series of injections, and the RSD of the control peak's time, height and area."""

from dataclasses import dataclass
from functools import partial
from typing import Self

from pyfuncs.roles import Role
from pyfuncs.rules import copies, times, traits
from pyfuncs.rules import series as series_rules
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.runs import SeriesPlan, Statistic
from pyfuncs.typed import YES, figure_words
from workbooks.form import PROTOCOL, Form, Sheet
from workbooks.form.checks import Bound, Check, CheckKind
from workbooks.form.inputs import Choices, Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, quoted, when_numbers, words_of
from workbooks.keys import Keys
from workbooks.layout import SheetRule
from workbooks.operations import run_table
from workbooks.operations.control_peak import declare_control_peak
from workbooks.operations.quantities import OF
from workbooks.operations.series_summary import write_summary
from workbooks.sheets.heading import INSTRUMENT_FIELDS, write_fields
from workbooks.sheets.page import Page
from workbooks.vocabulary import BEST, MARKED, InputKind

MOST_RUNS, MOST_PEAKS = 50, 3
_SELECTIONS: Choices = {BEST: ("best",), MARKED: ("marked",)}


def _read_runs(keys: Keys) -> SeriesPlan:
    most = keys.whole("most", range(2, MOST_RUNS + 1))
    dropped = keys.whole("dropped", range(most - 1), 0)
    least = keys.whole("least", range(2, most - dropped + 1))
    return SeriesPlan(
        least,
        most,
        keys.whole("best", range(least, most + 1), most),
        keys.text("selection", "marked", ("best", "marked")),
        dropped,
        keys.whole("peaks", range(1, MOST_PEAKS + 1), 1),
        keys.number("time_percent", 0.0),
    )


@dataclass(frozen=True)
class Repeatability(Operation):
    """With `all_count`, an injection that gave no control peak must be repeated or marked no, not passed over."""

    kind = "repeatability"

    runs: SeriesPlan
    all_count: bool

    @classmethod
    def read(cls, keys: Keys) -> Self:
        runs = _read_runs(keys.table("runs"))
        return cls(runs, keys.flag("all_count", runs.best == runs.most))

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(column.quantity for column in self.runs.columns))

    def declare(self, form: Form) -> None:
        runs = self.runs
        declare_control_peak(form, runs.peaks)
        hint = (
            f"{runs.best} лучших или все отмеченные «да»"
            if runs.best < runs.most
            else "учитываются все отмеченные «да»"
        )
        default, other = (BEST, MARKED) if runs.selection == "best" else (MARKED, BEST)
        kept = {BEST: runs.best, MARKED: runs.most}
        form.add_inputs(
            Section.PROCESSING, Input("selection", "Отбор измерений", InputKind.CHOICE, hint, default, _SELECTIONS)
        )
        form.add_step(
            "kept_runs",
            "Сколько измерений серии учитывать, самое большее",
            Formula(f"IF(selection={quoted(other)},{kept[other]},{kept[default]})"),  # an empty cell is the default
        )
        form.tell_rules("kept_runs")
        form.add_wording("selection", self._selection_words)
        form.rules += [times.odd_axis, *series_rules.OF_ALL_SERIES]
        subtitle = "Относительное среднее квадратическое отклонение (ОСКО) выходного сигнала"
        self.declare_series(form, self, Role.SERIES, "Сходимость", subtitle)
        self.declare_rsds(form, self, Role.SERIES, "")
        form.add_block(PROTOCOL, write_summary)

    def declare_series(self, form: Form, owner: Operation, role: Role, title: str, subtitle: Formula | str) -> None:
        """A series by this operation's plan, with its sheet, whose key is the role's. `owner` may be another."""
        runs, is_first = self.runs, role is Role.SERIES
        run_table.declare_table(form, role, runs)
        key, where = ("runs", "серии") if is_first else (f"{role.key}_runs", "повторной серии")
        count = Formula(f"{role.key}_count")
        check = Check(
            key,
            f"Учтено измерений в {where}",
            count,
            "",
            CheckKind.CONDITION,
            runs.least,
            Bound.LEAST,
            fails=False,
            digits=0,
            asks_for=role,
        )
        form.add_check(owner, check)
        form.rules += [
            *series_rules.of_series(role, runs, form.layers[role], key, self.all_count),
            *copies.of_series(role),
            *traits.within_series(role),
        ]
        form.add_wording(f"other_area.{role.key}", partial(_other_integration_words, role))
        widths, last = tuple(run_table.column_widths(runs).values()), run_table.place_of(runs.columns[-1].key, runs)
        rule = SheetRule(None, None if is_first else [f"{role.key}_runs_used", f"{role.key}_notes"])
        sheet = Sheet(role.key, title, widths, 30 + len(form.series), subtitle, last, runs.peaks > 1, rule)
        form.add_sheet(sheet, partial(self._write, role))

    def declare_rsds(self, form: Form, owner: Operation, role: Role, where: str) -> None:
        for quantity in self.quantities:
            key, title = run_table.rsd_check(role, quantity), f"ОСКО {OF[quantity]} {where}".strip()
            value, statistic = echo(f"{role.key}_rsd_{quantity}"), Statistic(quantity, (role,))
            form.add_check(
                owner, Check(key, title, value, "%", rests_on=[role.key], statistic=statistic, greatest_limit=100)
            )

    def _write(self, role: Role, page: Page) -> None:
        write_fields(page, *INSTRUMENT_FIELDS)
        page.gap()
        run_table.RunTable(page, role).write()
        page.note(words_of("selection"))
        page.note("ОСКО = √(Σvᵢ²/(n − 1)), где vᵢ = 100·(xᵢ − X)/X — отклонение от среднего X в процентах.")
        page.note(words_of(f"other_area.{role.key}"))
        run_table.write_overlays(page, role)
        if self.runs.peaks > 1:
            self._write_pooled(role, page)

    def _write_pooled(self, role: Role, page: Page) -> None:
        page.section("ОСКО по всем пикам")
        for quantity in self.quantities:
            names = [f"{role.key}_rsd_{one.key}" for one in self.runs.columns if one.quantity == quantity]
            pooled = when_numbers(f"SQRT(SUMSQ({','.join(names)})/{len(names)})", *names)
            label, name = f"ОСКО {OF[quantity]}, √(Σv²/{len(names)})", f"{role.key}_rsd_{quantity}"
            page.figure(label, pooled, "%", "bold 0.000", name, run_table.rsd_check(role, quantity))

    def _selection_words(self, evidence: Evidence) -> str:
        if (kept := evidence.series[Role.SERIES].kept) < self.runs.most:
            rule = "с наименьшей суммой квадратов относительных отклонений от средних"
            return f"Отбор функцией MedianFilter (столбец «Учтён»): до {kept} измерений {rule}."
        but = f", кроме первых {self.runs.dropped}" if self.runs.dropped else ""
        return f"Отбор: все измерения, отмеченные словом «{YES}»{but}."

    def injections(self) -> int:
        """How many runs the demo makes."""
        return self.runs.most if self.runs.best < self.runs.most else self.runs.least + self.runs.dropped

    def simulate(self, demo: Demo) -> None:
        demo.recordings |= {Role.REFERENCE: Injections(), Role.TRIAL: Injections()}
        demo.recordings[Role.SERIES] = Injections([1.0] * self.injections())
        for quantity in self.quantities:
            demo.offer_limit(f"rsd_{quantity}", 2)


def _other_integration_words(role: Role, evidence: Evidence) -> str:
    used, area = evidence.series[role].used, Statistic("area", (role,))
    own, other = [run.values for run in used], [series_rules.with_other_integration(run) for run in used]
    rsd, shift = area.of({role: other}), Statistic("area", (Role.TRIAL, role)).of({Role.TRIAL: own, role: other})
    if rsd is None or shift is None or any(run.is_tabled for run in used):
        return ""
    figures = (figure_words(round(one, 2), is_exact=True) for one in (rsd, shift))
    return "При иной разметке пика ОСКО площади было бы {} %, а среднее отличалось бы на {} %.".format(*figures)
