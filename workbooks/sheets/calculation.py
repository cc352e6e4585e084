"""Расчёт: the steps that no page prints, each with a label and its name."""

from pyfuncs.typed import YES
from workbooks.evidence import CHECK_PARTS
from workbooks.form import Form
from workbooks.form.checks import Check
from workbooks.form.fields import Field, FieldKind
from workbooks.formulas import FREE, Content, Formula, echo, expression, finding, first_of, quoted
from workbooks.layout import Watch
from workbooks.sheets.heading import ALL_DETECTORS, of_detector
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import CHECK_COLUMNS, INSTRUMENT_TABLE, NOT_LIMITED, NOTES_NAME, STATUS_WORDS, VERDICT_WORDS

WIDTHS = (52, 22, 16, 16, 16, 12, 16, 16)
NO_OBSTACLE = '"нет"'
FAILURES = 10
"""How many reasons of unfitness the notice lists."""
NOTES = {"data_faults": "Ошибки в данных", "printed_remarks": "Примечания", "reasons": "Обоснования поверителя"}
"""The labels of the notes that every paper must print, by the names of their cells."""
_SUMMARIZED = 3
_SETTLED = ("word_passed", "word_info")
_OTHERS = "other_detectors"
_VERIFIED = ("годен", "не годен", "поверка не завершена")
_ASSESSED = ("готов к поверке", "не готов к поверке", "оценка не завершена")
_REPORTED = ("требования выполнены", "требования не выполнены", "проверка не завершена")
_STATUS_MEANINGS = (
    "Значение в норме", "Значение вне нормы", "Норма не установлена", "Значения нет", "Норма не введена",
    "Оценке мешает замечание", "Условие поверки не выполнено",
)  # fmt: skip


def any_data(form: Form) -> str:
    """The name of the cell that says whether any detector has data."""
    return "instrument_has_data" if form.place.is_among_others else "has_data"


def verdict_words(code: str) -> Formula:
    return Formula(
        first_of((f'{code}="pass"', "word_fit"), (f'{code}="fail"', "word_unfit"), otherwise="word_incomplete")
    )


def write_calculation(page: Page) -> None:
    form = page.form
    page.across(of_detector(page, "Расчёт"), "title", 20)
    page.note("Шаги, которых нет на печатных листах. Серым дано имя, под которым ячейка стоит в формулах.")
    _write_checks(page)
    _write_verdict(page)
    page.section("Промежуточные величины")
    for name, step in form.steps.items():
        if form.builds(name):
            _step(page, name, step.label, step.content, step.watch, step.style)
        if step.is_field:
            page.offer(Field.of_cell(FieldKind.DOCUMENT, step.label, name))
    for table in form.tables:
        _write_failures(page, table)
    if not form.place.index:
        _write_for_own_forms(page)
        _write_words(page)


def _write_for_own_forms(page: Page) -> None:
    """Writes texts that cover all detectors, so that a lab's form works with any set of them."""
    page.section("Для своих форм")
    notes, failures = [], [f"{INSTRUMENT_TABLE}failure_summary"] if page.form.place.is_among_others else []
    for place in page.form.place.every:
        lead = f"Детектор {place.label}. " if place.is_among_others else ""
        cells = (
            (name + place.suffix, quoted(f"{lead}{label}: "))
            for name, label in (NOTES | {"left_out": "Не учтены"}).items()
        )
        notes += [f'IF({name}="","",{label}&{name}&". ")' for name, label in cells]
        failures.append(f"failure_summary{place.suffix}")
    reasons = "&".join(f'IF({one}="","",{one}&". ")' for one in failures)
    for name, label, formula, watch in (
        (NOTES_NAME, "Примечания и обоснования поверителя", Formula(f"TRIM({'&'.join(notes)})"), Watch.DECISIVE),
        ("instrument_failures", "Причины непригодности", Formula(f"TRIM({reasons})"), None),
        (
            "instrument_detectors",
            "Детекторы",
            ALL_DETECTORS if "value_other_detectors" in page.form.shared else echo("detector"),
            None,
        ),
    ):
        _step(page, name, label, formula, watch)
        page.offer(Field.of_cell(FieldKind.DOCUMENT, label, name))


