"""The certificate and the notice of unfitness. Each shows its text only under its own verdict."""

from collections.abc import Sequence

from workbooks.sheets import protocol
from workbooks.sheets.checks import IS_FAILED, Check, companion
from workbooks.sheets.formulas import NOTHING, Formula, echo, first_of, is_blank, quoted, when_positive
from workbooks.sheets.heading import LAB
from workbooks.sheets.inputs import BELARUSIAN_TITLE, RUSSIAN_TITLE
from workbooks.sheets.page import Box, Content, Page
from workbooks.vocabulary import DOCUMENT_NEEDS, DRAFT_HEADING, MOST_COMPANIONS

WIDTHS = protocol.WIDTHS
DRAFT_UNTIL = {
    key: ("NOT(has_standard)" if key == "standard_1" else is_blank(key), words) for key, words in DOCUMENT_NEEDS.items()
}
"""By the input that mends it: a condition under which a document is a draft, and what is then missing."""

_REASONS = 16
_COMPANIONS = range(1, MOST_COMPANIONS + 1)


def document_cells() -> dict[str, str]:
    """Formulas by name, for the hidden sheet."""
    gaps = {
        f"lacks_{key}": first_of((condition, quoted(f", {words}"))) for key, (condition, words) in DRAFT_UNTIL.items()
    }
    return gaps | {
        "draft_gaps": f"MID({'&'.join(gaps)},3,999)",
        "used_scope": f'IF({is_blank("scope")},"в полном объёме",scope)',
        "used_protocol_number": 'IF(protocol_number="",certificate_number&"",protocol_number)',
    }


def _entry(page: Page, label: str, value: Content, shown_if: str = "") -> None:
    text = Box(value, 6, "medium bold left line wrap", grows=True)
    page.line(Box(label, 4, "medium wrap"), text, height=17 + 13 * (len(label) > 36), shown_if=shown_if)


def _write_head(page: Page, key: str, verdict: str, title: str, absent: str) -> str:
    """A workbook with no data shows the form, for a lab to restyle. Gives the condition under which it is issued."""
    is_due = f'issued_code="{verdict}"'
    page.skip_in_pdf(key, Formula(f"IF({is_due},0,1)"))
    sample = quoted("ОБРАЗЕЦ БЛАНКА. " + absent)
    page.across(Formula(f"IF({is_due},banner,IF(has_data=0,{sample},{quoted(absent)})&verdict)"), "bold red center fit")
    draft = f'IF(AND({is_due},draft_gaps<>""),{quoted(DRAFT_HEADING)}&draft_gaps,{NOTHING})'
    page.line(Box(Formula(draft), page.width, "medium bold red center wrap", f"{key}_draft", grows=True), height=28)
    page.gate = f"OR({is_due},has_data=0)"
    page.line(Box(LAB, page.width, "medium center wrap line", grows=True), height=30)
    accredited = Formula('IF(accreditation="","","Запись об аккредитации: "&accreditation)')
    page.line(Box(accredited, page.width, "center wrap", grows=True))
    page.gap(10)
    own = page.part("Название документа", title)
    number = page.part("Его номер", 'IF(certificate_number="","________",certificate_number)')
    numbered = Formula(f'{own}&IF(LEN({own}&{number})>62,CHAR(10)," ")&"№ "&{number}')
    page.line(Box(numbered, page.width, "title", grows=True), height=36)
    return is_due


def _write_instrument(page: Page) -> None:
    page.gap(8)
    _entry(page, "Средство измерений", Formula('"Хроматограф "&instrument'))
    _entry(page, "Регистрационный номер типа", echo("registry_number"))
    _entry(page, "Заводской номер", echo("serial"))
    _entry(page, "Состав", echo("modules"), 'OR(has_data=0,modules<>"")')
    _entry(page, "Детекторы", Formula('detector&IF(value_other_detectors="","",", "&value_other_detectors)'))
    _entry(page, "Владелец", echo("owner"))
    _entry(page, "Вид поверки", echo("verification_kind"))
    _entry(page, "Объём поверки", Formula("used_scope"))
    _entry(page, "Документ, по которому выполнена поверка", Formula("used_document"))
    _entry(page, "Средства поверки", Formula("used_means"))
    for label, name in (
        ("Температура воздуха, °C", "air_temperature"),
        ("Атмосферное давление, кПа", "air_pressure"),
        ("Относительная влажность, %", "humidity"),
    ):
        _entry(page, label, echo(name))
    _entry(page, "Номер записи о поверке в информационном фонде", echo("record_number"))
    page.gap(8)


def _write_conclusion(page: Page, is_due: str, word: str) -> None:
    words = quoted(f"По результатам поверки средство измерений признано {word} к применению.")
    page.across(Formula(f'IF({is_due},{words},"Место для заключения")'), "medium bold center wrap", 28)


