"""Shimadzu LabSolutions and LCsolution data files (.lcd, .gcd): OLE containers. All numbers are little-endian.

    LSS Raw Data/Chromatogram ChN      24 bytes: "RC", the interval in ms, the point count; then the samples
    LSS Raw Data/Chromatogram Status   64 bytes a channel: its span and start in ms, three factors, its unit
    LSS Raw Data/2D Data Item          XML with each channel's id and its title in the text export
    LSS Data Processing/PT-<id>        "VER1", the peak count, then 792 bytes a peak
    File Property                      XML with the sample's name in hexadecimal and the time in UTC

LCsolution's folders start with `LC`, and have no XML. Its modules are in `LSS Configuration/LC Configuration`, 128
bytes each; its `Peak Table-N` has 280 bytes a peak; its sample and time stand at fixed places of `File Property`.

A GC stores doubles. An LC stores blocks of differences, each block between two copies of its length and starting again
from zero. A difference's first three bits count its further bytes, and the remaining bits are a signed big-endian
number. An analog board puts one more byte, with the bits 100, before each.

A sample times the first factor is in the base unit, as the peak table is; over the third, in the stated
unit. The second factor is 1 in every known file, so another is refused. A diode array's spectra are not read.

The file states at most its zone's standard offset. The true one, with daylight saving, shows in its `Cabinet Compress`
streams: a cabinet dates its member in local time, and the container dates the cabinet's folder in UTC.
"""

import math
import re
import struct
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.containers import damaged, is_ole, ole_streams, opened_ole
from pyfuncs.readers.dates import Stamp
from pyfuncs.readers.model import Channel, DataFile, ForeignError, ReadOptions, Refusal
from pyfuncs.sampling import check_length, check_limit
from pyfuncs.text import decode
from pyfuncs.trace import Floats, Trace

_HEADER = struct.Struct("<4sII12x")
_STATUS = struct.Struct("<8xiiddd24s")
_PEAK = struct.Struct("<4xid8xd24xii728x")
_PEAKS_START = 20
_OLD_PEAK = struct.Struct("<4xid8xd24xii216x")
_OLD_FOLDER, _OLD_SAMPLE, _OLD_TIME = "LC Raw Data", slice(242, 306), slice(548, 556)
_MODULES, _MODULE_BYTES = "LSS Configuration/LC Configuration", 128
_WANTED = (
    r"(?:LSS|LC|GC) Raw Data/(?:Chromatogram .*|2D Data Item)|LSS Data Processing/PT-.*|File Property|"
    rf"LC Data Processing/Peak Table-[0-9]{{1,2}}|{_MODULES}|[^/]*/Cabinet Compress"
)
_QUARTER = timedelta(minutes=15)


def recognise(data: bytes) -> bool:
    return is_ole(data)


def read(data: bytes, options: ReadOptions) -> DataFile:
    streams, channels, refused = ole_streams(data, _WANTED), [], []
    found = (re.fullmatch(r"(.*)/Chromatogram Ch([1-9][0-9]?)", name) for name, content in streams.items() if content)
    for match in filter(None, found):
        try:
            channels.append(_channel(streams, match[1], int(match[2])))
        except ReadError as error:
            refused.append(Refusal.of(f"Ch{match[2]}", error, ""))
    if not (channels or refused):
        kind = ReadError if "File Property" in streams else ForeignError
        raise kind(
            _(
                "it holds no detector's channel that can be read. "
                "For a diode array or a mass detector, export the channel as text."
            )
        )
    properties = streams.get("File Property", b"")
    facts = _tags(properties.replace(b"\0", b"").decode("latin-1"))
    sample = _text(facts.get("smpl_name", "")) if facts else decode(properties[_OLD_SAMPLE].split(b"\0")[0])
    utc = _utc(facts, properties)
    offset = _zone(data, streams, utc, facts) if utc else None
    stamp = Stamp(utc + offset, utc_offset_h=offset / timedelta(hours=1)) if utc and offset is not None else Stamp()
    bits = re.fullmatch("@FtoX@([0-9A-Fa-f]{8})", facts.get("inj_vol", ""))  # a single-precision number
    volume = f"{struct.unpack('>f', bytes.fromhex(bits[1]))[0]:.6g}" if bits else ""
    file = DataFile.of_one_run("shimadzu-binary", channels, sample, stamp, {"injection volume": volume})
    return replace(file, refused=tuple(refused))


def _tags(text: str) -> dict[str, str]:
    """The first text under each tag. These streams join several XML documents, so no parser takes them."""
    return dict(reversed(re.findall(r"<(\w{1,40})>([^<]{0,2000})<", text)))


def _text(value: str) -> str:
    digits = value.removeprefix("@StoX@")
    return decode(bytes.fromhex(digits)) if re.fullmatch("(?:[0-9A-Fa-f]{2})*", digits) else ""


