"""Builds a procedure's template from its Form. Nothing here knows an operation."""

from collections.abc import Sequence

from workbooks.form.procedure import Procedure


def build_template(procedure: Procedure, detectors: Sequence[str] = ()) -> bytes:
    """An empty workbook, for one detector unless several are named. Its formulas are not yet computed."""
    from workbooks.procedures import forms_of
    from workbooks.sheets.building import build  # XlsxWriter loads only when a workbook is built

    return build(forms_of(procedure, detectors))
