"""Which layers of a workbook hold what. A workbook that does not say follows UniChrom's order."""

from dataclasses import dataclass
from enum import Enum

from pyfuncs.errors import WorkbookError
from pyfuncs.i18n import N_, _
from pyfuncs.limits import MAX_LAYER
from workbooks.procedures.model import FIRST_RUN_LAYER, NOISE_LAYER, REFERENCE_LAYER, TRIAL_LAYER
from workbooks.vocabulary import PROCEDURE_NAME, SERVICE_SHEET
from xladdin.book import Book, value_of, values_of

_USUAL_RUNS = 12


class Role(Enum):
    """Its value is the defined name that lists its layers."""

    REFERENCE = "reference_layer"
    TRIAL = "trial_layer"
    NOISE = "noise_layer"
    SERIES = "series_layers"
    REPEAT = "repeat_layers"

    @property
    def title(self) -> str:
        return _(_TITLES[self])


_TITLES = {
    Role.REFERENCE: N_("the reference run"),
    Role.TRIAL: N_("the trial run"),
    Role.NOISE: N_("the baseline"),
    Role.SERIES: N_("the series"),
    Role.REPEAT: N_("the repeat series"),
}
_USUAL = {
    Role.REFERENCE: [REFERENCE_LAYER],
    Role.TRIAL: [TRIAL_LAYER],
    Role.NOISE: [NOISE_LAYER],
    Role.SERIES: list(range(FIRST_RUN_LAYER, FIRST_RUN_LAYER + _USUAL_RUNS)),
    Role.REPEAT: list(range(FIRST_RUN_LAYER + _USUAL_RUNS, FIRST_RUN_LAYER + 2 * _USUAL_RUNS)),
}


@dataclass(frozen=True)
class Plan:
    """`procedure` is empty for a workbook that is not one of our templates."""

    procedure: str
    layers: dict[Role, list[int]]

    @classmethod
    def of(cls, book: Book) -> "Plan":
        procedure = str(value_of(book, PROCEDURE_NAME) or "")
        if not procedure and SERVICE_SHEET in book.sheets():
            raise WorkbookError(
                _("it has lost the defined names by which its cells are found. Restore it, or start from a template.")
            )
        layers = {}
        for role, usual in _USUAL.items():
            cells = [cell for cell in values_of(book, role.value) if isinstance(cell, float)]
            if not all(cell.is_integer() and 1 <= cell <= MAX_LAYER for cell in cells):
                raise WorkbookError(
                    _("the cells named «{name}» must hold layer numbers. Restore them.").format(name=role.value)
                )
            layers[role] = [int(cell) for cell in cells] or usual
        every = [number for numbers in layers.values() for number in numbers]
        if procedure and (twice := [number for number in every if every.count(number) > 1]):
            raise WorkbookError(_("it uses layer {number} twice. Give each row its own layer.").format(number=twice[0]))
        return cls(procedure, layers)

    @property
    def text(self) -> str:
        """As a record keeps it, to call its layers by their roles."""
        return ";".join(" ".join(map(str, self.layers[role])) for role in Role)

    @property
    def trial(self) -> int:
        return self.layers[Role.TRIAL][0]

    @property
    def runs(self) -> list[int]:
        return self.layers[Role.SERIES] + self.layers[Role.REPEAT]
