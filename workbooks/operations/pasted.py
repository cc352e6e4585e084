"""Таблицы: the sheet for results pasted from another program. They are used for runs that have no file."""

from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Evidence
from pyfuncs.rules.model import MEASURED, Found, Outcome, fault
from workbooks.form import Form, SheetPlan
from workbooks.form.inputs import Input
from workbooks.formulas import Formula
from workbooks.layout import SheetRule
from workbooks.operations.quantities import IN_THOUSANDTHS, Terms
from workbooks.sheets.page import Box, Page, address, sheet_reference
from workbooks.sheets.styles import BAD
from workbooks.vocabulary import InputKind, Lifetime

_TITLE = "Таблицы"
_TOP, _HEADING_ROWS = 2, 3


def pasted_cell(form: Form, role: Role, place: int, column: int) -> str:
    """A reference to a run's pasted number. The sheet is written later, so its rows are counted here."""
    above = list(form.series)[: list(form.series).index(role)]
    row = _TOP + sum(_HEADING_ROWS + form.series[one].most for one in above) + _HEADING_ROWS + place
    return f"{sheet_reference(form.place.sheet_title(_TITLE))}!{address(1 + column, row)}"


@fault(
    "pasted_text",
    "на листе таблиц результатов есть текст вместо числа",
    "Обычно мешает точка вместо запятой. Исправьте или загрузите таблицу из файла",
    [MEASURED],
)
def pasted_text(evidence: Evidence) -> Outcome:
    return bool(evidence.number("pasted_texts")) and Found(cell="series_pasted")


def declare_pasted(form: Form) -> None:
    """Adds the sheet. Call this after all series are declared."""
    names = [f"{role.key}_pasted" for role in form.series]
    widths = (8, *[16] * max(6, *(len(plan.columns) for plan in form.series.values())))
    form.add_inputs(None, *(Input(name, "", InputKind.NUMBER, lifetime=Lifetime.VERIFICATION) for name in names))
    form.add_sheet(SheetPlan("pasted", _TITLE, widths, 75, rule=SheetRule(names, ())), _write)
    blocks = ",".join(names)
    form.add_step("pasted_numbers", "Чисел на листе «Таблицы»", Formula(f"COUNT({blocks})"))
    form.tell_rules("pasted_numbers", pasted_texts=f"COUNTA({blocks})-COUNT({blocks})")
    form.data_counts.append("pasted_numbers")
    form.rules.append(pasted_text)


def _write(page: Page) -> None:
    page.across("Таблицы результатов", "title", 20)
    page.note(
        "Если сигнал прибора прочитать нельзя, вставьте сюда числа из его программы, по строке на измерение "
        "и в единицах, указанных в заголовках: они заданы записью нулевого сигнала. "
        "Строка идёт в расчёт, только пока для этого ввода не загружен файл. "
        "Таблицу в других единицах сохраните в файл и загрузите кнопкой «Серия»: единицы будут пересчитаны.",
        4,
    )
    for role, plan in page.form.series.items():
        page.section(role.heading.capitalize())
        titles = map(Terms.of_form(page.form).title, plan.columns)
        page.line(*(Box(text, 1, "head small") for text in ("Ввод №", *titles)))
        page.line(
            *(Box(unit, 1, "head small") for unit in (None, *(IN_THOUSANDTHS[one.quantity] for one in plan.columns)))
        )
        first = page.row
        assert page.block(page.row, page.row, 1).outside("") == pasted_cell(page.form, role, 0, 0)
        for number in range(1, plan.most + 1):
            page.line(Box(number, 1, "box center"), *[Box(None, 1, "input right")] * len(plan.columns))
        page.define(f"{role.key}_pasted", block := page.block(first, page.row - 1, 1, len(plan.columns)))
        page.highlight(block, f"ISTEXT({page.cell(1, first)})", BAD)
