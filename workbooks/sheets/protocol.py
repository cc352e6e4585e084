"""Свидетельство: the final protocol, with every check and the conclusion."""

from collections.abc import Sequence

from pyfuncs.functions.masks import Mask
from workbooks.procedures import Procedure
from workbooks.sheets import checks, runs
from workbooks.sheets.checks import Check, Findings
from workbooks.sheets.formulas import NOTHING, Formula, echo, first_of, in_words, quoted
from workbooks.sheets.heading import instrument_fields, write_fields, write_heading, write_signature
from workbooks.sheets.page import Box, Page
from workbooks.sheets.styles import BAD, DOUBTFUL, GOOD
from workbooks.vocabulary import FAILED, INFO, PASSED, SKIP_PREFIX

WIDTHS = (5, 9.5, 11.5, 11.5, 16, 5, 10.5, 12.5, 12, 17)
_VERIFIED = ("годен", "не годен", "поверка не завершена")
_ASSESSED = ("готов к поверке", "не готов к поверке", "оценка не завершена")
_NORM, _STATUS = 7, 9
_LONGEST_TITLE = 68
COLUMNS = {
    "title": ("Наименование параметра", 6), "unit": ("Единица", 1), "norm": ("По НД", 1), "value": ("Фактически", 1),
    "status": ("Вывод", 1),
}  # fmt: skip


def write_protocol(page: Page, procedure: Procedure, findings: Findings, *both: Sequence[runs.RunRow]) -> None:
    if procedure.assessment:
        title, subtitle = "Протокол оценки готовности хроматографа к поверке", "Не является свидетельством о поверке. "
    else:
        title, subtitle = "Протокол поверки хроматографа", ""
    numbered = Formula(f'{quoted(title)}&IF(used_protocol_number="",""," № "&used_protocol_number)')
    write_heading(page, numbered, f"{subtitle}Методика: {procedure.document}")
    write_fields(page, (3, 2, 3, 2), *instrument_fields())
    details = {
        "Порядковый номер по системе изготовителя:": "factory_number",
        "Наименование и номера блоков:": "modules",
        "Владелец:": "owner",
    }
    if not procedure.assessment:
        details |= {
            "Вид поверки:": "verification_kind",
            "Объём поверки:": "used_scope",
            "Средства поверки:": "used_means",
        }
    for label, name in details.items():
        value = Box(echo(name), 6, "bold left wrap line", grows=True)
        page.line(Box(label, 4, "fit"), value, shown_if=f'{name}<>""' * (name in ("factory_number", "modules")))
    write_fields(page, (4, 1, 4, 1), *findings.fields)
    page.section("1. Выходной сигнал")
    _write_series(
        page,
        [one for one in runs.quantities(procedure.runs) if procedure.runs.peaks == 1 or one.mask is Mask.AREA],
        *both,
    )
    page.section("2. Результаты")
    _write_checks(page, every_check(procedure, findings), findings.processing)
    notes = ('data_faults<>""', '"Ошибки в данных: "&data_faults&". "'), ('remarks<>""', '"Примечания: "&remarks&"."')
    page.growing(Formula("&".join(map(first_of, notes))), 22)
    write_reasons(page)
    _write_conclusion(page, procedure)
    write_signature(page, (3, 2, 4), procedure.assessment)


def every_check(procedure: Procedure, findings: Findings) -> list[Check]:
    return [*findings.limited, *findings.conditions, *checks.closing_checks(procedure)]


def write_reasons(page: Page) -> None:
    page.growing(Formula(f'IF(reasons="",{NOTHING},"Обоснования поверителя: "&reasons)'), 11)


def _write_series(page: Page, shown: Sequence[runs.Quantity], *both: Sequence[runs.RunRow]) -> None:
    """It has no grid, so that with no repeat series its right half is simply blank."""
    later, top = Formula(f'"Через "&{in_words("repeat_hours")}&" ч"'), page.row

    def line(left: Sequence[Box], right: Sequence[Box], height: float, shown_if: str = "") -> None:
        page.gate, column = f"{SKIP_PREFIX}repeat=0", sum(one.span for one in left)
        for one in right:
            page.put(page.row, column, one)
            column += one.span
        page.gate = ""
        page.line(*left, height=height, shown_if=shown_if)

    line([Box("Первая серия", 5, "center bold")], [Box(later, 5, "center bold")], 12.5)
    headings = [Box(one, 1, "center small fit") for one in ("№", *(q.brief for q in shown), "Примечание")]
    line(headings, headings, 12)
    for pair in zip(*both, strict=True):
        left, right = (
            [
                Box(Formula(f'IF(OR({run.used}=1,{run.note}<>""),{run.number},"")'), 1, "center small"),
                *(
                    Box(Formula(f'IF({run.used}=1,{run.values[q.key]},"")'), 1, f"center small fit {q.style}")
                    for q in shown
                ),
                Box(Formula(run.note), 1, "small fit"),
            ]
            for run in pair
        )
        line(left, right, 11, f"COUNT({page.cell(0)},{page.cell(5)})+1-has_data>0")
    for figure, symbol, meaning in (("shown_{}_mean_{}", "x̄", "среднее"), ("{}_rsd_{}", "δ", "ОСКО, %")):
        left, right = (
            [
                Box(symbol, 1, "center bold small"),
                *(
                    Box(
                        echo(figure.format(series, one.key)),
                        1,
                        f"center bold small fit {one.style if 'mean' in figure else '0.000'}",
                        limit=f"{'repeat_' * (series == 'repeat')}rsd_{one.key}" * ("rsd" in figure),
                    )
                    for one in shown
                ),
                Box(meaning, 1, "small"),
            ]
            for series in ("series", "repeat")
        )
        line(left, right, 12)
    for place in (place for place, one in enumerate(shown, 1) if one.style == "size"):
        for column in (place, place + 5):
            page.five_digits(top + 2, page.row - 2, column, column)


