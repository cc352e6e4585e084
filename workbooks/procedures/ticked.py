"""A lab's new procedure, from the operations that the verifier has ticked. Методика then asks for the rest."""

import copy
from collections.abc import Collection
from typing import Any

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _
from workbooks.form.entries import Offer
from workbooks.form.procedure import Operation, Procedure
from workbooks.keys import Keys
from workbooks.operations import OPERATIONS
from workbooks.procedures.reading import FORMAT, declared, read_form, read_procedure
from workbooks.vocabulary import UNNAMED

OFFERS: list[tuple[type[Operation], Offer]] = [(kind, offer) for kind in OPERATIONS for offer in kind.offers]


def ticked_procedure(ticked: Collection[int]) -> Procedure:
    """A procedure with the usual methods and no limits, from the `ticked` indices of OFFERS.

    An operation that a ticked one needs is added too, with all its characteristics omitted.
    """
    chosen = [OFFERS[place] for place in sorted(ticked)]
    checks = [key for _kind, x in chosen for key in ([x.checks] if isinstance(x.checks, str) else x.checks)]
    if not checks:
        raise ProcedureError(_("Tick at least one characteristic that is measured on chromatograms."))
    needed = {name for kind, _offer in chosen for name in (kind.kind, *kind.needs)}
    operations: list[dict[str, Any]] = []
    for kind in (kind for kind in OPERATIONS if kind.kind in needed):
        tables = [offer.table for own, offer in chosen if own is kind] if kind.is_repeatable else [{}]
        operations += [copy.deepcopy({"kind": kind.kind, **kind.usual, **table}) for table in tables]
    table = {"format": FORMAT, "id": "new", "title": UNNAMED, "document": UNNAMED, "operations": operations}
    table["detectors"] = [detector := {"names": UNNAMED, "open_limits": checks}]
    form = declared(read_procedure(Keys(table)))
    for operation, own in zip(form.procedure.operations, operations, strict=True):
        if omitted := [one.key for one in form.checks_of(operation) if one.is_characteristic and one.key not in checks]:
            own["omit"] = omitted
    detector["open_limits"] = [key for key in dict.fromkeys(checks) if key in form.checks]
    return read_form(Keys(table)).procedure
