"""The text export of Metrohm's MagIC Net.

The first lines give the time of injection, the sample and the determination's identifier. Each channel is then a block:
its name, its number of points, a heading such as `min;µS/cm`, and the rows.
"""

import re

from pyfuncs.readers import fields
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.readers.printed import check_ending, trace_in_minutes

_HEADING = re.compile(r"min([\t;,])([^\t;,]{0,30})[\t;, ]*")
_HEAD_LINES = 12


def _is_heading(lines: list[str], place: int) -> bool:
    return bool(_HEADING.fullmatch(lines[place])) and lines[place - 1].strip("\t;, ").isdecimal()


def recognise(lines: list[str]) -> bool:
    return any(_is_heading(lines, place) for place in range(2, min(len(lines), _HEAD_LINES)))


def read(lines: list[str], options: ReadOptions) -> DataFile:
    headings = [place for place in range(2, len(lines)) if lines[place][:3] == "min" and _is_heading(lines, place)]
    channels = []
    for place, end in zip(headings, [*(following - 2 for following in headings[1:]), len(lines)], strict=True):
        heading, points = _HEADING.fullmatch(lines[place]), fields.count(lines[place - 1].strip("\t;, "))
        assert heading is not None
        rows = sum(not fields.is_blank(line) for line in lines[place + 1 : end])
        if rows < points:
            raise damaged()
        fields.check_count(points, rows)
        grid = fields.block(lines, place + 1, end, heading[1], 2, options.decimal)
        check_ending(grid, 1, lines)
        if points:
            name = lines[place - 2].strip("\t;, ") or "signal"
            channels.append(Channel(name, trace_in_minutes(grid, 1, heading[2].strip())))
    moment, sample, *_rest = (line.strip("\t;, ") for line in [*lines[: headings[0] - 2], "", ""])
    return DataFile.of_one_run("metrohm", channels, sample, read_stamp(moment, options.day_first))
