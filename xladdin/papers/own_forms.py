"""A lab's own sheets, brought from another file or carried into a rebuilt workbook.

Their formulas keep working through our defined names. A plain reference to one of our cells is redirected to where that
cell is now. If the cell cannot be found, the reference becomes #REF! and is reported, since the old address might give
another number.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count

from pyfuncs.errors import WorkbookError
from pyfuncs.functions import FUNCTIONS
from pyfuncs.i18n import _
from workbooks.layout import plain_formula
from workbooks.vocabulary import FORM_PREFIX, PROCEDURE_NAME, SERVICE_SHEET, TABLE_PREFIX
from xladdin.book import Area, Book, value_of
from xladdin.commands.legacy import formulas as legacy
from xladdin.commands.structure.description import form_in, is_described, sheet_titles
from xladdin.file import FileBook
from xladdin.file.formula_names import TOKEN, rename_calls
from xladdin.file.sheet_copy import copy_sheet
from xladdin.papers.composition import (
    carry_choice,
    choosable_papers,
    lab_sheets,
)

_BROKEN = "#REF!"
_ON_A_SHEET = re.compile(r"(?:'((?:[^']|'')+)'|([^'\"#{!]+))!(.+)", re.DOTALL)
_NAME = re.compile(r"[^\W\d][\w.]*")
_MOST_NAMED, _LONGEST_TITLE = 8, 28


def own_sheets(book: FileBook) -> list[str]:
    """A lab's sheets: all filled ones if the workbook is not ours. A sheet with our cells moved onto it is ours."""
    if not value_of(book, PROCEDURE_NAME):
        return [title for title in book.sheets() if not title.startswith(SERVICE_SHEET) and book.sheet(title).cells]
    theirs = (
        lab_sheets(book)
        if is_described(book)
        else [x for x in book.sheets() if not (legacy.was_ours(x) or x.startswith(SERVICE_SHEET))]
    )
    names = (name for name in _our_names(book) if not name.startswith("_xlnm")) if theirs else ()
    holding = {area.sheet for name in names if (area := book.locate(name))}
    return [title for title in theirs if title not in holding]


def _our_names(book: FileBook) -> set[str]:
    """The defined names that the workbook's template had."""
    if is_described(book):
        return {name.casefold() for name in book.blank(form_in(book).procedure, form_in(book).place.detectors).names()}
    names = map(str.casefold, book.names() if value_of(book, PROCEDURE_NAME) else ())
    return {name for name in names if legacy.was_ours(name) or name.startswith(SERVICE_SHEET)}


def free_table_name(book: Book) -> str:
    taken = {name.casefold() for name in book.names()}
    return next(name for number in count(1) if (name := f"{TABLE_PREFIX}{number}") not in taken)


@dataclass(frozen=True)
class _SheetCopier:
    """Copies sheets between workbooks. `titles` maps their old titles to the new."""

    source: FileBook
    target: FileBook
    titles: Mapping[str, str]

    @cached_property
    def _renamed(self) -> dict[str, str]:
        """New names for a form's defined names that clash with ours, and would replace ours in every field."""
        ours = {name.casefold() for name in self.target.names() if not name.startswith(("_xlnm", SERVICE_SHEET))}
        own = ((name, Area.parse(formula)) for name, formula, _scope in self.source.definitions())
        return {
            name.casefold(): f"{name}_своё"
            for name, x in own
            if x and x.sheet in self.titles and name.casefold() in ours
        }

    @cached_property
    def _ours(self) -> set[str]:
        return _our_names(self.source)

    def respelt(self, formula: str) -> str:
        plain = rename_calls(formula, FUNCTIONS, lambda name: FUNCTIONS[name].name)
        return TOKEN.sub(lambda token: self._reference(token[0]), plain)

    def _reference(self, token: str) -> str:
        if token.endswith("(") or (match := _ON_A_SHEET.fullmatch(token)) is None:
            return self._renamed.get(token.casefold(), token)
        title, rest = (match[1] or "").replace("''", "'") or match[2], match[3]
        if new := next((new for old, new in self.titles.items() if old.casefold() == title.casefold()), None):
            return "'" + new.replace("'", "''") + f"'!{rest}"
        if (area := Area.parse(token)) is None:
            return rest if _NAME.fullmatch(rest) else _BROKEN
        if area.sheet in self.target.sheets() and area.sheet not in self.source.sheets():
            return token  # it was typed for this workbook
        last = Area(area.sheet, area.row + area.height - 1, area.column + area.width - 1)
        first, end = self._cell(area.corner), self._cell(last)
        if first and end == replace(first, row=first.row + area.height - 1, column=first.column + area.width - 1):
            return replace(first, height=area.height, width=area.width).reference()
        return _BROKEN

    def _cell(self, cell: Area) -> Area | None:
        """The target's cell that corresponds to this one: by a defined name of ours, or else by its formula or text."""
        named = []
        for name in (
            name
            for name in self.source.names()
            if not name.casefold().startswith(("xlchrom_", "_xlnm")) and name.casefold() in self._ours
        ):
            old, new = self.source.locate(name), self.target.locate(name)
            if (
                old
                and old.sheet == cell.sheet
                and 0 <= cell.row - old.row < old.height
                and 0 <= cell.column - old.column < old.width
            ):
                named.append((old.height * old.width, new is None, old, new))
        if not named:
            with suppress(WorkbookError):
                return self._by_content(cell)
            return None
        _size, _is_gone, old, new = min(named, key=lambda one: one[:2])
        if new and (new.height, new.width) == (old.height, old.width):
            return Area(new.sheet, new.row + cell.row - old.row, new.column + cell.column - old.column)
        return None

    def _by_content(self, cell: Area) -> Area | None:
        keys = {title: key for key, title in sheet_titles(self.source).items()} if is_described(self.source) else {}
        sheet = self.target.sheet(sheet_titles(self.target).get(keys.get(cell.sheet, ""), cell.sheet))

        def content(book: FileBook, area: Area) -> object:
            value = book.read(area)[0][0]
            return plain_formula(book.formulas(area)[0][0]) or (value if isinstance(value, str) else None)

        wanted = content(self.source, cell)
        alike = [
            x
            for x in (Area(sheet.title, *place) for place in sheet.cells)
            if wanted and content(self.target, x) == wanted
        ]
        same = replace(cell, sheet=sheet.title)
        return same if same in alike else alike[0] if len(alike) == 1 else None

    def copy(self) -> None:
        for old, new in self.titles.items():
            copy_sheet(self.source, old, self.target, new, self.respelt)
        used = {
            word
            for title in self.titles.values()
            for _cell, words in _names_in_formulas(self.target, title)
            for word in words
        }
        ours = {name.casefold() for name in self.target.names()}
        wanted, spelt = used - ours - self._ours, [old.replace("'", "''").casefold() for old in self.titles]
        for name, formula, scope in self.source.definitions():
            if name.casefold() not in wanted and not any(title in formula.casefold() for title in spelt):
                continue  # a workbook has thousands of ours, and following each one's cell is slow
            text, key = self.respelt(formula), name.casefold()
            on = next((new for new in self.titles.values() if text.startswith("'" + new.replace("'", "''") + "'!")), "")
            if key.startswith(TABLE_PREFIX) and on:
                self.target.add_definition(free_table_name(self.target), text)
            elif key.startswith(FORM_PREFIX) or _BROKEN in text or (scope and scope not in self.titles):
                continue
            elif on:
                own = self._renamed.get(key, name)
                is_taken = own.casefold() in ours  # by another of the lab's forms
                self.target.add_definition(own, text, self.titles.get(scope, on if is_taken else ""))
            elif key in wanted:
                self.target.add_definition(name, text, self.titles.get(scope, ""))


