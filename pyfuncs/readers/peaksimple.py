"""SRI PeakSimple's chromatograms: the text .ASC and the binary .CHR.

Both start with lines of `<KEY>=value`, among them `<RATE>=5Hz`, `<SIZE>` and a date with its month first. In an .ASC a
line for each point follows, with the raw count before a comma, and then lines of the vendor's integration. A .CHR has
the counts as little-endian 32-bit integers. Neither states a unit. Time starts at zero.
"""

import re

import numpy as np

from pyfuncs.readers import fields
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.sampling import check_length
from pyfuncs.text import decode
from pyfuncs.trace import Trace

_HEAD_BYTES = 20_000
_LAST_KEYS = re.compile(rb"<SIZE>=[^\n]*\n(?:\r*\n?<[A-Z ]{1,30}>=[^\n]*\n)*")
_POINT = re.compile(rb"^\r*(-?\d{1,10})[,;\t]-?\d{1,10}\r*\n", re.MULTILINE)


def recognise(data: bytes) -> bool:
    return data.removeprefix(b"\xef\xbb\xbf").startswith(b"<TYPE>=CHROM")


def read(data: bytes, options: ReadOptions) -> DataFile:
    if (end := _LAST_KEYS.search(data[:_HEAD_BYTES])) is None:
        raise damaged()
    facts = {key: value.strip() for key, value in re.findall(r"<([A-Z ]+)>=(.*)", decode(data[: end.end()]))}
    points, rate = fields.count(facts.get("SIZE", "")), fields.number(facts.get("RATE", "").lower().removesuffix("hz"))
    check_length(points)
    if not 1e-6 < rate < 1e6:
        raise damaged()
    body = data[end.end() :]
    if _POINT.match(body.lstrip(b"\r\n")):
        counts = np.array([int(count) for count in _POINT.findall(body)], dtype=np.float64)
    else:
        counts = np.frombuffer(body, "<i4", min(points, len(body) // 4)).astype(np.float64)
    fields.check_count(points, counts.size)
    day, clock = (re.sub(r"\s", "", facts.get(key, "")) for key in ("DATE", "TIME"))
    stamp = read_stamp(f"{day} {':'.join(part.zfill(2) for part in clock.split(':'))}" if day else "", False)
    channel = Channel(facts.get("DESCRIPTION", ""), Trace(counts, 1 / rate))
    return DataFile.of_one_run("peaksimple", [channel], facts.get("SAMPLE", ""), stamp)
