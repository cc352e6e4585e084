"""How the sheets name, scale and print a peak's time, height and area.

Gas procedures keep PeakProperty's thousandths, as UniChrom's sheets do. Liquid ones have their documents' words and
units, to which the cells `height_factor` and `area_factor` convert.
"""

from dataclasses import dataclass

from pyfuncs.functions.masks import Mask
from pyfuncs.roles import Role
from pyfuncs.rules.runs import SeriesColumn
from workbooks.form import Form
from workbooks.formulas import Formula

MASKS = {"time": Mask.TIME, "height": Mask.AMPLITUDE, "area": Mask.AREA}
OF = {"time": "времени удерживания", "height": "высоты пика", "area": "площади пика"}
IN_THOUSANDTHS: dict[str, Formula | str] = {"time": "с", "height": Formula("peak_unit"), "area": Formula("area_unit")}
_TITLES = {"time": "Время удерживания", "height": "Высота пика", "area": "Площадь пика"}
_SYMBOLS = {"time": "t", "height": "H", "area": "S"}


def symbol(column: SeriesColumn) -> str:
    return _SYMBOLS[column.quantity] + column.key.partition("_")[2]


@dataclass(frozen=True)
class Terms:
    is_gas: bool

    @classmethod
    def of_form(cls, form: Form) -> "Terms":
        return cls(form.procedure.is_gas)

    @property
    def noise(self) -> str:
        """The symbol for noise."""
        return "δN" if self.is_gas else "Δx"

    def name(self, quantity: str) -> str:
        return "Время выхода" if self.is_gas and quantity == "time" else _TITLES[quantity]

    def title(self, column: SeriesColumn) -> str:
        return f"{self.name(column.quantity)} {column.key.partition('_')[2]}".strip()

    def of(self, quantity: str) -> str:
        """The quantity's Russian name in the genitive case."""
        return "времени выхода" if self.is_gas and quantity == "time" else OF[quantity]

    def is_scaled(self, quantity: str) -> bool:
        return not self.is_gas and quantity != "time"

    def unit(self, quantity: str) -> Formula | str:
        return "с" if quantity == "time" else Formula(f"printed_{quantity}_unit")

    def style(self, quantity: str) -> str:
        return "0.00" if quantity == "time" else "size"

    def scaled(self, quantity: str, thousandths: str) -> str:
        """Converts a formula from thousandths of the signal's unit to the tables' unit."""
        return f"{thousandths}*{quantity}_factor" if self.is_scaled(quantity) else thousandths

    def unscaled(self, quantity: str, name: str) -> str:
        """Converts a table's cell back to thousandths of the signal's unit."""
        return f'IFERROR({name}/{quantity}_factor,"")' if self.is_scaled(quantity) else name

    def mean(self, role: Role, key: str) -> str:
        """The name of a printed mean. `series_mean_area` and its like are in thousandths in every procedure."""
        return f"{role.key}_{'average' if self.is_scaled(key.partition('_')[0]) else 'mean'}_{key}"
