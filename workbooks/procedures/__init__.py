"""The shipped procedures, and the loader of any procedure file."""

import math
from pathlib import Path

from pyfuncs.errors import ProcedureError
from pyfuncs.i18n import _
from pyfuncs.noise import AMPLITUDES, NoiseType
from workbooks.procedures.gas import gas_procedure
from workbooks.procedures.keys import Keys
from workbooks.procedures.liquid import liquid_procedure
from workbooks.procedures.model import AMBIENT, Detector, Procedure, Runs, folded

__all__ = ["Detector", "Procedure", "find_procedure", "shipped_ids"]

FORMAT = 1
FOLDER = Path(__file__).parent
_MOST_RUNS = 50


def shipped_ids() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def find_procedure(name: str) -> Procedure:
    """A shipped procedure by its id, or a lab's own by its file's path."""
    path = FOLDER / f"{name.lower()}.toml" if name.lower() in shipped_ids() else Path(name)
    if not path.is_file():
        raise ProcedureError(
            _("There is no procedure «{name}». Give a TOML file's path or one of {known}.").format(
                name=name, known=", ".join(shipped_ids())
            )
        )
    try:
        keys = Keys.of_file(path)
        procedure = _procedure(keys)
        keys.refuse_the_rest()
        _check_names(procedure, keys)
    except ProcedureError as error:
        raise ProcedureError(f"{path}: {error}") from None
    return procedure


def is_shipped(procedure: Procedure) -> bool:
    """A lab's changed copy may keep the id."""
    return procedure.id in shipped_ids() and procedure == find_procedure(procedure.id)


def _procedure(keys: Keys) -> Procedure:
    if keys.whole("format", range(1, 1000)) > FORMAT:
        raise keys.mistake("format", _("the file was written for a newer xlchrom. Update xlchrom."))
    is_gas, baseline = keys.text("kind", among=("gas", "liquid")) == "gas", keys.table("baseline")
    common = {
        "id": keys.text("id"),
        "title": keys.text("title"),
        "document": keys.text("document"),
        "assessment": keys.flag("assessment"),
        "interval_months": keys.whole("interval_months", range(1, 241), 12),
        "runs": _runs(keys.table("runs"), is_gas),
        "ambient": _ranges(keys.table("ambient", optional=is_gas)),
        "repeat_hours": keys.table("repeat").numbers("hours"),
        "noise_type": baseline.whole("noise_type", set(map(int, AMPLITUDES))),
        "drift_type": baseline.whole("drift_type", (int(NoiseType.DRIFT), int(NoiseType.CHROMATEC_DRIFT))),
    }
    return (gas_procedure if is_gas else liquid_procedure)(keys, baseline, common)


def _ranges(ambient: Keys) -> dict[str, tuple[float, ...]]:
    ranges = {key: ambient.numbers(key, -math.inf) for key in AMBIENT if key in ambient}
    for key, ends in ranges.items():
        if len(ends) != 2 or ends[0] > ends[1]:
            raise ambient.mistake(key, _("it must be two numbers, the least and the greatest."))
    return ranges


def _runs(keys: Keys, is_gas: bool) -> Runs:
    most = keys.whole("most", range(2, _MOST_RUNS + 1))
    dropped = keys.whole("dropped", range(most - 1), 0)
    least = keys.whole("least", range(2, most - dropped + 1))
    return Runs(
        least,
        most,
        keys.whole("best", range(least, most + 1), most),
        keys.text("selection", "marked", ("best", "marked")),
        dropped,
        keys.whole("peaks", (1,) if is_gas else (1, 3), 1),
        keys.number("time_percent", 0.0),
    )


def _check_names(procedure: Procedure, keys: Keys) -> None:
    taken: set[str] = set()
    for detector in procedure.detectors:
        spellings = {folded(name) for name in (detector.name, *detector.aliases)}
        if spellings & taken or "" in spellings:
            raise keys.mistake(
                "detectors", f"{detector.name}: " + _("another detector already has this name or alias.")
            )
        taken |= spellings
