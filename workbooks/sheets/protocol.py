"""Свидетельство: the final protocol, with every check and the conclusion."""

from pyfuncs.functions import Cell
from workbooks.form import PROTOCOL
from workbooks.form.checks import Check
from workbooks.form.fields import Field, FieldColumn, FieldKind
from workbooks.formulas import FREE, NOTHING, Content, Formula, echo, expression, or_blank, quoted, words_of
from workbooks.layout import Watch
from workbooks.sheets.calculation import NOTES, any_data, status_formula, verdict_words
from workbooks.sheets.heading import (
    ALL_DETECTORS,
    INSTRUMENT_FIELDS,
    detector_label,
    draft_line,
    write_fields,
    write_heading,
    write_instrument,
    write_signature,
)
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD
from workbooks.vocabulary import CHECK_COLUMNS, INSTRUMENT_TABLE, NOT_LIMITED, PROGRAM_NAME

WIDTHS = (9, 8, 8.4, 3, 3, 4, 9.6, 12.2, 10.6, 16.2)
HEADINGS = (("Наименование параметра", 6), ("Единица", 1), ("По НД", 1), ("Фактически", 1), ("Вывод", 1))
"""The table's headings with their spans, in the order of CHECK_COLUMNS."""
_LONGEST_TITLE = 44
_STATUS = 9
_ROWS_OFFERED = 36
"""The rows of the table field. A lab's form may later be used with a procedure that has more checks."""


def write_protocol(page: Page) -> None:
    procedure = page.form.procedure
    if procedure.assessment:
        title = procedure.report or "Протокол оценки готовности хроматографа к поверке"
        subtitle = "Не является свидетельством о поверке. "
    else:
        title, subtitle = "Протокол поверки хроматографа", ""
    numbered = Formula(f'{quoted(f"{title} № ")}&IF(used_protocol_number="","________",used_protocol_number)')
    write_heading(page, numbered, Formula(f'"{subtitle}Методика: "&used_document'))
    if not procedure.assessment:
        with page.shown_if(["protocol_gaps"]):
            draft_line(page, "protocol_draft", "protocol_gaps")
    several = page.form.place.is_among_others
    kind = (("Регистрационный номер типа:", echo("registry_number")), ("Вид поверки:", echo("verification_kind")))
    more = () if procedure.assessment else kind
    if several:
        write_fields(page, *INSTRUMENT_FIELDS, *more)
        write_detail(page, "Детекторы:", ALL_DETECTORS)
    else:
        write_instrument(page, *more)
    write_detail(page, "Номер изготовителя:", echo("factory_number"), "factory_number")
    write_detail(page, "Блоки и их номера:", echo("modules"), "modules")
    write_detail(page, "ПО хроматографа:", Formula("used_software"), "used_software", f"!{any_data(page.form)}")
    write_detail(page, "Владелец:", echo("owner"))
    write_detail(page, f"Место {procedure.work}и:", echo("place"))
    if not procedure.assessment:
        write_detail(page, "Объём поверки:", Formula("used_scope"))
        write_detail(page, "Средства поверки:", Formula("used_means"))
    write_detail(page, "ПО для расчёта:", Formula(PROGRAM_NAME))
    if several:
        page.section("Операции и условия, общие для всех детекторов")
        _write_checks(page, INSTRUMENT_TABLE)
        page.gap()
    page_breaks = []
    for form in page.each_detector():
        if form.place.index:
            page_breaks.append(page.row)
        _write_detector(page)
    page.sheet.set_h_pagebreaks(page_breaks)
    page.gap()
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
    page.line(
        Box(
            words_of("processing"),
            page.width,
            "small wrap top",
            "processing",
            grows=True,
            title="Как обработаны данные",
        ),
        height=12,
    )
    write_notes(page)
    if several:
        page.offer(Field.of_cell(FieldKind.DOCUMENT, "Вывод по детектору", "detector_verdict"))
        verdict = Box(Formula("detector_verdict"), 5, "bold center line", watch=Watch.SHOWN)
        page.line(Box("Вывод по детектору:", 3, "bold"), verdict, height=16)
        page.gap()


def write_detail(page: Page, label: str, value: Formula, *shown_if: str) -> None:
    page.line(Box(label, 3, "fit"), Box(value, 7, "bold left wrap line", grows=True), height=12.5, shown_if=shown_if)


