"""Waters Empower's ASCII export (.arw).

The export method chooses the header's fields and its layout: a row of names over a row of values, or a name
and its value on each line. Rows of time in minutes and signal follow, parted by a tab. The unit is given only
if the field `Det. Units` was chosen. There is no point count, but `Data End` shows a file that is cut short.
"""

import re

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers import fields
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.grid import is_number, split_cells
from pyfuncs.readers.headings import parse_heading, stated_time_unit, states_an_axis
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.readers.printed import check_ending, open_end, trace_in_minutes

_FIELDS = (
    r"SampleName|Sample Set (?:Id|Name)|System Name|Date Acquired|Channel(?: Description| Name| Id| Type)?|"
    r"Instrument Method Name|Acq Method Set|Injection(?: Id| Volume)?|Vial|Run Time|Data (?:Start|End)|Det\. Units"
)
_FIELD = re.compile(_FIELDS)
_COMMON_WORDS = {"Channel", "Channel Name", "Injection", "Injection Volume", "Vial", "Run Time"}


def _header(lines: list[str]) -> tuple[str, list[list[str]], int]:
    """The delimiter, the rows above the numbers, and the line where those start."""
    head = lines[: fields.HEAD_LINES]
    delimiter = next((mark for mark in "\t;," if any(mark in line for line in head[:3])), "\t")
    rows = [split_cells(line, delimiter) for line in head]
    numeric = [
        len(cells) > 1 and all(map(is_number, cells[:50])) and '"' not in line
        for cells, line in zip(rows, head, strict=True)
    ]
    named = next((place for place, cells in enumerate(rows) if cells), 0)
    # A row of values may be all numbers, so it is skipped under a row of nothing but names.
    has_only_names = len(rows[named]) > 1 and all(map(_FIELD.fullmatch, rows[named][:2]))
    skipped = named + 2 if has_only_names else named
    start = next((place for place in range(skipped, len(head)) if numeric[place]), len(head))
    return delimiter, [cells for cells in rows[:start] if cells], start


def _is_across(rows: list[list[str]]) -> bool:
    """Whether the header is a row of names over a row of values."""
    return len(rows) == 2 and (len(rows[0]) > 2 or bool(_FIELD.fullmatch(rows[0][-1])))


def recognise(lines: list[str]) -> bool:
    """Whether this is Empower's export: it has Empower's own field, or its quotes and tabs, and no other axis."""
    if not any(_FIELD.search(line[:5000]) for line in lines[:40]):
        return False
    delimiter, rows, start = _header(lines)
    names = {cell for cells in rows for cell in cells if _FIELD.fullmatch(cell)}
    is_quoted = delimiter == "\t" and lines[0].startswith('"')
    if not (names - _COMMON_WORDS or (names and is_quoted)):
        return False
    others = (
        []
        if _is_across(rows) and len(names) > 1 and not parse_heading(rows[1][0]).unit
        else [one for one in rows if not _FIELD.fullmatch(one[0])]
    )
    is_spectra = any(cells[0].lower() == "wavelength" and len(cells) > 2 for cells in others)
    return is_spectra or (
        not any(states_an_axis(cells) for cells in others[-2:]) and not stated_time_unit(lines[:start])
    )


def read(lines: list[str], options: ReadOptions) -> DataFile:
    delimiter, rows, start = _header(lines)
    if any(cells[0].lower() == "wavelength" and len(cells) > 2 for cells in rows):
        raise ReadError(_("it holds whole spectra. Export one wavelength's channel."))
    pairs = (
        zip(rows[0], rows[1], strict=False)
        if _is_across(rows)
        else ((cells[0], cells[-1]) for cells in rows if len(cells) > 1)
    )
    facts = {name: value.strip() for name, value in pairs}
    grid = fields.block(lines, start, len(lines), delimiter, 2, options.decimal)
    check_ending(grid, 1, lines)
    trace = trace_in_minutes(grid, 1, facts.get("Det. Units", ""))
    # The field is rounded to a tenth of a minute.
    if 60 * fields.number(facts.get("Data End", "")) > trace.t_last_s + 3.5 + 2 * trace.dt_s:
        raise damaged()
    name = next(filter(None, map(facts.get, ("Channel", "Channel Name", "Channel Description"))), "signal")
    stamp = read_stamp(facts.get("Date Acquired", ""), options.day_first)
    sample = facts.get("SampleName", "")
    return DataFile.of_one_run("waters-arw", [Channel(name, trace)], sample, stamp, facts, open_end(grid, lines))
