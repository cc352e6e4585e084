"""What «Вставить поле» offers for a lab's own form. Each field's formulas use only defined names, so they hold in any
workbook of ours that has those names.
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
    """In the order of the list. A value is the heading."""

    DOCUMENT = "Заключение и реквизиты"
    TABLE = "Таблицы"
    PICTURE = "Рисунки"
    RESULT = "Результаты"
    INPUT = "Исходные данные"


@dataclass(frozen=True)
class FieldColumn:
    """`formula` has `{ROW}` for the row's number, and `{FIRST}` for the cell of the table's first column."""

    heading: str
    formula: str
    width: float = 0.0
    number_format: str = ""


@dataclass(frozen=True)
class Field:
    """`key` tells it from all others, and the list shows the value of the cell or the column that is named `shown`.

    A table has a formula for the heading of each of its `columns`, and takes the `rows` with these numbers. Anything
    else has one column. A picture's formula has `{PLACE}` for the cell where it starts.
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
        """With this detector's names."""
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
