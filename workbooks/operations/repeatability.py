"""Сходимость: a series of injections, and the RSD of the control peak's time, height and area."""

from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.limits import MOST_CONTROL_PEAKS
from pyfuncs.roles import Role
from pyfuncs.rules import copies, times, traits
from pyfuncs.rules import series as series_rules
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.runs import SeriesPlan, Statistic
from pyfuncs.typed import YES, figure_words, folded
from workbooks.form import Form, SheetPlan
from workbooks.form.checks import Check, enough_recordings
from workbooks.form.entries import FLAG, NUMBER, POSITIVE, TEXT, Offer, ProcedureEntry, Spelling, choice, rare, several
from workbooks.form.inputs import Choices, Input, Section
from workbooks.form.procedure import Operation
from workbooks.form.simulated import Demo, Injections
from workbooks.formulas import Formula, echo, quoted, when_numbers, words_of
from workbooks.keys import Keys
from workbooks.layout import SheetRule
from workbooks.operations import run_table
from workbooks.operations.quantities import OF, Terms
from workbooks.sheets.heading import write_instrument
from workbooks.sheets.page import Page
from workbooks.vocabulary import BEST, MARKED, InputKind, peak_names

MOST_RUNS, _USUAL_RUNS = 50, 6
_PEAKS = Spelling(
    lambda peaks: str(peaks) if isinstance(peaks, int) else several(TEXT).show(peaks),
    lambda text: int(text) if text.isdecimal() else several(TEXT).read(text),
)
_SELECTIONS: Choices = {BEST: ("best",), MARKED: ("marked",)}


def _read_peak_names(keys: Keys) -> tuple[str, ...]:
    """`peaks` is a number, or the peaks' names."""
    names = keys.texts("peaks") if isinstance(keys.content.get("peaks"), list) else ()
    if len(names) > MOST_CONTROL_PEAKS or len(set(filter(None, map(folded, names)))) < len(names):
        raise keys.mistake("peaks", _("it must be at most {most} different names.").format(most=MOST_CONTROL_PEAKS))
    return names


def _read_runs(keys: Keys, names: tuple[str, ...]) -> SeriesPlan:
    most = keys.whole("most", range(2, MOST_RUNS + 1))
    dropped = keys.whole("dropped", range(most - 1), 0)
    least = keys.whole("least", range(2, most - dropped + 1))
    return SeriesPlan(
        least,
        most,
        keys.whole("best", range(least, most + 1), most),
        keys.text("selection", "marked", ("best", "marked")),
        dropped,
        len(names) or keys.whole("peaks", range(1, MOST_CONTROL_PEAKS + 1), 1),
        keys.number("time_percent", 0.0),
        keys.flag("pooled"),
    )


