"""The heading of a table of results: which column holds what, in which unit, and of which component."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers.fields import HEAD_LINES, is_blank
from pyfuncs.readers.grid import SPACES, is_number, spaced_headings, split_cells
from pyfuncs.readers.headings import WIDE_BRACKETS
from pyfuncs.units import seconds_per

_COLUMNS = {
    "clock": r"время (ввода|анализа)|inject(ion)? time",
    "injected": r"дата.*|date.*|inject(ed|ion date(/time)?)|acq(uired|\.? date.*)",
    "half_width": r"полуширина.*|ширина на (полувысоте|половине).*|half[- ]?width|fwhm|width ?[(@]? ?50 ?%\)?",
    "time": r"время( (выхода|удерж\w*\.?))?( пика)?( t\w?)?|(ret\w*\.? ?|r\. ?)?time|retention|t|rt|tr",
    "height": r"высота( пика)?( h)?|(peak )?height|h",
    "area": r"площадь( пика)?( s)?|(peak )?area|s",
    "name": r"компонент|вещество|имя( пика)?|(peak|compound|component)( ?name)?",
    "title": r"название( компонента| пика)?|наименование|name",
    "detector": r"детектор|канал|detector|channel|signal description",
    "amount": r"концентрация|conc\w*\.?|amount",
    "number": r"№ пика|пик|peak ?(#|no\.?)",
    "sample": r"sample ?(name)?|inj\w*\.? name|проба|образец|(имя|название) пробы",
    "vial": r"vial|виала",
    "run": r"ввод|файл|хроматограмма|измерение|№( ?п/п| ввода)?|n|no\.?|#|run|inj\w*\.? ?(no\.?|#)?|"
    r"(data )?file ?(name)?|(seq\w*\.? )?line ?#?",
}
_WITH_UNIT = re.compile(r"(.*?)\s*(?:[(\[]([^()\[\]]*)[)\]]|,\s*([^,]*))")
_NAMED = "(?i)площадь|area|высота|height"
_CHANNEL = re.compile(
    r"(?i).*(_\d+|_[a-d]|\d ?nm)|.*(detector|signal|channel|детектор|канал).*|(fid|tcd|ecd|dad|vwd).{0,4}"
)
_OF_THE_RUN = ("run", "sample", "vial", "injected", "clock")
FIGURES = ("time", "height", "area")
NOT_FOUND = re.compile(r"(?i)n[./]?[ad]\.?|н[/.][до]\.?|not found|missing|не (найден|обнаружен)\w?|[-–—]+")


@dataclass(frozen=True)
class Column:
    """`component` and `channel` are from rows of names under the heading. `above` is the text over the heading."""

    place: int
    title: str
    role: str
    unit: str
    component: str = ""
    channel: str = ""
    above: str = ""


Columns = dict[str, Column]
"""A table's columns, by their role."""


@dataclass(frozen=True)
class TableHeading:
    """`place` is its index among the lines, and `body` that of the first line after its rows of units and names."""

    place: int
    body: int
    delimiter: str
    columns: list[Column]

    @property
    def roles(self) -> Columns:
        """The first column of each role."""
        return _by_role(self.columns)

    def components(self) -> list[Columns]:
        """The columns of each of the components that stand side by side. Most tables have one."""
        if "area" not in self.roles:
            raise ReadError(_("its table of results has no column of areas. Add one, headed like Площадь (мВ*с)."))
        figures = [one for one in self.columns if one.role in FIGURES]
        repeated = [one for one in figures if one is not self.roles[one.role]]
        if not repeated:
            return [self.roles]
        is_named_below = len({(one.role, one.component, one.channel) for one in figures}) == len(figures)
        groups = self._by_names_below(figures) if is_named_below else self._one_after_another()
        found = [self._with_the_run(group) for group in groups]
        if not all({"time", "area"} <= one.keys() and _is_named(one) for one in found):
            message = _("it has more than one column like «{title}». Keep those of the control peak alone.")
            raise ReadError(message.format(title=repeated[0].title))
        return found

    def _by_names_below(self, figures: list[Column]) -> list[list[Column]]:
        keys = dict.fromkeys((one.component, one.channel) for one in figures)
        return [[one for one in self.columns if (one.component, one.channel) == key] for key in keys]

    def _one_after_another(self) -> list[list[Column]]:
        """Split the columns into a group for each component, which is named in a column or over the heading."""
        titles = [one.title for one in self.columns]
        first = next(one for one in self.columns if (one.role and titles.count(one.title) > 1) or one.role in FIGURES)
        starts = [one.place for one in self.columns if (one.role, one.title) == (first.role, first.title)]
        groups = []
        for start, end in zip(starts, [*starts[1:], len(titles)], strict=True):
            texts = [one.above for one in self.columns[start:end] if one.above]
            name = texts[-1] if len(texts) == 1 or texts[:-1] == ["By Component"] else ""
            groups.append([replace(one, component=one.component or name) for one in self.columns[start:end]])
        is_plain = all(sum(one.role == role for one in group) < 2 for group in groups for role in FIGURES)
        return groups if is_plain else [[]]

    def _with_the_run(self, group: list[Column]) -> Columns:
        """A component's columns, with those that identify the run.

        Each group may number the runs itself. Samples and times come from the first group, the one that people correct.
        """
        start = min((one.place for one in group if one.role in FIGURES), default=0)
        ours = {role: column for role, column in self.roles.items() if role in _OF_THE_RUN}
        numbers = [one for one in self.columns[:start] if "run" in ours and one.title == ours["run"].title]
        return _by_role(group) | ours | _by_role(numbers[-1:])


