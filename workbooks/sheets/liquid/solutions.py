"""Растворы: the recipes, with the actual weighings and volumes, and the error of preparation."""

from pyfuncs.typed import with_comma
from workbooks.procedures.liquid import LiquidProcedure
from workbooks.procedures.solutions import Budget, Glassware, Solution
from workbooks.sheets.entry import Input, input_box
from workbooks.sheets.formulas import Formula, first_of, preset, quoted, when_numbers, when_positive
from workbooks.sheets.heading import write_heading, write_signature
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import GOOD
from workbooks.vocabulary import InputKind

WIDTHS = (46, 12, 12, 12, 12, 12)


def _terms(solution: Solution) -> dict[str, tuple[str, float]]:
    """What may be entered: by its word in the cell's name, the label and the recipe's value."""
    terms = {
        "mass": ("Навеска, мг", solution.mass_mg),
        "purity": ("Массовая доля основного вещества, от 0 до 1", solution.purity if solution.mass_mg else 0),
        "stock": ("Концентрация стандартного образца по паспорту, мг/дм³", solution.stock_mg_dm3),
        "aliquot": ("Аликвота, см³", solution.aliquot_cm3),
        "flask": ("Объём раствора, см³", solution.flask_cm3),
    }
    return {word: term for word, term in terms.items() if term[1]}


def _input(solution: Solution, word: str) -> Input:
    return Input(f"{solution.key}_{word}", "", InputKind.POSITIVE, each_time=True)


def inputs(procedure: LiquidProcedure) -> list[Input]:
    return [_input(solution, word) for solution in procedure.solutions for word in _terms(solution)]


def prepared(procedure: LiquidProcedure, otherwise: str) -> str:
    """The chosen solution's actual concentration, once anything has been entered for it."""
    if not procedure.solutions:
        return otherwise
    return first_of(("SUM(prepared)=0", otherwise), ("SUM(prepared)>0", "SUM(prepared)"))


def write_solutions(page: Page, procedure: LiquidProcedure) -> None:
    write_heading(page, "Контрольные растворы", procedure.document)
    page.note(
        "В расчёт идёт фактическая концентрация раствора, выделенного зелёным. Пока для него не вписаны навески и "
        "объёмы, берётся концентрация из методики, и лист не печатается.",
        2,
    )
    page.line(
        Box(None, 3, "head"), *(Box(text, 1, "head small") for text in ("По методике", "Фактически", "В расчёте"))
    )
    titles = {solution.key: solution.title for solution in procedure.solutions}
    first = page.row
    for solution in procedure.solutions:
        page.shown_if = is_used(procedure, solution.key)
        _write_solution(page, solution, titles.get(solution.parent, ""))
    page.define("prepared", page.block(first, page.row - 1, page.working(2)))
    for budget in procedure.budgets:
        page.shown_if = f"OR({','.join(f'preset_solution={quoted(key)}' for key in _made_by(procedure, budget))})"
        _write_budget(page, budget, titles)
    page.shown_if = ""
    write_signature(page, (1, 2, 2), procedure.assessment)
    entered = "+".join(f"{solution.key}_entered" for solution in procedure.solutions)
    page.skip_in_pdf("solutions", Formula(f"IF({page.part('Вписано', entered, 'solutions_entered')}>0,0,1)"))


def lineage(procedure: LiquidProcedure, key: str) -> list[str]:
    """A solution, and those that it is made from."""
    parent = next((one.parent for one in procedure.solutions if one.key == key), "")
    return [key, *(lineage(procedure, parent) if parent else ())]


def _made_by(procedure: LiquidProcedure, budget: Budget) -> list[str]:
    """The control solutions that a budget is for: with several, the one in its own place among them."""
    parents = {one.parent for one in procedure.solutions}
    sources = {key for key, _vessels in budget.parts}
    finals = [one.key for one in procedure.solutions if one.parent and one.key not in parents]
    own = [key for key in finals if sources & set(lineage(procedure, key))]
    return [own[procedure.budgets.index(budget)]] if len(own) == len(procedure.budgets) else [*own, *sorted(sources)]


