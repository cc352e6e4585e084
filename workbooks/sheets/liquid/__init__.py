"""The sheets of a liquid or ion chromatograph's verification."""

from functools import partial

from workbooks.procedures.liquid import LiquidProcedure
from workbooks.sheets.design import Design, OwnSheet
from workbooks.sheets.formulas import first_of, preset, quoted
from workbooks.sheets.liquid import logbook, mixture, presets, solutions
from workbooks.sheets.liquid.checks import findings, processing_words
from workbooks.sheets.liquid.detection import write_detection_limit
from workbooks.sheets.liquid.inputs import liquid_inputs
from workbooks.sheets.liquid.rules import declare_rules
from workbooks.sheets.liquid.trial import write_trial
from workbooks.sheets.series import write_change
from workbooks.vocabulary import BY_OWN_METHOD


def liquid_design(procedure: LiquidProcedure) -> Design:
    is_mixture = procedure.runs.peaks > 1
    own_method = f"route={quoted(BY_OWN_METHOD)}" if procedure.own_method else "FALSE"
    by_method = f'&IF(by_own_method=1,{quoted(f", {procedure.own_method}; ")}&method_document,"")'
    by_program = (
        (f"{step.key}_program={quoted(name)}", str(procedure.baseline.program_types[name]))
        for step in procedure.steps
        for name, _least in step.versions
        if name in procedure.baseline.program_types
    )
    facts = {
        "used_substance": preset("substance", "preset_substance"),
        "used_document": quoted(procedure.document) + by_method * bool(procedure.own_method),
        "by_own_method": f"IF({own_method},1,0)",
        "stated_noise_type": first_of(*by_program, otherwise=str(procedure.noise_type)),
        "used_noise_type": preset("noise_type", "stated_noise_type"),
        **processing_words(procedure),
    }
    recipes = OwnSheet(
        "Растворы",
        solutions.WIDTHS,
        partial(solutions.write_solutions, procedure=procedure),
        solutions.inputs(procedure),
    )
    table = OwnSheet(
        "xlchrom_presets", presets.WIDTHS, partial(presets.write_presets, procedure=procedure), hidden=True
    )
    report = OwnSheet("METRO", mixture.REPORT_WIDTHS, partial(mixture.write_report, procedure=procedure))
    entries = OwnSheet(
        logbook.TITLE, logbook.WIDTHS, partial(logbook.write_logbook, procedure=procedure), logbook.INPUTS
    )
    return Design(
        liquid_inputs(procedure),
        partial(write_trial, procedure=procedure),
        mixture.write_summary if is_mixture else partial(write_detection_limit, procedure=procedure),
        mixture.write_change if is_mixture else write_change,
        findings(procedure),
        partial(declare_rules, procedure=procedure),
        facts,
        [recipes] * bool(procedure.solutions),
        [
            *[report] * is_mixture,
            *[entries] * (is_mixture and bool(procedure.solutions) and not procedure.assessment),
            table,
        ],
    )
