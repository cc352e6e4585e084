"""Finding what a lab has put in place of our formulas, and whether it matters.

A formula of one's own is as good as ours while it gives the same. So a workbook whose formulas are not as built is
compared, cell by cell, with a blank that is given the same data and inputs. What is found goes into a hidden cell,
from which pyfuncs/rules/edits.py reads it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pyfuncs.functions import Cell, CellError
from pyfuncs.rules.evidence import Edit, EditKind
from pyfuncs.typed import figure_words
from workbooks.evidence import edits_text, parse_edits, sent_names
from workbooks.form.place import split_name
from workbooks.layout import Layout, Watch, Watched, digest_of, outline, plain_formula
from workbooks.vocabulary import EDITS_NAME, FINDINGS_NAME
from xladdin.book import Area, Book, value_of
from xladdin.book.detectors import whole_name
from xladdin.book.record import read_store, store_head, write_store
from xladdin.commands.structure.description import form_in, layout_in
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.verdict.check_table import follow_tables
from xladdin.commands.verdict.number_spelling import say_the_same
from xladdin.commands.verdict.own_checks import doubtful_rows

_TOLERANCE, _HOSTS_AGREE, _NEARLY_ZERO = 1e-6, 1e-11, 1e-9
_MOST_PASSES, _MOST_EDITS, _LONGEST_VALUE = 4, 120, 40
_DELETED, _ENLARGED = "удалено", "внутрь вставлена заполненная строка"


@dataclass(frozen=True)
class _WatchedCell:
    """One watched cell: number `place` of the block `name`, in that block's `row`. `built` is our formula's outline."""

    name: str
    place: int
    row: int
    cell: Area
    formula: str
    value: Cell
    watch: Watch
    built: str

    @property
    def is_typed(self) -> bool:
        return bool(self.built and not self.formula)

    def edit(self, kind: EditKind, ours: Cell = None) -> Edit:
        return Edit(
            kind, self.name, self.row, str(self.cell), _value_text(self.value), _value_text(ours), bool(self.formula)
        )


def _value_text(value: Cell) -> str:
    if isinstance(value, float):
        return figure_words(value, least=6)
    return value.value if isinstance(value, CellError) else f"«{str(value or '')[:_LONGEST_VALUE]}»"


def noted_edits(book: Book) -> list[Edit]:
    """The edits to our formulas, as the last command found them."""
    if (detectors := detectors_in(book))[1:]:
        return [_with_whole_name(one, edit) for one in detectors for edit in noted_edits(one)]
    return parse_edits(value_of(book, EDITS_NAME))


def _with_whole_name(detector: Book, edit: Edit) -> Edit:
    return replace(edit, name=whole_name(detector, edit.name))


def note_edits(book: Book) -> tuple[list[Edit], list[str]]:
    """Find the edits in a freshly calculated workbook, and tell its rules. It is recalculated if they are new.

    Also returns all the cells that a lab has edited, including those whose edits change no result.
    """
    if follow_tables(book):
        book.recalculate()
    layout = layout_in(book)
    seen, edits = _watched_cells(book, layout)
    detectors = detectors_in(book)
    edits += dict.fromkeys(_with_whole_name(one, edit) for one in detectors for edit in _lost_inputs(one))
    is_as_built = digest_of((one.formula, one.value) for one in seen) == layout.digest
    if not (edits or is_as_built):
        typed = [one for one in seen if one.is_typed and one.watch is Watch.MEASURED]
        edits = [one.edit(EditKind.TYPED) for one in typed]
        if _tell_rules(book, edits):  # a finding that blocks would make all statuses alike, and hide a changed one
            seen = _watched_cells(book, layout)[0]
        verdicts = (one for one in seen if one.watch is Watch.VERDICT and outline(one.formula) != one.built)
        edits = [*(one.edit(EditKind.VERDICT) for one in verdicts), *_changed_values(book, seen, typed), *edits]
    is_whole = not any(edit.kind is EditKind.LOST for edit in edits)
    doubts = [_with_whole_name(one, edit) for one in detectors if is_whole for edit in doubtful_rows(one)]
    _tell_rules(book, [*doubts, *edits])
    own = (str(one.cell) for one in seen if not is_as_built and one.formula and outline(one.formula) != one.built)
    return [*edits, *doubts], list(dict.fromkeys((*(edit.cell for edit in edits), *own)))[:_MOST_EDITS]


def _lost_inputs(book: Book) -> Iterator[Edit]:
    """Find inputs whose cell was deleted, or was cut and pasted onto another, which leaves two names on one cell."""
    form = form_in(book)
    needed, taken = set(sent_names(form)), dict[Area, str]()
    for key, entry in form.inputs.items():
        cell, label = book.locate(key), entry.label or key
        if cell is None and key in needed:
            yield Edit(EditKind.LOST, key, cell=f"«{label}»", theirs=_DELETED)
        elif cell and taken.setdefault(cell, label) != label:
            yield Edit(
                EditKind.LOST, key, cell=str(cell), theirs=f"в одной ячейке два поля, «{taken[cell]}» и «{label}»"
            )


def _tell_rules(book: Book, edits: Sequence[Edit]) -> bool:
    """Write each detector's edits into its hidden cell; shared cells go to the first. Returns whether any changed."""
    named, is_new = [(split_name(edit.name), edit) for edit in edits], False
    for index, detector in enumerate(detectors_in(book)):
        own = [replace(edit, name=name) for (name, at), edit in named if at == index]
        text, cell = edits_text(own[:_MOST_EDITS]), detector.locate(EDITS_NAME)
        if cell and text != (value_of(detector, EDITS_NAME) or ""):
            book.write(cell.corner, [[text or None]])
            is_new = True
    if is_new:
        book.recalculate()
    return is_new


