"""What lab staff see: the procedures and the workbooks built from them."""

from pyfuncs.moved import keep_importable

_HEIRS = {
    "": "sheets.gas sheets.liquid sheets.rules sheets.run_table",
    "form": "sheets.design",
    "form.checks": "sheets.checks sheets.gas.checks sheets.liquid.checks",
    "form.inputs": "sheets.inputs",
    "form.procedure": "procedures.model procedures.gas procedures.liquid",
    "formulas": "sheets.formulas sheets.figures",
    "findings": "sheets.remaining sheets.doubts sheets.rules.model sheets.rules.series sheets.rules.times",
    "keys": "procedures.keys",
    "operations.baseline_method": "sheets.rules.baseline",
    "operations.baseline_sheet": "sheets.baseline",
    "operations.implied.control_peak": "sheets.trial sheets.gas.trial sheets.liquid.trial",
    "operations.detection_limit": "sheets.gas.detection sheets.liquid.detection",
    "operations.implied.control_solution": "sheets.liquid.inputs sheets.liquid.rules sheets.liquid.doubts",
    "operations.implied.gas_sample": "sheets.gas.inputs sheets.gas.rules",
    "operations.implied.means": "sheets.means",
    "operations.logbook": "sheets.liquid.logbook",
    "operations.metro_report": "sheets.liquid.mixture",
    "operations.pasted": "sheets.pasted",
    "operations.repeatability": "sheets.series",
    "operations.run_table": "sheets.runs sheets.run_table.layout sheets.run_table.row sheets.run_table.totals",
    "operations.solutions": "procedures.solutions sheets.liquid.solutions",
    "rules.entries": "sheets.rules.entries",
    "rules.manual": "sheets.rules.manual",
    "sheets.remarks": "sheets.rules.sheet",
    "sheets.service": "sheets.liquid.presets",
}
"""Each module, with the released import paths that it replaces."""

keep_importable(__name__, {old: new for new, paths in _HEIRS.items() for old in paths.split()})
