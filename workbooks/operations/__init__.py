"""The operations that a procedure may list. Each is one module, and one line here.

They stand in this order on Методика, and in a procedure that is made there. docs/architecture.md shows how to add one.
"""

from pkgutil import resolve_name

from workbooks.form.procedure import Operation

_LISTED = (
    "confirm:Confirm",
    "version:Version",
    "number:Number",
    "baseline:Baseline",
    "detection_limit:DetectionLimit",
    "signal_to_noise:SignalToNoise",
    "repeatability:Repeatability",
    "stability:Stability",
    "readings:Readings",
    "gradient:Gradient",
    "linearity:Linearity",
    "carry_over:CarryOver",
    "suitability:Suitability",
    "own_method:OwnMethod",
    "solutions:Solutions",
    "metro_report:MetroReport",
    "logbook:Logbook",
)


def listed_operation(line: str) -> type[Operation]:
    """The class that a `module:Class` line names in this folder."""
    operation: type[Operation] = resolve_name(f"{__name__}.{line}")
    return operation


OPERATIONS = [listed_operation(line) for line in _LISTED]
