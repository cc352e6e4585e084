"""The input cells that name the control peaks, kept in step with the peaks themselves."""

from collections.abc import Mapping

from pyfuncs.functions import Cell
from pyfuncs.layers import Record
from pyfuncs.limits import MOST_CONTROL_PEAKS
from pyfuncs.peaks.naming import index_of, same_name
from workbooks.vocabulary import peak_names
from xladdin.book import Area, Book, text_of, value_of
from xladdin.commands.signals.naming import rename
from xladdin.commands.structure.description import form_in, is_described


def peak_name_cells(book: Book, most: int = MOST_CONTROL_PEAKS) -> list[str]:
    """The names of the cells for the control peaks' names, as many as the workbook has."""
    return [key for key in peak_names(most) if key == "peak_name" or book.locate(key)]


def needed_peaks(book: Book) -> int:
    return form_in(book).needed_peaks if is_described(book) else MOST_CONTROL_PEAKS


def name_cells_in_use(book: Book, settings: Mapping[str, str]) -> list[str]:
    """The control peaks' name cells, without the optional ones that will be empty once `settings` are made."""
    keys, needed = peak_name_cells(book), needed_peaks(book)
    return [*keys[:needed], *(key for key in keys[needed:] if settings.get(key, text_of(book, key)).strip())]


def renamed_control_peak(book: Book, old: Record, new: Record) -> dict[Area, Cell]:
    """The name cells to rewrite because their control peak was renamed, each with the new name."""
    cells: dict[Area, Cell] = {}
    given = [one for one in new.names if not any(same_name(one.name, other.name) for other in old.names)]
    for key in name_cells_in_use(book, {}):
        area, name = book.locate(key), str(value_of(book, key) or "")
        was = next((one.time_s for one in old.names if same_name(one.name, name)), 0.0)
        if area and given and not any(same_name(one.name, name) for one in new.names):
            distances = [abs(one.time_s - was) for one in given]
            cells[area.corner] = given.pop(distances.index(min(distances))).name
    return cells


def rename_to_cells(book: Book, record: Record, cells: Mapping[Area, Cell]) -> None:
    """Rename a control peak whose name cell was retyped with a name that no peak has.

    Cells and peaks correspond by position. If their numbers differ, the cell's old text says which peak is meant.
    """
    keys = name_cells_in_use(book, {})
    for place, area in enumerate(filter(None, map(book.locate, keys))):
        was = text_of(book, keys[place])
        name = str(cells.get(area.corner, was) or "").strip()
        old = record.names[place].name if len(record.names) == len(keys) else was
        if name and _is_named(record, old) and not _is_named(record, name) and not _has_peak(record, name):
            rename(record, old, name)


def _is_named(record: Record, name: str) -> bool:
    return any(same_name(one.name, name) for one in record.names)


def _has_peak(record: Record, name: str) -> bool:
    return any(index_of(layer.peaks, name) is not None for layer in record.layers.values())