def _step(page: Page, name: str, label: str, content: Content, watch: Watch | None, style: str = "") -> None:
    value = Box(content, page.width - 2, f"box left fit {style}", name, watch)
    page.line(Box(label, 1, "box fit"), Box(page.renamed(name), 1, "box small grey fit"), value)


def _norm(form: Form, check: Check) -> Content:
    """A check's limit: the one that the verifier typed, in the check's unit, or else the procedure's."""
    key, norm = check.key, check.norm
    if check.is_characteristic:
        typed = f"IF(ISTEXT(limit_{key}),IFERROR(ReadValue(limit_{key},unit_{key}),TRIM(limit_{key})),limit_{key})"
        norm = Formula(f'IF(limit_{key}="",stated_{key},{typed})')
    exemptions = [f"NOT({check.applies})"] if check.applies else []
    if check.is_characteristic and form.waiver:
        exemptions.append(form.waiver)
    if check.asks_for and not check.is_required:
        free = [f"norm_{one.key}={FREE}" for one in form.characteristics if check.asks_for.key in one.rests_on]
        if free:
            exemptions.append(f"AND({','.join(free)})")
    return Formula(first_of(*((one, FREE) for one in exemptions), otherwise=expression(norm))) if exemptions else norm


def _stated(form: Form, check: Check) -> Content:
    stated = _of_the_procedure(form, check)
    if not (offered := form.offered_limits.get(check.key)) or any(
        check.key in x.limits for x in form.procedure.detectors
    ):
        return stated
    return Formula(f"IF(ISNUMBER({offered}),{offered},{expression(stated)})")


def _of_the_procedure(form: Form, check: Check) -> Content:
    limits = {form.procedure.stated_limit(setup, check.key) for setup in form.procedure.setups}
    if f"limit_{check.key}" not in form.presets:
        return limits.pop() or Formula('""')
    preset, has_units = f"preset_limit_{check.key}", any(isinstance(one, str) for one in limits - {"", NOT_LIMITED})
    return Formula(f"IFERROR(ReadValue({preset},unit_{check.key}),{preset})" if has_units else preset)


def _obstacle(check: Check) -> Formula:
    """A formula for the status that keeps a check from being judged, if any.

    If the rules fail to run, no check is judged.
    """
    norm = f"norm_{check.key}"
    cases = [
        (f"{norm}={FREE}", "word_info"),
        (check.lacks_value, "word_info" if check.is_optional else "word_no_data"),
        *([(f"N({norm})<=0", "word_no_limit")] if check.is_characteristic else []),
        (f'IFERROR({finding(f"void.{check.key}")},"?")<>""', "word_not_judged"),
    ]
    return Formula(first_of(*cases, otherwise=NO_OBSTACLE))


def _write_checks(page: Page) -> None:
    """Writes the table of checks.

    Those whose values come from the rules stand last, outside the range that rules read.
    """
    form = page.form
    page.section("Проверки. Вывод делает формула на листе протокола")
    headings = ("Проверка", "Имя", "Значение\nvalue_…", "По методике\nstated_…", "Норма\nnorm_…", "Единица\nunit_…")
    page.line(
        *(Box(text, 1, "head small") for text in (*headings, "Что мешает оценке\nobstacle_…", "Вывод")), height=26
    )
    first, cell = page.row, "box center fit"
    for check in sorted(form.ordered_checks, key=lambda one: (one.is_from_findings, one.key == _OTHERS)):
        if not form.builds(f"value_{check.key}"):
            _repeat_check(page, check)
            continue
        key, stated = check.key, _stated(form, check) if check.is_characteristic else None
        style = "science" if check.is_characteristic and check.unit not in ("%", "") else ""
        status = Box(Formula(f"status_{key}"), 1, cell, watch=Watch.DECISIVE)
        if not check.is_printed:
            status = Box(status_formula(check), 1, cell, f"status_{key}", Watch.DECISIVE)
        page.line(
            Box(check.printed_title, 1, "box fit", "" if check.is_printed else f"title_{key}"),
            Box(key, 1, "box small grey fit"),
            Box(
                check.value,
                1,
                f"{cell} {style}",
                f"value_{key}",
                Watch.MEASURED if check.is_characteristic else Watch.DECISIVE,
                key if style else "",
            ),
            Box(stated, 1, cell, f"stated_{key}", Watch.DECISIVE) if check.is_characteristic else Box(None, 1, cell),
            Box(_norm(form, check), 1, cell, f"norm_{key}", Watch.DECISIVE),
            Box(check.unit, 1, cell, f"unit_{key}", Watch.DECISIVE),
            Box(_obstacle(check), 1, cell, f"obstacle_{key}", Watch.DECISIVE),
            status,
        )
    last = first + sum(not one.is_from_findings for one in form.checks.values()) - 1
    for column, part in enumerate(CHECK_PARTS, 1):
        page.define(f"xlchrom_checks_{part}", page.block(first, last, column))
    page.define("template_statuses", page.block(first, first + _own_checks(form) - 1, page.width - 1))


