"""Turns the cells that a workbook sends to CheckData into the Evidence that the rules examine."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from pyfuncs.functions import Cell, Rows
from pyfuncs.layers import Layer, Record
from pyfuncs.peaks import Peak
from pyfuncs.peaks.model import THOUSANDTHS
from pyfuncs.peaks.naming import index_of
from pyfuncs.roles import Role
from pyfuncs.rules.evidence import Edit, EditKind, Evidence, Figure
from pyfuncs.rules.model import REASON_PREFIX, RuleKind
from pyfuncs.rules.runs import Series, SeriesColumn, SeriesPlan, SeriesRow
from pyfuncs.typed import NO, YES
from workbooks.form import Form
from workbooks.form.checks import Bound
from workbooks.layout import entries_digest, sheet_entries
from workbooks.vocabulary import EDITS_NAME, PROCEDURE_KEYS_NAME, PROCEDURE_SHEET_NAME, InputKind, peak_names

CHECK_PARTS = ("key", "value", "stated", "norm", "unit")
"""The columns of Расчёт's table of checks that are sent, as `xlchrom_checks_<part>`."""
Columns = Mapping[str, Sequence[Cell]]


def sent_names(form: Form) -> list[str]:
    """The names of the single cells that are sent to CheckData."""
    entries = (one for inputs in form.sections.values() for one in inputs)
    checked = (one.key for one in entries if one.kind is not InputKind.TEXT or one.required)
    reasons = (REASON_PREFIX + rule.id for rule in form.rules if rule.kind is RuleKind.DOUBT)
    layers = (role.layers_name for role in form.layers if not role.is_series)
    return list(dict.fromkeys((*checked, *reasons, *layers, *form.told, EDITS_NAME)))


def run_column(role: Role, key: str) -> str:
    """The defined name of a column of a series' table."""
    return f"{role.key}_runs_{key}"


def edits_text(edits: Sequence[Edit]) -> str:
    rows = [asdict(edit) | {"kind": edit.kind.value} for edit in edits]
    return json.dumps(rows, ensure_ascii=False) if rows else ""


def parse_edits(text: Cell) -> list[Edit]:
    """The lab's edits to our formulas, from their JSON. Unreadable JSON is reported as a deleted cell."""
    try:
        return [Edit(**(row | {"kind": EditKind(row["kind"])})) for row in json.loads(str(text or "[]"))]
    except (ValueError, TypeError, LookupError):
        return [Edit(EditKind.LOST, EDITS_NAME, cell="xlchrom", theirs=f"не читается {EDITS_NAME}")]


def _number(cell: Cell) -> float | None:
    return cell if isinstance(cell, float) else None


def _word(cell: Cell) -> str:
    return cell.strip().casefold() if isinstance(cell, str) else ""


def evidence_of(form: Form, store: Record, facts: Sequence[Sequence[Cell]], blocks: Mapping[str, Rows]) -> Evidence:
    """One detector's Evidence.

    Each row of `facts` has a cell's name and value. For an input on Ввод it also has the present label and the label
    that the template was built with.
    """
    index = form.place.index
    record = store.detectors[index] if index < len(store.detectors) else Record()
    cells: dict[str, Cell] = {str(name): value for name, value, *_labels in facts}
    columns = {name: [row[0] for row in rows] for name, rows in blocks.items()}
    cells[PROCEDURE_SHEET_NAME] = entries_digest(
        sheet_entries(columns[PROCEDURE_KEYS_NAME], blocks[PROCEDURE_SHEET_NAME])
    )
    cells |= {f"label_{name}": now for name, _value, now, built in facts if built}
    cells |= {f"built_label_{name}": built for name, _value, _now, built in facts if built}
    keys, *parts = (columns[f"xlchrom_checks_{part}"] for part in CHECK_PARTS)
    for part, column in zip(CHECK_PARTS[1:], parts, strict=True):
        cells |= {f"{part}_{key}": cell for key, cell in zip(keys, column, strict=True)}
    cells |= {f"word_{place}": word for place, word in enumerate(columns["xlchrom_words"])}
    edits = parse_edits(cells[EDITS_NAME])
    layers = {
        role: [
            int(cell)
            for cell in (columns[role.layers_name] if role.is_series else [cells[role.layers_name]])
            if isinstance(cell, float)
        ]
        for role in form.layers
    }
    checks = {
        key: Figure(
            key,
            check.title,
            _number(cells[f"value_{key}"]),
            _number(cells[f"norm_{key}"]),
            str(cells[f"unit_{key}"] or ""),
            check.rests_on,
            check.may_be_zero,
            check.statistic,
            check.bound is Bound.LEAST,
        )
        for key, check in form.checks.items()
        if not check.is_from_findings
    }
    series = {role: _series(role, plan, record, cells, columns, edits) for role, plan in form.series.items()}
    others = [one for one in store.detectors if one is not record]
    return Evidence(record, cells, layers, series, checks, edits, others, columns)


