"""Column headings in Russian or English: what a column holds, and its unit."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from pyfuncs.units import parse_unit, seconds_per


class ColumnContent(Enum):
    TIME = auto()
    SIGNAL = auto()
    AXIS = auto()
    """What a signal may be drawn against that is not time, such as volume or wavelength."""
    AUXILIARY = auto()
    """A row number, a step, or a trace that is not a detector's, such as pressure."""


@dataclass(frozen=True)
class ColumnHeading:
    name: str
    unit: str
    role: ColumnContent


WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_SEPARATOR = re.compile(r"\s*[,/_ ]\s*")
_TIME = re.compile(r"(ret\w*\.? ?)?time\b.*|retention|время\b.*|t|x|rt|tr", re.IGNORECASE)
_AUXILIARY = re.compile(
    r"(#|№|n|no\.?|nr\.?|i|id|index|point|scan|скан|row|unnamed.*|номер.*|точка|№ ?п/п|step|шаг)"
    r"|.*(pressure|давлен|temp|темпер|flow|расход|поток|humid|влажн).*|rh",
    re.IGNORECASE,
)
_AUXILIARY_UNITS = {
    "bar", "mbar", "psi", "psig", "mpa", "kpa", "hpa", "kgf/cm2", "kgf/cm²", "atm", "mmhg", "torr",
    "бар", "мбар", "мпа", "кпа", "гпа", "кгс/см2", "кгс/см²", "атм", "мм рт. ст.", "мм рт.ст.",
    "°c", "°с", "℃", "degc", "°f", "%rh", "ml/min", "µl/min", "ul/min", "мл/мин", "мкл/мин", "см3/мин", "см³/мин",
}  # fmt: skip
_AXIS = re.compile(
    r"(?i)((elution |retention |ret\.? ?)?vol(ume|\.)?|объ[её]м\b.*|wave ?(length|number)|"
    r"длина волны|волновое число|m/z|mass|масса)"
)
_AXIS_UNITS = {
    "ml",
    "µl",
    "ul",
    "cv",
    "мл",
    "мкл",
    "см3",
    "см³",
    "nm",
    "нм",
    "m/z",
    "cm-1",
    "1/cm",
    "см-1",
    "ppm",
    "hz",
    "гц",
}
HERTZ = {"hz", "гц", "khz", "кгц"}
_OF_A_DETECTOR_TOO = {"nm", "нм", "ppm", *HERTZ}
"""A column such as «UV (254 nm)» or «ECD (Hz)» is a signal: an electron-capture detector's is a frequency."""
_TIME_FIELD = re.compile(
    r'(?i)[#"\s]*(?:(?:time|x|x.axis) ?(?:units?|title)|x.axis|единиц\w* времени)'
    r'"?\s*[:=;,\t]+\s*"?([^\W\d_]+)\.?["\t;, ]*'
)
_DATE = re.compile(r"(?i)(date|дата|timestamp)[\w /]*")
_PASCALS = ("Pa", "Па")  # in another letter case they are picoamperes
_SERVICE = re.compile(
    r"pressure|давлен|temperature|(?<![a-z])temp(?![a-z])|темпер|flow ?rate|humid|влажн|"
    r"^(pump|solvent|eluent)?[\s_.]*(% ?[a-d]|[a-d] ?%)$|solvent ratio",
    re.IGNORECASE,
)
_COUNTS = {
    "counts",
    "count",
    "cps",
    "lu",
    "eu",
    "lsu",
    "отсчеты",
    "отсчёты",
    "усл.ед.",
    "усл. ед.",
    "отн.ед.",
    "отн. ед.",
}


def _is_unit(text: str) -> bool:
    return bool(seconds_per(text) or parse_unit(text)) or text.lower() in _AUXILIARY_UNITS | _COUNTS | _AXIS_UNITS


def _is_service_unit(unit: str) -> bool:
    return unit.lower() in _AUXILIARY_UNITS or unit in _PASCALS


def is_auxiliary(name: str, unit: str) -> bool:
    if name.lower() == "i" and unit:  # a current, not a row's index
        return False
    return bool(_AUXILIARY.fullmatch(name)) or _is_service_unit(unit)