def _own_checks(form: Form) -> int:
    """The number of checks behind this detector's own verdict, which does not depend on the other detectors."""
    if form.place.is_among_others and _OTHERS in form.checks:
        return len(form.checks) - 1
    return len(form.checks)


def _repeat_check(page: Page, check: Check) -> None:
    """Writes a copy of a shared check, which the first detector's sheet computes."""
    boxes = (
        Box(Formula(f"{part}_{check.key}") if part else None, 1, "box center fit grey", watch=Watch.DECISIVE)
        for part in ("value", "", "norm", "unit", "obstacle", "status")
    )
    page.line(Box(check.printed_title, 1, "box fit grey"), Box(check.key, 1, "box small grey fit"), *boxes)


def status_formula(check: Check) -> Formula:
    obstacle, missed = f"obstacle_{check.key}", "word_failed" if check.fails else "word_not_met"
    return Formula(f"IF({obstacle}={NO_OBSTACLE},IF({check.comparison},word_passed,{missed}),{obstacle})")


def _count(block: str, *words: str) -> str:
    return f"SUMPRODUCT(1*({'+'.join(f'({block}={word})' for word in words)}))"


def _write_counts(page: Page, table: str) -> None:
    """Counts the rows of the protocol's table by status. It is counted separately, since a lab may add rows to it."""
    titles, _units, norms, values, statuses = (table + name for name in CHECK_COLUMNS.values())

    def is_filled(row: str) -> str:
        return f'IF(INDEX({titles},{row})&INDEX({statuses},{row})="",0,1)'

    def lacking(word: str) -> str:
        return f'SUMPRODUCT(({statuses}={word})*({norms}<>"")*({values}=""))'

    rows = f'SUMPRODUCT(1*({titles}&{statuses}<>""))-{is_filled("1")}-{is_filled(f"ROWS({statuses})")}'
    unsettled = f"{table}protocol_rows-{_count(statuses, *_SETTLED)}+{lacking('word_passed')}"
    which = "общей таблице" if table else "таблице"
    for name, label, text in (
        ("protocol_rows", f"Строк в {which} протокола, вместе с добавленными", rows),
        ("open_rows", "Из них без вывода или без значения", unsettled),
        (
            "failed_checks",
            "Из них не соответствуют норме",
            f"{_count(statuses, 'word_failed')}-{lacking('word_failed')}",
        ),
    ):
        _step(page, table + name, label, Formula(text), Watch.VERDICT)


def _code(fails: str, passes: str) -> Formula:
    code = first_of((fails, '"fail"'), (passes, '"pass"'), otherwise='"incomplete"')
    return Formula(f'IFERROR({code},"incomplete")')


def _write_verdict(page: Page) -> None:
    """Writes the detector's verdict. The instrument passes when all its detectors pass, and fails when one fails."""
    form, several = page.form, page.form.place.is_among_others
    page.section("Заключение")
    for table in form.tables:
        _write_counts(page, table)
    open_checks = Formula(f"{_own_checks(form)}-{_count('template_statuses', *_SETTLED)}")
    _step(page, "open_checks", "Проверок бланка без вывода", open_checks, Watch.VERDICT)
    norm_names = ",".join(f"norm_{check.key}" for check in form.characteristics) or '""'
    has_limit = f"OR(COUNT({norm_names})>0,{form.waiver})" if form.waiver else f"COUNT({norm_names})>0"
    failed, unsettled = (f"{x}+{INSTRUMENT_TABLE}{x}" if several else x for x in ("failed_checks", "open_rows"))
    code = _code(f"{failed}>0", f"AND(open_checks=0,{unsettled}=0,{has_limit})")
    if several:
        _step(page, "detector_code", "Итог по детектору", code, Watch.VERDICT)
        _step(page, "detector_verdict", "Он же словами", verdict_words("detector_code"), Watch.VERDICT)
        others = f"status_{_OTHERS}"
        code = _code(
            f'OR(detector_code="fail",{others}=word_failed)', f'AND(detector_code="pass",{others}=word_passed)'
        )
    if not form.place.index:
        _write_instrument_verdict(page, code)


