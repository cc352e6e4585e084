"""Ввод and Реквизиты, and input cells wherever they stand."""

from collections.abc import Iterable

from workbooks.form.fields import Field, FieldKind
from workbooks.form.inputs import FIRST_DAY, LAST_DAY, Input, Section
from workbooks.formulas import NOTHING, Formula, finding, first_of, quoted
from workbooks.sheets.heading import of_detector
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD
from workbooks.vocabulary import FINDINGS_NAME, VERIFIERS, InputKind

WIDTHS = (54, 34, 44)
TODO_LINES = 7
_FORMATS = {InputKind.TEXT: "text", InputKind.DATE: "date", InputKind.MOMENT: "moment"}
_LONGEST_LIST = 255
_HUGE = 1e300


def _validation(entry: Input) -> dict[str, object] | None:
    """The cell's data validation. The rules catch any wrong value that gets past it."""
    if entry.kind is InputKind.TEXT or entry.as_text:
        return {"validate": "list", "source": f"={entry.listed_in}", "show_error": False} if entry.listed_in else None
    rule: dict[str, object] = {"error_title": "Неверное значение", "error_message": entry.advice.capitalize()}
    if entry.kind is InputKind.CHOICE:
        values = [value if isinstance(value, str) else f"{value:g}" for value in entry.choices]
        is_plain = len(",".join(values)) <= _LONGEST_LIST and not any({",", '"', "."} & set(one) for one in values)
        source = f"={entry.listed_in}" if entry.listed_in else values
        return rule | {"validate": "list", "source": source} if entry.listed_in or is_plain else None
    usual = (
        (FIRST_DAY, LAST_DAY) if entry.kind in _FORMATS else (-_HUGE if entry.kind is InputKind.NUMBER else 0, _HUGE)
    )
    least, most = entry.bounds or usual
    return rule | {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}


def input_box(page: Page, column: int, entry: Input, style: str = "left") -> Box:
    """The yellow cell for the page's next row."""
    if rule := _validation(entry):
        rule |= {"source": f"={page.renamed(entry.listed_in)}"} if entry.listed_in else {}
        page.sheet.data_validation(page.row, column, page.row, column, rule)
    number_format = _FORMATS.get(entry.kind, "text" if entry.as_text else "")
    if entry.label and not entry.key.startswith("view_"):
        shown = page.binder.styles.number_format(number_format.replace("text", ""))
        title = f"Норма: {entry.label}" if entry.kind is InputKind.LIMIT else entry.label.rstrip(":")
        page.offer(Field.of_cell(FieldKind.INPUT, title, entry.key, shown))
    return Box(entry.default, 1, f"input wrap {style} {number_format}", entry.key)


def _write_sections(page: Page, sections: Iterable[Section]) -> None:
    for section in sections:
        if entries := [one for one in page.form.sections[section] if page.form.builds(one.key)]:
            is_own = not any(page.form.is_shared(one.key) for one in entries)
            page.section(of_detector(page, section.value) if is_own else section.value)
        for entry in entries:
            if entry.key == "verifier_1":
                page.define("lab_verifiers", page.block(page.row, page.row + VERIFIERS - 1, 1))
            if entry.kind is not InputKind.TEXT:
                is_wrong = f'ISNUMBER(FIND("wrong.{entry.key}=",{FINDINGS_NAME}))'
                page.highlight(page.block(page.row, page.row, 1, 2), is_wrong, BAD)
            hint = Box(
                entry.hint,
                1,
                "small grey wrap indent preset",
                grows=entry.kind is InputKind.TEXT and isinstance(entry.hint, Formula),
            )
            page.line(
                Box(entry.label, 1, "line wrap"), input_box(page, 1, entry), hint, height=None, shown_if=entry.shown_if
            )


def _write_verdict(page: Page, code: str, words: str, why: str) -> None:
    for value, look in (("pass", GOOD), ("fail", BAD), ("incomplete", DOUBTFUL)):
        page.highlight(page.block(page.row, page.row, 0), f'{code}="{value}"', look)
    page.across(Formula(words), "box bold large center", 22)
    help_text = "Заполняйте жёлтые ячейки. Пункт со стрелкой ведёт к своей ячейке (в LibreOffice — с клавишей Ctrl)."
    page.highlight(page.block(page.row, page.row, 0), f'{code}="fail"', BAD)
    reasons = Formula(f'IF({code}="fail","Причины: "&{why},{quoted(help_text)})')
    page.line(Box(reasons, page.width, "small grey wrap center", grows=True), height=23)


def _write_detectors(page: Page) -> None:
    """Writes each detector's verdict, with a link to its inputs."""
    for form in page.each_detector():
        for value, look in (("pass", GOOD), ("fail", BAD), ("incomplete", DOUBTFUL)):
            page.highlight(page.block(page.row, page.row, 0), f'detector_code="{value}"', look)
        words = f'{quoted(f"Детектор {form.place.label}: ")}&detector_verdict&IFERROR({finding("todo")},"")'
        link = f'HYPERLINK("#{form.name("detector")}",SUBSTITUTE({words},", первые — ниже","")&" →")'
        page.across(Formula(link if form.place.index else words), "box bold indent")


def _write_state(page: Page) -> None:
    """Writes the verdict, the reasons of a failure, and the to-do list, whose items link to their cells."""
    place, todo = page.form.place, f'IFERROR({finding("todo")},"")'
    if place.index:
        _write_verdict(page, "detector_code", f'"По детектору: "&detector_verdict&{todo}', "failure_summary")
    elif place.is_among_others:
        _write_verdict(page, "issued_code", '"Заключение: "&verdict', "instrument_failures")
        _write_detectors(page)
    else:
        _write_verdict(page, "issued_code", f'"Заключение: "&verdict&{todo}', "failure_summary")
    look = "Посмотрите в протоколе строки, выделенные цветом"
    last_word = f'IF(issued_code="incomplete","{look}","Всё введено. Нажмите «Оформить»")'
    if place.is_among_others:
        others_wait = 'AND(issued_code="incomplete",detector_code="pass")'
        last_word = f'IF({others_wait},"Здесь всё введено. Остались другие детекторы",{last_word})'
    for number in range(1, TODO_LINES + 1):
        words, cell = finding(f"todo.{number}"), finding(f"cell.{number}")
        cases = (f'{words}=""', last_word if number == 1 else NOTHING), (f'{cell}=""', words)
        item = first_of(*cases, otherwise=f'HYPERLINK("#"&{cell},{words}&" →")')
        page.highlight(page.block(page.row, page.row, 0), f'RIGHT({page.cell(0)},1)="→"', {"font_color": "#0b4f9e"})
        page.across(Formula(f"IFERROR({item},{NOTHING})"), "fit indent", 12.5)


def write_inputs(page: Page) -> None:
    page.across(of_detector(page, "Исходные данные") if page.form.place.index else "Исходные данные", "title", 20)
    page.line(Box(page.form.procedure.title, page.width, "center grey wrap", grows=True))
    page.across(Formula("banner"), "bold red center fit")
    _write_state(page)
    _write_sections(page, (section for section in Section if section.value and not section.is_paperwork))


def write_paperwork(page: Page) -> None:
    page.across("Реквизиты свидетельства и извещения", "title", 20)
    _write_sections(page, (section for section in Section if section.is_paperwork))
