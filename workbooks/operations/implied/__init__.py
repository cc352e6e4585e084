"""The operations that every procedure has without listing them: instrument, sample, conditions and papers."""

from workbooks.form.procedure import Operation, Procedure
from workbooks.operations.implied.ambient import Ambient
from workbooks.operations.implied.closing import Closing
from workbooks.operations.implied.control_peak import ControlPeak
from workbooks.operations.implied.control_solution import ControlSolution
from workbooks.operations.implied.gas_sample import GasSample
from workbooks.operations.implied.instrument import Instrument
from workbooks.operations.implied.papers import Papers
from workbooks.operations.implied.report import ReportOptions
from workbooks.operations.implied.signal_unit import SignalUnit


def with_implied(procedure: Procedure) -> list[Operation]:
    """The implied and the listed operations, in the order of declaring. Each comes after those that it `needs`."""
    listed: list[Operation] = []

    def add(operation: Operation) -> None:
        for other in procedure.operations:
            if other.kind in operation.needs:
                add(other)
        if not any(operation is one for one in listed):
            listed.append(operation)

    for operation in procedure.operations:
        add(operation)
    sample = GasSample() if procedure.is_gas else ControlSolution()
    closing = SignalUnit(), Ambient(clause=procedure.ambient_clause), Papers(), ReportOptions(), Closing()
    return [Instrument(), sample, ControlPeak(), *listed, *closing]
