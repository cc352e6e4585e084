"""Changes to layers and peaks as they are typed on the command line or into a dialog."""

import re
from collections.abc import Iterable

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.layers import Scalar
from pyfuncs.review import PeakEdit
from pyfuncs.substances import AMOUNTS, CONSTANTS
from pyfuncs.typed import parse_number
from xladdin.commands.entries.inputs import guessed

_LAYER = r"\s*([0-9]{1,6})\s*"
_PEAK = rf"{_LAYER}:([^=]+)"
_LIMITS = r"=(.*?)\.\.(.*)"


def _parts(pattern: str, text: str, example: str) -> tuple[str, ...]:
    match = re.fullmatch(pattern, text, re.DOTALL)
    if match is None:
        raise ArgumentError(
            _("«{text}» is not understood. Write it like {example}.").format(text=text, example=example)
        )
    return match.groups("")


def _number(text: str) -> float | None:
    return parse_number(text) if text.strip() else None


def _peak(text: str) -> int | str:
    return int(text) if re.fullmatch(_LAYER, text) else text


def parse_load(text: str) -> tuple[int, list[str]]:
    layer, path = _parts(rf"{_LAYER}=(.+)", text, "--load 3=noise.cdf")
    return int(layer), [path]


def parse_files(texts: Iterable[str]) -> dict[str, list[str]]:
    files: dict[str, list[str]] = {}
    for role, path in (_parts(r"([^=]+)=(.+)", text, "--files TCD:series=DIR") for text in texts):
        files.setdefault(role, []).append(path)
    return files


def parse_property(text: str) -> tuple[int, str, Scalar | None]:
    """Parse `[LAYER:]NAME=VALUE`. An empty value removes the property."""
    layer, name, value = _parts(rf"(?:{_LAYER}:)?([^=]+)=(.*)", text, "DeadTime=35")
    return int(layer or -1), name, guessed(value) if value.strip() else None


def parse_point(text: str) -> tuple[int, float | None]:
    layer, amount = _parts(rf"{_LAYER}=(.*)", text, "4=0.5")
    return int(layer), _number(amount)


def parse_rename(text: str) -> PeakEdit:
    layer, peak, name = _parts(rf"{_PEAK}=(.*)", text, "4:2=пропан")
    return PeakEdit(int(layer), _peak(peak), name)


def parse_limits(text: str) -> PeakEdit:
    layer, peak, start, end = _parts(_PEAK + _LIMITS, text, "4:2=410..440")
    return PeakEdit(int(layer), _peak(peak), start_s=_number(start), end_s=_number(end))


def parse_split(text: str) -> PeakEdit:
    layer, peak, time = _parts(rf"{_PEAK}=(.+)", text, "4:2=431")
    return PeakEdit(int(layer), _peak(peak), split_s=parse_number(time))


def parse_merge(text: str) -> PeakEdit:
    layer, peak, other = _parts(rf"{_PEAK}=(.+)", text, "4:2=3")
    return PeakEdit(int(layer), _peak(peak), merge_with=_peak(other))


def parse_baseline(text: str) -> PeakEdit:
    layer, peak, start, end = _parts(rf"{_PEAK}=(.+?)\.\.(.+)", text, "4:2=410..440")
    return PeakEdit(int(layer), _peak(peak), baseline_s=(parse_number(start), parse_number(end)))


def parse_addition(text: str) -> PeakEdit:
    layer, name, start, end = _parts(rf"{_LAYER}(?::([^=]+))?{_LIMITS}", text, "4=410..440")
    return PeakEdit(int(layer), None, name, _number(start), _number(end))


def parse_deletion(text: str) -> PeakEdit:
    layer, peak = _parts(_PEAK, text, "4:2")
    return PeakEdit(int(layer), _peak(peak), delete=True)


def parse_datum(text: str) -> PeakEdit:
    layer, peak, key, value = _parts(rf"{_PEAK}:([^=:]+)=(.*)", text, "4:пропан:mass=0.5")
    if (key := key.strip().lower()) not in AMOUNTS | CONSTANTS:
        raise ArgumentError(
            _("«{value}» is not one of {known}.").format(value=key, known=", ".join(AMOUNTS | CONSTANTS))
        )
    return PeakEdit(int(layer), _peak(peak), data={key: _number(value)})
