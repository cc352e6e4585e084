"""Растворы: the recipes of the control solutions, the actual weighings and volumes, and the error of preparation."""

from dataclasses import dataclass
from functools import partial
from typing import Self

from pyfuncs.i18n import _
from pyfuncs.typed import with_comma
from workbooks.form import Form, SheetPlan
from workbooks.form.inputs import Input
from workbooks.form.procedure import Operation, Setup
from workbooks.formulas import Formula, first_of, or_blank, quoted, typed_or, when_numbers
from workbooks.keys import Keys
from workbooks.layout import Conditions, SheetRule, Watch
from workbooks.operations import solution_entries
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import write_heading, write_signature
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import GOOD
from workbooks.vocabulary import InputKind, Lifetime

Glassware = tuple[tuple[float, float], ...]
"""Each vessel's volume and its allowed error, in cm³."""
_WIDTHS = (34, 9, 11, 11, 11, 11)


@dataclass(frozen=True)
class Solution:
    """`mass_mg` of a substance, or `aliquot_cm3` of a stock or of an earlier solution, made up to `flask_cm3`."""

    key: str
    title: str
    flask_cm3: float
    mass_mg: float = 0.0
    purity: float = 1.0
    stock_mg_dm3: float = 0.0
    parent: str = ""
    aliquot_cm3: float = 0.0
    error_percent: float = 0.0

    @property
    def terms(self) -> dict[str, tuple[str, float]]:
        """The quantities that the verifier may enter.

        Each has its label and nominal value, by the end of its cell's name.
        """
        terms = {
            "mass": ("Навеска, мг", self.mass_mg),
            "purity": ("Массовая доля основного вещества, от 0 до 1", self.purity if self.mass_mg else 0),
            "stock": ("Концентрация стандартного образца по паспорту, мг/дм³", self.stock_mg_dm3),
            "aliquot": ("Аликвота, см³", self.aliquot_cm3),
            "flask": ("Объём раствора, см³", self.flask_cm3),
        }
        return {word: term for word, term in terms.items() if term[1]}

    @property
    def input_keys(self) -> list[str]:
        return [f"{self.key}_{word}" for word in self.terms]


@dataclass(frozen=True)
class Budget:
    """The error budget of a preparation.

    Each of `parts` is a weighed solution's key, with the glassware used only for it.
    """

    key: str
    title: str
    weighing_mg: float
    factor: float
    parts: tuple[tuple[str, Glassware], ...]
    glassware: Glassware


def _read_solution(keys: Keys, earlier: list[str]) -> Solution:
    key, title, flask, error = (
        keys.name("key"),
        keys.text("title"),
        keys.number("flask_cm3"),
        keys.number("error_percent", 0.0),
    )
    if key in earlier:
        raise keys.mistake("key", _("this value is used twice, but may be used only once."))
    if "mass_mg" in keys:
        if (purity := keys.number("purity", 1.0)) > 1:
            raise keys.mistake("purity", _("give the purity as a fraction of at most 1, not in percent."))
        return Solution(key, title, flask, keys.number("mass_mg"), purity, error_percent=error)
    parent = keys.text("from", among=earlier or ["—"]) if "from" in keys else ""
    stock = 0.0 if parent else keys.number("stock_mg_dm3")
    return Solution(key, title, flask, 0, 1, stock, parent, keys.number("aliquot_cm3"), error)


def _read_budget(keys: Keys, weighed: list[str]) -> Budget:
    parts = tuple((part.text("solution", among=weighed), part.pairs("glassware")) for part in keys.tables("parts"))
    figures = (keys.number("weighing_mg"), keys.number("factor"))
    return Budget(keys.name("key"), keys.text("title"), *figures, parts, keys.pairs("glassware"))