def _by_role(columns: Sequence[Column]) -> Columns:
    return {one.role: one for one in reversed(columns) if one.role}


def _is_named(columns: Columns) -> bool:
    return bool(columns["area"].component or columns["area"].channel or columns.keys() & {"name", "title"})


def column_of(place: int, cell: str, unit: str = "") -> Column:
    """A column's role and unit, from its heading. A column in percent has no role, whatever its name."""
    text = " ".join(cell[:100].translate(WIDE_BRACKETS).replace("_", " ").split())
    if unit in ("#", "Name"):  # the second line of the title
        text, unit = f"{text} {unit}", ""
    match = _WITH_UNIT.fullmatch(text)
    for name, own in ((text, ""), (match[1], match[2] or match[3] or "")) if match else ((text, ""),):
        for role, pattern in _COLUMNS.items():
            if re.fullmatch(pattern, name, re.IGNORECASE) and "%" not in (own.strip(), unit):
                return Column(place, cell, role, own.strip() or unit)
    return Column(place, cell, "", "")


def _readings(line: str) -> Iterator[tuple[str, list[str]]]:
    yield from ((delimiter, split_cells(line, delimiter)) for delimiter in "\t;|,")
    yield from ((SPACES, cells) for cells in spaced_headings(line) if all(column_of(0, cell).role for cell in cells))


def find_heading(lines: list[str], start: int = 0) -> TableHeading | None:
    """The next heading from line `start` on, or None. The file's first heading must be near the top."""
    for place, line in enumerate(lines[start : len(lines) if start else HEAD_LINES], start):
        if not line.strip("0123456789.,;+-eE \t"):  # a signal's rows, which most files consist of
            continue
        for delimiter, cells in _readings(line[:5000]) if re.search(rf"{_NAMED}|\bs\b", line[:5000]) else ():
            roles = _by_role([column_of(n, cell) for n, cell in enumerate(cells)])
            least = 1 if re.search(_NAMED, line) else 2  # H or S alone may be a signal
            if "time" in roles and len(roles.keys() & {"height", "area"}) >= least:
                heading = _with_rows_around(lines, place, delimiter, cells, roles["time"].place)
                if "time" in heading.roles:
                    return heading
    return None


def _with_rows_around(lines: list[str], place: int, delimiter: str, titles: list[str], time_at: int) -> TableHeading:
    def cells_of(line: str) -> list[str]:
        return [*split_cells(line, delimiter), *[""] * len(titles)][: len(titles)]

    units, names, body = [""] * len(titles), [], place + 1
    for line in lines[body : body + 8]:
        cells = cells_of(line)
        is_empty = is_blank(line) or is_rule(line)
        if not is_empty and any(
            is_number(x) or NOT_FOUND.fullmatch(x) or x[:1] + x[-1:] in ("#!", "#A") for x in cells
        ):
            break
        body += 1
        if seconds_per(cells[time_at].strip("()[]")):
            units = [cell.strip("()[]") for cell in cells]
        elif not is_empty and cells[time_at]:
            names.append(cells)
    channels = next((row for row in names if _CHANNEL.fullmatch(row[time_at])), names[0] if names[1:] else None)
    components = next((row for row in reversed(names) if row is not channels), None)
    above = cells_of(next((line for line in reversed(lines[max(0, place - 2) : place]) if not is_blank(line)), ""))
    columns = [
        replace(
            column_of(n, title, units[n]),
            component=components[n] if components else "",
            channel=channels[n] if channels else "",
            above=above[n],
        )
        for n, title in enumerate(titles)
    ]
    return TableHeading(place, body, delimiter, columns)


def is_rule(line: str) -> bool:
    """Whether the line is a ruling drawn with dashes."""
    return bool(re.search("[-=_]{3}", line)) and not line.strip('-=_+|,;" \t')
