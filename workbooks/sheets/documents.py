"""The certificate and the notice of unfitness. Commands show the one that applies; the other is headed as invalid."""

from collections.abc import Sequence

from workbooks.form.fields import Field, FieldKind
from workbooks.formulas import NOTHING, Content, Formula, as_text, echo, quoted, words_of
from workbooks.layout import Watch
from workbooks.sheets import protocol
from workbooks.sheets.calculation import FAILURES, any_data
from workbooks.sheets.heading import ALL_DETECTORS, LAB, detector_label, draft_line
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import CHECK_COLUMNS, FINDINGS_NAME, INSTRUMENT_TABLE, longest_interval

WIDTHS = protocol.WIDTHS
SPARE_ROWS = 6
"""How many rows of a lab's own the certificate has room for."""
_CONDITIONS = {
    "air_temperature": "Температура воздуха, °C",
    "air_pressure": "Атмосферное давление, кПа",
    "humidity": "Относительная влажность, %",
}
_NUMBER = 'IF(certificate_number="","________",certificate_number)'


def _write_validity(page: Page, code: str, prefix: str = "") -> None:
    words = Formula(f'IF(issued_code="{code}",{prefix}banner,void_banner)')
    page.line(Box(words, page.width, "bold red center fit", watch=Watch.SHOWN))


def _write_head(page: Page, code: str, title: Content) -> None:
    _write_validity(page, code)
    draft_line(page, f"{page.declared.key}_draft")
    page.line(Box(LAB, page.width, "medium center wrap line", grows=True), height=30)
    accredited = Formula('IF(accreditation="","","Запись об аккредитации: "&accreditation)')
    page.line(Box(accredited, page.width, "center wrap", grows=True))
    page.gap(10)
    page.line(Box(title, page.width, "title", grows=True), height=20)
    page.line(Box(Formula(f'"№ "&{_NUMBER}'), page.width, "title", grows=True), height=20)


def _write_instrument(page: Page) -> None:
    page.gap(8)
    conditions = ((label, echo(key), () if key in page.form.needs else [key]) for key, label in _CONDITIONS.items())
    details: Sequence[tuple[str, Formula, Sequence[str]]] = (
        ("Средство измерений", Formula('"Хроматограф "&instrument'), ()),
        ("Регистрационный номер типа", echo("registry_number"), ()),
        ("Заводской номер", echo("serial"), ()),
        ("Состав", echo("modules"), ["modules", f"!{any_data(page.form)}"]),
        ("Детекторы", ALL_DETECTORS, ()),
        ("Владелец", echo("owner"), ()),
        ("Вид поверки", echo("verification_kind"), ()),
        ("Объём поверки", Formula("used_scope"), ()),
        ("Документ, по которому выполнена поверка", Formula("used_document"), ()),
        ("Средства поверки", Formula("used_means"), ()),
        *conditions,
        ("Номер записи о поверке в информационном фонде", echo("record_number"), ()),
    )
    for label, value, shown_if in details:
        text = Box(value, 5, "medium bold left line wrap", grows=True)
        page.line(Box(label, 5, "medium wrap"), text, height=17, shown_if=shown_if)
    page.gap(8)


def _write_conclusion(page: Page, code: str, word: str) -> None:
    words = quoted(f"По результатам поверки средство измерений признано {word} к применению.")
    holds = f'OR(issued_code="{code}",AND({any_data(page.form)}=0,ISTEXT({FINDINGS_NAME})))'
    page.across(Formula(f"IF({holds},{words},{NOTHING})"), "medium bold center wrap", 28)


def _write_signatures(page: Page, *signers: tuple[str, str]) -> None:
    for label, name in (*signers, ("Поверитель", "verifier")):
        page.line(
            Box(label, 3, "medium bottom"),
            Box(None, 4, "line"),
            Box(echo(name), 3, "medium center bottom wrap line", grows=True),
            height=30,
        )
        page.line(Box(None, 3), Box("подпись", 4, "small grey center top"), height=11)
    day = Box(echo("verified_on"), 4, "medium center bottom date line")
    page.line(Box("Дата поверки", 3, "medium bottom"), day, height=24)


def _copied(table: str, part: str, number: int, is_spare: bool) -> Formula:
    cell = f"INDEX({table}{CHECK_COLUMNS[part]},{number})"
    text = as_text(cell) if part in ("norm", "value") else f'{cell}&""'
    return Formula(f'IF({number}<ROWS({table}statuses),{text},"")' if is_spare else text)