def is_service_log(lines: list[str]) -> bool:
    """Whether these first lines head a table of times and of temperatures or the like, however its rows are written."""
    for line in lines:
        cells = [cell.strip('" ') for cell in re.split(r"[\t;]" if re.search(r"[\t;]", line) else ",", line[:500])]
        headings = [parse_heading(cell) for cell in cells if cell and not _DATE.fullmatch(cell)]
        has_time = len(headings) < sum(map(bool, cells)) or any(one.role is ColumnContent.TIME for one in headings)
        if (
            has_time
            and cells[1:]
            and all(one.role in (ColumnContent.TIME, ColumnContent.AUXILIARY) for one in headings)
        ):
            return any(is_service_trace(one.name, one.unit) for one in headings)
    return False


def is_service_trace(name: str, unit: str) -> bool:
    """Whether a vendor's channel is a pressure, a temperature, a flow or a pump's gradient."""
    return bool(_SERVICE.search(name)) or _is_service_unit(unit)


def parse_heading(text: str, unit: str = "") -> ColumnHeading:
    """`Time (s)`, `Сигнал, мВ`, `time_min` or a bare `mV`. `unit` comes from a row of units, if any."""
    name = " ".join(text.translate(WIDE_BRACKETS).lstrip('#"').split()) or text
    if match := _BRACKETED.fullmatch(name):
        name, unit = match[1], match[2].strip()
    elif not unit and len(name) > 1 and _is_unit(name):
        name, unit = "", name
    else:  # the longest unit, so that «мкСм/см» is not read as «см»
        cuts = ((name[: cut.start()], name[cut.end() :]) for cut in _SEPARATOR.finditer(name[:200]))
        name, unit = next((pair for pair in cuts if _is_suffix_unit(*pair, name)), (name, unit))
    unit = unit.strip("()[] ")
    is_timed = bool(_TIME.fullmatch(name.replace("_", " "))) and not _is_service_unit(unit)  # «t, °C» is no time
    if (
        unit.lower() in _AXIS_UNITS - _OF_A_DETECTOR_TOO
        or _AXIS.fullmatch(name)
        or (is_timed and unit.lower() in _AXIS_UNITS)
        or (not name and unit.lower() in _AXIS_UNITS - HERTZ)
    ):
        return ColumnHeading(name, unit, ColumnContent.AXIS)
    if is_timed or (not name and seconds_per(unit) and unit not in ("mS", "S")):
        return ColumnHeading(name, unit, ColumnContent.TIME)
    return ColumnHeading(name, unit, ColumnContent.AUXILIARY if is_auxiliary(name, unit) else ColumnContent.SIGNAL)


def _is_suffix_unit(name: str, suffix: str, whole: str) -> bool:
    """In «Detector A» the letter is no ampere, but in «Ток, А» it is."""
    if len(suffix) == 1 and not _TIME.fullmatch(name) and not re.search("[,/]", whole):
        return False
    return _is_unit(suffix)


def states_an_axis(cells: list[str]) -> bool:
    """Whether a row reads as headings of a table, rather than as a field and its value."""
    headings = [parse_heading(cell) for cell in cells[:20]]
    is_axis = any(one.role in (ColumnContent.TIME, ColumnContent.AXIS) or seconds_per(one.unit) for one in headings[:2])
    return (
        len(cells) > 1 and is_axis and not any(re.fullmatch(r"[\d\s.,:/apmAPM-]*\d[\sapmAPM]*", cell) for cell in cells)
    )


def stated_time_unit(lines: list[str]) -> str:
    """From a field such as `Time unit: s` above a table."""
    found = (_TIME_FIELD.fullmatch(line[:200]) for line in lines)
    return next((match[1] for match in found if match and seconds_per(match[1])), "")


def is_unit_row(cells: list[str]) -> bool:
    filled = [cell.strip("()[] ") for cell in cells if cell]
    return any(seconds_per(cell) or cell.lower() in _AXIS_UNITS for cell in filled) and not any(
        _TIME.fullmatch(cell) for cell in filled
    )