def _write_instrument_verdict(page: Page, code: Formula) -> None:
    form, issued = page.form, Formula('IF(verdict_code=judged_code,judged_code,"incomplete")')
    _step(page, "judged_code", "Итог: pass — годен, fail — не годен, incomplete — не завершена", code, Watch.VERDICT)
    _step(page, "verdict_code", "Он же для других программ", Formula("judged_code"), Watch.VERDICT)
    _step(page, "issued_code", "Он же для документов, если не введён вручную", issued, Watch.VERDICT)
    if form.place.is_among_others:
        endings = [one.suffix for one in form.place.every]
        has_data = Formula(f"MAX({','.join(f'has_data{ending}' for ending in endings)})")
        _step(page, any_data(form), "1, если данные есть хотя бы у одного детектора", has_data, Watch.DECISIVE)
    if not form.procedure.assessment:
        void = f'IF({any_data(form)}=0,"ОБРАЗЕЦ БЛАНКА","НЕДЕЙСТВИТЕЛЬНО. Заключение: "&verdict)'
        label = "Надпись над документом, который не выдаётся"
        _step(page, "void_banner", label, Formula(f"IF(ISERROR(findings),banner,{void})"), None)


def _write_failures(page: Page, table: str) -> None:
    titles, units, norms, values, statuses = (table + name for name in CHECK_COLUMNS.values())
    page.section(
        f"Причины непригодности: номер строки в {'общей ' if table else ''}таблице протокола, и она же словами"
    )
    place, above, failure = page.form.place, "1", f"{table}failure_"
    whose = quoted(f"Детектор {place.label}. ") + "&" if place.is_among_others and not table else ""
    for number in range(1, 1 + (_SUMMARIZED + 1 if page.form.procedure.assessment else FAILURES)):
        row, rest = page.cell(1), f"INDEX({statuses},{above}+1):INDEX({statuses},ROWS({statuses}))"
        title, unit, norm, value = (f"INDEX({block},{row})" for block in (titles, units, norms, values))
        limit = f'IF(OR({norm}="",{norm}="{YES}"),""," при норме "&FigureText({norm},0,0))'
        words = f'{whose}{title}&": "&TRIM(IF({value}="","",FigureText({value},0,0))&" "&{unit})&{limit}'
        page.line(
            Box(f"Причина {number}", 1, "box fit"),
            Box(Formula(f'IFERROR({above}+MATCH(word_failed,{rest},0),"")'), 1, "box center"),
            Box(Formula(f'IF({row}="","",{words})'), page.width - 2, "box left fit", f"{failure}{number}"),
        )
        above = row
    first = "&".join(f'IF({failure}{n}="","","; "&{failure}{n})' for n in range(2, _SUMMARIZED + 1))
    summary = Formula(f'{failure}1&{first}&IF({failure}4="","","; и другие")')
    _step(page, f"{failure}summary", "Первые три", summary, None)


def _write_words(page: Page) -> None:
    page.section("Слова выводов и заключения. Их можно заменить своими")
    procedure = page.form.procedure
    verdicts = _REPORTED if procedure.report else _ASSESSED if procedure.assessment else _VERIFIED
    meanings = (*_STATUS_MEANINGS, "Прибор годен", "Прибор не годен", "Заключения ещё нет")
    first = page.row
    for (name, word), meaning in zip(
        (STATUS_WORDS | dict(zip(VERDICT_WORDS, verdicts, strict=True))).items(), meanings, strict=True
    ):
        _step(page, name, meaning, word, None, "input")
    page.define("xlchrom_words", page.block(first, page.row - 1, 2))
