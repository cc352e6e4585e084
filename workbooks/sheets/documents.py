"""The certificate and the notice of unfitness. Each shows its text only under its own verdict."""

from collections.abc import Sequence

from workbooks.sheets import protocol
from workbooks.sheets.checks import IS_FAILED, Check, companion
from workbooks.sheets.formulas import NOTHING, Formula, echo, phrases, quoted, when_positive
from workbooks.sheets.inputs import STANDARDS
from workbooks.sheets.page import Box, Content, Page
from workbooks.vocabulary import MOST_COMPANIONS

WIDTHS = protocol.WIDTHS
_REASONS = 16
_REQUIRED = {"instrument": "тип хроматографа", "serial": "заводской номер", "verified_on": "дата"}
_COMPANIONS = range(1, MOST_COMPANIONS + 1)


def _entry(page: Page, label: str, value: Content, lines: int = 1) -> None:
    fits = "wrap" if lines > 1 else "fit"
    page.line(Box(label, 4, "medium wrap"), Box(value, 6, f"medium bold left line {fits}"), height=4 + 13 * lines)


def _write_head(page: Page, key: str, verdict: str, title: str, absent: str) -> None:
    is_due = f'issued_code="{verdict}"'
    page.skip_in_pdf(key, Formula(f"IF({is_due},0,1)"))
    blank = page.part("Не заполнено", phrases(*((f'{name}=""', quoted(words)) for name, words in _REQUIRED.items())))
    warning = f'IF(AND(TRIM(banner)="",{blank}<>""),"Не заполнено на листе исходных данных: "&{blank},banner)'
    page.across(Formula(f"IF({is_due},{warning},{quoted(absent)}&verdict)"), "bold red center fit")
    page.gate = is_due
    page.across(Formula('organization&IF(department="","",". "&department)'), "medium center wrap line", 30)
    page.across(Formula('IF(accreditation="","","Запись об аккредитации: "&accreditation)'), "center fit")
    page.gap(18)
    page.across(Formula(f'"{title} № "&IF(certificate_number="","________",certificate_number)'), "title", 30)


def _write_instrument(page: Page) -> None:
    page.gap(12)
    _entry(page, "Средство измерений", Formula('"Хроматограф "&instrument'), 2)
    _entry(page, "Регистрационный номер типа", echo("registry_number"))
    _entry(page, "Заводской номер", echo("serial"))
    _entry(page, "Состав", echo("modules"), 2)
    _entry(page, "Детекторы", Formula('detector&IF(value_other_detectors="","",", "&value_other_detectors)'), 2)
    _entry(page, "Владелец", echo("owner"), 2)
    _entry(page, "Вид поверки", echo("verification_kind"))
    _entry(page, "Документ, по которому выполнена поверка", Formula("used_document"), 2)
    samples = [
        (f'standard_{n}<>""', f'standard_{n}&IF(standard_{n}_serial="",""," № "&standard_{n}_serial)')
        for n in range(1, STANDARDS + 1)
    ]
    listed = page.part("Стандартные образцы", phrases(*samples))
    _entry(page, "Средства поверки", Formula(phrases((f'{listed}<>""', listed), ('means<>""', "means"))), 3)
    for label, name in (
        ("Температура воздуха, °C", "air_temperature"),
        ("Атмосферное давление, кПа", "air_pressure"),
        ("Относительная влажность, %", "humidity"),
    ):
        _entry(page, label, echo(name))
    page.gap(12)


def _write_signatures(page: Page, with_chief: bool = True) -> None:
    for label, name in (("Руководитель", "chief"), ("Поверитель", "verifier"))[not with_chief :]:
        page.line(
            Box(label, 3, "medium bottom"),
            Box(None, 2, "line"),
            None,
            Box(echo(name), 4, "medium center bottom fit line"),
            height=32,
        )
        page.line(Box(None, 3), Box("подпись", 2, "small grey center top"), height=11)
    page.line(
        Box("Дата поверки", 3, "medium bottom"),
        Box(echo("verified_on"), 2, "medium center bottom date line"),
        height=24,
    )


def _write_companions(page: Page, fact: str, height: float) -> None:
    for n in _COMPANIONS:
        words = companion(n, fact)
        page.across(
            Formula(f'IF({words}="",{NOTHING},"Детектор "&{companion(n, "name")}&": "&{words})'),
            "small wrap top",
            height,
        )


def write_certificate(page: Page, every: Sequence[Check]) -> None:
    _write_head(page, "certificate", "pass", "СВИДЕТЕЛЬСТВО О ПОВЕРКЕ", "Свидетельство не выдаётся. Заключение: ")
    until = when_positive("EDATE(verified_on,interval_months)-1", "verified_on", "interval_months")
    page.line(
        Box("Действительно до", 5, "medium right"),
        Box(until, 3, "medium bold center date line", "valid_until"),
        height=22,
    )
    _write_instrument(page)
    page.across(
        "По результатам поверки средство измерений признано пригодным к применению.", "medium bold center wrap", 30
    )
    page.across("Место для знака поверки", "small grey bottom", 50)
    _write_signatures(page)
    page.sheet.set_h_pagebreaks([page.row])
    page.across(Formula("banner"), "bold red center fit")
    page.across("Результаты поверки", "title", 22)
    page.across(
        Formula('"Детектор "&detector&IF(certificate_number="",""," (свидетельство № "&certificate_number&")")'),
        "center fit",
    )
    page.line(*(Box(text, span, "head small") for text, span in protocol.COLUMNS.values()))
    for check in (check for check in every if check.key not in ("data", "other_detectors")):
        parts = zip(protocol.COLUMNS.items(), protocol.check_styles(check), strict=True)
        page.line(*(Box(echo(f"{part}_{check.key}"), span, style) for (part, (_text, span)), style in parts), height=12)
    page.growing("overleaf", Formula('processing&IF(remarks="",""," Примечания: "&remarks&".")'), 44)
    protocol.write_reasons(page, "overleaf_reasons")
    _write_companions(page, "results", 46)
    _write_signatures(page, with_chief=False)


def write_notice(page: Page) -> None:
    _write_head(page, "notice", "fail", "ИЗВЕЩЕНИЕ О НЕПРИГОДНОСТИ", "Извещение не выдаётся. Заключение: ")
    _write_instrument(page)
    page.across(
        "По результатам поверки средство измерений признано непригодным к применению.", "medium bold center fit", 18
    )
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
            Box(of("check_norms"), 2, "small center fit size"),
            Box(of("check_values"), 1, "small center fit size"),
            height=10.5,
            working=[Box(Formula(f"IFERROR(MATCH({number},check_failures,0),0)"))],
        )
    _write_companions(page, "reasons", 21)
    page.growing("notice", Formula('IF(data_faults="","","Ошибки в данных: "&data_faults&".")'), 11)
    protocol.write_reasons(page, "notice_reasons")
    _write_signatures(page)
