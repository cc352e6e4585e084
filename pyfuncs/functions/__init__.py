"""Unichrom.xla's worksheet functions, over a workbook's layers."""

# Importing a module enters its functions in the table.
from pyfuncs.functions import (  # noqa: F401
    calibration,
    document,
    entries,
    fragments,
    noise,
    peaks,
    properties,
    series,
    statistics,
    wording,
)
from pyfuncs.functions.context import Context, Picture
from pyfuncs.functions.table import FUNCTIONS, Function, Kind, Outcome, Parameter, call
from pyfuncs.functions.values import Cell, CellError, Omitted, Rows, is_number

__all__ = [
    "FUNCTIONS",
    "Cell",
    "CellError",
    "Context",
    "Function",
    "Kind",
    "Omitted",
    "Outcome",
    "Parameter",
    "Picture",
    "Rows",
    "call",
    "is_number",
]
