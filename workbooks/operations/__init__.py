"""The operations that a procedure may list. Each is one module, and one line here.

They stand in this order on Методика, and in a procedure that is made there.
"""

from workbooks.form.procedure import Operation
from workbooks.operations.baseline import Baseline
from workbooks.operations.carry_over import CarryOver
from workbooks.operations.confirm import Confirm
from workbooks.operations.detection_limit import DetectionLimit
from workbooks.operations.gradient import Gradient
from workbooks.operations.linearity import Linearity
from workbooks.operations.logbook import Logbook
from workbooks.operations.metro_report import MetroReport
from workbooks.operations.number import Number
from workbooks.operations.own_method import OwnMethod
from workbooks.operations.readings import Readings
from workbooks.operations.repeatability import Repeatability
from workbooks.operations.signal_to_noise import SignalToNoise
from workbooks.operations.solutions import Solutions
from workbooks.operations.stability import Stability
from workbooks.operations.suitability import Suitability
from workbooks.operations.version import Version

OPERATIONS: list[type[Operation]] = [
    Confirm,
    Version,
    Number,
    Baseline,
    DetectionLimit,
    SignalToNoise,
    Repeatability,
    Stability,
    Readings,
    Gradient,
    Linearity,
    CarryOver,
    Suitability,
    OwnMethod,
    Solutions,
    MetroReport,
    Logbook,
]