def _watched_cells(book: Book, layout: Layout) -> tuple[list[_WatchedCell], list[Edit]]:
    """The watched cells, and the blocks that are no longer whole. Each sheet is read at one go."""
    areas = {name: book.locate(name) for name in layout.watched}
    sheets = {}
    for title in {area.sheet for area in areas.values() if area}:
        own = [area for area in areas.values() if area and area.sheet == title]
        whole = Area(title, 1, 1, max(x.row + x.height for x in own) - 1, max(x.column + x.width for x in own) - 1)
        sheets[title] = book.formulas(whole), book.read(whole)
    seen: list[_WatchedCell] = []
    broken: list[Edit] = []
    for name, watched in layout.watched.items():
        area, watch, size = areas[name], Watch(watched.kind), _size(watched)
        cells = []
        for cell in area.cells() if area else ():
            formula, value = (rows[cell.row - 1][cell.column - 1] for rows in sheets[cell.sheet])
            cells.append((cell, str(formula), value))
        if len(cells) > size:  # a row or a column was inserted
            cells = [(cell, formula, value) for cell, formula, value in cells if formula or value is not None]
            cells = [one for one in cells if _is_in_a_run_row(book, one[0])] if len(cells) > size else cells
        if area and len(cells) == size:
            outlines = watched.outlines or [""] * size
            seen += [
                _WatchedCell(name, place, one[0].row - area.row, *one, watch, outlines[place])
                for place, one in enumerate(cells)
            ]
        elif watch is not Watch.SHOWN:
            why = _ENLARGED if area and area.height * area.width > size else _DELETED
            broken.append(Edit(EditKind.LOST, name, cell=str(area or watched.place), theirs=why))
    return seen, broken


def _is_in_a_run_row(book: Book, cell: Area) -> bool:
    """Whether the cell is in a run's row. A row with no layer number is a lab's own, such as a subtotal."""
    columns = (one.locate(role.layers_name) for one in detectors_in(book) for role in form_in(one).series)
    beside = (replace(cell, column=one.column) for one in columns if one and one.sheet == cell.sheet)
    return any(isinstance(book.read(one)[0][0], float) for one in beside)


def _size(watched: Watched) -> int:
    built = Area.parse(watched.place.rpartition("!")[2])
    return built.height * built.width if built else 0


