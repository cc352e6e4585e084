"""SeriesProperty: facts about several layers at once."""

import math
import re
import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.functions.context import Context
from pyfuncs.functions.table import Kind, Parameter, worksheet_function
from pyfuncs.i18n import _
from pyfuncs.layers import Layer, Record, Scalar
from pyfuncs.similarity import floor_of, is_other_channel, is_other_signal
from pyfuncs.typed import to_serial

Layers = Mapping[int, Layer]


@dataclass(frozen=True)
class SeriesProperty:
    """`value` takes the layers, and those that they are compared with."""

    name: str
    meaning: str
    value: Callable[[Layers, Layers], Scalar | int]
    needs_signal: bool = True


def layer_numbers(text: str) -> list[int]:
    """The layers' numbers in a text such as «4 5 -6». A negative number is a run that is not counted."""
    if not re.fullmatch(r"(\s*-?[1-9][0-9]{0,3}\b)*\s*", text):
        raise ArgumentError(
            _("«{text}» is not understood. Write it like {example}.").format(text=text, example="4 5 -6")
        )
    return [int(number) for number in re.findall("-?[0-9]+", text)]


def _median(of: Callable[[Layer], float]) -> Callable[[Layers, Layers], float]:
    return lambda layers, _others: statistics.median(map(of, layers.values()))


def _odd_layer(layers: Layers, others: Layers) -> int:
    def is_odd(one: Layer) -> bool:
        rest = [other for other in others.values() if other is not one]
        unlike = sum(is_other_channel(one, x) or is_other_signal(floor_of(one), floor_of(x)) for x in rest)
        return 2 * unlike > len(rest)

    return next((number for number, layer in layers.items() if is_odd(layer)), 0)


def _other_channel(layers: Layers, others: Layers) -> int:
    """A table's heading is the lab's own wording, and may differ between a baseline and a run."""
    named = [one for one in layers.values() if one.source.format != "table"]
    return int(any(all(is_other_channel(one, other) for other in others.values()) for one in named))


def _level_gap(layers: Layers, others: Layers) -> float:
    return min(floor_of(one).gap(floor_of(other)) for one in layers.values() for other in others.values())


def _start(layers: Layers, _others: Layers) -> float:
    return min((to_serial(one.source.injected) for one in layers.values() if one.source.injected), default=math.nan)


SERIES_PROPERTIES = (
    SeriesProperty("Start", "The time of the earliest injection, as a date value", _start, needs_signal=False),
    SeriesProperty(
        "QuietNoise", "The deviation in the quietest tenth of 5 s windows", _median(lambda x: floor_of(x).quiet)
    ),
    SeriesProperty("UsualNoise", "The median deviation in those windows", _median(lambda x: floor_of(x).usual)),
    SeriesProperty("Level", "The size of the signal between its peaks", _median(lambda x: floor_of(x).level)),
    SeriesProperty("Interval", "The time between samples, in s", _median(lambda x: x.raw.dt_s)),
    SeriesProperty("Duration", "The record's length, in s", _median(lambda x: x.raw.t_last_s - x.raw.t0_s)),
    SeriesProperty("LevelGap", "The least distance between their level and the others'", _level_gap),
    SeriesProperty("OtherChannel", "1 if one's channel is named otherwise than all the others'", _other_channel),
    SeriesProperty(
        "OddLayer", "The first that is unlike most of the others in channel, noise or level; or 0", _odd_layer
    ),
)
_KNOWN = {known.name.casefold(): known for known in SERIES_PROPERTIES}


def _loaded(record: Record, text: str, needs_signal: bool) -> Layers:
    listed = ((number, record.detectors[record.place_of(number)].layers.get(number)) for number in layer_numbers(text))
    layers = {number: one for number, one in listed if one and (one.has_signal or not needs_signal)}
    if not layers:
        raise MissingDataError(_("None of the layers «{text}» has a signal.").format(text=text))
    return layers


@worksheet_function(
    "SeriesProperty",
    "Свойство нескольких слоёв сразу: их медиана или сравнение с другими слоями",
    Parameter("PropertyName", Kind.TEXT, "Имя свойства, например QuietNoise или LevelGap"),
    Parameter("Layers", Kind.TEXT, "Номера слоёв через пробел; номера с минусом пропускаются"),
    Parameter("Others", Kind.TEXT, "Слои, с которыми они сравниваются; не указаны — те же", default=0),
)
def series_property(context: Context, name: str, numbers: str, others: str | int) -> Scalar | int:
    """Not in Unichrom.xla. The median of a figure over layers, or how they compare with other layers."""
    if (known := _KNOWN.get(name.strip().casefold())) is None:
        names = ", ".join(one.name for one in SERIES_PROPERTIES)
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=name, known=names))
    record = context.record()
    return known.value(*(_loaded(record, str(text), known.needs_signal) for text in (numbers, others or numbers)))
