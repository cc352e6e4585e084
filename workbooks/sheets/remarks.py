"""Замечания: the findings that apply, and the cells in which a doubt is answered."""

from pyfuncs.rules.model import REASON_PREFIX, RuleKind
from workbooks.formulas import Formula, finding, words_of
from workbooks.sheets.entry import input_box
from workbooks.sheets.heading import of_detector
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD, NOTED
from workbooks.vocabulary import FINDINGS_NAME

WIDTHS = (72, 62)
LINES = 14
"""How many findings the sheet lists. The last line also says how many more there are."""


def write_remarks(page: Page) -> None:
    page.across(of_detector(page, "Замечания к данным"), "title", 20)
    page.across(Formula("banner"), "bold red center fit")
    page.note(
        "Ошибку нужно исправить. На сомнение можно ответить обоснованием, и оно будет напечатано в протоколе. "
        "Примечание заключению не мешает."
    )
    _write_answers(page)
    page.section("Что найдено")
    for condition, look in (("word_passed=status_data", GOOD), ("word_passed<>status_data", DOUBTFUL)):
        page.highlight(page.block(page.row, page.row, 0), condition, look)
    page.across(words_of("summary"), "bold", 18, "findings_list")
    for number in range(1, LINES + 1):
        for kind, look in zip(RuleKind, (BAD, DOUBTFUL, NOTED), strict=True):
            is_of_kind = f'ISNUMBER(FIND("¦kind.{number}={kind.value}",{FINDINGS_NAME}))'
            page.highlight(page.block(page.row, page.row, 0, 1), is_of_kind, look | {"bold": False})
        boxes = (Box(words_of(f"{part}.{number}"), 1, "wrap top", grows=True) for part in ("line", "advice"))
        page.line(*boxes, height=27)


def _write_answers(page: Page) -> None:
    """Writes a row for every possible doubt, so that a reason stays with its doubt. Commands show those that apply."""
    page.section("Обоснования поверителя")
    page.note("Строка для нового сомнения появится после кнопки «Обосновать» или «Пересчитать», или после сохранения.")
    doubts, first = [rule for rule in page.form.rules if rule.kind is RuleKind.DOUBT], page.row
    for rule in (rule for rule in doubts if page.form.builds(REASON_PREFIX + rule.id)):
        answer = input_box(page, 1, page.form.inputs[REASON_PREFIX + rule.id], "left top")
        text = Box(Formula(f'IFERROR({finding(f"text.{rule.id}")},"")'), 1, "box wrap top", grows=True)
        page.line(text, answer, height=40, shown_if=["doubt_rows"])
    page.define("doubt_rows", page.block(first, page.row - 1, 0, 1))
