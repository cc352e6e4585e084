"""SeriesProperty: facts about several layers at once."""

import re
import statistics
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import PurePath

from pyfuncs.errors import ArgumentError, MissingDataError
from pyfuncs.functions.context import Context
from pyfuncs.functions.table import Kind, Parameter, worksheet_function
from pyfuncs.i18n import _
from pyfuncs.layers import Layer, Record, Scalar
from pyfuncs.likeness import floor_of, is_other_signal

Layers = Mapping[int, Layer]


@dataclass(frozen=True)
class SeriesProperty:
    """`value` takes the layers, and those that they are compared with."""

    name: str
    meaning: str
    value: Callable[[Layers, Layers], Scalar | int]


def layer_numbers(text: str) -> list[int]:
    """From «4 5 -6». A negative number is a run that is not counted."""
    if not re.fullmatch(r"(\s*-?[1-9][0-9]{0,3}\b)*\s*", text):
        raise ArgumentError(
            _("«{text}» is not understood. Write it like {example}.").format(text=text, example="4 5 -6")
        )
    return [int(number) for number in re.findall("-?[0-9]+", text)]


def _median(of: Callable[[Layer], float]) -> Callable[[Layers, Layers], float]:
    return lambda layers, _others: statistics.median(map(of, layers.values()))


def _channel(layer: Layer) -> str:
    """Empty where the file gave the channel no name of its own."""
    name = layer.source.channel
    return "" if name in ("signal", PurePath(layer.source.file).stem) else name.casefold()


def _is_other_channel(one: Layer, other: Layer) -> bool:
    """Each format spells a channel in its own way."""
    return one.source.format == other.source.format and len({_channel(one), _channel(other), ""}) == 3


def _odd_layer(layers: Layers, others: Layers) -> int:
    def is_odd(one: Layer) -> bool:
        rest = [other for other in others.values() if other is not one]
        unlike = sum(_is_other_channel(one, x) or is_other_signal(floor_of(one), floor_of(x)) for x in rest)
        return 2 * unlike > len(rest)

    return next((number for number, layer in layers.items() if is_odd(layer)), 0)


def _other_channel(layers: Layers, others: Layers) -> int:
    """A table's heading is the lab's own wording, and may differ between a baseline and a run."""
    named = [one for one in layers.values() if one.source.format != "table"]
    return int(any(all(_is_other_channel(one, other) for other in others.values()) for one in named))


def _level_gap(layers: Layers, others: Layers) -> float:
    return min(floor_of(one).gap(floor_of(other)) for one in layers.values() for other in others.values())


SERIES_PROPERTIES = (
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


def _signals(record: Record, text: str) -> Layers:
    layers = {n: record.layers[n] for n in layer_numbers(text) if n in record.layers and record.layers[n].has_signal}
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
    return known.value(_signals(record, numbers), _signals(record, str(others or numbers)))
