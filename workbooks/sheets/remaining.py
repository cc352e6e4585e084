"""The top of Ввод: the verdict, and a list of what remains, each item a link to its cell or a button's name."""

from collections.abc import Mapping
from dataclasses import dataclass

from workbooks.procedures import Procedure
from workbooks.sheets.checks import HAS_NO_DATA, IS_NOT_MET
from workbooks.sheets.documents import DRAFT_UNTIL
from workbooks.sheets.entry import WRONG, Input
from workbooks.sheets.formulas import NOTHING, Formula, book_property, first_of, layer_property, quoted
from workbooks.sheets.page import Box, Page
from workbooks.sheets.rules.model import Rules
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD
from workbooks.vocabulary import RuleKind

_LINES = 7
_SAID_OTHERWISE = ("wrong_input", "wrong_limit", "no_detector")


@dataclass(frozen=True)
class Item:
    """`words` is a formula; `target` is a defined name, or empty where the words name a button."""

    condition: str
    words: str
    target: str = ""


def write_top(page: Page, procedure: Procedure) -> None:
    page.across("Исходные данные", "title", 20)
    page.line(Box(procedure.title, page.width, "center grey wrap", grows=True))
    page.across(Formula("banner"), "bold red center fit")
    code = page.part("Код заключения", 'IF(issued_code="pass",1,IF(issued_code="fail",2,3))')
    for number, look in enumerate((GOOD, BAD, DOUBTFUL), 1):
        page.highlight(page.row, page.row, 0, 0, f"{code}={number}", look)
    left = f'IF(remaining_count=0,"",". Осталось: "&remaining_count&IF(remaining_count>{_LINES},", первые — ниже",""))'
    page.across(Formula(f'"Заключение: "&verdict&{left}'), "box bold large center", 22)
    for number in range(1, _LINES + 1):
        at = page.part("Пункт", f"IFERROR(MATCH({number},remaining_numbers,0),0)")
        words, target = (f"INDEX(remaining_{name},{at})" for name in ("words", "targets"))
        link = f'HYPERLINK("#"&{target},{words})'
        done = quoted("Всё введено. Нажмите «Оформить»") if number == 1 else NOTHING
        page.across(Formula(first_of((f"{at}=0", done), (f'{target}="-"', words), otherwise=link)), "fit indent", 12.5)
        page.highlight(
            page.row - 1, page.row - 1, 0, 0, f'RIGHT({page.cell(0, page.row - 1)},1)="→"', {"font_color": "#0b4f9e"}
        )
    page.note("Заполняйте жёлтые ячейки. Пункт со стрелкой ведёт к своей ячейке (в LibreOffice — с клавишей Ctrl).")


def _data() -> list[Item]:
    def load(what: str, check: str) -> str:
        return quoted(f"Загрузите {what}: кнопка «Загрузить папку» или «{check}»")

    no_noise = f'{layer_property("FileName", "noise_layer")}=""'
    no_series = 'COUNT(series_values)+COUNTIF(series_files,"?*")=0'
    no_repeat = 'COUNT(repeat_values)+COUNTIF(repeat_files,"?*")=0'
    has_no_peak = f'AND(COUNTIF(series_files,"?*")>0,{book_property("NamedPeaks", "0")}=0)'
    return [
        Item("has_data=0", quoted("Загрузите хроматограммы: кнопка «Загрузить папку»")),
        Item(
            f"AND(has_data=1,{no_noise},status_baseline_length={HAS_NO_DATA})",
            load("запись нулевого сигнала", "Нулевой сигнал"),
        ),
        Item(f"AND(has_data=1,{no_series},status_runs={IS_NOT_MET})", load("серию", "Серия")),
        Item(f"AND(has_data=1,{no_repeat},status_repeat_runs={IS_NOT_MET})", load("повторную серию", "Повтор")),
        Item(has_no_peak, quoted("Выберите пик: кнопка «Контрольный пик»")),
    ]


def _items(procedure: Procedure, labels: Mapping[str, Input], rules: Rules) -> list[Item]:
    items = _data()
    for label, entry in labels.items():
        is_wrong = f"LEFT(hint_{entry.key},{len(WRONG)})={quoted(WRONG)}" * (entry.kind.value != "text")
        is_lacking = f'AND({entry.key}="",{entry.required})' * bool(entry.required)
        if is_wrong or is_lacking:
            words = f'IF({entry.key}="","Введите: ","Исправьте: ")&{label}'
            items.append(Item(f"OR({','.join(filter(None, (is_wrong, is_lacking)))})", words, entry.key))
    for rule in rules.rows:
        if rule.kind is not RuleKind.REMARK and rule.id not in _SAID_OTHERWISE:
            is_doubt = rule.kind is RuleKind.DOUBT
            is_open = f',TRIM({rule.reason.key})=""' * is_doubt
            words = f'"{"Проверьте или обоснуйте" if is_doubt else "Исправьте"}: "&text_{rule.id}'
            items.append(
                Item(
                    f"AND(has_data=1,rule_{rule.id}=1{is_open})",
                    words,
                    rule.reason.key if is_doubt else f"text_{rule.id}",
                )
            )
    for key in ("baseline_length", "runs", "repeat_runs"):
        words = f'"Недостаточно: "&title_{key}&", нужно "&norm_{key}&" "&unit_{key}'
        items.append(Item(f"AND(status_{key}={IS_NOT_MET},N(value_{key})>0)", words, f"status_{key}"))
    items.append(Item("", quoted("Закройте строки протокола, выделенные цветом"), "verdict"))
    required = {entry.key for entry in labels.values() if entry.required == "TRUE"}
    for key, (condition, words) in DRAFT_UNTIL.items() if not procedure.assessment else ():
        if key not in required:
            items.append(
                Item(
                    f"AND({condition},{'has_data=1' if key == 'standard_1' else 'TRUE'})",
                    quoted(f"Для свидетельства введите: {words}"),
                    key,
                )
            )
    return items


def write_items(page: Page, procedure: Procedure, labels: Mapping[str, Input], rules: Rules) -> None:
    """A row for each: how many are due down to it, its words and its target. One with no condition is a last resort."""
    first, items, above = page.row, _items(procedure, labels, rules), "0"
    for item in items:
        condition = item.condition or f'AND({above}=0,issued_code="incomplete")'
        count = Formula(f"{above}+IFERROR(IF({condition},1,0),0)")
        words = Formula(item.words + '&" →"' * bool(item.target))
        above = page.cell(0)
        page.line(Box(count), Box(words), Box(item.target or "-"))
    for column, name in enumerate(("numbers", "words", "targets")):
        page.define(f"remaining_{name}", page.block(first, page.row - 1, column))
    page.define("remaining_count", page.block(page.row - 1, page.row - 1, 0))
