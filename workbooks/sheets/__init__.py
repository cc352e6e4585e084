"""Builds a procedure's template from its Form. Nothing here knows an operation."""

from workbooks.form.procedure import Procedure


def build_template(procedure: Procedure) -> bytes:
    """Its formulas have no values until a host computes them."""
    from workbooks.procedures import form_of
    from workbooks.sheets.building import build  # XlsxWriter loads only when a workbook is built

    return build(form_of(procedure))
