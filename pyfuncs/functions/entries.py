"""ReadValue."""

from pyfuncs.functions.context import Context
from pyfuncs.functions.table import Kind, Parameter, worksheet_function
from pyfuncs.quantities import parse_quantity


@worksheet_function(
    "ReadValue",
    "Число из текста вроде «0,5 пА/ч», переведённое в нужную единицу",
    Parameter("Text", Kind.TEXT, "Число с запятой или точкой, с единицей или без неё"),
    Parameter("Unit", Kind.TEXT, "Единица результата, например нА/ч; «:» — отношение вроде 1:10"),
    reads_store=False,
)
def read_value(context: Context, text: str, unit: str) -> float:
    """Not in Unichrom.xla. A typed number in the given unit; one with no unit of its own is in that unit already."""
    return parse_quantity(text, unit)
