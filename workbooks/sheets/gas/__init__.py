"""The sheets of a gas chromatograph's verification."""

from functools import partial

from workbooks.procedures.gas import GasProcedure
from workbooks.sheets.design import Design
from workbooks.sheets.formulas import echo, quoted
from workbooks.sheets.gas.checks import findings
from workbooks.sheets.gas.detection import write_detection_limit
from workbooks.sheets.gas.inputs import gas_inputs
from workbooks.sheets.gas.rules import declare_rules
from workbooks.sheets.gas.trial import write_trial
from workbooks.sheets.series import write_change


def gas_design(procedure: GasProcedure) -> Design:
    substance = 'IF(substance="",peak_name,substance)&IF(solvent="",""," в "&solvent)'
    return Design(
        gas_inputs(procedure),
        partial(write_trial, procedure=procedure),
        partial(write_detection_limit, procedure=procedure),
        write_change,
        findings(procedure),
        partial(declare_rules, procedure=procedure),
        {
            "used_substance": substance,
            "used_document": quoted(procedure.document),
            "used_noise_type": echo("noise_type").text,
        },
    )
