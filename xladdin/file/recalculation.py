"""Computing a closed workbook again until its Update formulas have nothing left to change."""

from collections.abc import Callable

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import Record
from pyfuncs.updates import Update, effective, updated
from xladdin.commands.structure.storing import MOST_PASSES
from xladdin.file.engine import Calculation


def settled(stored: Record, compute: Callable[[Record], Calculation]) -> tuple[Calculation, Record]:
    """The last calculation and the record that it saw, which is `stored` itself if nothing changed.

    An update that differs on every pass, such as a counter's, is not made.
    """
    changes: list[Update] = []
    unstable: set[object] = set()
    for number in range(3 * MOST_PASSES):
        record = updated(stored, changes) if changes else stored
        done = compute(record)
        wanted = [one for one in effective(stored, done.updates_in_order()) if one.target not in unstable]
        if wanted == changes:
            break
        if number >= MOST_PASSES:
            unstable |= {one.target for one in set(wanted) ^ set(changes)}
        changes = [one for one in wanted if one.target not in unstable]
    problem = ArgumentError(_("this formula sets another value at every calculation, so the value is not stored."))
    done.doubts |= {cell: problem for cell, updates in done.updates.items() if unstable & set(updates)}
    return done, record
