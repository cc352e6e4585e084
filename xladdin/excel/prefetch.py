"""The calls that a sheet is likely to make after this one: the same question of each other layer.

Their answers go to Excel in one trip, and vba/Memory.bas keeps them.
"""

from collections.abc import Callable, Iterator, Sequence

from pyfuncs.functions import Omitted
from pyfuncs.functions.properties import GLOBAL_PROPERTIES
from pyfuncs.layers import Record
from pyfuncs.limits import DETECTOR_LAYERS
from workbooks.vocabulary import MOST_COMPANIONS, companion_property

Arguments = Sequence[object]

_USUAL_LAYERS, _MOST_LAYERS = 31, 110
_OF_COMPANIONS = ("name", "serial", "verdict", "results", "reasons", "simulated")


def _layers(record: Record) -> Iterator[float]:
    for place, one in enumerate(record.detectors):
        first = DETECTOR_LAYERS * place
        yield from map(
            float, range(first + 1, 1 + min(first + _MOST_LAYERS, max(first + _USUAL_LAYERS, *one.layers, 0)))
        )


def _properties(record: Record, arguments: Arguments) -> Iterator[Arguments]:
    if arguments[1] is not Omitted.ARGUMENT:
        return ((arguments[0], layer) for layer in _layers(record))
    others = (companion_property(n + 1, fact) for n in range(MOST_COMPANIONS) for fact in _OF_COMPANIONS)
    return ((name, Omitted.ARGUMENT) for name in (*(one.name for one in GLOBAL_PROPERTIES), *others))


def _indices(record: Record, arguments: Arguments) -> Iterator[Arguments]:
    return ((layer, arguments[1]) for layer in _layers(record))


def _peaks(record: Record, arguments: Arguments) -> Iterator[Arguments]:
    """The same call for each named peak of each layer, and for the indices that mean "no peak"."""
    for layer in _layers(record):
        layers = record.holder(int(layer))[0].layers
        peaks = layers[int(layer)].peaks if layer in layers else ()
        for index in (*(float(at) for at, peak in enumerate(peaks) if peak.name), -1.0, ""):
            yield layer, index, *arguments[2:]


SIBLINGS: dict[str, Callable[[Record, Arguments], Iterator[Arguments]]] = {
    "SpectrumProperty": _properties,
    "PeakIndex": _indices,
    "PeakProperty": _peaks,
}


def key_of(name: str, arguments: Arguments) -> str | None:
    """A call's key as Memory.bas spells it; None for arguments that VBA might spell differently."""
    parts = [name]
    for one in arguments:
        if one is Omitted.ARGUMENT or one is None:
            parts.append("e" if one is None else "o")
        elif isinstance(one, str):
            parts.append(f"t{len(one.encode('utf-16-le', 'surrogatepass')) // 2}:{one}")
        elif isinstance(one, float) and one.is_integer() and abs(one) < 1e9:
            parts.append(f"n{int(one)}")
        else:
            return None
    return "|".join(parts)