def is_used(procedure: LiquidProcedure, key: str) -> str:
    """Whether the chosen solution is made from it or mixed with it, or something was entered for it."""
    users = [one.key for one in procedure.solutions if key in lineage(procedure, one.key)]
    users += [made for one in procedure.budgets if key in dict(one.parts) for made in _made_by(procedure, one)]
    terms = _terms(next(one for one in procedure.solutions if one.key == key))
    chosen = quoted(f" {' '.join(dict.fromkeys(users))} ")
    entered = ",".join(f"{key}_{word}" for word in terms)
    return f'OR(detector="",ISNUMBER(FIND(" "&preset_solution&" ",{chosen})),COUNTA({entered})>0)'


def _write_solution(page: Page, solution: Solution, parent: str) -> None:
    key, terms = solution.key, _terms(solution)
    used = {word: f"{key}_used_{word}" for word in terms}
    if solution.mass_mg:
        sound = when_positive(f"1000*{used['mass']}*{used['purity']}/{used['flask']}", *used.values())
        concentration = Formula(f'IF(N({used["purity"]})>1,"",{page.part("По навеске", sound.text)})')
    else:
        source = f"{solution.parent}_concentration" if parent else used["stock"]
        concentration = when_positive(
            f"{source}*{used['aliquot']}/{used['flask']}", source, used["aliquot"], used["flask"]
        )
    entered = f"COUNTA({','.join(f'{key}_{word}' for word in terms)})" + f"+{solution.parent}_entered" * bool(parent)
    # −1 stands for a concentration that cannot be computed from what was entered.
    actual = (
        f'IF(AND(preset_solution={quoted(key)},{key}_entered>0),IF({key}_concentration="",-1,{key}_concentration),0)'
    )
    stated = f" (±{with_comma(solution.error_percent)} %)" * bool(solution.error_percent)
    page.highlight(page.row, page.row, 0, page.width - 1, f"{page.block(page.row, page.row, page.working(1))}=1", GOOD)
    own = page.part("По рецепту", concentration.text, f"{key}_concentration")
    page.guard(Box(name=own), concentration.text)
    printed = Formula(f"IF(AND(preset_solution={quoted(key)},{key}_entered=0),preset_concentration,{own})")
    page.define(f"{key}_printed", page.block(page.row, page.row, page.width - 1))
    page.line(
        Box(f"{solution.title}{stated}, мг/дм³", 5, "box bold fit"),
        Box(printed, 1, "box bold center amount"),
        height=13,
        working=[
            Box(Formula(entered), name=f"{key}_entered"),
            Box(Formula(f"IF(preset_solution={quoted(key)},1,0)")),
            Box(Formula(actual)),
        ],
    )
    for word, (label, nominal) in terms.items():
        page.line(
            Box(f"Аликвота, см³: {parent}" if parent and word == "aliquot" else label, 3, "box small fit"),
            Box(nominal, 1, "box center small"),
            input_box(page, 4, _input(solution, word), "center small"),
            Box(Formula(preset(f"{key}_{word}", page.cell(3))), 1, "box center small", used[word]),
            height=11.5,
        )


def _glassware(vessels: Glassware) -> Formula:
    return Formula("+".join(f"{error!r}/{volume!r}" for volume, error in vessels) or "0")


def _write_budget(page: Page, budget: Budget, titles: dict[str, str]) -> None:
    """Terms are rounded to three places, as the source rounds them."""
    page.section(f"Погрешность приготовления: {budget.title}")
    page.line(
        Box(None, 2, "head"),
        *(Box(text, 1, "head small") for text in ("Навеска δm", "Чистота δN", "Посуда δV", "Всего")),
    )
    totals = []
    for key, vessels in budget.parts:
        mass, purity = f"{key}_used_mass", f"{key}_used_purity"
        cells = [page.cell(column) for column in (2, 3, 4)]
        terms = (
            when_positive(f"ROUND(SQRT(2)*{budget.weighing_mg!r}/{mass},3)", mass),
            when_positive(f"ROUND((1-{purity})/{purity},3)", purity),
            _glassware(vessels),
            when_numbers(f"ROUND(SQRT({'+'.join(f'{cell}^2' for cell in cells)}),3)", *cells),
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
    total = when_numbers(f"100*{budget.factor!r}*SQRT({'+'.join(f'{cell}^2' for cell in totals)})", *totals)
    title = f"δ = ±100·{with_comma(budget.factor)}·√(Σδ²), %"
    page.line(Box(title, 5, "box bold"), Box(total, 1, "box bold center 0.0", f"{budget.key}_error"))
