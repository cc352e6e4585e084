"""ChemStation's reports, which lie beside the channels in a .D folder: Result.xml and Report.TXT, or any name.

Result.xml has a `Signal` for each channel, with an `IntegrationResults` for each peak. Report.TXT
is UTF-16 text. Each `Signal n: FID1 A, …` line is followed by a table in fixed columns, whose
rule of dashes and bars gives the columns' limits. Times are in minutes, areas in the unit × s. The
Width column is not the width at half height and is left out.
"""

import math
import re
from collections.abc import Mapping
from itertools import pairwise

from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers.containers import plain_xml
from pyfuncs.readers.fields import HEAD_LINES
from pyfuncs.text import decode, split_lines

MOST_BYTES = 20_000_000
_USUAL = ("result.xml", "report.txt")
_SIGNAL = re.compile(r"Signal \d+: *([^,]+)")
_RULE = re.compile(r"(-+\|){3,}-*\s*")


def peaks_among(reports: Mapping[str, bytes], channel: str) -> tuple[tuple[Peak, ...], list[str]]:
    """A channel's peaks from these files, and any warning. The usual names come first; others must agree."""
    found = {
        name.lower(): peaks
        for name, data in reports.items()
        if (peaks := (xml_peaks if name.lower().endswith(".xml") else report_peaks)(data, channel))
    }
    if usual := [found[name] for name in _USUAL if name in found]:
        return usual[0], []
    if len(set(map(repr, found.values()))) > 1:
        message = _(
            "its reports {names} differ, so no peaks are taken from them. Rename the correct one to Report.TXT."
        )
        return (), [message.format(names=", ".join(found))]
    return next(iter(found.values()), ()), []


def xml_peaks(data: bytes, channel: str) -> tuple[Peak, ...]:
    root = plain_xml(data)
    for signal in root.iterfind("Chromatograms/Signal") if root is not None else ():
        if f"{signal.findtext('Detector')}{signal.findtext('SignalId')}".upper() == channel.upper():
            rows = (
                [_number(row.findtext(tag) or "") for tag in ("RetTime", "Height", "Area", "TimeStart", "TimeEnd")]
                for row in signal.iterfind("IntegrationResults")
            )
            return tuple(Peak(60 * t, h, s, start_s=60 * a, end_s=60 * b) for t, h, s, a, b in rows if math.isfinite(t))
    return ()


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def report_peaks(data: bytes, channel: str) -> tuple[Peak, ...]:
    """The peaks of one channel, named as its file is: FID1A. No table for it gives none."""
    lines = split_lines(decode(data))
    current = ""
    for number, line in enumerate(lines):
        if match := _SIGNAL.match(line):
            current = match[1].replace(" ", "").upper()
        elif current == channel.upper() and number >= 2 and _RULE.fullmatch(line):
            return _table(lines[number - 2], lines[number - 1], line, lines[number + 1 :])
    return ()


def _table(titles: str, units: str, rule: str, rows: list[str]) -> tuple[Peak, ...]:
    bars = [0, *(match.end() for match in re.finditer(r"\|", rule)), None]
    columns: dict[str, slice] = {}
    for begin, end in pairwise(bars):
        if "%" not in units[begin:end]:
            columns.setdefault(titles[begin:end].strip(), slice(begin, end))

    def number(row: str, title: str) -> float:
        return _number(row[columns[title]]) if title in columns else math.nan

    peaks = []
    for row in rows:
        time_s = number(row, "RetTime") * 60
        if not math.isfinite(time_s):
            break
        name = row[columns["Name"]].strip() if "Name" in columns else ""
        peaks.append(Peak(time_s, number(row, "Height"), number(row, "Area"), name=name))
    return tuple(peaks)


def recognise(lines: list[str]) -> bool:
    head = lines[:HEAD_LINES]
    return any(map(_SIGNAL.match, head)) and any(_RULE.fullmatch(line[:500]) for line in head)


def as_table(lines: list[str]) -> list[str]:
    """A Report.TXT with tabs between its cells, to be read as any table of results. Its lines keep their places."""
    table = [re.sub(r"\s{2,}", "\t", re.sub(r"\s*:\s+", ":\t", line[:500].strip())) for line in lines]
    for place in (place for place in range(2, len(lines)) if _RULE.fullmatch(lines[place][:500])):
        bars = [0, *(match.end() for match in re.finditer(r"\|", lines[place])), None]
        end = next((n for n in range(place + 1, len(lines)) if not re.match(r"\s*\d", lines[n])), len(lines))
        for row in range(place - 2, end):
            table[row] = "\t".join(lines[row][begin:stop].strip(" |") for begin, stop in pairwise(bars))
    return table
