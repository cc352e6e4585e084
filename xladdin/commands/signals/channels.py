"""Which channels and files are a detector's: the channel that it had before, or the one that is called after it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pyfuncs.detectors import GAS_DETECTORS, LIQUID_DETECTORS, names_detector, other_detectors
from pyfuncs.layers import LAST_CHANNEL, LAST_UNIT, Record
from pyfuncs.typed import folded
from pyfuncs.units import parse_unit
from xladdin.book import Book, text_of
from xladdin.book.detectors import is_one_of_several, whole_of
from xladdin.book.record import read_record
from xladdin.commands.entries.inputs import rules_of
from xladdin.commands.structure.description import form_in, is_described
from xladdin.commands.structure.detectors import detectors_in, name_of
from xladdin.commands.structure.plan import Plan


@dataclass(frozen=True)
class OwnChannel:
    """How to recognise a detector's channel.

    `usual` is the channel that it had before. `ours` are the words that name it, and `theirs` those that name other
    detectors. If it `is_among_others` in its workbook, `their_units` are the kinds of unit that only the others have.
    """

    usual: str = ""
    ours: tuple[str, ...] = ()
    theirs: tuple[str, ...] = ()
    is_among_others: bool = False
    their_units: frozenset[str] = frozenset()

    @classmethod
    def of(cls, detector: Book, record: Record, name: str = "") -> "OwnChannel":
        """Work it out for a detector. `name` is given if the detector is about to get that name."""
        listed, name = _detector_words(detector), folded(name or name_of(detector))
        own = max(
            (words for words in listed if name in map(folded, words)), key=lambda x: folded(x[0]) == name, default=[]
        )
        ours, theirs = other_detectors(own, [*GAS_DETECTORS, *LIQUID_DETECTORS]) if own else ([], [])
        theirs += [word for words in listed if own for word in words if word not in ours]
        units = set()
        if is_one_of_several(detector) and (unit := _kind_of_unit(detector, record)):
            units = {_kind_of_unit(one, read_record(one)) for one in detectors_in(whole_of(detector))} - {unit, ""}
        return cls(
            _usual_channel(detector, record), tuple(ours), tuple(theirs), is_one_of_several(detector), frozenset(units)
        )

    def is_ours(self, name: str) -> bool:
        return names_detector(name, self.ours)

    def is_anothers(self, name: str) -> bool:
        return names_detector(name, self.theirs) and not self.is_ours(name)

    def among(self, names: Iterable[str]) -> str:
        """The one of these channels that is the detector's, or an empty text if that is not plain."""
        names = list(dict.fromkeys(names))
        called = list(filter(self.is_ours, names))
        if self.usual in names and not (called and self.is_anothers(self.usual)):
            return self.usual
        return called[0] if len(called) == 1 else ""

    def leaves_to_others(self, channels: Sequence[str], unit: str = "", path: Sequence[str] = ()) -> bool:
        """Whether a file with these channels is for another of the workbook's detectors.

        Where its only channel does not tell, the nearest telling part of its `path` does, or else its unit.
        """
        if not self.is_among_others or any(map(self.is_ours, channels)):
            return False
        if all(map(self.is_anothers, channels)):
            return True
        telling = [part for part in path if self.is_ours(part) or self.is_anothers(part)]
        if channels[1:] or telling:
            return not channels[1:] and self.is_anothers(telling[-1])
        return (parsed := parse_unit(unit)) is not None and parsed.quantity in self.their_units


def _detector_words(detector: Book) -> list[list[str]]:
    """The words for each detector of its procedure, the printed name first."""
    if is_described(detector):
        return [one.channel_words for one in form_in(detector).procedure.detectors]
    rule = rules_of(detector).get("detector")
    return [list(map(str, words)) for words in (rule.choices if rule else ())]


def _usual_channel(detector: Book, record: Record) -> str:
    """The channel of the loaded layers, or else last year's.

    A lab's own workbook may mix channels, so has only that.
    """
    plan = Plan.of(detector)
    numbers = [n for own in plan.layers.values() for n in own if n in record.layers] if plan.procedure else []
    loaded = [record.layers[n].source.channel for n in reversed(numbers) if record.layers[n].has_signal]
    return loaded[0] if loaded else str(record.properties.get(LAST_CHANNEL, ""))


def _kind_of_unit(detector: Book, record: Record) -> str:
    """The kind of unit, such as current or voltage, that the detector's files have been in."""
    units = (layer.unit for layer in record.layers.values())
    unit = parse_unit(next(units, str(record.properties.get(LAST_UNIT, "")) or text_of(detector, "preset_unit")))
    return unit.quantity if unit else ""
