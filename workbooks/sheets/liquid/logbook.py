"""Милихром's two entries: one for the instrument's формуляр (п. 5.1), and one for the log of prepared solutions."""

from dataclasses import replace

from workbooks.procedures.liquid import LiquidProcedure
from workbooks.sheets.entry import Input, input_box
from workbooks.sheets.formulas import NOTHING, Formula, echo, quoted, when_positive
from workbooks.sheets.heading import write_heading, write_signature
from workbooks.sheets.liquid.solutions import is_used
from workbooks.sheets.page import Box, Content, Page
from workbooks.vocabulary import DRAFT_HEADING, InputKind

TITLE = "Формуляр"
WIDTHS = (40, 14, 14, 14, 14)
INPUTS = (
    Input("prepared_on", "Дата приготовления", InputKind.DATE, each_time=True),
    Input("prepared_by", "Приготовил", each_time=True),
)
_KEEPS_MONTHS = 12


def write_logbook(page: Page, procedure: LiquidProcedure) -> None:
    def entry(label: Content, value: Content, style: str = "") -> None:
        page.line(Box(label, 1, "box"), Box(value, 4, f"box left wrap {style}", grows=not style), height=16)

    write_heading(page, "Запись в формуляр хроматографа", procedure.document)
    draft = Formula(f'IF(draft_gaps="",{NOTHING},{quoted(DRAFT_HEADING)}&draft_gaps)')
    page.across(draft, "bold red center wrap", 25, "logbook_draft")
    entry("Хроматограф, заводской номер", Formula('instrument&" № "&serial'))
    entry("Дата поверки", echo("verified_on"), "date")
    entry("Вид поверки", echo("verification_kind"))
    entry("Результат", Formula("verdict"), "bold")
    entry("Номер свидетельства или извещения", echo("certificate_number"))
    page.shown_if = 'issued_code<>"fail"'
    entry("Действительно до", echo("valid_until"), "date")
    page.across("Место для поверительного клейма", "small grey bottom", 45)
    page.shown_if = ""
    write_signature(page, (1, 1, 2), False)
    page.gap(25)
    page.across("Журнал приготовления контрольных растворов", "title", 22)
    for cell in INPUTS:
        page.line(Box(cell.label, 1, "box"), replace(input_box(page, 1, cell), span=4), height=16)
    entry("Годен до (не более года)", when_positive(f"EDATE(prepared_on,{_KEEPS_MONTHS})-1", "prepared_on"), "date")
    headings = ("Раствор", "Навеска, мг", "Аликвота, см³", "Объём, см³", "Концентрация, мг/дм³")
    page.line(*(Box(text, 1, "head small") for text in headings), height=24)
    for one in procedure.solutions:
        terms = {"mass": one.mass_mg, "aliquot": one.aliquot_cm3, "flask": one.flask_cm3}
        cells = [echo(f"{one.key}_used_{word}") if nominal else None for word, nominal in terms.items()]
        boxes = (Box(cell, 1, "box center") for cell in (*cells, echo(f"{one.key}_printed")))
        page.line(Box(one.title, 1, "box fit"), *boxes, shown_if=is_used(procedure, one.key))
    note = 'IF(solutions_entered>0,"Значения с листа «Растворы».","Значения по методике: фактические не вписаны.")'
    page.note(Formula(note))
    page.line(Box("Подпись приготовившего", 1, "bottom"), Box(None, 2, "line"), height=26)
    page.skip_in_pdf("logbook", Formula('IF(issued_code="incomplete",1,0)'))
    page.tuck_away("logbook", "has_data=1")
