"""The fields that «Вставить поле» offers for a lab's own form.

A field's formulas use only defined names, so they work in any of our workbooks that has those names.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import TYPE_CHECKING

from workbooks.formulas import echo

if TYPE_CHECKING:
    from workbooks.form import Form

PICTURE_PT = 360, 150


class FieldKind(Enum):
    """The groups of fields, in the order of the list. The value is the group's heading."""

    DOCUMENT = "Заключение и реквизиты"
    TABLE = "Таблицы"
    PICTURE = "Рисунки"
    RESULT = "Результаты"
    INPUT = "Исходные данные"


@dataclass(frozen=True)
class FieldColumn:
    """One column of a field. In `formula`, `{ROW}` is the row's number and `{FIRST}` is the row's first cell."""

    heading: str
    formula: str
    width: float = 0.0
    number_format: str = ""


@dataclass(frozen=True)
class Field:
    """A value, table or picture that can be inserted. `key` is unique, and the list previews the cell named `shown`.

    A table has several `columns`, whose headings are formulas, and copies the source `rows` with these numbers. Any
    other field has one column. In a picture's formula, `{PLACE}` is the picture's top left cell.
    """

    kind: FieldKind
    title: str
    key: str
    shown: str
    columns: Sequence[FieldColumn]
    rows: range = range(0)

    @classmethod
    def of_cell(cls, kind: FieldKind, title: str, name: str, number_format: str = "") -> "Field":
        return cls(kind, title, name, name, [FieldColumn("", echo(name).text, 0, number_format)])

    def of(self, form: "Form") -> "Field":
        """The same field for this Form's detector."""
        is_own = form.place.is_among_others and not form.is_shared(self.shown)
        return replace(
            self,
            title=f"{form.place.label}: {self.title}" if is_own else self.title,
            key=self.key + form.place.suffix if is_own else self.key,
            shown=form.name(self.shown),
            columns=[
                replace(x, heading=form.renamed(x.heading), formula=form.renamed(x.formula)) for x in self.columns
            ],
        )
