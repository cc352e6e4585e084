"""Chromeleon's text export of one channel, versions 6 and 7.

Lines of `key<tab>value` lead to `Chromatogram Data:` (in version 6, `Raw Data:`), a heading, and rows of time
in minutes, step and value. The first step is `n.a.`. Numbers follow the PC's locale, with grouped thousands.
The unit is in the last heading; version 6 also has it under `Signal Dimension`, and uses `Signal Unit` for
the quantity. The keys of the sample and its time differ between releases.
"""

import re

from pyfuncs.readers import fields
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.headings import parse_heading
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.readers.printed import check_ending, trace_in_minutes
from pyfuncs.units import seconds_per

_BODY = re.compile(r'"?(Chromatogram|Raw) Data:["\t;, ]*', re.IGNORECASE)
_HEADER = re.compile(r'"?(Chromatogram Data|Raw Data Header|Injection) Information:', re.IGNORECASE)


def recognise(lines: list[str]) -> bool:
    head = lines[: fields.HEAD_LINES]
    return any(map(_HEADER.match, head)) or (
        any(map(_BODY.fullmatch, head)) and bool(fields.delimiter_after("Data Points", head))
    )


def read(lines: list[str], options: ReadOptions) -> DataFile:
    head = lines[: fields.HEAD_LINES]
    start = next((place for place, line in enumerate(head) if _BODY.fullmatch(line)), len(head))
    heading = next((place for place in range(start + 1, len(head)) if not fields.is_blank(head[place])), None)
    delimiter = fields.delimiter_after("Data Points", head)
    if heading is None or not delimiter:
        raise damaged()
    facts, headings = (
        fields.read_fields(head[:start], delimiter),
        [parse_heading(cell) for cell in split_cells(head[heading], delimiter)],
    )
    if len(headings) not in (2, 3) or seconds_per(headings[0].unit) != 60:
        raise damaged()
    grid = fields.block(lines, heading + 1, len(lines), delimiter, len(headings), options.decimal)
    fields.check_count(fields.count(fields.first(facts, "datapoints")), len(grid.line_numbers))
    check_ending(grid, len(headings) - 1, lines)
    unit = headings[-1].unit or fields.first(facts, "signaldimension", "signalunit")
    channel = Channel(fields.first(facts, "channel", "channelname"), trace_in_minutes(grid, len(headings) - 1, unit))
    moment = fields.first(facts, "injecttime") or " ".join(
        fields.first(facts, f"injection{key}", key) for key in ("date", "time")
    )
    stamp = read_stamp(moment, options.day_first)
    sample = fields.first(facts, "injection", "name", "sample")
    return DataFile.of_one_run("chromeleon", [channel], sample, stamp, fields.firsts(facts))
