"""SpectrumProperty and UpdateSpectrumProperty, and the properties that they know by themselves."""

from collections.abc import Callable
from dataclasses import dataclass

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.functions.context import Context
from pyfuncs.functions.table import Kind, Parameter, worksheet_function
from pyfuncs.header import amount_in
from pyfuncs.i18n import _
from pyfuncs.layers import (
    COLUMN_LENGTH,
    CURRENT_LAYER,
    DEAD_TIME,
    IF_DAY_FIRST,
    IF_MONTH_FIRST,
    MEAN_SHIFT,
    PEAK_WINDOW,
    REVIEWED,
    RSD_SHIFT,
    SERIES_METHOD,
    STRAY_PEAK,
    TIME_UNIT,
    Layer,
    Record,
    Scalar,
)
from pyfuncs.limits import MAX_LAYER, MOST_CONTROL_PEAKS
from pyfuncs.similarity import flat_stretch_s, is_same_injection
from pyfuncs.typed import parse_number, to_serial
from pyfuncs.units import conversion_factor, parse_unit, russian_name, seconds_per, without_multiple
from pyfuncs.updates import Update
from pyfuncs.version import VERSION

_SAMPLE = "samplename"
_LONGEST_NAME = 255
RESERVED = "xlchrom."
"""Properties that start with this are set by commands alone."""
GLOBAL_SETTABLE = (CURRENT_LAYER, TIME_UNIT, PEAK_WINDOW, DEAD_TIME, COLUMN_LENGTH)
LAYER_SETTABLE = (_SAMPLE, DEAD_TIME, COLUMN_LENGTH)


@dataclass(frozen=True)
class GlobalProperty:
    name: str
    meaning: str
    value: Callable[[Record], Scalar | None]


@dataclass(frozen=True)
class LayerProperty:
    name: str
    meaning: str
    value: Callable[[Layer, Record], Scalar | None]


def _number(layer: Layer, record: Record) -> int:
    return next(number for number, other in record.layers.items() if other is layer)


def _same_as(layer: Layer, record: Record) -> int:
    own = _number(layer, record)
    lower = sorted((number for number in record.layers if number < own), reverse=True)
    return next((number for number in lower if is_same_injection(layer, record.layers[number])), 0)


def _named_peak(place: int) -> Callable[[Record], Scalar | None]:
    return lambda record: record.names[place].name if place < len(record.names) else None


def _shown_unit(record: Record) -> str | None:
    units = (record.layers[n].unit for n in sorted(record.layers) if any(p.name for p in record.layers[n].peaks))
    return next((russian_name(unit, shift=record.shown_power) for unit in units), None)


def _flat(layer: Layer, record: Record, end: int) -> float:
    return flat_stretch_s(layer)[end] / record.time_unit_s


def _dead_time(seconds: Scalar | None, record: Record) -> float | None:
    return seconds / record.time_unit_s if isinstance(seconds, float) else None