@dataclass(frozen=True)
class Solutions(Operation):
    """The control solutions. A detector's conditions name the injected one, whose actual concentration is then used."""

    kind = "solutions"
    heading = "Приготовление контрольных растворов"
    lists = solution_entries.LISTS
    solutions: tuple[Solution, ...]
    budgets: tuple[Budget, ...] = ()

    @classmethod
    def read(cls, keys: Keys) -> Self:
        solutions: list[Solution] = []
        for table in keys.tables("solutions"):
            solutions.append(_read_solution(table, [one.key for one in solutions]))
        weighed = [one.key for one in solutions if one.mass_mg] or ["—"]
        return cls(
            tuple(solutions), tuple(_read_budget(table, weighed) for table in keys.tables("budgets", optional=True))
        )

    def lineage(self, key: str) -> list[Solution]:
        """A solution, and those that it is made from."""
        own = next((one for one in self.solutions if one.key == key), None)
        return [own, *self.lineage(own.parent)] if own else []

    def made_by(self, budget: Budget) -> list[str]:
        """The keys of the solutions that a budget covers.

        With as many budgets as final solutions, they pair in order.
        """
        parents, sources = {one.parent for one in self.solutions}, {key for key, _vessels in budget.parts}
        finals = [one.key for one in self.solutions if one.parent and one.key not in parents]
        own = [key for key in finals if any(one.key in sources for one in self.lineage(key))]
        return [own[self.budgets.index(budget)]] if len(own) == len(self.budgets) else [*own, *sorted(sources)]

    def _is_needed(self, solution: Solution, setup: Setup) -> bool:
        """Whether the injected solution is made from this `solution` or mixed with it."""
        injected = setup.conditions.solution if setup.conditions else ""
        budgets = (one for one in self.budgets if injected in self.made_by(one))
        return solution in self.lineage(injected) or any(solution.key in dict(one.parts) for one in budgets)

    def shown_if(self, form: Form, solution: Solution) -> Conditions:
        return [*form.shown_for(f"solution_{solution.key}", partial(self._is_needed, solution)), *solution.input_keys]

    def declare(self, form: Form) -> None:
        keys = [key for one in self.solutions for key in one.input_keys]
        form.add_inputs(None, *(Input(key, "", InputKind.POSITIVE, lifetime=Lifetime.VERIFICATION) for key in keys))
        form.add_preset("solution", lambda setup: setup.conditions.solution if setup.conditions else "")
        injected = dict.fromkeys(one.solution for detector in form.procedure.detectors for one in detector.conditions)
        cases = []
        for key in filter(None, injected):
            entered = ",".join(name for one in self.lineage(key) for name in one.input_keys)
            cases.append((f"AND(preset_solution={quoted(key)},COUNTA({entered})>0)", f"{key}_concentration"))
        label = "Концентрация раствора: фактическая, если она вписана, иначе по методике, мг/дм³"
        form.add_step("prepared_concentration", label, Formula(first_of(*cases, otherwise="preset_concentration")))
        form.add_sheet(SheetPlan("solutions", "Растворы", _WIDTHS, 10, rule=SheetRule(None, keys)), self._write)

    def _write(self, page: Page) -> None:
        write_heading(page, "Контрольные растворы", Formula("used_document"))
        page.note(
            "В расчёт идёт фактическая концентрация раствора, выделенного зелёным. Пока для него не вписаны навески и "
            "объёмы, берётся концентрация из методики, и лист не печатается.",
            2,
        )
        page.line(
            Box(None, 3, "head"), *(Box(text, 1, "head small") for text in ("По методике", "Фактически", "В расчёте"))
        )
        titles = {solution.key: solution.title for solution in self.solutions}
        for solution in self.solutions:
            with page.shown_if(self.shown_if(page.form, solution)):
                _write_solution(page, solution, titles.get(solution.parent, ""))
        for budget in self.budgets:
            with page.shown_if([f"preset_solution~{key}" for key in self.made_by(budget)]):
                _write_budget(page, budget, titles)
        write_signature(page)


def _write_solution(page: Page, solution: Solution, parent: str) -> None:
    key = solution.key
    used = {word: f"{key}_used_{word}" for word in solution.terms}
    if solution.mass_mg:
        terms, text = list(used.values()), f"1000*{used['mass']}*{used['purity']}/{used['flask']}"
        text = f'IF({used["purity"]}>1,"",{text})'
    else:
        terms = [f"{solution.parent}_concentration" if parent else used["stock"], used["aliquot"], used["flask"]]
        text = "{}*{}/{}".format(*terms)
    concentration = or_blank(f'IF(MIN({",".join(terms)})>0,{text},"")')
    stated = f" (±{with_comma(solution.error_percent)} %)" if solution.error_percent else ""
    page.highlight(page.block(page.row, page.row, 0, page.width - 1), f"preset_solution={quoted(key)}", GOOD)
    value = Box(
        concentration,
        1,
        "box bold center fit",
        f"{key}_concentration",
        Watch.MEASURED,
        title=f"Раствор, мг/дм³: {solution.title}",
    )
    page.line(Box(f"{solution.title}{stated}, мг/дм³", 5, "box bold fit"), value, height=13)
    for word, (label, nominal) in solution.terms.items():
        page.line(
            Box(f"Аликвота, см³: {parent}" if parent and word == "aliquot" else label, 3, "box small fit"),
            Box(nominal, 1, "box center small"),
            input_box(page, 4, page.form.inputs[f"{key}_{word}"], "center small"),
            Box(
                typed_or(f"{key}_{word}", page.cell(3)),
                1,
                "box center small",
                used[word],
                Watch.MEASURED,
                title=f"{solution.title}: {label.lower()}",
            ),
            height=11.5,
        )


def _glassware(vessels: Glassware) -> Formula:
    return Formula("+".join(f"{error!r}/{volume!r}" for volume, error in vessels) or "0")


def _write_budget(page: Page, budget: Budget, titles: dict[str, str]) -> None:
    """Writes an error budget. Its terms are rounded to three places, as in the procedure's text."""
    page.section(f"Погрешность приготовления: {budget.title}")
    page.line(
        Box(None, 2, "head"),
        *(Box(text, 1, "head small") for text in ("Навеска δm", "Чистота δN", "Посуда δV", "Всего")),
    )
    totals = []
    for key, vessels in budget.parts:
        mass, purity, cells = f"{key}_used_mass", f"{key}_used_purity", [page.cell(column) for column in (2, 3, 4)]
        terms = (
            or_blank(f"ROUND(SQRT(2)*{budget.weighing_mg!r}/{mass},3)"),
            or_blank(f"ROUND((1-{purity})/{purity},3)"),
            _glassware(vessels),
            when_numbers(f"ROUND(SQRT(SUMSQ({','.join(cells)})),3)", *cells),
        )
        totals.append(page.cell(5))
        page.line(
            Box(titles[key], 2, "box small fit"), *(Box(term, 1, "box center small") for term in terms), height=11.5
        )
    totals.append(page.cell(5))
    page.line(
        Box("Общая мерная посуда, Σ ΔV/V", 5, "box small"),
        Box(_glassware(budget.glassware), 1, "box center small"),
        height=11.5,
    )
    total = when_numbers(f"100*{budget.factor!r}*SQRT(SUMSQ({','.join(totals)}))", *totals)
    value = Box(total, 1, "box bold center 0.0", f"{budget.key}_error", Watch.SHOWN)
    page.line(Box(f"δ = ±100·{with_comma(budget.factor)}·√(Σδ²), %", 5, "box bold"), value)
