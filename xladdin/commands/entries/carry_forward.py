"""What a verification hands on to the next one of the same instrument."""

from dataclasses import replace

from pyfuncs.history import add_to_history
from pyfuncs.layers import LAST_CHANNEL, LAST_UNIT, OF_THE_INSTRUMENT, Record
from pyfuncs.peaks.naming import PeakName, index_of
from pyfuncs.units import russian_name
from workbooks.vocabulary import COMPANION_PREFIX
from xladdin.book import Book
from xladdin.book.record import read_record
from xladdin.commands.entries.lifetimes import instrument_text
from xladdin.commands.listings.history import past_of
from xladdin.commands.structure.detectors import detectors_in
from xladdin.commands.structure.plan import Plan


def carried(book: Book) -> Record:
    """The record that the next verification starts with: the settings, control peaks, channel and results so far.

    It has no layers and no journal. The other detectors' records are inside the first one's. The workbook must be
    freshly calculated.
    """
    first, *others = map(_carried_for_detector, detectors_in(book))
    return replace(first, others=tuple(others))


def _carried_for_detector(book: Book) -> Record:
    old, plan = read_record(book), Plan.of(book)
    runs = [old.layers[number] for number in (*plan.runs, plan.trial) if number in old.layers]

    def as_measured(name: PeakName) -> PeakName:
        times = (one.peaks[at].time_s for one in runs if (at := index_of(one.peaks, name.name)) is not None)
        return PeakName(name.name, next(times, name.time_s))

    record = Record(
        properties={
            key: value
            for key, value in old.properties.items()
            if not key.startswith((COMPANION_PREFIX, "xlchrom.series"))
        },
        names=tuple(map(as_measured, old.names)),
        smoothing=old.smoothing,
        integration=old.integration,
        substances=old.substances,
    )
    for layer in [one for one in runs if one.has_signal][:1]:
        record.properties[LAST_CHANNEL] = layer.source.channel
    for layer in [one for one in (*runs, *old.layers.values()) if one.unit][:1]:
        record.properties |= {LAST_UNIT: layer.unit, f"{LAST_UNIT}_words": russian_name(layer.unit)}
    record.properties[OF_THE_INSTRUMENT] = instrument_text(book)
    if past := past_of(book):
        add_to_history(record, past)
    return record
