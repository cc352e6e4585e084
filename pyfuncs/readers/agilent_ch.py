"""Agilent ChemStation and OpenLab channel files (.ch).

The file starts with its version as a counted string. Versions 30 and 81 have a 1 KB header with 8-bit
text; 130, 179 and 181 have 6 KB with UTF-16 text. The header holds the first and last time in ms and
the line that turns counts into the unit. It holds no point count. The body depends on the version:

    30, 130   segments of big-endian 16-bit differences, closed by a zero word
    81, 181   big-endian 16-bit second differences; 181 is closed by a zero word where its header has a length at 0x116
    179       little-endian doubles

The interval is the time span over the point count, so a file cut short would read as a whole run at a
slower rate. The closing word, the roundness of the rate and the rate that a 6 KB header states guard against that.
"""

import math
import struct
from dataclasses import dataclass

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.sampling import check_length, check_limit
from pyfuncs.text import decode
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
_LENGTH, _TIMES, _RATE = 0x116, 0x11A, 0x101A
_SEGMENT = 0x10
_NEW_LEVEL_32, _NEW_LEVEL_48 = -0x8000, 0x7FFF


def recognise(data: bytes) -> bool:
    return len(data) > 4 and data[0] in (1, 2, 3) and data[1 : 1 + data[0]].isdigit()


def read(data: bytes, options: ReadOptions, points: int = 0) -> DataFile:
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
    span_s, stated_s = (last_ms - first_ms) / 1000, _stated_interval_s(data) if version in (179, 181) else math.nan
    counts = _counts(body, version)
    if version == 181 and any(data[_LENGTH:_TIMES]) and body[-2:] != bytes(2):
        raise damaged()
    is_open = version == 81 or (version == 181 and not any(data[_LENGTH:_TIMES]))
    if version == 181 and body[-2:] == bytes(2) and not (is_open and not _round_interval_s(span_s, counts.size - 2)):
        counts, is_open = counts[:-1], False
    check_length(counts.size)
    if points not in (0, counts.size):
        raise damaged()
    dt_s = _interval_s(span_s, counts.size, version, is_open, bool(points), stated_s)
    slower = _("its points lie {found:g} s apart, but its header states {stated:g} s. It may be cut short.")
    is_slower = dt_s > 1.01 * stated_s and not points
    warnings = (slower.format(found=dt_s, stated=stated_s),) if is_slower else ()
    if is_open and not (points or warnings or math.isclose(dt_s, stated_s, rel_tol=1e-4) or _is_usual(dt_s)):
        unusual = _("its points lie {found:g} s apart, which is unusual for a detector. It may be cut short.")
        warnings = (unusual.format(found=dt_s),)
    intercept, slope = struct.unpack_from(">dd", data, header.scale)
    with np.errstate(over="ignore", invalid="ignore"):
        signal = counts * slope + intercept
    if slope == 0:
        raise damaged()
    trace = Trace(signal, dt_s, first_ms / 1000, _text(data, header.unit, header))
    # ChemStation's own dates with slashes are American whatever the PC's locale.
    stamp = read_stamp(_text(data, header.date, header), options.day_first or False)
    sample = _text(data, header.sample, header)
    return DataFile.of_one_run("agilent-ch", [Channel("", trace)], sample, stamp, warnings=warnings)


def _text(data: bytes, offset: int, header: _Header) -> str:
    raw = data[offset + 1 : offset + 1 + data[offset] * (2 if header.wide else 1)]
    return (raw.decode("utf-16-le", "replace") if header.wide else decode(raw)).strip("\0 ")


def _stated_interval_s(data: bytes) -> float:
    """The sampling interval that the header states, or NaN."""
    seconds, points = struct.unpack_from(">HH", data, _RATE)
    return float(seconds / points) if seconds and points else math.nan


def _round_interval_s(span_s: float, intervals: int, is_open: bool = False) -> float:
    """Detectors sample at a rate or an interval of three digits at most, such as 12.5 Hz or 0.64 s. 0 for any other.

    In a file that `is_open` nothing else shows a cut, so a third digit must be 5: fewer cuts then fit by chance.
    """
    if not (0 < span_s < 1e7 and intervals > 0):
        return 0.0
    dt_s = span_s / intervals
    texts = ((f"{dt_s**power:.2e}", power) for power in (1, -1))
    rounded = [float(text) ** power for text, power in texts if not is_open or text[3] in "05"]
    return next((one for one in rounded if abs(one - dt_s) * intervals < 0.01 * dt_s + 1.2e-7 * span_s), 0.0)


def _is_usual(dt_s: float) -> bool:
    """Whether the interval is 1, 2 or 5 times a power of ten, or 0.1 s doubled or halved, as detectors offer."""
    decade = 10.0 ** math.floor(math.log10(dt_s))
    usual = (*(step * decade for step in (1, 2, 5, 10)), 0.1 * 2.0 ** round(math.log2(dt_s / 0.1)))
    return any(math.isclose(dt_s, one, rel_tol=1e-6) for one in usual)


def _interval_s(span_s: float, points: int, version: int, is_open: bool, is_whole: bool, stated_s: float) -> float:
    """A file with no closing word, which `is_open`, may state the end of the last interval, not the last sample."""
    if not 0 < span_s < 1e7:
        raise damaged()
    if dt_s := _round_interval_s(span_s, points - 1, is_open) or (is_open and _round_interval_s(span_s, points, True)):
        return dt_s
    dt_s = span_s / (points - 1)
    if is_whole or version in (30, 130):  # their segments prove them whole
        return dt_s
    # OpenLab may state the method's end time, which is up to one interval past the last sample.
    near = (float(f"{dt_s:.0e}"), 1 / float(f"{1 / dt_s:.0e}"), 0.1 * 2.0 ** round(math.log2(dt_s / 0.1)))
    if version == 179 and any(abs(rounded - dt_s) * (points - 1) < 0.9 * dt_s for rounded in near):
        return dt_s
    # The stated rate has five digits, which leaves this many intervals open.
    slack = 0 if _round_interval_s(stated_s * 1e4, 10_000) else 2e-5 * points
    if -0.01 - slack < span_s / stated_s - (points - 1) < (0.99 if version == 179 else 0.01) + slack:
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
        values = _first_differences(words) if version in (30, 130) else _second_differences(words)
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


def _second_differences(words: list[int]) -> list[int]:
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
