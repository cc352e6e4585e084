"""Формуляр: an entry for the instrument's logbook, and one for the lab's log of prepared solutions."""

from dataclasses import dataclass, replace

from pyfuncs.i18n import _
from workbooks.form import Form, SheetPlan
from workbooks.form.inputs import Input
from workbooks.form.procedure import Operation
from workbooks.formulas import Content, Formula, echo
from workbooks.keys import Keys
from workbooks.layout import SheetRule
from workbooks.operations.solutions import Solutions
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import draft_line, write_heading, write_signature
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import InputKind, Lifetime

_INPUTS = (
    Input("prepared_on", "Дата приготовления", InputKind.DATE, lifetime=Lifetime.VERIFICATION),
    Input("prepared_by", "Приготовил", lifetime=Lifetime.VERIFICATION),
)
_KEEPS_MONTHS = 12


@dataclass(frozen=True)
class Logbook(Operation):
    kind = "logbook"
    needs = ("solutions",)
    is_of_instrument = True
    heading = "Запись в формуляр и журнал растворов"

    def declare(self, form: Form) -> None:
        if form.procedure.assessment:
            message = _("an assessment of readiness makes no logbook entry. Remove this operation.")
            raise Keys({}).mistake(self.kind, message)
        form.add_inputs(None, *_INPUTS)
        rule = SheetRule(["has_data"], ["issued_code~pass", "issued_code~fail"])
        form.add_sheet(SheetPlan("logbook", "Формуляр", (36, 12, 12, 12, 15), 56, rule=rule), _write_entry, _write_log)


def _row(page: Page, label: str, value: Content, style: str = "") -> None:
    page.line(Box(label, 1, "box"), Box(value, 4, f"box left wrap {style}", grows=not style), height=16)


def _write_entry(page: Page) -> None:
    write_heading(page, "Запись в формуляр хроматографа", Formula("used_document"))
    draft_line(page, "logbook_draft")
    _row(page, "Хроматограф, заводской номер", Formula('instrument&" № "&serial'))
    _row(page, "Дата поверки", echo("verified_on"), "date")
    _row(page, "Вид поверки", echo("verification_kind"))
    _row(page, "Результат", Formula("verdict"), "bold")
    _row(page, "Номер свидетельства или извещения", echo("certificate_number"))
    with page.shown_if(["verdict<>word_unfit"]):
        _row(page, "Действительно до", Formula("valid_until"), "date")
        page.across("Место для поверительного клейма", "small grey bottom", 45)
    write_signature(page)
    page.gap(25)


def _write_log(page: Page) -> None:
    recipes = page.form.procedure.operation(Solutions)
    assert recipes is not None
    page.across("Журнал приготовления контрольных растворов", "title", 22)
    for entry in _INPUTS:
        page.line(Box(entry.label, 1, "box"), replace(input_box(page, 1, entry), span=4), height=16)
    _row(
        page,
        "Годен до (не более года)",
        Formula(f'IF(N(prepared_on)>0,EDATE(prepared_on,{_KEEPS_MONTHS})-1,"")'),
        "date",
    )
    headings = ("Раствор", "Навеска, мг", "Аликвота, см³", "Объём, см³", "Концентрация, мг/дм³")
    page.line(*(Box(text, 1, "head small") for text in headings), height=24)
    for one in recipes.solutions:
        cells = [
            Formula(f"{one.key}_used_{word}") if word in one.terms else None for word in ("mass", "aliquot", "flask")
        ]
        boxes = (Box(cell, 1, "box center fit") for cell in (*cells, Formula(f"{one.key}_concentration")))
        page.line(Box(one.title, 1, "box fit"), *boxes, shown_if=recipes.shown_if(page.form, one))
    entered = ",".join(key for one in recipes.solutions for key in one.input_keys)
    page.note(
        Formula(
            f'IF(COUNTA({entered})>0,"Значения с листа «Растворы».","Значения по методике: фактические не вписаны.")'
        )
    )
    page.line(Box("Подпись приготовившего", 1, "bottom"), Box(None, 2, "line"), height=26)