def _names_in_formulas(book: FileBook, title: str) -> Iterator[tuple[Area, set[str]]]:
    """The names in each of a sheet's formulas, and the sign of a broken reference."""
    for place, formula in book.sheet(title).formula_cells():
        tokens = (one for one in TOKEN.findall(formula.text or "") if not Area.parse(one))
        words = {one.casefold() for one in tokens if one == _BROKEN or _NAME.fullmatch(one)}
        yield Area(title, *place), {one for one in words - {"true", "false"} if not one.startswith("_xl")}


def _broken_reference_warnings(book: FileBook, titles: Sequence[str]) -> Iterator[str]:
    known = {name.casefold() for name in book.names()}
    for title in titles:
        if cells := [cell.address() for cell, words in _names_in_formulas(book, title) if words - known]:
            named = ", ".join(cells[:_MOST_NAMED]) + ("…" if cells[_MOST_NAMED:] else "")
            yield _(
                "On «{title}», {cells} refer to cells or names that this workbook does not have. Correct their "
                "formulas."
            ).format(title=title, cells=named)


def _copy_sheets(source: FileBook, target: FileBook, titles: Sequence[str], told: list[str]) -> dict[str, str]:
    new: dict[str, str] = {}
    for title in titles:
        taken = {one.casefold() for one in (*target.sheets(), *new.values())}
        others = (f"{title[:_LONGEST_TITLE]} {number}" for number in count(2))
        new[title] = next(one for one in chain([title], others) if one.casefold() not in taken)
    _SheetCopier(source, target, new).copy()
    told += _broken_reference_warnings(target, list(new.values()))
    if titles and is_described(source) and form_in(source).procedure.is_gas != form_in(target).procedure.is_gas:
        told.append(_("This procedure has other units. Check the units that are typed on your own sheets."))
    return new


def carry_forms(old: FileBook, new: FileBook, told: list[str]) -> None:
    """Copy a lab's sheets and its choice of sheets for the papers. Warnings about them are added to `told`."""
    titles = _copy_sheets(old, new, own_sheets(old), told)
    if is_described(old):
        carry_choice(old, new, titles)


def bring_forms(source: FileBook, book: FileBook, warnings: list[str]) -> dict[str, str]:
    """Copy the source's own sheets, each replacing a lab's sheet of that title. Returns the new titles by the old.

    The workbook must then be recalculated.
    """
    choosable_papers(book)  # raises for a workbook that takes no forms
    if not (titles := own_sheets(source)):
        raise WorkbookError(_("{path} has no sheet of your own.").format(path=source.label))
    theirs = own_sheets(book)
    before = FileBook(book.package.zipped({}))
    for title in (title for title in titles if title in theirs):
        book.remove_sheet(title)
    new = _copy_sheets(source, book, titles, warnings)
    carry_choice(before, book, {title: title for title in lab_sheets(book)})
    message = _("The sheet «{title}» is named «{new}» here, since that title is taken.")
    warnings += [message.format(title=title, new=own) for title, own in new.items() if own != title]
    return new