def _write_signatures(page: Page, with_chief: bool = True) -> None:
    for label, name in (("Руководитель", "chief"), ("Поверитель", "verifier"))[not with_chief :]:
        page.line(
            Box(label, 3, "medium bottom"),
            Box(None, 2, "line"),
            None,
            Box(echo(name), 4, "medium center bottom wrap line", grows=True),
            height=30,
        )
        page.line(Box(None, 3), Box("подпись", 2, "small grey center top"), height=11)
    page.line(
        Box("Дата поверки", 3, "medium bottom"),
        Box(echo("verified_on"), 2, "medium center bottom date line"),
        height=24,
    )


def _write_companions(page: Page, fact: str) -> None:
    for n in _COMPANIONS:
        words = companion(n, fact)
        page.growing(Formula(f'IF({words}="",{NOTHING},"Детектор "&{companion(n, "name")}&": "&{words})'), 6)


def write_certificate(page: Page, every: Sequence[Check]) -> None:
    titles = quoted(BELARUSIAN_TITLE), quoted(BELARUSIAN_TITLE.upper()), quoted(RUSSIAN_TITLE.upper())
    title = "IF(certificate_title={},{},{})".format(*titles)
    is_due = _write_head(page, "certificate", "pass", title, "Свидетельство не выдаётся. Заключение: ")
    dated = when_positive("EDATE(verified_on,interval_months)-1", "verified_on", "interval_months")
    until = Formula(f"IF({is_due},{dated.text},{NOTHING})")
    page.line(
        Box("Действительно до", 5, "medium right"),
        Box(until, 3, "medium bold center date line", "valid_until"),
        height=22,
    )
    _write_instrument(page)
    _write_conclusion(page, is_due, "пригодным")
    page.across("Место для знака поверки", "small grey bottom", 50)
    _write_signatures(page)
    page.sheet.set_h_pagebreaks([page.row])
    page.across(Formula('TRIM(IF(certificate_draft=" ","","ПРОЕКТ. ")&banner)&" "'), "bold red center fit")
    page.across("Результаты поверки", "title", 22)
    page.across(
        Formula('"Детектор "&detector&IF(certificate_number="",""," (свидетельство № "&certificate_number&")")'),
        "center fit",
    )
    page.line(*(Box(text, span, "head small") for text, span in protocol.COLUMNS.values()))
    for check in (check for check in every if check.key not in ("data", "other_detectors")):
        parts = zip(protocol.COLUMNS.items(), protocol.check_styles(check), strict=True)
        boxes = (
            Box(
                echo(f"{'printed_' * (part in ('norm', 'value'))}{part}_{check.key}"),
                span,
                style.replace("most_science", "").replace("science", ""),
                limit=protocol.value_limit(page, check, part),
            )
            for (part, (_text, span)), style in parts
        )
        page.line(*boxes, height=12 if protocol.is_short(check) else 22, shown_if=protocol.applies(check))
    page.growing(Formula('processing&IF(remarks="",""," Примечания: "&remarks&".")'), 44)
    protocol.write_reasons(page)
    _write_companions(page, "results")
    _write_signatures(page, with_chief=False)


def write_notice(page: Page) -> None:
    title = quoted("ИЗВЕЩЕНИЕ О НЕПРИГОДНОСТИ К ПРИМЕНЕНИЮ")
    is_due = _write_head(page, "notice", "fail", title, "Извещение не выдаётся. Заключение: ")
    page.tuck_away("notice", is_due)
    _write_instrument(page)
    _write_conclusion(page, is_due, "непригодным")
    headings = (("Причины непригодности", 5), ("Единица", 2), ("Норма", 2), ("Фактически", 1))
    page.line(*(Box(text, span, "small bold line " + ("center" if span < 5 else "")) for text, span in headings))
    for number in range(1, _REASONS + 1):
        at = page.cell(page.working(0))

        def of(block: str, at: str = at) -> Formula:
            return Formula(f'IF({at}=0,"",IF(INDEX({block},{at})="","",INDEX({block},{at})))')

        title = f'IF(INDEX(statuses,{at})={IS_FAILED},INDEX(check_titles,{at}),"см. протокол")'
        if number == _REASONS:
            title += f'&IF(MAX(check_failures)>{_REASONS},"; остальные — в протоколе","")'
        page.line(
            Box(Formula(f'IF({at}=0,"","{number}. "&{title})'), 5, "small fit"),
            Box(of("check_units"), 2, "small center fit"),
            Box(of("check_norms"), 2, "small center fit"),
            Box(of("check_values"), 1, "small center fit 0.000", limit=page.cell(7)),
            height=11.5,
            working=[Box(Formula(f"IFERROR(MATCH({number},check_failures,0),0)"))],
        )
    _write_companions(page, "reasons")
    page.growing(Formula('IF(data_faults="","","Ошибки в данных: "&data_faults&".")'), 11)
    protocol.write_reasons(page)
    _write_signatures(page)
