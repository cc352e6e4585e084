"""Agilent ChemStation and OpenLab channel files (.ch).

The file starts with its version as a counted string. Versions 30 and 81 have a 1 KB header with 8-bit
text; 130, 179 and 181 have 6 KB with UTF-16 text. The header holds the first and last time in ms and
the line that turns counts into the unit. It holds no point count. The body depends on the version:

    30, 130   segments of big-endian 16-bit differences, closed by a zero word
    81, 181   big-endian 16-bit second differences; 181 is closed by a zero word
    179       little-endian doubles

The interval is the time span over the point count, so a file cut short would read as a whole run at a
slower rate. The closing word and the roundness of the rate guard against that.
"""

import math
import struct
from dataclasses import dataclass

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.model import Channel, ReadOptions, Run
from pyfuncs.readers.sampling import check_length, check_limit
from pyfuncs.readers.text import decode
from pyfuncs.trace import Floats, Trace


@dataclass(frozen=True)
class _Header:
    """Offsets of the header's fields."""

    size: int
    wide: bool
    sample: int
    date: int
    unit: int
    scale: int


_SHORT = _Header(size=0x400, wide=False, sample=0x18, date=0xB2, unit=0x244, scale=0x27C)
_LONG = _Header(size=0x1800, wide=True, sample=0x35A, date=0x957, unit=0x104C, scale=0x1274)
_HEADERS = {30: _SHORT, 81: _SHORT, 130: _LONG, 179: _LONG, 181: _LONG}
_TIMES = 0x11A
_SEGMENT = 0x10
_NEW_LEVEL_32, _NEW_LEVEL_48 = -0x8000, 0x7FFF


def recognise(data: bytes) -> bool:
    return len(data) > 4 and data[0] in (1, 2, 3) and data[1 : 1 + data[0]].isdigit()


def read(data: bytes, options: ReadOptions, points: int = 0) -> Run:
    """`points` is the count, where something outside the file states it."""
    version = int(data[1 : 1 + data[0]])
    header = _HEADERS.get(version)
    if header is None:
        raise ReadError(
            _("it is an Agilent file of version {version}, which we cannot read. Export it as AIA or CSV.").format(
                version=version
            )
        )
    body = data[header.size :]
    if not body or len(body) % (8 if version == 179 else 2):
        raise damaged()
    first_ms, last_ms = struct.unpack_from(">ii" if version in (30, 130) else ">ff", data, _TIMES)
    counts = _counts(body, version)
    check_length(counts.size)
    if points not in (0, counts.size):
        raise damaged()
    dt_s = _interval_s((last_ms - first_ms) / 1000, counts.size, version, is_whole=bool(points))
    intercept, slope = struct.unpack_from(">dd", data, header.scale)
    with np.errstate(over="ignore", invalid="ignore"):
        signal = counts * slope + intercept
    if slope == 0:
        raise damaged()
    trace = Trace(signal, dt_s, first_ms / 1000, _text(data, header.unit, header))
    # ChemStation's own dates with slashes are American whatever the PC's locale.
    stamp = read_stamp(_text(data, header.date, header), options.day_first or False)
    return Run("agilent-ch", (Channel("", trace),), _text(data, header.sample, header)).stamped(stamp)


def _text(data: bytes, offset: int, header: _Header) -> str:
    raw = data[offset + 1 : offset + 1 + data[offset] * (2 if header.wide else 1)]
    return (raw.decode("utf-16-le", "replace") if header.wide else decode(raw)).strip("\0 ")


def _interval_s(span_s: float, points: int, version: int, is_whole: bool) -> float:
    """Detectors sample at a rate or an interval of three digits at most, such as 12.5 Hz or 0.64 s."""
    if not 0 < span_s < 1e7:
        raise damaged()
    # Version 81 may state the end of the last interval, not the last sample.
    for intervals in (points - 1, points) if version == 81 else (points - 1,):
        dt_s = span_s / intervals
        for value, rounded in ((dt_s, float(f"{dt_s:.2e}")), (dt_s, 1 / float(f"{1 / dt_s:.2e}"))):
            if abs(rounded - value) * intervals < 0.01 * dt_s + 1.2e-7 * span_s:
                return rounded
    dt_s = span_s / (points - 1)
    if is_whole or version in (30, 130):  # their segments prove them whole
        return dt_s
    # OpenLab may state the method's end time, which is up to one interval past the last sample.
    near = (float(f"{dt_s:.0e}"), 1 / float(f"{1 / dt_s:.0e}"), 0.1 * 2.0 ** round(math.log2(dt_s / 0.1)))
    if version == 179 and any(abs(rounded - dt_s) * (points - 1) < 0.9 * dt_s for rounded in near):
        return dt_s
    raise ReadError(
        _("its {points} points do not fit its {span:g} s, so it is cut short or damaged. Copy it again.").format(
            points=points, span=span_s
        )
    )


def _counts(body: bytes, version: int) -> Floats:
    if version == 179:
        return np.frombuffer(body, "<f8").astype(np.float64)
    check_limit(len(body) // 8)
    words: list[int] = np.frombuffer(body, ">i2").tolist()
    try:
        values = _first_differences(words) if version in (30, 130) else _second_differences(words, version == 181)
    except IndexError:
        raise damaged() from None
    return np.array(values, dtype=np.float64)


def _first_differences(words: list[int]) -> list[int]:
    values, level, at = [], 0, 0
    while words[at] >> 8 == _SEGMENT:
        count, at = words[at] & 0xFF, at + 1
        for _sample in range(count):
            if words[at] == _NEW_LEVEL_32:
                level, at = words[at + 1] << 16 | words[at + 2] & 0xFFFF, at + 3
            else:
                level, at = level + words[at], at + 1
            values.append(level)
    if words[at] != 0:
        raise damaged()
    return values


def _second_differences(words: list[int], closed: bool) -> list[int]:
    if closed and words.pop() != 0:
        raise damaged()
    values, level, rise, at = [], 0, 0, 0
    while at < len(words):
        if words[at] == _NEW_LEVEL_48:
            level = words[at + 1] << 32 | (words[at + 2] & 0xFFFF) << 16 | words[at + 3] & 0xFFFF
            rise, at = 0, at + 4
        else:
            rise += words[at]
            level, at = level + rise, at + 1
        values.append(level)
    return values