GLOBAL_PROPERTIES = (
    GlobalProperty("CurrentLayer", "The layer that 0 stands for; 1 at first", lambda r: r.resolve(0)),
    GlobalProperty("TimeUnit", "`s` or `min`: the unit of all times", lambda r: "min" if r.time_unit_s == 60 else "s"),
    GlobalProperty("PeakWindow", "The naming window, ± % of the peak's time", lambda r: r.peak_window_percent),
    GlobalProperty("DeadTime", "The column's dead time", lambda r: _dead_time(r.properties.get(DEAD_TIME), r)),
    GlobalProperty("ColumnLength", "The column's length in m", lambda r: r.properties.get(COLUMN_LENGTH)),
    GlobalProperty("Filter", "The digital filter, in Russian", lambda r: r.smoothing.title if r.smoothing else "нет"),
    GlobalProperty("FilterPoints", "Its points; 0 for none", lambda r: r.smoothing.points if r.smoothing else 0),
    GlobalProperty("Integration", "Whose peaks are used, and how found, in Russian", lambda r: r.integration.title),
    GlobalProperty(
        "SeriesMethod", "How the series' peaks were integrated, in Russian", lambda r: r.properties.get(SERIES_METHOD)
    ),
    GlobalProperty("ShownUnit", "The unit, in Russian, of the pictures and tables of named peaks", _shown_unit),
    GlobalProperty(
        "ShownScale", "How many thousandths of the signal's unit that is", lambda r: 10.0 ** (r.shown_power + 3)
    ),
    GlobalProperty("NamedPeaks", "How many peaks were given a name by their time", lambda r: len(r.names)),
    *(GlobalProperty(f"NamedPeak{n + 1}", "One of those names", _named_peak(n)) for n in range(MOST_CONTROL_PEAKS)),
    GlobalProperty("LayerCount", "The highest layer that is filled", lambda r: max(r.layers, default=0)),
    GlobalProperty(
        "Simulated",
        "1 if any layer is simulated",
        lambda r: int(any(x.source.simulated for x in r.layers.values())),
    ),
    GlobalProperty(
        "UntriedFormats", "The layers' formats that were never tried on a real file", lambda r: r.untried_formats
    ),
    GlobalProperty("Version", "The version of xlchrom that computes", lambda r: VERSION),
)
LAYER_PROPERTIES = (
    LayerProperty("Role", "What our templates call it, such as «ввод № 1»", lambda x, r: r.role_of(_number(x, r))),
    LayerProperty("FileName", "The source file's name", lambda x, r: x.source.file),
    LayerProperty("SHA256", "The source file's SHA-256", lambda x, r: x.source.sha256),
    LayerProperty("Format", "The source file's format", lambda x, r: x.source.format),
    LayerProperty("Channel", "The channel's name", lambda x, r: x.source.channel),
    LayerProperty("SampleName", "The sample's name", lambda x, r: x.properties.get(_SAMPLE, x.source.sample)),
    LayerProperty(
        "Amount",
        "A standard's amount, if the file's header or the sample's name has one",
        lambda x, r: x.source.header.amount or amount_in(x.source.sample),
    ),
    LayerProperty(
        "DeadTime",
        "The layer's own, else the workbook's",
        lambda x, r: _dead_time(x.properties.get(DEAD_TIME, r.properties.get(DEAD_TIME)), r),
    ),
    LayerProperty(
        "ColumnLength", "The same", lambda x, r: x.properties.get(COLUMN_LENGTH, r.properties.get(COLUMN_LENGTH))
    ),
    LayerProperty(
        "Injected",
        "The time of injection, as a date value",
        lambda x, r: to_serial(x.source.injected) if x.source.injected else None,
    ),
    LayerProperty("Unit", "The signal's unit as given; empty if unknown", lambda x, r: x.unit),
    LayerProperty("SignalUnit", "That unit in Russian, for noise and drift", lambda x, r: russian_name(x.unit)),
    LayerProperty(
        "PlainUnit",
        "The same without a multiple: «мкВ» for «25 мкВ»",
        lambda x, r: without_multiple(russian_name(x.unit))[1],
    ),
    LayerProperty(
        "PeakUnit",
        "Its thousandth in Russian, for heights and areas",
        lambda x, r: russian_name(x.unit, thousandth=True),
    ),
    LayerProperty(
        "BaseUnit",
        "That unit without its prefix: V, A, AU, RIU, S or C",
        lambda x, r: unit.quantity if (unit := parse_unit(x.unit)) else None,
    ),
    LayerProperty(
        "UnitFactor",
        "What takes the signal to its base unit",
        lambda x, r: conversion_factor(x.unit, unit.quantity) if (unit := parse_unit(x.unit)) else None,
    ),
    LayerProperty("Points", "The number of samples", lambda x, r: len(x.unfiltered)),
    LayerProperty("Interval", "The time between samples", lambda x, r: x.unfiltered.dt_s / r.time_unit_s),
    LayerProperty("StartTime", "The first sample's time", lambda x, r: x.unfiltered.t0_s / r.time_unit_s),
    LayerProperty("EndTime", "The last sample's time", lambda x, r: x.unfiltered.t_last_s / r.time_unit_s),
    LayerProperty("PeakCount", "The number of peaks", lambda x, r: len(x.measured)),
    LayerProperty("Reviewed", "1 if its peaks were changed by hand", lambda x, r: x.properties.get(REVIEWED, 0)),
    LayerProperty(
        "InjectedIfDayFirst",
        "One reading of a date that reads both ways, and so is not used",
        lambda x, r: x.properties.get(IF_DAY_FIRST),
    ),
    LayerProperty("InjectedIfMonthFirst", "Its other reading", lambda x, r: x.properties.get(IF_MONTH_FIRST)),
    LayerProperty(
        "SameAs", "The nearest lower layer with the same injection, at whatever precision or rate; or 0", _same_as
    ),
    LayerProperty(
        "StrayPeak",
        "The time in s of a peak that looks like a named one but is out of its window",
        lambda x, r: x.properties.get(STRAY_PEAK),
    ),
    LayerProperty(
        "IntegrationRsdShift",
        "By how many points another integration changes the RSD of area of the layer's series",
        lambda x, r: x.properties.get(RSD_SHIFT),
    ),
    LayerProperty(
        "IntegrationMeanShift",
        "By how many % it changes that series' mean area",
        lambda x, r: x.properties.get(MEAN_SHIFT),
    ),
    LayerProperty("FlatFrom", "The start of the longest stretch with no noise at all", lambda x, r: _flat(x, r, 0)),
    LayerProperty("FlatTo", "That stretch's end", lambda x, r: _flat(x, r, 1)),
    LayerProperty("StandIn", "1 if a run of the series serves here as the trial run", lambda x, r: int(x.stand_in)),
    LayerProperty("Simulated", "1 if the layer is simulated", lambda x, r: int(x.source.simulated)),
)
_GLOBAL = {known.name.casefold(): known for known in GLOBAL_PROPERTIES}
_LOCAL = {known.name.casefold(): known for known in LAYER_PROPERTIES}

