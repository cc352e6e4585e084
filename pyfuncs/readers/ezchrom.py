"""EZChrom's ASCII export (.asc).

Lines of `key:` and a value for each channel, parted by tabs or commas, give the sampling rate in Hz, the
point count, the unit and a multiplier. Then all channels' counts follow each other in one column. Time starts
at zero.
"""

import numpy as np

from pyfuncs.readers import fields
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.grid import is_number
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.readers.printed import check_ending
from pyfuncs.sampling import check_length
from pyfuncs.trace import Trace

_KEYS = "Maxchannels:|Total Data Points:|Y Axis Multiplier:"


def recognise(lines: list[str]) -> bool:
    return bool(fields.delimiter_after(_KEYS, lines[:40]))


def read(lines: list[str], options: ReadOptions) -> DataFile:
    head = lines[:60]
    delimiter = fields.delimiter_after(_KEYS, head)
    start = next((place for place, line in enumerate(head) if is_number(line.strip('\t;, "'))), len(head))
    facts = fields.read_fields(head[:start], delimiter)
    counts, rates, multipliers = (
        [cell for cell in facts.get(key, []) if not cell[:1].isalpha()]
        for key in ("totaldatapoints", "samplingrate", "yaxismultiplier")
    )
    if not len(counts) == len(rates) == len(multipliers) > 0:
        raise damaged()
    points = [fields.count(cell) for cell in counts]
    check_length(max(points))
    grid = fields.block(lines, start, len(lines), delimiter, 1, options.decimal)
    fields.check_count(sum(points), len(grid.line_numbers))
    check_ending(grid, 0, lines)
    signals, units = np.split(grid.numbers(0), np.cumsum(points)[:-1]), facts.get("yaxistitle", []) + [""] * len(points)
    channels = []
    for place, signal in enumerate(signals):
        rate, multiplier = fields.number(rates[place]), fields.number(multipliers[place])
        if signal.size and not (rate > 0 and abs(multiplier) > 0):
            raise damaged()
        if signal.size:
            with np.errstate(over="ignore"):
                channels.append(
                    Channel(f"channel {place + 1}", Trace(signal * multiplier, 1 / rate, 0.0, units[place]))
                )
    stamp = read_stamp(" ".join(facts.get("acquisitiondateandtime", [])), options.day_first)
    return DataFile.of_one_run("ezchrom-asc", channels, fields.first(facts, "sampleid"), stamp)