def _utc(facts: dict[str, str], properties: bytes) -> datetime | None:
    try:
        if facts:
            ticks = int(facts["dwHighDateTime"]) << 32 | int(facts["dwLowDateTime"]) & 0xFFFFFFFF
        else:
            ticks = int.from_bytes(properties[_OLD_TIME], "little")
        moment = datetime(1601, 1, 1) + timedelta(seconds=ticks // 10**7)
    except (KeyError, ValueError, OverflowError):
        return None
    return moment if 1970 <= moment.year < 2200 else None


def _zone(data: bytes, streams: dict[str, bytes], utc: datetime, facts: dict[str, str]) -> timedelta | None:
    """What the clock was ahead of UTC, by the cabinet that was written nearest to the injection."""
    stated = re.fullmatch(r"([+-])(\d\d)'(\d\d)'?", _text(facts.get("szLocGMTDiffGenDateTime", "")))
    standard = int(f"{stated[1]}1") * timedelta(hours=int(stated[2]), minutes=int(stated[3])) if stated else None
    with opened_ole(data) as file:
        written = [
            (file.getmtime(name.split("/")[0]), _packed_at(content))
            for name, content in streams.items()
            if content.startswith(b"MSCF")
        ]
    for _distance, seen in sorted((abs(when - utc), local - when) for when, local in written if when and local):
        offset: timedelta = round(seen / _QUARTER) * _QUARTER
        is_likely = (
            abs(offset) <= timedelta(hours=14) if standard is None else offset - standard in (timedelta(), 4 * _QUARTER)
        )
        if is_likely and abs(seen - offset) < timedelta(minutes=2):
            return offset
    return standard


def _packed_at(cabinet: bytes) -> datetime | None:
    """[MS-CAB]: the header points to the first CFFILE, which has a DOS date and time."""
    try:
        day, clock = struct.unpack_from("<HH", cabinet, int.from_bytes(cabinet[16:20], "little") + 10)
        return datetime(1980 + (day >> 9), day >> 5 & 15, day & 31, clock >> 11, clock >> 5 & 63, 2 * (clock & 31))
    except (struct.error, ValueError):
        return None


def _channel(streams: dict[str, bytes], folder: str, number: int) -> Channel:
    data, status = streams[f"{folder}/Chromatogram Ch{number}"], streams.get(f"{folder}/Chromatogram Status", b"")
    if len(data) < _HEADER.size or len(status) < number * _STATUS.size:
        raise damaged()
    mark, interval_ms, points = _HEADER.unpack_from(data)
    span_ms, start_ms, factor, gain, divisor, unit = _STATUS.unpack_from(status, (number - 1) * _STATUS.size)
    check_length(points)
    if not (mark.startswith(b"RC") and interval_ms and 0 < factor < 1e30 and 1e-30 < divisor < 1e30):
        raise damaged()
    if gain != 1:
        raise ReadError(_("its signal has a gain factor whose meaning is not known. Export the run as text."))
    body = data[_HEADER.size :]
    counts = np.frombuffer(body, "<f8") if len(body) == 8 * points else _summed(body)
    if counts.size != points:
        raise damaged()
    # An LC's span counts one more sample, at its start, that is not stored.
    late_ms = interval_ms if span_ms == (points + 1) * interval_ms or folder == _OLD_FOLDER else 0
    with np.errstate(over="ignore", invalid="ignore"):
        signal = counts * factor / divisor
    trace = Trace(signal, interval_ms / 1000, (start_ms + late_ms) / 1000, decode(unit.split(b"\0")[0]))
    if folder == _OLD_FOLDER:
        table = streams.get(f"LC Data Processing/Peak Table-{number}", b"")
        is_whole = len(table) == 8 + int.from_bytes(table[:4], "little") * _OLD_PEAK.size
        peaks = _unpacked(_OLD_PEAK, table[8:], divisor) if is_whole else ()
        return Channel(_old_name(streams, status, number), trace, peaks)
    items = streams.get(f"{folder}/2D Data Item", b"").replace(b"\0", b"").decode("latin-1").split("<DII ")
    own = next((tags for tags in map(_tags, items) if (tags.get("CN"), tags.get("DK")) == (str(number), "0")), {})
    title = own.get("ATN", "").partition("(")[2].removesuffix(")]")
    return Channel(
        title or f"Ch{number}", trace, _peaks(streams.get(f"LSS Data Processing/PT-{own.get('DSID')}", b""), divisor)
    )


def _old_name(streams: dict[str, bytes], status: bytes, number: int) -> str:
    """An LCsolution channel's name as the text export has it. A channel's status and its module share a code."""
    codes, modules = (
        [status[at + 4 : at + 7] for at in range(0, number * _STATUS.size, _STATUS.size)],
        streams.get(_MODULES, b""),
    )
    own = (modules[at : at + _MODULE_BYTES] for at in range(0, len(modules), _MODULE_BYTES))
    name = next((decode(one[72:].split(b"\0")[0]) for one in own if one[:3] == codes[-1]), "")
    return f"{name}-Ch{codes.count(codes[-1])}" if name.startswith("Detector") else name or f"Ch{number}"


def _summed(body: bytes) -> Floats:
    values: list[int] = []
    at = 0
    while at < len(body):
        length = body[at : at + 2]
        end, level = at + 2 + int.from_bytes(length, "little"), 0
        if len(length) < 2 or body[end : end + 2] != length:
            raise damaged()
        at += 2
        while at < end:
            if body[at] >> 5 == 0b100:  # an analog board's extra byte
                at += 1
            size = 1 + (body[at] >> 5)
            sign = 1 << 8 * size - 4
            level += ((int.from_bytes(body[at : at + size]) & 2 * sign - 1) ^ sign) - sign
            values.append(level)
            at += size
        if at != end:
            raise damaged()
        at += 2
        check_limit(len(values))
    return np.array(values, dtype=np.float64)


def _peaks(data: bytes, divisor: float) -> tuple[Peak, ...]:
    """A table of another layout gives none."""
    count = int.from_bytes(data[4:8], "little")
    if not data.startswith(b"VER1") or len(data) != _PEAKS_START + count * _PEAK.size:
        return ()
    return _unpacked(_PEAK, data[_PEAKS_START:], divisor)


def _unpacked(layout: struct.Struct, rows: bytes, divisor: float) -> tuple[Peak, ...]:
    return tuple(
        Peak(time_ms / 1000, height / divisor, area / divisor, start_s=start_ms / 1000, end_s=end_ms / 1000)
        for time_ms, area, height, start_ms, end_ms in layout.iter_unpack(rows)
        if math.isfinite(area + height)
    )
