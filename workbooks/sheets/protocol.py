"""Свидетельство: the final protocol, with every check and the conclusion."""

from workbooks.form import PROTOCOL
from workbooks.form.checks import Check
from workbooks.formulas import NOTHING, Content, Formula, echo, first_of, or_blank, words_of
from workbooks.layout import Watch
from workbooks.sheets.calculation import status_formula
from workbooks.sheets.heading import INSTRUMENT_FIELDS, write_fields, write_heading, write_signature
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD
from workbooks.vocabulary import CHECK_COLUMNS

WIDTHS = (5, 9.5, 11.5, 11.5, 16, 5, 10.5, 13.5, 12, 19)
HEADINGS = (("Наименование параметра", 6), ("Единица", 1), ("По НД", 1), ("Фактически", 1), ("Вывод", 1))
"""With their spans, in the order of CHECK_COLUMNS."""
LONGEST_TITLE = 68
_STATUS = 9


def write_protocol(page: Page) -> None:
    procedure = page.form.procedure
    if procedure.assessment:
        title, subtitle = "Протокол оценки готовности хроматографа к поверке", "Не является свидетельством о поверке. "
    else:
        title, subtitle = "Протокол поверки хроматографа", ""
    number = 'IF(used_protocol_number="","","№ "&used_protocol_number&". ")'
    write_heading(page, title, Formula(f'{number}&"{subtitle}Методика: "&used_document'))
    write_fields(page, *INSTRUMENT_FIELDS)
    write_detail(page, "Порядковый номер по системе изготовителя:", echo("factory_number"), "factory_number")
    write_detail(page, "Наименование и номера блоков:", echo("modules"), "modules")
    write_detail(page, "Владелец:", echo("owner"))
    if not procedure.assessment:
        write_detail(page, "Вид поверки:", echo("verification_kind"))
        write_detail(page, "Объём поверки:", Formula("used_scope"))
        write_detail(page, "Средства поверки:", Formula("used_means"))
    for block in page.form.blocks(PROTOCOL):
        block(page)
    page.section("Результаты")
    _write_checks(page)
    write_notes(page)
    _write_conclusion(page)
    write_signature(page)


def write_detail(page: Page, label: str, value: Formula, *shown_if: str) -> None:
    page.line(Box(label, 4, "fit"), Box(value, 6, "bold left wrap line", grows=True), shown_if=shown_if)


def write_notes(page: Page) -> None:
    """What the signer must know. A lab may move these lines, but not take them off."""
    for name, label in (
        ("data_faults", "Ошибки в данных"),
        ("remarks", "Примечания"),
        ("reasons", "Обоснования поверителя"),
    ):
        page.growing(Formula(f'IF({name}="",{NOTHING},"{label}: "&{name}&".")'), watch=Watch.DECISIVE)


def _norm_text(check: Check) -> Content:
    norm = f"norm_{check.key}"
    if isinstance(check.norm, str):
        return Formula(norm)
    return Formula(f'IF(ISNUMBER({norm}),"{check.bound.value} "&FigureText({norm},0,0),{norm}&"")')


def _write_checks(page: Page) -> None:
    first, cell = page.row, "box center small fit"
    page.line(*(Box(text, span, "head small") for text, span in HEADINGS))
    for check in (one for one in page.form.ordered_checks if one.is_printed):
        key, is_short = check.key, len(check.printed_title) <= LONGEST_TITLE
        digits = "" if check.digits == 3 else f",{check.digits}"
        page.line(
            Box(check.printed_title, 6, "open small" if is_short else "box small wrap", f"title_{key}"),
            Box(
                check.printed_unit or (Formula(f"unit_{key}") if isinstance(check.unit, Formula) else check.unit),
                1,
                cell,
                f"printed_unit_{key}",
                Watch.SHOWN if check.is_characteristic else None,
            ),
            Box(_norm_text(check), 1, cell, f"printed_norm_{key}", Watch.DECISIVE),
            Box(
                or_blank(f"FigureText(value_{key},norm_{key}{digits})"), 1, cell, f"printed_value_{key}", Watch.DECISIVE
            ),
            Box(status_formula(check), 1, cell, f"status_{key}", Watch.DECISIVE),
            height=11.3 if is_short else 21.5,
            shown_if=[f"status_{key}<>word_info", f"value_{key}"],
        )
    statuses, status = page.block(first + 1, page.row - 1, _STATUS), page.cell(_STATUS, first + 1)
    page.highlight(statuses, f"{status}=word_failed", BAD)
    page.highlight(statuses, f"AND({status}<>word_passed,{status}<>word_info)", DOUBTFUL)
    column = 0
    for name, (_text, span) in zip(CHECK_COLUMNS.values(), HEADINGS, strict=True):
        page.define(name, page.block(first, page.row, column))
        column += span
    page.growing(words_of("processing"), "processing", height=23)


def _write_conclusion(page: Page) -> None:
    verdict = first_of(
        ('issued_code="pass"', "word_fit"), ('issued_code="fail"', "word_unfit"), otherwise="word_incomplete"
    )
    for code, look in (("pass", GOOD), ("fail", BAD), ("incomplete", DOUBTFUL)):
        page.highlight(page.block(page.row, page.row, 3), f'issued_code="{code}"', look)
    page.line(
        Box("Заключение:", 3, "bold large"),
        Box(Formula(verdict), 5, "box bold large center", "verdict", Watch.VERDICT),
        Box(Formula(f'IF(simulated=1,"ИМИТАЦИЯ, не для подписи",{NOTHING})'), 2, "bold red center fit"),
        height=22,
    )