def _measured(column: SeriesColumn, peak: Peak, record: Record) -> float:
    """The peak's time, height or area, in the units that PeakProperty returns."""
    figures = {"time": peak.time_s, "height": peak.height * THOUSANDTHS, "area": peak.area * THOUSANDTHS}
    return figures[column.quantity] / (1 if column.quantity == "height" else record.time_unit_s)


def _control_peaks(layer: Layer | None, names: Sequence[str]) -> dict[int, Peak]:
    places = ((place, index_of(layer.measured, name) if layer else None) for place, name in enumerate(names))
    return {place: layer.measured[index] for place, index in places if layer and index is not None}


def _series(
    role: Role, plan: SeriesPlan, record: Record, cells: Mapping[str, Cell], columns: Columns, edits: Sequence[Edit]
) -> Series:
    """A series as its table shows it, with heights and areas in thousandths of the signal's unit.

    A row with no layer number was inserted by the lab, and is skipped.
    """
    names = [str(cells[f"used_{name}"] or "").removesuffix(".0") for name in peak_names(plan.peaks)]
    own_names = {run_column(role, column.key) for column in plan.columns}
    edited = {edit.row: edit for edit in edits if edit.name in own_names}

    def cell(key: str, row: int) -> Cell:
        column = columns.get(run_column(role, key), ())
        return column[row] if row < len(column) else None

    runs: list[SeriesRow] = []
    for row, number in enumerate(columns[role.layers_name]):
        if not isinstance(number, float):
            continue
        layer = record.layers.get(int(number))
        peaks = _control_peaks(layer, names)
        values = {
            one: value / (_number(cells.get(f"{one.quantity}_factor")) or 1)
            for one in plan.columns
            if (value := _number(cell(one.key, row))) is not None
        }
        measured = {one: _measured(one, peaks[one.peak], record) for one in plan.columns if one.peak in peaks}
        measured = {one: value for one, value in measured.items() if math.isfinite(value)}
        differs = any(not math.isclose(values[one], measured[one], rel_tol=1e-9) for one in values.keys() & measured)
        is_used = _word(cell("used", row)) == YES
        runs.append(
            SeriesRow(
                int(number),
                layer,
                list(peaks.values()),
                values,
                measured,
                is_whole=len(values) == len(plan.columns),
                mark={YES: True, NO: False}.get(_word(cell("mark", row))),
                is_dropped=len(runs) < plan.dropped,
                is_off_time=(_number(cell("shift", row)) or 0.0) > plan.time_percent > 0,
                is_admitted=is_used or cell("admitted", row) == 1,
                is_used=is_used,
                is_typed=not edited[row].is_formula if row in edited else differs,
            )
        )
    kept = int(_number(cells["kept_runs"]) or plan.most)
    return Series(role, plan, runs, kept, _number(cells.get(f"{role.key}_start")))
