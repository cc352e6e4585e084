"""The two hidden sheets: what the procedure states for each detector, and what commands and rules read."""

import json
from collections.abc import Sequence

from pyfuncs.rules.model import REASON_PREFIX
from workbooks.evidence import CHECK_PARTS, sent_names
from workbooks.form import Form
from workbooks.form.procedure import Setup
from workbooks.formulas import Content, Formula, echo, quoted
from workbooks.layout import Watch, chunks, digest_of
from workbooks.sheets.page import Box, Page
from workbooks.vocabulary import (
    DETECTORS_NAME,
    EDITS_NAME,
    FINDINGS_NAME,
    FORMAT,
    FORMAT_NAME,
    INPUTS_NAME,
    LAYOUT_NAME,
    MANUAL,
    PAPERS_NAME,
    PROCEDURE_KEYS_NAME,
    PROCEDURE_NAME,
    PROCEDURE_SHEET_NAME,
    PROCEDURE_TEXT_NAME,
    PROGRAM,
    PROGRAM_NAME,
    UNAPPLIED_NAME,
    InputKind,
)

WIDTHS = (28, 60, 40, 40)
_NONE = "—"
_RELEASED_PARTS = range(1, 6)


def write_presets(page: Page) -> None:
    """Writes the procedure's values, a row for each setup. The cells `preset_<column>` hold those of the chosen row."""
    form, setups = page.form, page.form.procedure.setups
    has_manual, has_sets = any(one.is_manual for one in setups), "condition_set" in form.inputs

    def tags(setup: Setup) -> str:
        return " ".join(tag for tag, holds in form.tags.items() if holds(setup))

    def key(setup: Setup) -> str:
        return (
            setup.detector.name + (f" / {setup.number}" if has_sets else "") + (" / ручное" if setup.is_manual else "")
        )

    columns = form.presets | {"tags": tags}
    first, last = 2, len(setups) + 1
    wanted = "detector" + ('&" / "&condition_set' if has_sets else "")
    wanted += f'&IF(dosing={quoted(MANUAL)}," / ручное","")' if has_manual else ""
    # Not MATCH, which would take a * or ? in a detector's name for a wildcard.
    keys, numbers = (page.block(first, last, column).address() for column in (0, 1))
    page.line(None, None, *(Box(name) for name in columns))
    chosen = (f"INDEX({page.block(first, last, column).address()},preset_row)" for column in range(2, 2 + len(columns)))
    page.line(
        Box("Выбрано"),
        Box(Formula(f"SUMPRODUCT(({keys}={wanted})*{numbers})"), name="preset_row"),
        *(
            Box(Formula(f'IF(preset_row=0,"",IF({cell}="{_NONE}","",{cell}))'), name=f"preset_{name}")
            for name, cell in zip(columns, chosen, strict=True)
        ),
    )
    for number, setup in enumerate(setups, 1):
        page.line(Box(key(setup)), Box(number), *(Box(value(setup) or _NONE) for value in columns.values()))
    page.define("", page.block(1, 1, 1, 1 + len(columns)), Watch.DECISIVE)
    page.define("", page.block(first, last, 0, 1 + len(columns)), Watch.DECISIVE)
    page.gap()
    _column(page, DETECTORS_NAME, list(form.inputs["detector"].choices))
    page.sheet.hide()


def _column(page: Page, name: str, contents: Sequence[Content]) -> None:
    page.define(name, page.block(page.row, page.row + len(contents) - 1, 0))
    for content in contents:
        page.line(Box(content))


def _check_data(form: Form) -> Formula:
    columns = [
        *(f"xlchrom_checks_{part}" for part in CHECK_PARTS),
        "xlchrom_words",
        *(role.layers_name for role in form.layers if role.is_series),
        *form.told_columns,
        PROCEDURE_KEYS_NAME,
        PROCEDURE_SHEET_NAME,
    ]
    return Formula(f"CheckData({PROCEDURE_TEXT_NAME},xlchrom_facts,{','.join(f'{quoted(x)},{x}' for x in columns)})")


def _write_facts(page: Page) -> None:
    """Writes the name and the value of each cell that the rules read, and for an input on Ввод also its label.

    Sorting Ввод moves labels and values but not defined names, so the rules detect it by a misplaced label.
    """
    form, first = page.form, page.row
    on_the_input_sheet = {
        x.key for section, own in form.sections.items() if section.value and not section.is_paperwork for x in own
    }
    for name in sent_names(form):
        entry, labels = form.inputs.get(name), []
        if entry and name in on_the_input_sheet and entry.kind is not InputKind.TEXT:
            cell = page.named(name)
            labels = [Box(Formula(cell.page.block(cell.top, cell.top, 0).outside())), Box(entry.label)]
        if name == EDITS_NAME or (entry and entry.kind is InputKind.TEXT):
            value = Formula(f'{name}&""')
        else:
            value = echo(name) if entry else Formula(form.told.get(name) or name)
        page.line(Box(name), Box(value), *labels)
    page.define("xlchrom_facts", page.block(first, page.row - 1, 0, 3))
    page.define("", page.block(first, page.row - 1, 1), Watch.DECISIVE)


def write_service(page: Page) -> None:
    form = page.form
    cells: tuple[tuple[str, Content], ...] = (
        (FORMAT_NAME, FORMAT),
        (PROCEDURE_NAME, form.procedure.id),
        ("xlchrom_own_procedure", int(form.is_own)),
        (UNAPPLIED_NAME, 0),
        (PAPERS_NAME, None),
        (PROGRAM_NAME, PROGRAM),
        (EDITS_NAME, None),
    )
    for name, content in (*cells, *((REASON_PREFIX + key, None) for key in form.retired_reasons)):
        if form.builds(name):
            page.line(Box(name), Box(content, name=name))
    page.line(Box(FINDINGS_NAME), Box(_check_data(form), name=FINDINGS_NAME, watch=Watch.VERDICT))
    for name, formula in form.housekeeping.items():
        page.line(Box(name), Box(formula(page), name=name, watch=Watch.DECISIVE))
    for whole in ("data_faults", "remarks"):  # format 1 kept these texts in parts; now the first has all
        for part in _RELEASED_PARTS:
            page.define(f"{whole}_{part}", page.named(whole) if part == 1 else page.block(page.row, page.row, 1))
    page.gap()
    _write_facts(page)
    page.define(INPUTS_NAME, page.block(page.row, page.row + len(form.inputs) - 1, 0, 1))
    for entry in form.inputs.values():
        page.line(Box(entry.key), Box(json.dumps(entry.as_declared(), ensure_ascii=False)))
    _column(page, PROCEDURE_TEXT_NAME, chunks(json.dumps(form.carried, ensure_ascii=False)))
    if form.builds(LAYOUT_NAME):
        page.binder.layout.digest = digest_of(page.binder.watched_cells)
        _column(page, LAYOUT_NAME, chunks(page.binder.layout.as_text()))
    page.sheet.hide()