def _write_results(page: Page, table: str) -> None:
    """Copies the protocol's table row for row, including rows that a lab added. Informative rows are hidden."""
    page.line(*(Box(text, span, "head small") for text, span in protocol.HEADINGS))
    checks, first = page.form.tables[table], page.row
    values, statuses = (f"{table}certificate_{part}" for part in ("values", "statuses"))
    for number in range(2, 2 + len(checks) + SPARE_ROWS):
        boxes = (
            Box(
                _copied(table, part, number, number > len(checks) + 1),
                span,
                "box small fit" if span > 1 else "box small center fit",
            )
            for part, (_text, span) in zip(CHECK_COLUMNS, protocol.HEADINGS, strict=True)
        )
        page.line(*boxes, height=12, shown_if=[f"{statuses}<>word_info"])
    for name, column in ((values, page.width - 2), (statuses, page.width - 1)):
        page.define(name, page.block(first, page.row - 1, column), Watch.SHOWN)
    more = f'IF(ROWS({table}statuses)>{2 + len(checks) + SPARE_ROWS},"Остальные результаты — в протоколе. ","")'
    page.growing(Formula(more if table else f"{more}&processing"), height=11 if table else 23)


def write_certificate(page: Page) -> None:
    _write_head(page, "pass", Formula('UPPER(IF(certificate_title="","Свидетельство о поверке",certificate_title))'))
    longest = longest_interval(page.form.procedure.interval_months)
    is_dated = f'AND(issued_code="pass",N(verified_on)>0,N(interval_months)>0,N(interval_months)<={longest})'
    until = Formula(f"IF({is_dated},EDATE(verified_on,interval_months)-1,{NOTHING})")
    day = Box(until, 2, "medium bold center date line", "valid_until", Watch.MEASURED)
    page.offer(
        Field.of_cell(FieldKind.DOCUMENT, "Действительно до", "valid_until", page.binder.styles.number_format("date"))
    )
    page.line(Box("Действительно до", 6, "medium right"), day, height=22)
    _write_instrument(page)
    _write_conclusion(page, "pass", "пригодным")
    page.across("Место для знака поверки", "small grey bottom", 50)
    _write_signatures(page, ("Руководитель", "chief"))
    page.sheet.set_h_pagebreaks([page.row])
    _write_validity(page, "pass", 'IF(draft_gaps="","","ПРОЕКТ. ")&')
    page.across("Результаты поверки", "title", 22)
    number = 'IF(certificate_number="",""," (свидетельство № "&certificate_number&")")'
    if page.form.place.is_among_others:
        page.across(Formula(f"TRIM({number})"), "center fit")
        _write_results(page, INSTRUMENT_TABLE)
    for form in page.each_detector():
        title = f'"Детектор "&{detector_label(page).text}'
        if form.place.is_among_others:
            page.section(Formula(title))
        else:
            page.across(Formula(f"{title}&{number}"), "center fit")
        _write_results(page, "")
        protocol.write_notes(page)
    page.growing(words_of("other_results"))
    _write_signatures(page)


def write_notice(page: Page) -> None:
    _write_head(page, "fail", "ИЗВЕЩЕНИЕ О НЕПРИГОДНОСТИ К ПРИМЕНЕНИЮ")
    _write_instrument(page)
    _write_conclusion(page, "fail", "непригодным")
    page.across("Причины непригодности", "bold line")
    for form in page.each_detector():
        for table in form.tables:
            _write_reasons(page, table)
    page.growing(words_of("other_reasons"))
    for form in page.each_detector():
        protocol.write_notes(page, f"Детектор {form.place.label}. " if form.place.is_among_others else "")
    _write_signatures(page, ("Руководитель", "chief"))


def _write_reasons(page: Page, table: str) -> None:
    """Writes the reasons of unfitness. With a single detector they are numbered, and three lines are always shown."""
    several = page.form.place.is_among_others
    for number in range(1, FAILURES + 1):
        failure, lead = f"{table}failure_{number}", "— " if several else f"{number}. "
        rest = f'&IF({table}failed_checks>{FAILURES},"; остальные — в протоколе","")' if number == FAILURES else ""
        reason = Formula(f'IF({failure}="","","{lead}"&{failure}{rest})')
        page.line(Box(reason, page.width, "wrap", grows=True), shown_if=[failure] if several or number > 3 else ())
