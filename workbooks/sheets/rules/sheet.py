"""Замечания: a row for each rule, and under them the figures that the rules use."""

from workbooks.sheets.entry import input_box
from workbooks.sheets.formulas import Formula, first_of, quoted
from workbooks.sheets.page import Box, Page
from workbooks.sheets.rules.model import Rule, Rules
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD, NOTED
from workbooks.vocabulary import RuleKind

TITLE = "Замечания"
WIDTHS = (19, 10, 6, 45, 52, 36)
_ID, _KIND, _APPLIES, _TEXT, _ADVICE, _REASON = range(6)
_BLOCKS, _VOIDS, _FAULTS, _REMARKS, _REASONS, _LENGTH = range(6)
_LOST = "строки листа «Замечания» удалены или испорчены"
_LETTERS = 1.12  # of the small font, in a unit of width


def write_rules(page: Page, rules: Rules) -> None:
    page.sheet.set_landscape()
    page.across("Замечания к данным", "title", 20)
    page.note(
        "Выделены только правила, которые сработали. Ошибку нужно исправить. На сомнение можно ответить обоснованием в "
        "жёлтой ячейке: оно будет напечатано в протоколе. Примечание заключению не мешает.",
    )
    summary = 'IF(data_faults="","Ошибок и сомнений без ответа нет.","Мешает заключению: "&data_faults&".")'
    for condition, look in (("<>", DOUBTFUL), ("=", GOOD)):
        page.highlight(page.row, page.row, 0, 0, f'LEFT({page.cell(0)},6){condition}"Ошибок"', look)
    page.across(Formula(summary), "bold wrap top", 38)
    page.sheet.freeze_panes(page.row + 1, 0)
    page.sheet.repeat_rows(page.row)
    headings = ("Правило", "Вид", "Есть?", "Что не так", "Что сделать", "Обоснование поверителя")
    working = [Box(text) for text in ("Мешает", "Чему", "Ошибки", "Примечания", "Обоснования", "Знаков")]
    page.line(*(Box(text, 1, "head small") for text in headings), working=working)
    first, lists = page.row, dict.fromkeys((_FAULTS, _REMARKS, _REASONS), '""')
    kinds = list(RuleKind)
    ordered = sorted(rules.rows, key=lambda rule: (rule.kind is RuleKind.REMARK, rule.late, kinds.index(rule.kind)))
    for rule in ordered:
        _write_rule(page, rule, lists)
    early = sum(rule.kind is not RuleKind.REMARK and not rule.late for rule in ordered)
    _name_and_mark(page, first, first + early - 1)
    page.section("Величины, которыми пользуются правила")
    for name, (label, formula) in {**rules.facts, **_totals(lists, early)}.items():
        page.line(
            Box(label, 4, "small grey line fit"),
            Box(Formula(formula), 1, "small grey line left fit", name, guarded=False),
        )
        if name in ("data_faults", "remarks"):
            page.define(f"{name}_1", page.block(page.row - 1, page.row - 1, _ADVICE))
    page.skip_in_pdf("rules")
    page.tuck_away("rules", "has_data=1")


def _write_rule(page: Page, rule: Rule, lists: dict[int, str]) -> None:
    """A rule whose formula fails, or was erased, applies. `lists` hold the cells with the texts gathered so far."""
    applies, text, reason = (page.cell(column) for column in (_APPLIES, _TEXT, _REASON))
    blocks = page.cell(page.working(_BLOCKS))
    is_doubt, is_remark = rule.kind is RuleKind.DOUBT, rule.kind is RuleKind.REMARK
    working = [Box()] * 6
    added = {_REMARKS: (f"{applies}=1", text)} if is_remark else {_FAULTS: (f"{blocks}=1", text)}
    if not is_remark:
        is_open = f'IF(TRIM({reason})="",1,0)' if is_doubt else "1"
        formula = Formula(f'IFERROR(IF({applies}&""="0",0,{is_open}),1)')
        working[:2] = Box(formula, name=f"blocks_{rule.id}" * rule.late), Box(rule.voids, 1, "fit")
    if is_doubt:
        working[_LENGTH] = Box(Formula(f"LEN({reason})"))
        added[_REASONS] = (f"AND({applies}=1,{blocks}=0)", f'{text}&" — «"&TRIM({reason})&"»"')
    for column, (condition, words) in added.items():
        working[column] = Box(Formula(f'{lists[column]}&IF({condition},"; "&{words},"")'), 1, "fit")
        lists[column] = page.cell(page.working(column))
    holds = Formula(f"IFERROR(IF({rule.condition},1,0),1)")
    lines = max(
        1 + len(words) // int(_LETTERS * WIDTHS[at] - 6) for words, at in ((rule.plain, _TEXT), (rule.advice, _ADVICE))
    )
    answer = input_box(page, _REASON, rule.reason, "small left") if is_doubt else Box(None, 1, "box")
    page.line(
        Box(rule.id, 1, "box small grey fit"),
        Box(rule.kind.value, 1, "box small grey center fit"),
        Box(holds, 1, "box small grey center yes_no", f"rule_{rule.id}", guarded=not (is_remark or rule.late)),
        Box(rule.said, 1, "box small grey wrap", f"text_{rule.id}", guarded=False),
        Box(rule.advice, 1, "box small grey wrap"),
        Box(answer.content, 1, answer.style, answer.name),
        height=3 + 10.5 * lines,
        working=working,
    )


def _name_and_mark(page: Page, first: int, last_early: int) -> None:
    last = page.row - 1
    for name, column in (("ids", _ID), ("kinds", _KIND), ("apply", _APPLIES), ("texts", _TEXT), ("reasons", _REASON)):
        page.define(f"rules_{name}", page.block(first, last, column))
    page.define("rules_lengths", page.block(first, last, page.working(_LENGTH)))
    page.define("rules_blocks", page.block(first, last_early, page.working(_BLOCKS)))
    page.define("rules_voids", page.block(first, last_early, page.working(_VOIDS)))
    applies, kind, blocks = (f"${page.cell(column, first)}" for column in (_APPLIES, _KIND, page.working(_BLOCKS)))
    for condition, look in (
        (f"AND({blocks}=1,{kind}={quoted(RuleKind.FAULT.value)})", BAD),
        (f"{blocks}=1", DOUBTFUL | {"bold": True}),
        (f"{applies}=1", NOTED),
    ):
        page.highlight(first, last, _ID, _ADVICE, condition, look)


def _totals(lists: dict[int, str], early: int) -> dict[str, tuple[str, str]]:
    faults, remarks, reasons = (f"MID({lists[column]},3,32000)" for column in (_FAULTS, _REMARKS, _REASONS))
    return {
        "rules_lost": ("Удалено правил", f"MAX(0,{early}-COUNT(rules_blocks))"),
        "rules_blocking": ("Правил, которые мешают заключению", "SUM(rules_blocks)+rules_lost"),
        "data_faults": (
            "Ошибки и сомнения без ответа",
            first_of(("rules_lost>0", quoted(_LOST)), otherwise=f"IFERROR({faults},{quoted(_LOST)})"),
        ),
        "remarks": ("Примечания", f"IFERROR({remarks},{quoted(_LOST)})"),
        "reasons": ("Обоснования", f"IFERROR({reasons},{quoted(_LOST)})"),
    }
