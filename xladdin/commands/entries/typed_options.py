"""The loading options as the user types them, and their translation into a Filling.

An option is for the first detector, unless it starts with another detector's name and a colon.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfuncs.errors import ArgumentError
from pyfuncs.i18n import _
from pyfuncs.peaks.naming import PeakName
from pyfuncs.readers import ReadOptions
from xladdin.book import Book
from xladdin.book.detectors import place_of
from xladdin.book.record import read_record
from xladdin.commands.entries.typed_changes import parse_property
from xladdin.commands.filling import Filling, remembered
from xladdin.commands.signals.loading import LoadOptions, files_of_detector
from xladdin.commands.steps import SetProcessing, SetProperty, Sources
from xladdin.commands.structure.detectors import addressed, detector_named, detectors_in, named_messages
from xladdin.commands.structure.plan import Plan, Role

FOLDER = "folder"
"""The key in `files` for a folder in which a detector's roles are to be found."""


@dataclass(frozen=True)
class TypedOptions:
    """The options as typed. `files` are by role, as `series` or `TCD:series`; a layer's number tells its detector."""

    files: Mapping[str, Sequence[str]] = field(default_factory=dict)
    layers: Sequence[tuple[int, Sources]] = ()
    peaks: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    channels: Sequence[str] = ()
    units: Sequence[str] = ()
    filters: Sequence[str] = ()
    integration: Mapping[str, str] = field(default_factory=dict)
    properties: Sequence[str] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)

    def filling(self, book: Book) -> Filling:
        first, *others = (self._of_detector(one) for one in detectors_in(book))
        return replace(first, layers=self.layers, settings=self.settings, others=dict(enumerate(others, 1)))

    def folders(self, book: Book) -> dict[int, Path]:
        """The folder to search for each detector, by the detector's index."""
        return {index or 0: Path(paths[-1]) for index, key, paths in self._files(book) if key == FOLDER}

    def _files(self, book: Book) -> list[tuple[int | None, str, Sequence[str]]]:
        keys = ((key.rpartition(":"), paths) for key, paths in self.files.items() if paths)
        return [
            (place_of(detector_named(book, word)).index if colon else None, role.strip().casefold(), paths)
            for (word, colon, role), paths in keys
        ]

    def _of_detector(self, detector: Book) -> Filling:
        index = place_of(detector).index

        def own(texts: Sequence[str]) -> list[str]:
            return [rest for at, rest in (addressed(detector, text) for text in texts) if (at or 0) == index]

        channel, unit, smoothing = ("".join(own(texts)[-1:]) for texts in (self.channels, self.units, self.filters))
        options, files = LoadOptions(channel, unit, self.reading), self._files(detector)
        integration = (text.partition("=") for text in own([f"{key}={x}" for key, x in self.integration.items()]))
        with named_messages(detector):
            roles, peaks = _roles(detector, files, options), list(map(PeakName.parse, own(self.peaks)))
            processing = SetProcessing(smoothing, {key: value for key, _equals, value in integration})
            properties = [SetProperty(*parse_property(text)) for text in own(self.properties)]
        return Filling(roles, peaks=peaks, options=options, steps=[processing, *properties])


def _roles(
    detector: Book, files: Sequence[tuple[int | None, str, Sequence[str]]], options: LoadOptions
) -> dict[Role, Sources]:
    """One detector's files by role. With none of its own, it takes those of the common files that have its channel."""
    known, place = {role.key: role for role in Plan.of(detector).layers}, place_of(detector)
    for key in {key for _index, key, _paths in files} - {*known, FOLDER}:
        raise ArgumentError(_("«{value}» is not one of {known}.").format(value=key, known=", ".join(known)))
    roles: dict[Role, Sources] = {}
    for key, role in known.items():
        own, common = (
            [x for at, of, paths in files if (at, of) == (whose, key) for x in paths] for whose in (place.index, None)
        )
        if place.is_among_others and common and not own:
            with_channel = remembered(detector, read_record(detector), options)
            roles[role] = files_of_detector(common, with_channel, not place.index)
        else:
            roles[role] = own or common
    return roles