def write_notes(page: Page, lead: str = "") -> None:
    """Writes the faults, remarks and reasons. A lab may move these lines, but not delete them."""
    for name, label in NOTES.items():
        words = Formula(f'IF({name}="",{NOTHING},{quoted(f"{lead}{label}: ")}&{name}&".")')
        with page.shown_if([name, "!has_data"]):
            page.growing(words, watch=Watch.DECISIVE)


def _printed_cells(page: Page, check: Check) -> tuple[Content, Content, Content]:
    """A check's printed unit, limit and value. Figures in a unit such as «25 мкВ» are converted to plain «мкВ»."""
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
    if check.is_rounded:
        words = f'IF(written_{check.key}="",{words},"{check.bound.value} "&written_{check.key})'
    if check.free_words != NOT_LIMITED:
        words = f"IF({norm}={FREE},{quoted(check.free_words)},{norm})"
    return (
        unit,
        Formula(norm if isinstance(check.norm, str) else words),
        or_blank(f"FigureText({value},{norm}{digits})"),
    )


def _write_checks(page: Page, table: str) -> None:
    """Writes a table of checks. Its named columns include the row below it, which the caller must write."""
    first, cell = page.row, "box center small fit"
    page.line(*(Box(text, span, "head small") for text, span in HEADINGS))
    for check in page.form.tables[table]:
        key, is_short = check.key, len(check.printed_title) <= _LONGEST_TITLE
        unit, norm, value = _printed_cells(page, check)
        page.line(
            Box(check.printed_title, 6, "open small" if is_short else "box small wrap", f"title_{key}"),
            Box(unit, 1, cell, f"printed_unit_{key}", Watch.SHOWN if check.is_characteristic else None),
            Box(norm, 1, cell, f"printed_norm_{key}", Watch.DECISIVE),
            Box(value, 1, cell, f"printed_value_{key}", Watch.DECISIVE),
            Box(status_formula(check), 1, cell, f"status_{key}", Watch.DECISIVE),
            height=12.5,
            shown_if=[f"status_{key}<>word_info", f"value_{key}"],
        )
        for part, words in (("value", "значение"), ("norm", "норма"), ("unit", "единица"), ("status", "вывод")):
            name = f"status_{key}" if part == "status" else f"printed_{part}_{key}"
            if part != "unit" or check.unit:
                page.offer(Field.of_cell(FieldKind.RESULT, f"{check.title} — {words}", name))
    for title, *cells in page.form.own_rows.get(table, ()):
        page.line(Box(str(title or ""), 6, "open small"), *(Box(_constant(one), 1, cell) for one in cells), height=12.5)
    if page.row > first + 1:
        statuses, status = page.block(first + 1, page.row - 1, _STATUS), page.cell(_STATUS, first + 1)
        page.highlight(statuses, f"{status}=word_failed", BAD)
        page.highlight(statuses, f"AND({status}<>word_passed,{status}<>word_info)", DOUBTFUL)
    column = 0
    for name, (_text, span) in zip(CHECK_COLUMNS.values(), HEADINGS, strict=True):
        page.define(table + name, page.block(first, page.row, column))
        column += span
    page.offer(_as_field(table))


def _as_field(table: str) -> Field:
    """The table as a field, with the rows that the protocol shows. Row 1 of each named column is its heading."""
    title, unit, norm, value, status = (f"INDEX({table}{name},{{ROW}})" for name in CHECK_COLUMNS.values())
    first = f'IFERROR(IF(OR({status}="",{status}&{value}=word_info),"",{title}),"")'
    others = (
        f'IF({{FIRST}}="","",{cell})' for cell in (f'{unit}&""', f'{norm}&""', f'IF({value}="","",{value})', status)
    )
    columns = [
        FieldColumn(quoted(heading), formula, width)
        for (heading, _span), formula, width in zip(HEADINGS, (first, *others), (30, 10, 15, 12, 19), strict=True)
    ]
    called = "Операции и условия, общие для всех детекторов" if table else "Результаты: значения, нормы и выводы"
    return Field(
        FieldKind.TABLE,
        called,
        f"{table}results_table",
        table + CHECK_COLUMNS["status"],
        columns,
        range(2, 2 + _ROWS_OFFERED),
    )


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
    page.offer(Field.of_cell(FieldKind.DOCUMENT, "Заключение", "verdict"))
