"""The CSV of MassHunter and MSD ChemStation (CHROMTAB.CSV): signals one under another, of one run or several.

A run starts with the line `"Path","File","Date Acquired","Sample","Misc"` and a line of their values. A signal starts
with a title such as `"Signal: run.D\\FID2B.ch"` or `"TIC: run.D\\data.ms"`, over rows of minutes and counts. No unit is
stated.
"""

import re
from dataclasses import replace

from pyfuncs.errors import ReadError
from pyfuncs.readers import fields
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.model import Channel, DataFile, Injection, ReadOptions, Refusal
from pyfuncs.readers.printed import check_ending, open_end, scans_in_minutes, trace_in_minutes

_RUN = re.compile(r'"?Path"?([\t;,])"?File"?\1"?Date Acquired')
_TITLE = re.compile(r'"?((Signal|TIC|BPC|Ion[^:"]{0,60}): *(.{1,500}\.[dD])\\([^\\"]{1,60}?))["\t;, ]*')


def recognise(lines: list[str]) -> bool:
    head = [line[:1000] for line in lines[:10]]
    return any(map(_TITLE.fullmatch, head))


def read(lines: list[str], options: ReadOptions) -> DataFile:
    starts = [
        n
        for n, line in enumerate(lines)
        if len(line) < 1000 and not line[:1].isdigit() and (_RUN.match(line) or _TITLE.fullmatch(line))
    ]
    runs: dict[tuple[str, str], Injection] = {}
    refused, facts, warnings = [], dict[str, str](), dict[str, None]()
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        if match := _RUN.match(lines[start]):
            names, values = (split_cells(line, match[1]) for line in [*lines[start : start + 2], ""][:2])
            facts = dict(zip(names, values, strict=False))
        elif title := _TITLE.fullmatch(lines[start]):
            signal = (title[4].rpartition(".")[0] if title[2] == "Signal" else title[2]) or title[4]
            stamp = read_stamp(facts.get("Date Acquired", ""), options.day_first)
            delimiter = next((mark for mark in "\t;" if mark in "".join(lines[start + 1 : start + 2])), ",")
            try:
                grid = fields.block(lines, start + 1, end, delimiter, 2, options.decimal)
                check_ending(grid, 1, lines)
                if title[2] == "Signal":
                    channel = Channel(title[1], trace_in_minutes(grid, 1, ""))
                else:
                    channel = scans_in_minutes(title[1], grid, "")
            except ReadError as error:
                refused.append(Refusal.of(title[1], error, signal))
                continue
            key = title[3], facts.get("Date Acquired", "")
            run = runs.get(key, Injection((), facts.get("Sample", ""), label=title[3]))
            runs[key] = replace(run, channels=(*run.channels, replace(channel, signal=signal))).stamped(stamp)
            warnings |= dict.fromkeys(stamp.warnings + open_end(grid, lines))
    return DataFile("masshunter-csv", tuple(runs.values()), warnings=tuple(warnings), refused=tuple(refused))