def _write_checks(page: Page, every: Sequence[Check], processing: str) -> None:
    """The table's names take in its heading and the row under it, so that a row inserted anywhere counts."""
    first = page.row

    def failures() -> Box:
        return Box(Formula(f"COUNTIF({page.block(first, page.row, _STATUS)},{quoted(FAILED)})"))

    page.line(*(Box(text, span, "head small") for text, span in COLUMNS.values()))
    for check in every:
        for name, (label, formula) in check.parts.items():
            page.part(label, formula, name)
        if check.may_be_void:
            blocking = f'SUMIF(rules_voids,"* {check.key} *",rules_blocks)+rules_lost'
            page.part("Мешающих замечаний", blocking, f"void_{check.key}")
        contents = (check.title, check.unit, check.norm, check.value, check.status)
        parts = zip(COLUMNS.items(), contents, check_styles(check), strict=True)
        boxes = (
            Box(content, span, style, f"{part}_{check.key}", limit=value_limit(page, check, part))
            for (part, (_text, span)), content, style in parts
        )
        for part, column in (("norm", _NORM), ("value", _NORM + 1)):
            page.define(f"printed_{part}_{check.key}", page.block(page.row, page.row, column))
        page.line(*boxes, height=11.3 if is_short(check) else 21.5, working=[failures()], shown_if=applies(check))
    status = page.cell(_STATUS, first + 1)
    page.highlight(first + 1, page.row - 1, _STATUS, _STATUS, f"{status}={quoted(FAILED)}", BAD)
    unsettled = f"AND({status}<>{quoted(PASSED)},{status}<>{quoted(INFO)})"
    page.highlight(first + 1, page.row - 1, _STATUS, _STATUS, unsettled, DOUBTFUL)
    column = 0
    for part, (_text, span) in COLUMNS.items():
        page.define("statuses" if part == "status" else f"check_{part}s", page.block(first, page.row, column))
        column += span
    page.define("check_failures", page.block(first, page.row, page.working(0)))
    page.line(
        Box(Formula(processing), page.width, "small wrap top", "processing", grows=True),
        height=23,
        working=[failures()],
    )


def check_styles(check: Check) -> tuple[str, ...]:
    """One for each of COLUMNS."""
    middle = "box center small fit"
    title = "open small" if is_short(check) else "box small wrap"
    return title, middle, f"{middle} {check.norm_style}", f"{middle} {check.style}", middle


def is_short(check: Check) -> bool:
    return len(check.title.text if isinstance(check.title, Formula) else str(check.title)) <= _LONGEST_TITLE


def value_limit(page: Page, check: Check, part: str) -> str:
    """What the digits of a check's value, on the next line, must keep clear of."""
    return "" if part != "value" else check.key if check.style == "science" else page.cell(_NORM)


def applies(check: Check) -> str:
    """A row with no limit and nothing measured says nothing."""
    value = f"value_{check.key}"
    return f'OR(status_{check.key}<>{quoted(INFO)},AND({value}<>"",{value}<>0))'


def verdict_cells(procedure: Procedure, findings: Findings) -> dict[str, str]:
    """The verdict's formulas by name, for the hidden sheet. With a row deleted, or no limit at all, nothing passes."""
    norms = ",".join(f"norm_{check.key}" for check in findings.limited)
    rows = f"MAX({len(every_check(procedure, findings))},COUNTA(statuses)-1,COUNTA(check_titles)-2)"
    code = first_of(
        ("blocks_edited_checks=1", '"incomplete"'),
        (f"COUNTIF(statuses,{quoted(FAILED)})>0", '"fail"'),
        ("AND(unsettled_checks=0,has_a_limit)", '"pass"'),
        otherwise='"incomplete"',
    )
    return {
        "unsettled_checks": f"{rows}-COUNTIF(statuses,{quoted(PASSED)})-COUNTIF(statuses,{quoted(INFO)})",
        "has_a_limit": f"OR(COUNT({norms})>0,{findings.unlimited_passes})",
        "judged_code": f'IFERROR({code},"incomplete")',
        "issued_code": 'IFERROR(IF(verdict_code=judged_code,judged_code,"incomplete"),"incomplete")',
    }


def _write_conclusion(page: Page, procedure: Procedure) -> None:
    good, bad, open_ = map(quoted, _ASSESSED if procedure.assessment else _VERIFIED)
    verdict = first_of(('issued_code="pass"', good), ('issued_code="fail"', bad), otherwise=open_)
    for words, look in ((good, GOOD), (bad, BAD), (open_, DOUBTFUL)):
        page.highlight(page.row, page.row, 3, 3, f"{page.cell(3)}={words}", look)
    page.line(
        Box("3. Заключение:", 3, "bold large"),
        Box(Formula(verdict), 5, "box bold large center", "verdict"),
        Box(Formula('IF(simulated=1,"ИМИТАЦИЯ, не для подписи","")'), 2, "bold red center fit"),
        height=22,
        working=[
            Box(Formula("judged_code"), name="verdict_code"),
            Box("код для программ: pass — годен, fail — не годен, incomplete — не завершена"),
        ],
    )
