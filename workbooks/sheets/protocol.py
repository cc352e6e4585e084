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
from workbooks.vocabulary import FAILED, INFO, PASSED

WIDTHS = (5, 9.5, 11.5, 12, 16, 5, 9.5, 12.5, 12, 16)
_VERIFIED = ("годен", "не годен", "поверка не завершена")
_ASSESSED = ("готов к поверке", "не готов к поверке", "оценка не завершена")
_STATUS = 9
COLUMNS = {
    "title": ("Наименование параметра", 5), "unit": ("Единица", 2), "norm": ("По НД", 1), "value": ("Фактически", 1),
    "status": ("Вывод", 1),
}  # fmt: skip


def write_protocol(page: Page, procedure: Procedure, findings: Findings, *both: Sequence[runs.RunRow]) -> None:
    if procedure.assessment:
        title, subtitle = "Протокол оценки готовности хроматографа к поверке", "Не является свидетельством о поверке. "
    else:
        title, subtitle = "Протокол поверки хроматографа", ""
    write_heading(page, title, f"{subtitle}Методика: {procedure.document}")
    write_fields(page, (3, 2, 3, 2), *instrument_fields())
    write_fields(
        page,
        (5, 5),
        ("Порядковый номер по системе нумерации изготовителя:", echo("factory_number")),
        ("Наименование и номера блоков:", echo("modules")),
        ("Владелец:", echo("owner")),
    )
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
    page.growing("notes", Formula("&".join(map(first_of, notes))), 33)
    write_reasons(page, "reasons")
    _write_conclusion(page, procedure)
    write_signature(page, (3, 2, 4), procedure.assessment)


def every_check(procedure: Procedure, findings: Findings) -> list[Check]:
    return [*findings.limited, *findings.conditions, *checks.closing_checks(procedure)]


def write_reasons(page: Page, key: str) -> None:
    page.growing(key, Formula(f'IF(reasons="",{NOTHING},"Обоснования поверителя: "&reasons)'), 22)


def _write_series(page: Page, shown: Sequence[runs.Quantity], *both: Sequence[runs.RunRow]) -> None:
    later = Formula(f'"Через "&{in_words("repeat_hours")}&" ч"')
    page.line(Box("Первая серия", 5, "head bold"), Box(later, 5, "head bold"), height=12.5)
    headings = ("Слой", *(one.brief for one in shown), "Примечание")
    page.line(*[Box(heading, 1, "box center small fit") for heading in headings] * 2, height=12)
    for pair in zip(*both, strict=True):
        boxes = []
        for run in pair:
            values = (
                Box(Formula(f'IF({run.used}=1,{run.values[q.key]},"")'), 1, f"box right small fit {q.style}")
                for q in shown
            )
            boxes += [
                Box(Formula(run.layer), 1, "box center small"),
                *values,
                Box(Formula(run.note), 1, "box small fit"),
            ]
        page.line(*boxes, height=11)
    for figure, symbol, meaning in (("mean", "x̄", "среднее"), ("rsd", "δ", "ОСКО, %")):
        boxes = []
        for series in ("series", "repeat"):
            boxes.append(Box(symbol, 1, "box center bold small"))
            for one in shown:
                digits = one.style if figure == "mean" else "0.000"
                boxes.append(Box(echo(f"{series}_{figure}_{one.key}"), 1, f"box right bold small fit {digits}"))
            boxes.append(Box(meaning, 1, "box small"))
        page.line(*boxes, height=12)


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
        boxes = (Box(content, span, style, f"{part}_{check.key}") for (part, (_text, span)), content, style in parts)
        page.line(*boxes, height=11.3, working=[failures()])
    status = page.cell(_STATUS, first + 1)
    page.highlight(first + 1, page.row - 1, _STATUS, _STATUS, f"{status}={quoted(FAILED)}", BAD)
    unsettled = f"AND({status}<>{quoted(PASSED)},{status}<>{quoted(INFO)})"
    page.highlight(first + 1, page.row - 1, _STATUS, _STATUS, unsettled, DOUBTFUL)
    column = 0
    for part, (_text, span) in COLUMNS.items():
        page.define("statuses" if part == "status" else f"check_{part}s", page.block(first, page.row, column))
        column += span
    page.define("check_failures", page.block(first, page.row, page.working(0)))
    page.line(Box(Formula(processing), page.width, "small wrap top", "processing"), height=23, working=[failures()])


def check_styles(check: Check) -> tuple[str, ...]:
    """One for each of COLUMNS."""
    middle = "box center small fit"
    return "box small fit", middle, f"{middle} {check.norm_style}", f"{middle} {check.style}", middle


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
        working=[Box(Formula("judged_code"), name="verdict_code")],
    )
