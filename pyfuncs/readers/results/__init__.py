"""Tables of results: the peaks of runs, without their signals. A lab's own table and a vendor's summary are read alike.

A file has one or more blocks, each under a heading that names the columns, as `Время (мин);Высота (мВ);Площадь (мВ*с)`
does. A block may list the runs of one component, the peaks of one run, or both, and components may stand side by side.
heading.py reads the columns, title.py the lines above them, rows.py finds the rows, block.py makes runs of them, and
sequence.py joins what several blocks say of one run.
"""

from collections.abc import Iterable, Mapping

from pyfuncs.errors import ReadError, UnsettledError
from pyfuncs.i18n import _
from pyfuncs.layers import RESULTS
from pyfuncs.limits import MAX_LAYER
from pyfuncs.readers.model import DataFile, ReadOptions
from pyfuncs.readers.results import sequence
from pyfuncs.readers.results.block import RunResults, read_block
from pyfuncs.readers.results.heading import TableHeading, find_heading
from pyfuncs.readers.results.rows import end_of_block
from pyfuncs.readers.results.title import read_title

_MOST_ROWS = 20 * MAX_LAYER


def recognise(lines: list[str]) -> bool:
    return find_heading(lines) is not None


def is_whole_file(lines: list[str]) -> bool:
    """Whether the file is a table of results, and not a vendor's export that includes one."""
    return len(lines) <= _MOST_ROWS and recognise(lines) and not lines[0].startswith("[")


def unsettled_sheet(titles: list[str]) -> UnsettledError:
    message = _("its sheets {titles} hold different tables. Choose one, as in FILE#{first}!, or hide the others.")
    return UnsettledError(message.format(titles=", ".join(titles), first=titles[0]), "sheet", titles)


def read(lines: list[str], options: ReadOptions) -> DataFile:
    return read_tables({"": lines}, [lines], options)


def read_tables(sheets: Mapping[str, list[str]], everything: Iterable[list[str]], options: ReadOptions) -> DataFile:
    """`sheets` have the tables, by title. A list of injections with their times is looked for in `everything`."""
    blocks: list[list[RunResults]] = []
    warnings: list[str] = []
    left_out, used, are_single = list[str](), list[str](), True
    for title, lines in sheets.items():
        own, said = _blocks(lines, title if used else "", options)
        if sequence.repeats(own, blocks):
            left_out.append(title)
            continue
        before, after = (len(sequence.joined(one)) for one in (blocks, [*blocks, *own]))
        are_single = are_single and len(sequence.joined(own)) == 1
        if used and not (are_single or after < before + len(sequence.joined(own)) or sequence.continues(own, blocks)):
            raise unsettled_sheet(list(sheets))
        blocks, warnings, used = [*blocks, *own], [*warnings, *said], [*used, title]
    if left_out:
        message = _(
            "the sheets {titles} repeat the runs of «{first}», and are left out. "
            "To read one of them, write FILE#{other}! in place of the file's name."
        )
        warnings.append(message.format(titles=", ".join(left_out), first=used[0], other=left_out[0]))
    runs, of_dates = sequence.injections(sequence.joined(blocks), everything, options)
    return DataFile(RESULTS, runs, warnings=tuple(dict.fromkeys([*of_dates, *warnings])))


def _blocks(lines: list[str], sheet: str, options: ReadOptions) -> tuple[list[list[RunResults]], list[str]]:
    if len(lines) > _MOST_ROWS:
        raise ReadError(_("it is a table of results with over {most} rows. Give one series.").format(most=_MOST_ROWS))
    headings: list[TableHeading] = []
    while heading := find_heading(lines, headings[-1].place + 1 if headings else 0):
        headings.append(heading)
    blocks, warnings, start = [], [], 0
    for heading, limit in zip(headings, [*(one.place for one in headings[1:]), len(lines)], strict=False):
        title, start = read_title(lines[start : heading.place], heading.delimiter), end_of_block(lines, heading, limit)
        own = lines[:start] if start == len(lines) else [*lines[:start], ""]
        for columns in heading.components():
            entries, said = read_block(own, heading, columns, title, sheet, options)
            blocks.append(entries)
            warnings += said
    if not any(entry.peaks for block in blocks for entry in block):
        raise ReadError(_("its table of results has no rows. Export it again after integrating the peaks."))
    return blocks, warnings
