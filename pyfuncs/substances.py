"""What is entered about a peak rather than measured. It is kept by the peak's name."""

from collections.abc import Mapping

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.peaks.naming import same_name

AMOUNTS = {
    "mass": "Массовая концентрация",
    "volume": "Объёмная концентрация",
    "molar": "Мольная концентрация",
    "titre": "Титр",
    "molarity": "Молярность",
}
"""The kinds of concentration, with their Russian titles. Each layer has its own values."""
CONSTANTS = {
    "index": "Индекс удерживания",
    "group": "Группа",
    "weight": "Молярная масса",
    "temperature": "Температура кипения",
    "density": "Плотность",
    "factor": "Коэффициент чувствительности",
    "extraction": "Коэффициент извлечения",
}
"""A substance's constants, with their Russian titles. They are the same in every layer."""

Table = Mapping[str, Mapping[str, float]]
"""The entered values by a peak's name, in the order entered, and then by a key of AMOUNTS or CONSTANTS."""


def data_of(table: Table, name: str) -> Mapping[str, float]:
    return next((data for own, data in table.items() if same_name(own, name)), {})


def with_datum(table: Table, name: str, key: str, value: float | None) -> Table:
    """A copy of the table with this value set. None removes the value, and a name with no values left is removed."""
    if value is not None and value < 0 and key != "temperature":
        raise ArgumentError(f"{key}: " + _("it must be zero or more, not {text}.").format(text=f"{value:g}"))
    name = next((own for own in table if same_name(own, name)), name.strip())
    data = {own: number for own, number in {**data_of(table, name), key: value}.items() if number is not None}
    return {own: values for own, values in {**table, name: data}.items() if values}