@dataclass(frozen=True)
class Repeatability(Operation):
    """The series and its RSDs.

    With `all_count`, an injection with no control peak must be repeated or marked «нет». With `areas_by_volume`, areas
    are multiplied by the eluent's flow, and so are in the signal's unit × µL.
    """

    kind = "repeatability"
    heading = "Сходимость: ОСКО выходного сигнала"
    entries = (
        ProcedureEntry("runs.least", "Вводов в серии, не менее", POSITIVE),
        ProcedureEntry("runs.most", "Строк в таблице серии", POSITIVE, f"с запасом на неудачные вводы; до {MOST_RUNS}"),
        ProcedureEntry(
            "runs.peaks", "Контрольные пики", _PEAKS, "пусто — один; иначе их число или имена: бензол; толуол"
        ),
        rare("runs.pooled", "Объединять пики, как у Милихрома", FLAG, "пусто — норму должен выполнить каждый пик"),
        rare("runs.best", "Сколько лучших вводов учитывать", POSITIVE, "пусто — все"),
        rare("runs.selection", "Отбор в новой книге", choice({"best": BEST, "marked": MARKED})),
        rare("runs.dropped", "Сколько первых вводов не учитывать", NUMBER),
        rare("runs.time_percent", "Исключать ввод при уходе времени больше чем на, %", POSITIVE),
        rare("all_count", "Ввод без пика — ошибка, пока он не исключён", FLAG, "пусто — да, если учитываются все"),
        rare("areas_by_volume", "Площади даются на объём элюента, в мкл", FLAG, "пусто — на время, в секундах"),
    )
    usual = MappingProxyType({"runs": {"least": _USUAL_RUNS, "most": 12}})
    offers = tuple(Offer(f"ОСКО {words}", f"rsd_{key}", is_usual=key != "height") for key, words in OF.items())
    runs: SeriesPlan
    all_count: bool
    peak_names: tuple[str, ...] = ()
    areas_by_volume: bool = False

    @classmethod
    def read(cls, keys: Keys) -> Self:
        names = _read_peak_names(table := keys.table("runs"))
        runs = _read_runs(table, names)
        return cls(runs, keys.flag("all_count", runs.best == runs.most), names, keys.flag("areas_by_volume"))

    def plan(self, form: Form) -> SeriesPlan:
        """The series' plan.

        With several control peaks, it has heights only if the procedure mentions a check of them.
        """
        named = {*form.procedure.instrument_limits}
        for detector in form.procedure.detectors:
            named |= {*detector.limits, *detector.open_limits}
        named |= {key for one in form.procedure.operations for key in (*one.omit, *one.clauses)}
        return replace(self.runs, with_heights=any(key.endswith("_height") for key in named))

    def quantities(self, form: Form) -> list[str]:
        return list(dict.fromkeys(column.quantity for column in self.plan(form).columns))

    def declare(self, form: Form) -> None:
        runs = self.runs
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

    def declare_series(self, form: Form, owner: Operation, role: Role, title: str, subtitle: Formula | str) -> None:
        """Adds a series with this operation's plan, and its sheet.

        The check of the number of runs belongs to `owner`.
        """
        runs, is_first = self.plan(form), role is Role.SERIES
        run_table.declare_table(form, role, runs)
        key, where = ("runs", "серии") if is_first else (f"{role.key}_runs", "повторной серии")
        count = Formula(f"{role.key}_count")
        form.add_check(owner, enough_recordings(key, f"Учтено измерений в {where}", count, runs.least, role))
        form.rules += [
            *series_rules.of_series(role, runs, form.layers[role], key, self.all_count),
            *copies.of_series(role),
            *traits.within_series(role),
        ]
        form.add_wording(f"other_area.{role.key}", partial(_other_integration_words, role))
        label = f"{role.heading.capitalize()}: насколько площадь зависит от разметки"
        form.add_step(f"{role.key}_other_area", label, words_of(f"other_area.{role.key}"), watch=None)
        widths, last = tuple(run_table.column_widths(runs).values()), run_table.place_of(runs.columns[-1].key, runs)
        is_due = is_first and not form.procedure.report
        rule = SheetRule(None, None if is_due else [f"{role.key}_runs_used", f"{role.key}_notes"])
        sheet = SheetPlan(role.key, title, widths, 30 + len(form.series), subtitle, last, runs.peaks > 1, rule)
        form.add_sheet(sheet, partial(self._write, role))

    def declare_rsds(self, form: Form, owner: Operation, role: Role, where: str) -> None:
        for quantity in self.quantities(form):
            key, title = run_table.rsd_check(role, quantity), f"ОСКО {Terms.of_form(form).of(quantity)} {where}".strip()
            title += ", наибольшее из пиков" if self.runs.peaks > 1 and not self.runs.pooled else ""
            value, statistic = echo(f"{role.key}_rsd_{quantity}"), Statistic(quantity, (role,), self.runs.pooled)
            form.add_check(
                owner, Check(key, title, value, "%", rests_on=[role.key], statistic=statistic, greatest_limit=100)
            )

    def _write(self, role: Role, page: Page) -> None:
        write_instrument(page)
        page.gap()
        run_table.RunTable(page, role).write()
        if self.runs.peaks > 1:
            named = (f'"{number} — "&{key}' for number, key in enumerate(peak_names(self.runs.peaks), 1))
            page.note(Formula('"Пики: "&' + '&"; "&'.join(named) + '&"."'))
        page.note(words_of("selection"))
        page.note("ОСКО = √(Σvᵢ²/(n − 1)), где vᵢ = 100·(xᵢ − X)/X — отклонение от среднего X в процентах.")
        run_table.write_overlays(page, role)
        if self.runs.peaks > 1:
            self._write_over_peaks(role, page)

    def _write_over_peaks(self, role: Role, page: Page) -> None:
        page.section("ОСКО по всем пикам")
        for quantity in self.quantities(page.form):
            names = [f"{role.key}_rsd_{key}" for key in page.form.series[role].keys_of(quantity)]
            text, words = f"MAX({','.join(names)})", "наибольшее"
            if self.runs.pooled:
                text, words = (
                    f"SQRT(SUMSQ({','.join(names)})/{len(names)})",
                    f"среднее квадратическое по {len(names)} пикам",
                )
            label, name = f"ОСКО {Terms.of_form(page.form).of(quantity)}, {words}", f"{role.key}_rsd_{quantity}"
            check, title = run_table.rsd_check(role, quantity), f"{role.heading.capitalize()}: {label}"
            page.figure(label, when_numbers(text, *names), "%", "bold 0.000", name, check, title=title)

    def _selection_words(self, evidence: Evidence) -> str:
        if (kept := evidence.series[Role.SERIES].kept) < self.runs.most:
            rule = "с наименьшей суммой квадратов относительных отклонений от средних"
            return f"Учитываются до {kept} измерений {rule}."
        but = f", кроме первых {self.runs.dropped}" if self.runs.dropped else ""
        return f"Учитываются все измерения, отмеченные словом «{YES}»{but}."

    def injections(self) -> int:
        """How many runs the demo makes."""
        return self.runs.most if self.runs.best < self.runs.most else self.runs.least + self.runs.dropped

    def simulate(self, demo: Demo) -> None:
        usual = min(_USUAL_RUNS, self.runs.most) if demo.procedure.report else 0
        demo.recordings[Role.SERIES] = Injections([1.0] * max(usual, self.injections()))
        for quantity in OF:
            demo.offer_limit(f"rsd_{quantity}", 2)


def _other_integration_words(role: Role, evidence: Evidence) -> str:
    used, pooled = evidence.series[role].used, evidence.series[role].plan.pooled
    area, change = Statistic("area", (role,), pooled), Statistic("area", (Role.TRIAL, role), pooled)
    own, other = [run.values for run in used], [series_rules.with_other_integration(run) for run in used]
    rsd, shift = area.of({role: other}), change.of({Role.TRIAL: own, role: other})
    if rsd is None or shift is None or any(run.is_tabled for run in used):
        return ""
    figures = (figure_words(round(one, 2), is_exact=True) for one in (rsd, shift))
    return "При иной разметке пика ОСКО площади было бы {} %, а среднее отличалось бы на {} %.".format(*figures)
