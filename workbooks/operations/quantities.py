"""How the sheets head and print a peak's time, height and area."""

from pyfuncs.functions.masks import Mask
from pyfuncs.rules.runs import Column
from workbooks.formulas import Formula

MASKS = {"time": Mask.TIME, "height": Mask.AMPLITUDE, "area": Mask.AREA}
TITLES = {"time": "Время выхода", "height": "Высота пика", "area": "Площадь пика"}
OF = {"time": "времени выхода", "height": "высоты пика", "area": "площади пика"}
UNITS: dict[str, Formula | str] = {"time": "с", "height": Formula("peak_unit"), "area": Formula("area_unit")}
STYLES = {"time": "0.00", "height": "size", "area": "size"}
_SYMBOLS = {"time": "t", "height": "h", "area": "S"}


def symbol(column: Column) -> str:
    return _SYMBOLS[column.quantity] + column.key.partition("_")[2]


def title(column: Column) -> str:
    return f"{TITLES[column.quantity]} {column.key.partition('_')[2]}".strip()
