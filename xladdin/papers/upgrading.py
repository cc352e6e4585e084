"""Moving a workbook's data and inputs to today's sheets. The old file is only read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import Cell
from pyfuncs.i18n import _
from pyfuncs.layers import ROLES
from pyfuncs.typed import with_comma
from workbooks.layout import plain_formula
from workbooks.procedures import Procedure, find_procedure, shipped_ids
from workbooks.vocabulary import (
    CALIBRATION_NAME,
    HISTORY_NAME,
    INPUTS_NAME,
    JOURNAL_NAME,
    LAYERS_NAME,
    OWN_PREFIX,
    PEAKS_NAME,
    SERVICE_SHEET,
)
from xladdin.book import Area
from xladdin.book.record import read_record, store_head
from xladdin.commands.decisions import lapsed_reasons
from xladdin.commands.description import form_in, is_described
from xladdin.commands.filling import Filling, fill
from xladdin.commands.inputs import rules_of
from xladdin.commands.legacy import formulas as legacy
from xladdin.commands.legacy.results import follows_own_procedure, is_former_default
from xladdin.commands.listing import list_calibrations
from xladdin.commands.peak_table import has_edits
from xladdin.commands.plan import Plan
from xladdin.commands.results import CheckResult, Results, read_results
from xladdin.commands.storing import store_record
from xladdin.commands.tables import is_listed
from xladdin.file import FileBook
from xladdin.file.cells import Place, Sheet
from xladdin.file.pictures import foreign_shapes
from xladdin.file.templates import blank_book
from xladdin.papers.audit import overwritten

_MOST_CELLS_NAMED = 8


class OwnProcedureError(WorkbookError):
    """The workbook was built from a file that only its lab has."""


@dataclass(frozen=True)
class Upgrade:
    """`changed` are the results that differ, and `left` is what the new workbook does not have."""

    book: FileBook
    changed: list[str]
    left: list[str]

    @property
    def paragraphs(self) -> list[str]:
        changed = [_("These results changed:"), *self.changed] if self.changed else [_("No result changed.")]
        left = [_("Not carried over:"), *self.left] * bool(self.left)
        return ["\n".join(changed), "\n".join([*left, _("Fonts, sizes and the places of cells are the template's.")])]


def upgraded(old: FileBook, name: str, procedure: Procedure | None = None) -> Upgrade:
    """`name` is the old file's, for the journal. A lab's own `procedure` must be given."""
    with old.named_errors():
        plan, record = Plan.of(old), read_record(old)
        old.recalculate()
        procedure = _procedure(old, plan, procedure)
        new = blank_book(procedure)
        if record.layers and Plan.of(new).layers != plan.layers:
            raise WorkbookError(_("its layers are numbered otherwise than the procedure's. Load its files anew."))
        left = [*_layout(old, new), *(one.line for one in overwritten(old))]
        left += [_("The table of peaks has changes that were not applied.")] * has_edits(old, record)
        results = read_results(old)
        own = (one.title for key, one in results.checks.items() if key.startswith(OWN_PREFIX))
        left += [_("Your own check «{title}». Add its row again.").format(title=title) for title in own]
        left += _carry_inputs(old, new)
        if store_head(old):
            record.note("upgrade", file=name)
            record.properties[ROLES] = Plan.of(new).text
            store_record(new, record)
        if old.locate(CALIBRATION_NAME):
            list_calibrations(new, record)
        fill(new, Filling(list_peaks=is_listed(old, PEAKS_NAME)))
        return Upgrade(new, list(_changes(results, read_results(new))), left)


def _procedure(old: FileBook, plan: Plan, given: Procedure | None) -> Procedure:
    if not plan.procedure:
        raise WorkbookError(_("it is not a verification's workbook."))
    if given and given.id == plan.procedure:
        return given
    if is_described(old) and not given:
        return form_in(old).procedure
    if given or plan.procedure not in shipped_ids() or follows_own_procedure(old):
        message = _("it follows a lab's own procedure, «{own}». Name that procedure's file with --procedure.")
        raise OwnProcedureError(message.format(own=plan.procedure))
    return find_procedure(plan.procedure)


def _carry_inputs(old: FileBook, new: FileBook) -> Iterator[str]:
    rules, lapsed = rules_of(new), lapsed_reasons(old, rules_of(old), read_record(old))
    for key in rules_of(old):
        source, target = old.locate(key), new.locate(key)
        rows = old.read(source) if source else []
        if key in lapsed:
            yield _("{key} was given for another finding.").format(key=key)
        elif source and target and (source.height, source.width) == (target.height, target.width):
            if not is_former_default(old, key, rules[key].choices if key in rules else []):
                new.write(target.corner, rows)
            if any(formula for row in old.formulas(source) for formula in row):
                yield _("{key} was a formula; only its value is carried over.").format(key=key)
        elif any(cell is not None for row in rows for cell in row):
            yield _("The input {key} has no place in the new workbook.").format(key=key)


def _content(sheet: Sheet, place: Place) -> Cell:
    formula = sheet.formula(place)
    return plain_formula(formula) if formula else sheet.value(place)


def _layout(old: FileBook, new: FileBook) -> Iterator[str]:
    """What a lab added: sheets, pictures, names, and texts and formulas that no template has."""
    tables = (old.locate(name) for name in (LAYERS_NAME, PEAKS_NAME, JOURNAL_NAME, CALIBRATION_NAME, INPUTS_NAME))
    own = {area.sheet for area in (*tables, store_head(old), old.locate("preset_row")) if area} | {SERVICE_SHEET}
    inputs = {cell for area in map(old.locate, rules_of(old)) if area for cell in area.cells()}
    known = (
        inputs
        | legacy.template_cells(old)
        | {cell for area in [old.locate(HISTORY_NAME)] if area for cell in area.cells()}
    )
    texts = {_content(sheet, place) for sheet in map(new.sheet, new.sheets()) for place in sheet.cells}

    def is_ours(content: Cell) -> bool:
        return content in texts or legacy.was_ours(content)

    for sheet in (old.sheet(title) for title in old.sheets() if title not in own):
        if sheet.title not in new.sheets():
            if not legacy.was_ours(sheet.title):
                yield _("The sheet «{title}», or its name.").format(title=sheet.title)
            continue
        if foreign_shapes(sheet) > foreign_shapes(new.sheet(sheet.title)):
            yield _("The pictures on «{title}».").format(title=sheet.title)
        cells = [
            Area("", *place).address()
            for place in sorted(sheet.cells)
            if Area(sheet.title, *place) not in known and not is_ours(_content(sheet, place))
        ]
        if cells:
            named = ", ".join(cells[:_MOST_CELLS_NAMED]) + "…" * (len(cells) > _MOST_CELLS_NAMED)
            yield _("What was written on «{title}» in {cells}.").format(title=sheet.title, cells=named)
    ours = {name.casefold() for name in new.names()}
    if names := [
        name
        for name in old.names()
        if name.casefold() not in ours
        and not (name.startswith(("xlchrom_", "_xlnm")) or legacy.was_ours(name.casefold()))
    ]:
        yield _("The defined names {names}.").format(names=", ".join(names))


def _changes(old: Results, new: Results) -> Iterator[str]:
    def said(check: CheckResult | None) -> str:
        value = check and check.value
        return (
            f"{with_comma(float(f'{value:.6g}')) if isinstance(value, float) else value or '—'} ({check.words})"
            if check
            else "—"
        )

    if old.verdict != new.verdict:
        yield f"{old.words} → {new.words}"
    for key in {**old.checks, **new.checks}:
        was, now = old.checks.get(key), new.checks.get(key)
        is_same = was and now and was.status == now.status and _is_close(was.value, now.value)
        if not (is_same or (was is None and now and now.status == "info")):
            yield f"{next(one.title for one in (now, was) if one)}: {said(was)} → {said(now)}"


def _is_close(old: Cell, new: Cell) -> bool:
    return math.isclose(old, new, rel_tol=1e-9) if isinstance(old, float) and isinstance(new, float) else old == new
