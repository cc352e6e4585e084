"""The other detectors of an instrument, verified in workbooks of their own and named on this one's certificate."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import Record, Scalar
from workbooks.vocabulary import COMPANION_PREFIX, MOST_COMPANIONS, companion_property


@dataclass(frozen=True)
class Companion:
    """A joined detector, as its own workbook reported it. `results` and `reasons` are Russian text for the papers."""

    name: str
    serial: str
    verdict: str
    results: str
    reasons: str
    simulated: float
    file: str
    sha256: str
    path: str = ""
    fingerprint: str = ""


def joined(record: Record) -> list[Companion]:
    """The record's joined detectors. Those that an earlier release joined have no `path` or `fingerprint`."""
    every: list[dict[str, Any]] = [
        {one.name: record.properties.get(companion_property(number, one.name), "") for one in fields(Companion)}
        for number in range(1, MOST_COMPANIONS + 1)
    ]
    return [Companion(**facts) for facts in every if facts["file"]]


def set_companions(record: Record, companions: Sequence[Companion]) -> None:
    """Replace the record's joined detectors."""
    if len(companions) > MOST_COMPANIONS:
        raise ArgumentError(_("A certificate can name at most {most} more detectors.").format(most=MOST_COMPANIONS))
    new: dict[str, Scalar] = {
        companion_property(number, fact): value
        for number, companion in enumerate(companions, 1)
        for fact, value in asdict(companion).items()
    }
    kept = {key: value for key, value in record.properties.items() if not key.startswith(COMPANION_PREFIX)}
    if kept | new != record.properties:
        record.properties = kept | new
        for one in companions:
            record.note("detector", name=one.name, file=one.file, sha256=one.sha256)
        if not companions:
            record.note("detector", value="")
