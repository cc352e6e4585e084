"""Свидетельство: the final protocol, with every check and the conclusion."""

from pyfuncs.functions import Cell
from workbooks.form import PROTOCOL
from workbooks.form.checks import Check
from workbooks.formulas import NOTHING, Content, Formula, echo, expression, or_blank, quoted, words_of
from workbooks.layout import Watch
from workbooks.sheets.calculation import status_formula, verdict_words
from workbooks.sheets.heading import (
    ALL_DETECTORS,
    INSTRUMENT_FIELDS,
    detector_label,
    instrument_fields,
    write_fields,
    write_heading,
    write_signature,
)
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD
from workbooks.vocabulary import CHECK_COLUMNS, INSTRUMENT_TABLE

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
    several = page.form.place.is_among_others
    write_fields(page, *(INSTRUMENT_FIELDS if several else instrument_fields(page)))
    if several:
        write_detail(page, "Детекторы:", ALL_DETECTORS)
    write_detail(page, "Порядковый номер по системе изготовителя:", echo("factory_number"), "factory_number")
    write_detail(page, "Наименование и номера блоков:", echo("modules"), "modules")
    write_detail(page, "Владелец:", echo("owner"))
    if not procedure.assessment:
        write_detail(page, "Вид поверки:", echo("verification_kind"))
        write_detail(page, "Объём поверки:", Formula("used_scope"))
        write_detail(page, "Средства поверки:", Formula("used_means"))
    if several:
        page.section("Операции и условия, общие для всех детекторов")
        _write_checks(page, INSTRUMENT_TABLE)
        page.gap()
    page_breaks = []
    for form in page.each_detector():
        page_breaks += [page.row] if form.place.index else []
        _write_detector(page)
    page.sheet.set_h_pagebreaks(page_breaks)
    _write_conclusion(page)
    write_signature(page)


def _write_detector(page: Page) -> None:
    several = page.form.place.is_among_others
    if several:
        page.across(Formula(f'"Детектор "&{detector_label(page).text}'), "large bold bottom line", 24)
        write_detail(page, "Контрольное вещество:", Formula("used_substance"))
    for block in page.form.blocks(PROTOCOL):
        block(page)
    page.section("Результаты")
    _write_checks(page, "")
    page.growing(words_of("processing"), "processing", height=23)
    write_notes(page)
    if several:
        verdict = Box(Formula("detector_verdict"), 5, "bold center line", watch=Watch.SHOWN)
        page.line(Box("Вывод по детектору:", 3, "bold"), verdict, height=16)
        page.gap()


def write_detail(page: Page, label: str, value: Formula, *shown_if: str) -> None:
    page.line(Box(label, 4, "fit"), Box(value, 6, "bold left wrap line", grows=True), shown_if=shown_if)


def write_notes(page: Page, lead: str = "") -> None:
    """What the signer must know. A lab may move these lines, but not take them off."""
    for name, label in (
        ("data_faults", "Ошибки в данных"),
        ("remarks", "Примечания"),
        ("reasons", "Обоснования поверителя"),
    ):
        page.growing(Formula(f'IF({name}="",{NOTHING},{quoted(f"{lead}{label}: ")}&{name}&".")'), watch=Watch.DECISIVE)


def _printed_cells(page: Page, check: Check) -> tuple[Content, Content, Content]:
    """Its unit, norm and value. Figures in a unit such as «25 мкВ» are printed in plain «мкВ»."""
    norm, value = f"norm_{check.key}", f"value_{check.key}"
    unit = check.printed_unit or (Formula(f"unit_{check.key}") if isinstance(check.unit, Formula) else check.unit)
    digits = "" if check.digits == 3 else f",{check.digits}"
    if check.unit_follows_files and "plain_unit" in page.form.steps:
        return (
            Formula(expression(check.unit).replace("noise_unit", "plain_unit")),
            Formula(f'IF(ISNUMBER({norm}),"{check.bound.value} "&FigureText({norm}*plain_factor,0,0),{norm}&"")'),
            or_blank(f'IF({value}="","",FigureText({value}*plain_factor,N({norm})*plain_factor{digits}))'),
        )
    words = f'IF(ISNUMBER({norm}),"{check.bound.value} "&FigureText({norm},0,0),{norm}&"")'
    return (
        unit,
        Formula(norm if isinstance(check.norm, str) else words),
        or_blank(f"FigureText({value},{norm}{digits})"),
    )


def _write_checks(page: Page, table: str) -> None:
    """The table's names take in the row under it, which the caller writes."""
    first, cell = page.row, "box center small fit"
    page.line(*(Box(text, span, "head small") for text, span in HEADINGS))
    for check in page.form.tables[table]:
        key, is_short = check.key, len(check.printed_title) <= LONGEST_TITLE
        unit, norm, value = _printed_cells(page, check)
        page.line(
            Box(check.printed_title, 6, "open small" if is_short else "box small wrap", f"title_{key}"),
            Box(unit, 1, cell, f"printed_unit_{key}", Watch.SHOWN if check.is_characteristic else None),
            Box(norm, 1, cell, f"printed_norm_{key}", Watch.DECISIVE),
            Box(value, 1, cell, f"printed_value_{key}", Watch.DECISIVE),
            Box(status_formula(check), 1, cell, f"status_{key}", Watch.DECISIVE),
            height=11.3 if is_short else 21.5,
            shown_if=[f"status_{key}<>word_info", f"value_{key}"],
        )
    for title, *cells in page.form.own_rows.get(table, ()):
        page.line(Box(str(title or ""), 6, "open small"), *(Box(_constant(one), 1, cell) for one in cells), height=11.3)
    if page.row > first + 1:
        statuses, status = page.block(first + 1, page.row - 1, _STATUS), page.cell(_STATUS, first + 1)
        page.highlight(statuses, f"{status}=word_failed", BAD)
        page.highlight(statuses, f"AND({status}<>word_passed,{status}<>word_info)", DOUBTFUL)
    column = 0
    for name, (_text, span) in zip(CHECK_COLUMNS.values(), HEADINGS, strict=True):
        page.define(table + name, page.block(first, page.row, column))
        column += span


def _constant(cell: Cell) -> Content:
    return cell if isinstance(cell, str | float) else None


def _write_conclusion(page: Page) -> None:
    for code, look in (("pass", GOOD), ("fail", BAD), ("incomplete", DOUBTFUL)):
        page.highlight(page.block(page.row, page.row, 3), f'issued_code="{code}"', look)
    page.line(
        Box("Заключение:", 3, "bold large"),
        Box(verdict_words("issued_code"), 5, "box bold large center", "verdict", Watch.VERDICT),
        Box(Formula(f'IF(simulated=1,"ИМИТАЦИЯ, не для подписи",{NOTHING})'), 2, "bold red center fit"),
        height=22,
    )