def _unedited_twin(book: Book) -> Book:
    """An unedited workbook with this one's data, entries and findings, to compare it with."""
    form = form_in(book)
    twin = book.blank(form.procedure, form.place.detectors)
    if store_head(book):
        write_store(twin, read_store(book))
    layers = [role.layers_name for role in form.layers]
    for ours, theirs in zip(detectors_in(book), detectors_in(twin), strict=True):
        for name in (*form.inputs, *layers, "xlchrom_words", EDITS_NAME, FINDINGS_NAME):
            source, target = ours.locate(name), theirs.locate(name)
            if source and target:
                rows = [row[: target.width] for row in book.read(source) if name not in layers or row[0] is not None]
                _put(twin, target, rows[: target.height])
    return twin


def _put(book: Book, area: Area, rows: Sequence[Sequence[Cell]]) -> None:
    book.write(area.corner, [[cell.value if isinstance(cell, CellError) else cell for cell in row] for row in rows])


def _changed_values(book: Book, seen: Sequence[_WatchedCell], typed: Sequence[_WatchedCell]) -> Iterator[Edit]:
    """Find the cells whose values differ from an unedited workbook's.

    A difference spreads to the cells that use it. So its likely source is reported, its value is copied into the
    unedited workbook, and the rest are compared again.
    """
    twin = _unedited_twin(book)
    ours = {(one.name, one.place): one for one in _watched_cells(twin, layout_in(twin))[0]}
    pairs = [(one, other) for one in seen if (other := ours.get((one.name, one.place))) and other.built == one.built]
    copied = [(one, other) for one, other in pairs if one in typed or one.watch is Watch.VERDICT]
    left = [pair for pair in pairs if pair not in copied and not _is_harmless_copy(*pair)]
    for _pass in range(_MOST_PASSES):
        for one, other in copied:
            _put(twin, other.cell, [[one.value]])
        twin.recalculate()
        left = [(one, replace(other, value=twin.read(other.cell)[0][0])) for one, other in left]
        if not (copied := _sources_of_difference(left)):
            return
        yield from (one.edit(EditKind.CHANGED, other.value) for one, other in copied)
        left = [pair for pair in left if pair not in copied]


def _is_harmless_copy(one: _WatchedCell, other: _WatchedCell) -> bool:
    """Whether a display-only cell is erased or unedited. It may still differ, as the twin lacks a lab's own rows."""
    is_as_built = bool(one.formula) and plain_formula(one.formula) == plain_formula(other.formula)
    return one.watch is Watch.SHOWN and (one.value is None or is_as_built)


def _sources_of_difference(
    pairs: Sequence[tuple[_WatchedCell, _WatchedCell]],
) -> list[tuple[_WatchedCell, _WatchedCell]]:
    """The cells in which the differences most likely start.

    A constant over a limit or a status is included even while it is right, since it will not follow the data.
    """
    wrong = [(a, b) for a, b in pairs if not _is_same(a.value, b.value) or (a.is_typed and a.watch is Watch.DECISIVE)]
    reworded = [
        (a, b) for a, b in wrong if not a.formula or plain_formula(a.formula, False) != plain_formula(b.formula, False)
    ]
    # A source may be off by less than the tolerance, and a difference of near numbers make that large.
    slightly = ((a, b) for a, b in pairs if wrong and not _is_same(a.value, b.value, _HOSTS_AGREE))
    moved = [(a, b) for a, b in slightly if plain_formula(a.formula) != plain_formula(b.formula)]
    return reworded or moved[:1] or wrong[:1]


def _is_same(theirs: Cell, ours: Cell, tolerance: float = _TOLERANCE) -> bool:
    """Whether two values agree, allowing for how hosts differ in errors, truth values and decimal signs in text."""
    if isinstance(theirs, CellError) or isinstance(ours, CellError):
        return isinstance(theirs, CellError) and isinstance(ours, CellError)
    if isinstance(theirs, float | bool) and isinstance(ours, float | bool):
        return math.isclose(theirs, ours, rel_tol=tolerance) or (ours == 0 and abs(theirs) < _NEARLY_ZERO)
    return say_the_same(str("" if theirs is None else theirs), str("" if ours is None else ours))
