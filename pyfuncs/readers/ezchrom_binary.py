"""EZChrom Elite's data files (.dat): OLE containers. Numbers are little-endian, and texts are MFC's counted strings.

    Detector Data/Detector <id> Trace   20 bytes with the point count at 4; then 32-bit counts
    Detector Trace Handler              for each trace: its id, 4 bytes, its name, the interval in s as a float,
                                        its unit, and the multiplier as a float
    Chrom Header                        the local time as a day number at 8; then the method and the sample

Time starts at zero. The vendor's peaks are not read. Known from two files of version 3.3.2.
"""

import re
import struct

import numpy as np

from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import Stamp
from pyfuncs.readers.model import Channel, DataFile
from pyfuncs.sampling import check_length
from pyfuncs.text import decode
from pyfuncs.trace import Trace
from pyfuncs.typed import from_serial

STREAMS = r"Detector Data/Detector \w{1,20} Trace|Detector Trace Handler|Chrom Header"
_HEADER = struct.Struct("<4xI4xI4x")
_DAYS = 25569, 109574  # 1970 to 2199


class _Fields:
    def __init__(self, data: bytes, at: int) -> None:
        self._data, self._at = data, at

    def _take(self, size: int) -> bytes:
        self._at += size
        if self._at > len(self._data):
            raise damaged()
        return self._data[self._at - size : self._at]

    def number(self) -> float:
        return float(struct.unpack("<f", self._take(4))[0])

    def text(self, is_wide: bool = False) -> str:
        size = self._take(1)[0]
        if size == 0xFF and (size := int.from_bytes(self._take(2), "little")) == 0xFFFE and not is_wide:
            return self.text(is_wide=True)
        return self._take(2 * size).decode("utf-16-le", "replace") if is_wide else decode(self._take(size))


def recognise(streams: dict[str, bytes]) -> bool:
    return "Detector Trace Handler" in streams


def read(streams: dict[str, bytes]) -> DataFile:
    handler, channels = streams["Detector Trace Handler"], {}
    for name, data in streams.items():
        if (match := re.fullmatch(r"Detector Data/Detector (\w+) Trace", name)) and data:
            mark = re.escape(bytes([len(match[1])]) + match[1].encode())
            if (own := re.search(rb"\0\0" + mark + rb"[\0\1]\0\0\0", handler)) is None:
                raise damaged()
            channels[own.start()] = _channel(_Fields(handler, own.end()), data)
    header = streams.get("Chrom Header", b"").ljust(18, b"\0")
    (days,), texts = struct.unpack_from("<d", header, 8), _Fields(header, 16)
    _method, sample = texts.text(), texts.text()
    injected = from_serial(days) if _DAYS[0] < days < _DAYS[1] else None
    return DataFile.of_one_run("ezchrom-dat", (channels[place] for place in sorted(channels)), sample, Stamp(injected))


def _channel(facts: _Fields, data: bytes) -> Channel:
    name, interval_s, unit, multiplier = facts.text(), facts.number(), facts.text(), facts.number()
    points, columns = _HEADER.unpack_from(data.ljust(_HEADER.size, b"\0"))
    check_length(points)
    if columns != 1 or len(data) < _HEADER.size + 4 * points or not (interval_s > 0 and 0 < abs(multiplier) < 1e30):
        raise damaged()
    counts = np.frombuffer(data, "<i4", points, _HEADER.size)
    # The vendor's text export has six digits of the multiplier, and both should give one signal.
    return Channel(name, Trace(counts * float(f"{multiplier:.6g}"), float(f"{interval_s:.7g}"), 0.0, unit))