PROPERTY_NAME = Parameter("PropertyName", Kind.TEXT, "Имя свойства, например FileName или Unit; регистр букв не важен")
PROPERTY_LAYER = Parameter(
    "LayIndex",
    Kind.INTEGER,
    "Номер слоя; 0 — текущий; не указан или меньше 0 — свойство всей книги",
    default=-1,
)


@worksheet_function("SpectrumProperty", "Значение свойства слоя или всей книги", PROPERTY_NAME, PROPERTY_LAYER)
def spectrum_property(context: Context, name: str, number: int) -> Scalar:
    """A property of a layer, or of the whole workbook when the layer is omitted or negative.

    In a workbook with several detectors, −2 asks of the second detector as a whole, and so on.
    """
    record, key = context.record(), name.strip().casefold()
    if number < 0:
        record = record.detectors[-number - 1] if -number <= len(record.detectors) else record
        value = _GLOBAL[key].value(record) if key in _GLOBAL else record.properties.get(key)
        problem = _("The workbook has no property «{name}». For a layer's property, give the layer's number.")
    else:
        record, number = record.holder(number)
        layer = record.layer(number)
        value = _LOCAL[key].value(layer, record) if key in _LOCAL else layer.properties.get(key)
        problem = _("Layer {number} has no property «{name}».")
    if value is None:
        raise MissingDataError(problem.format(name=name, number=number))
    return value


def property_update(record: Record, name: str, value: Scalar | None, number: int) -> Update:
    """The update that sets a property, after checking its name and value. A `number` under 0 is the workbook."""
    name, key = name.strip(), name.strip().casefold()
    if not 0 < len(name) <= _LONGEST_NAME:
        raise ArgumentError(_("A property needs a name of at most 255 characters."))
    is_ours = key in _GLOBAL | _LOCAL or key.startswith(RESERVED)
    if is_ours and key not in (GLOBAL_SETTABLE if number < 0 else LAYER_SETTABLE):
        raise ArgumentError(_("The property {name} cannot be set here. Choose another name.").format(name=name))
    if number >= 0:
        record, number = record.holder(number)
        record.layer(number)
    if value is not None and key in GLOBAL_SETTABLE:
        try:
            value = _time_unit(value) if key == TIME_UNIT else _above_zero(key, value, record)
        except ArgumentError as error:
            raise ArgumentError(f"{name}: {error}") from None
    return Update(None if number < 0 else number, name, value)


def _time_unit(value: Scalar) -> str:
    units: dict[float | None, str] = {1: "s", 60: "min"}
    if (seconds := seconds_per(str(value))) not in units:
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=value, known="s, min"))
    return units[seconds]


def _above_zero(key: str, value: Scalar, record: Record) -> float:
    number = value if isinstance(value, float) else parse_number(str(value))
    if key == CURRENT_LAYER and not (number.is_integer() and 1 <= number <= MAX_LAYER):
        raise ArgumentError(_("Layers count from 1 to {limit}. Choose another layer.").format(limit=MAX_LAYER))
    if number <= 0:
        raise ArgumentError(_("it must be above zero, not {text}.").format(text=f"{number:g}"))
    return number * record.time_unit_s if key == DEAD_TIME else number


@worksheet_function(
    "UpdateSpectrumProperty",
    "Задаёт свойство слоя или всей книги и возвращает его значение",
    PROPERTY_NAME,
    Parameter("NewValue", Kind.VALUE, "Новое значение: число или текст"),
    PROPERTY_LAYER,
)
def update_spectrum_property(context: Context, name: str, value: Scalar, number: int) -> Scalar:
    """Sets a property of a layer, or of the whole workbook, and gives the value."""
    value = value if isinstance(value, str | bool) else float(value)
    context.update(property_update(context.record(), name, value, number))
    return value
