"""The certificate and the notice of unfitness. Commands show the one that is due; its top line says when it is not."""

from workbooks.formulas import NOTHING, Content, Formula, as_text, echo, quoted, words_of
from workbooks.layout import Watch
from workbooks.sheets import protocol
from workbooks.sheets.calculation import FAILURES
from workbooks.sheets.heading import LAB
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import CHECK_COLUMNS, DRAFT_HEADING, FINDINGS_NAME, longest_interval

WIDTHS = protocol.WIDTHS
SPARE_ROWS = 6
"""How many rows of a lab's own the certificate has room for."""
_NUMBER = 'IF(certificate_number="","________",certificate_number)'


def draft_line(page: Page, name: str) -> None:
    draft = Formula(f'IF(draft_gaps="",{NOTHING},{quoted(DRAFT_HEADING)}&draft_gaps)')
    page.line(Box(draft, page.width, "medium bold red center wrap", name, grows=True), height=28)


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
    for label, value, *shown_if in (
        ("Средство измерений", Formula('"Хроматограф "&instrument')),
        ("Регистрационный номер типа", echo("registry_number")),
        ("Заводской номер", echo("serial")),
        ("Состав", echo("modules"), "modules", "!has_data"),
        ("Детекторы", Formula('detector&IF(value_other_detectors="","",", "&value_other_detectors)')),
        ("Владелец", echo("owner")),
        ("Вид поверки", echo("verification_kind")),
        ("Объём поверки", Formula("used_scope")),
        ("Документ, по которому выполнена поверка", Formula("used_document")),
        ("Средства поверки", Formula("used_means")),
        ("Температура воздуха, °C", echo("air_temperature")),
        ("Атмосферное давление, кПа", echo("air_pressure")),
        ("Относительная влажность, %", echo("humidity")),
        ("Номер записи о поверке в информационном фонде", echo("record_number")),
    ):
        text = Box(value, 6, "medium bold left line wrap", grows=True)
        page.line(Box(label, 4, "medium wrap"), text, height=30 if len(label) > 36 else 17, shown_if=shown_if)
    page.gap(8)


def _write_conclusion(page: Page, code: str, word: str) -> None:
    words = quoted(f"По результатам поверки средство измерений признано {word} к применению.")
    holds = f'OR(issued_code="{code}",AND(has_data=0,ISTEXT({FINDINGS_NAME})))'
    page.across(Formula(f"IF({holds},{words},{NOTHING})"), "medium bold center wrap", 28)


def _write_signatures(page: Page, *signers: tuple[str, str]) -> None:
    for label, name in (*signers, ("Поверитель", "verifier")):
        page.line(
            Box(label, 3, "medium bottom"),
            Box(None, 2, "line"),
            None,
            Box(echo(name), 4, "medium center bottom wrap line", grows=True),
            height=30,
        )
        page.line(Box(None, 3), Box("подпись", 2, "small grey center top"), height=11)
    day = Box(echo("verified_on"), 2, "medium center bottom date line")
    page.line(Box("Дата поверки", 3, "medium bottom"), day, height=24)


def _copied(part: str, number: int, is_spare: bool) -> Formula:
    cell = f"INDEX({CHECK_COLUMNS[part]},{number})"
    text = as_text(cell) if part in ("norm", "value") else f'{cell}&""'
    return Formula(f'IF({number}<ROWS(statuses),{text},"")' if is_spare else text)


def _write_results(page: Page) -> None:
    """Row for row the protocol's table, so that a row which a lab adds there comes here too."""
    page.line(*(Box(text, span, "head small") for text, span in protocol.HEADINGS))
    checks, first = [one for one in page.form.checks.values() if one.is_printed], page.row
    is_tall = any(len(one.printed_title) > protocol.LONGEST_TITLE for one in checks)
    for number in range(2, 2 + len(checks) + SPARE_ROWS):
        boxes = (
            Box(
                _copied(part, number, number > len(checks) + 1),
                span,
                ("box small wrap" if is_tall else "box small fit") if span > 1 else "box small center fit",
            )
            for part, (_text, span) in zip(CHECK_COLUMNS, protocol.HEADINGS, strict=True)
        )
        page.line(
            *boxes, height=21 if is_tall else 12, shown_if=["certificate_statuses<>word_info", "certificate_values"]
        )
    for name, column in (("certificate_values", page.width - 2), ("certificate_statuses", page.width - 1)):
        page.define(name, page.block(first, page.row - 1, column), Watch.SHOWN)
    more = f'IF(ROWS(statuses)>{2 + len(checks) + SPARE_ROWS},"Остальные результаты — в протоколе. ","")'
    page.growing(Formula(f"{more}&processing"), height=23)


def write_certificate(page: Page) -> None:
    _write_head(page, "pass", Formula('UPPER(IF(certificate_title="","Свидетельство о поверке",certificate_title))'))
    longest = longest_interval(page.form.procedure.interval_months)
    is_dated = f'AND(issued_code="pass",N(verified_on)>0,N(interval_months)>0,N(interval_months)<={longest})'
    until = Formula(f"IF({is_dated},EDATE(verified_on,interval_months)-1,{NOTHING})")
    day = Box(until, 3, "medium bold center date line", "valid_until", Watch.MEASURED)
    page.line(Box("Действительно до", 5, "medium right"), day, height=22)
    _write_instrument(page)
    _write_conclusion(page, "pass", "пригодным")
    page.across("Место для знака поверки", "small grey bottom", 50)
    _write_signatures(page, ("Руководитель", "chief"))
    page.sheet.set_h_pagebreaks([page.row])
    _write_validity(page, "pass", 'IF(draft_gaps="","","ПРОЕКТ. ")&')
    page.across("Результаты поверки", "title", 22)
    number = 'IF(certificate_number="",""," (свидетельство № "&certificate_number&")")'
    page.across(Formula(f'"Детектор "&detector&{number}'), "center fit")
    _write_results(page)
    protocol.write_notes(page)
    page.growing(words_of("other_results"))
    _write_signatures(page)


def write_notice(page: Page) -> None:
    _write_head(page, "fail", "ИЗВЕЩЕНИЕ О НЕПРИГОДНОСТИ К ПРИМЕНЕНИЮ")
    _write_instrument(page)
    _write_conclusion(page, "fail", "непригодным")
    page.across("Причины непригодности", "bold line")
    for number in range(1, FAILURES + 1):
        rest = f'&IF(failed_checks>{FAILURES},"; остальные — в протоколе","")' if number == FAILURES else ""
        reason = Formula(f'IF(failure_{number}="","","{number}. "&failure_{number}{rest})')
        page.line(Box(reason, page.width, "wrap", grows=True), shown_if=[f"failure_{number}"] if number > 3 else ())
    page.growing(words_of("other_reasons"))
    protocol.write_notes(page)
    _write_signatures(page, ("Руководитель", "chief"))
