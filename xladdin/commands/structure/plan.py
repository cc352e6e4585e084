"""Which layers of a workbook hold what. A workbook that does not say follows UniChrom's order."""

from collections.abc import Callable
from dataclasses import dataclass

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import _
from pyfuncs.limits import MAX_LAYER
from pyfuncs.roles import FIRST_FREE_LAYER, UNICHROM_ROLES, Role, roles_text
from workbooks.vocabulary import PROCEDURE_NAME, SERVICE_SHEET
from xladdin.book import Book, value_of, values_of
from xladdin.commands.structure.description import form_in, is_described

__all__ = ["Plan", "Role"]

_USUAL_RUNS = 12
_USUAL = {role: [role.layer] for role in UNICHROM_ROLES} | {
    Role.SERIES: list(range(FIRST_FREE_LAYER, FIRST_FREE_LAYER + _USUAL_RUNS)),
    Role.REPEAT: list(range(FIRST_FREE_LAYER + _USUAL_RUNS, FIRST_FREE_LAYER + 2 * _USUAL_RUNS)),
}


@dataclass(frozen=True)
class Plan:
    """The layer numbers of each role. `procedure` is empty for a workbook that is not one of our templates.

    Each of UniChrom's roles is in `layers`, with none if the procedure has no use for it.
    """

    procedure: str
    layers: dict[Role, list[int]]

    @classmethod
    def of(cls, book: Book) -> "Plan":
        procedure = str(value_of(book, PROCEDURE_NAME) or "")
        if not procedure and SERVICE_SHEET in book.sheets():
            raise WorkbookError(
                _(
                    "the workbook has lost the defined names by which xlchrom finds its cells. Restore it from a "
                    "copy, or start a new one."
                )
            )
        layers: dict[Role, list[int]] = {role: [] for role in UNICHROM_ROLES}
        for role, usual in (form_in(book).layers if is_described(book) else _USUAL).items():
            cells = [cell for cell in values_of(book, role.layers_name) if isinstance(cell, float)]
            if not all(cell.is_integer() and 1 <= cell <= MAX_LAYER for cell in cells):
                raise WorkbookError(
                    _("the cells named «{name}» must hold layer numbers. Restore them.").format(name=role.layers_name)
                )
            layers[role] = [int(cell) for cell in cells] or usual
        every = [number for numbers in layers.values() for number in numbers]
        if procedure and (twice := [number for number in every if every.count(number) > 1]):
            raise WorkbookError(_("it uses layer {number} twice. Give each row its own layer.").format(number=twice[0]))
        return cls(procedure, layers)

    @property
    def text(self) -> str:
        """The plan as text, which a record keeps in order to call its layers by their roles."""
        return roles_text(self.layers)

    def first(self, role: Role) -> int:
        """The role's first layer, or 0 if the role has no layers."""
        return next(iter(self.layers[role]), 0)

    @property
    def trial(self) -> int:
        return self.first(Role.TRIAL)

    @property
    def series(self) -> list[Role]:
        return [role for role, numbers in self.layers.items() if role.is_replicates and numbers]

    @property
    def runs(self) -> list[int]:
        return [number for role in self.series for number in self.layers[role]]

    def numbers(self, holds: Callable[[Role], object]) -> list[int]:
        """The layers of the roles for which `holds` is true."""
        return [number for role, own in self.layers.items() if holds(role) for number in own]
