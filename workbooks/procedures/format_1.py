"""A procedure file of format 1, which was either `gas` or `liquid`, translated into format 2.

The translation passes the file's tables on as they are. The reader of format 2 then finds any mistake in them, and
`renamed_keys` gives its message the key that the file itself has.
"""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from pyfuncs.i18n import _
from pyfuncs.noise import NoiseType
from workbooks.keys import Keys

Table = dict[str, Any]
_QUANTITIES = ("time", "height", "area")
_CHECKS_BY_KIND = {
    "baseline": ("noise", "drift", "baseline_length"),
    "detection_limit": ("detection_limit",),
    "signal_to_noise": ("signal_to_noise",),
    "repeatability": (*(f"rsd_{one}" for one in _QUANTITIES), "runs"),
    "stability": (*(f"change_{one}" for one in _QUANTITIES), "repeat_interval"),
}
_GAS_CHECKS = (
    "noise",
    "drift",
    "detection_limit",
    *(f"{kind}_{one}" for kind in ("rsd", "change") for one in _QUANTITIES),
)
_SHARED = ("id", "title", "document", "assessment", "interval_months", "ambient")
_INSPECTION = {"kind": "confirm", "key": "inspection", "title": "Внешний осмотр и опробование пройдены"}
_RELEASED = {
    "chromatec-5000": "718006f6385e 9a8325dcd336",
    "dionex-ics": "a228f67034e8 400391687ede",
    "dionex-ultimate-3000": "3ceb2fa4126a",
    "milichrom-a02": "0bfdf2b3ac46 970330ed81b1",
    "shimadzu-i-series": "b7d5259c9bee a8452e7b774b",
    "stb-1287-readiness": "464a0d95fd70",
    "stb-1287": "7d1caecfbc0b",
}
"""The digests of the files that earlier releases shipped."""


def released_id(keys: Keys) -> str:
    """The id of the shipped procedure if the file is an unchanged copy of an earlier release's, or an empty text.

    The caller then uses the present version, in which mistakes are corrected.
    """
    digest = hashlib.sha256(json.dumps(keys.content, sort_keys=True, default=str).encode()).hexdigest()[:12]
    return next((name for name, digests in _RELEASED.items() if digest in digests.split()), "")


def translated(keys: Keys) -> Table:
    is_gas = keys.text("kind", among=("gas", "liquid")) == "gas"
    table: Table = {"format": 2}
    table |= {key: keys.content[key] for key in _SHARED if key in keys}
    baseline, runs, repeat = (dict(keys.table(name).content) for name in ("baseline", "runs", "repeat"))
    operations: dict[str, Table] = {"baseline": baseline, "repeatability": {"runs": runs}, "stability": repeat}
    table |= (_gas if is_gas else _liquid)(keys, operations)
    listed = [
        {"kind": kind, **operations[kind]}
        for kind in (*_CHECKS_BY_KIND, "metro_report", "logbook", "solutions")
        if kind in operations
    ]
    table["operations"] += listed
    keys.refuse_others(["format", *keys.asked])
    return table


def _gas(keys: Keys, operations: dict[str, Table]) -> Table:
    checks = keys.texts("checks", among=_GAS_CHECKS)
    listed = {*checks, *keys.texts("optional_checks", (), among=_GAS_CHECKS)}
    if operations["baseline"].get("noise_type") != NoiseType.STB:
        operations["baseline"]["compare_type"] = NoiseType.STB.value
    operations["repeatability"]["all_count"] = False
    operations["stability"]["repeat_rsd"] = True
    for kind, operation in operations.items():
        omitted = [key for key in _CHECKS_BY_KIND[kind] if key in _GAS_CHECKS and key not in listed]
        omitted += [f"repeat_rsd_{one}" for one in _QUANTITIES if kind == "stability" and f"rsd_{one}" not in listed]
        operation |= {"required": True, "omit": omitted}
    if "detection_limit" in listed:
        operations["detection_limit"] = {}
    detectors = []
    for table in keys.tables("detectors"):
        names, response = [table.text("name"), *table.texts("aliases", ())], table.text("response")
        table.refuse_the_rest()
        detectors.append({"names": names, "response": response})
    return {
        "operations": [_INSPECTION],
        "detectors": detectors,
        "instrument_limits": list(checks),
        "open_ambient": True,
    }


def _liquid(keys: Keys, operations: dict[str, Table]) -> Table:
    first = [dict(table.content) for table in keys.tables("steps")]
    if not any((step.get("key"), step.get("kind")) == ("inspection", "confirm") for step in first):
        message = _("the external inspection is missing. Add a confirm step with the key inspection.")
        raise keys.mistake("steps", message)
    detectors = [
        {"models" if key == "names" else key: value for key, value in one.content.items()}
        for one in keys.tables("detectors")
    ]
    baseline, is_mixture = operations["baseline"], operations["repeatability"]["runs"].get("peaks", 1) != 1
    baseline |= {"fixed": True, "zeroed": True}
    if baseline.get("factor", 1) != 1:  # recorded on a stand-in for the cell
        baseline["unlike_runs"] = ["noise", "level", "rate", "channel"]
    operations["repeatability"]["all_count"] = True
    if (by := keys.text("detection_limit", among=("none",) if is_mixture else ("height", "area", "none"))) != "none":
        operations["detection_limit"] = {"by": by}
    if any(one.get("signal_to_noise") for one in detectors):
        operations["signal_to_noise"] = {"smoothing_s": 3, "smoothing_passes": 2}  # `rms` stood for Shimadzu's clause
    if clause := keys.text("own_method", ""):
        first.append({"kind": "own_method", "clause": clause})
    if recipes := {
        name: keys.content[name] for name in ("solutions", "budgets") if name in keys and keys.content[name]
    }:
        operations["solutions"] = recipes
    if is_mixture:
        operations["repeatability"]["runs"]["pooled"] = operations["repeatability"]["areas_by_volume"] = True
        operations["stability"]["formula"] = "rise"
        operations |= {"metro_report": {}} | ({"logbook": {}} if recipes and not keys.flag("assessment") else {})
    clauses = keys.table("clauses")
    clauses.refuse_others(["ambient", *(key for known in _CHECKS_BY_KIND.values() for key in known)])
    for kind in _CHECKS_BY_KIND.keys() & operations:
        if own := {key: clauses.text(key) for key in _CHECKS_BY_KIND[kind] if key in clauses}:
            operations[kind]["clauses"] = own
    return {"operations": first, "detectors": detectors, "ambient_clause": clauses.text("ambient", "")}


def renamed_keys(message: str, table: Mapping[str, Any]) -> str:
    """A message about the translated `table`, with the key as format 1 has it."""
    for number, operation in enumerate(table["operations"], 1):
        old = {"baseline": "baseline.", "stability": "repeat.", "repeatability": "", "solutions": ""}
        start = old.get(str(operation.get("kind")), f"steps[{number}].")
        if message.startswith(new := f"operations[{number}]."):
            return start + message.removeprefix(new)
    return message.replace("].models:", "].names:", 1)
