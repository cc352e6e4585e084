"""The heading of a table of results: which column holds what, and in which unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pyfuncs.readers.fields import HEAD_LINES
from pyfuncs.readers.grid import SPACES, spaced_headings, split_cells
from pyfuncs.readers.headings import WIDE_BRACKETS

_COLUMNS = {
    "clock": r"время (ввода|анализа)|inject(ion)? time",
    "injected": r"дата.*|date.*|inject(ed|ion date)",
    "half_width": r"полуширина.*|ширина на (полувысоте|половине).*|half[- ]?width|fwhm|width ?[(@]? ?50 ?%\)?",
    "time": r"время( (выхода|удерж\w*\.?))?( пика)?( t\w?)?|(ret\w*\.? ?|r\. ?)?time|retention|t|rt|tr",
    "height": r"высота( пика)?( h)?|(peak )?height|h",
    "area": r"площадь( пика)?( s)?|(peak )?area|s",
    "name": r"компонент|вещество|имя( пика)?|(peak|compound|component)( name)?",
    "title": r"название( компонента| пика)?|наименование|name",
    "detector": r"детектор|канал|detector|channel",
    "amount": r"концентрация|conc\w*\.?|amount",
    "number": r"№ пика|пик|peak ?(#|no\.?)",
    "run": r"ввод|файл|хроматограмма|измерение|№( ?п/п| ввода)?|n|no\.?|#|run|inj\w*\.?( no\.?| #| name)?|file( name)?",
}
_WITH_UNIT = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]]|,\s*([^,]*))")
_NAMED = "(?i)площадь|area|высота|height"
FIGURES = ("time", "height", "area")
Roles = dict[str, tuple[int, str]]
"""Each role's column and unit."""


@dataclass(frozen=True)
class Heading:
    """`place` is its index among the lines. `repeated` are the figures that have several columns."""

    place: int
    delimiter: str
    width: int
    roles: Roles
    repeated: list[str]


def _role(cell: str) -> tuple[str, str]:
    """What a column holds, and its unit."""
    text = " ".join(cell[:100].translate(WIDE_BRACKETS).replace("_", " ").split())
    match = _WITH_UNIT.fullmatch(text)
    for name, unit in ((text, ""), (match[1], match[2] or match[3] or "")) if match else ((text, ""),):
        for role, pattern in _COLUMNS.items():
            if re.fullmatch(pattern, name, re.IGNORECASE):
                return role, unit.strip()
    return "", ""


def _readings(line: str) -> Iterator[tuple[str, list[str]]]:
    yield from ((delimiter, split_cells(line, delimiter)) for delimiter in "\t;|,")
    yield from ((SPACES, cells) for cells in spaced_headings(line) if all(_role(cell)[0] for cell in cells))


def find_heading(lines: list[str], start: int = 0) -> Heading | None:
    for place, line in enumerate(lines[start : start + HEAD_LINES], start):
        if not line.strip("0123456789.,;+-eE \t"):  # a signal's rows, which most files consist of
            continue
        for delimiter, cells in _readings(line[:5000]) if re.search(rf"{_NAMED}|\bs\b", line[:5000]) else ():
            found = [(role, column, unit) for column, (role, unit) in enumerate(map(_role, cells)) if unit != "%"]
            roles = {role: (column, unit) for role, column, unit in reversed(found)}
            least = 1 if re.search(_NAMED, line) else 2  # H or S alone may be a signal
            if "time" in roles and len(roles.keys() & {"height", "area"}) >= least:
                repeated = [
                    cells[column] for role, column, _unit in found if role in FIGURES and roles[role][0] < column
                ]
                return Heading(place, delimiter, len(cells), roles, repeated)
    return None
