"""Builds a procedure's template from its Form. Nothing here knows an operation."""

from collections.abc import Sequence

from workbooks.form.procedure import Procedure


def build_template(procedure: Procedure, detectors: Sequence[str] = ()) -> bytes:
    """For one detector, unless several are named. Its formulas have no values until a host computes them."""
    from workbooks.procedures import forms_of
    from workbooks.sheets.building import build  # XlsxWriter loads only when a workbook is built

    return build(forms_of(procedure, detectors))
