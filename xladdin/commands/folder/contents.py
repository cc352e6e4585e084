"""Every recording in a folder, in the channel that fits the detector."""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pyfuncs.errors import ReadError, UnitError, UnsettledError, XlchromError
from pyfuncs.i18n import _
from pyfuncs.layers import IF_DAY_FIRST, Layer
from pyfuncs.readers import DataFile, ReadOptions, is_called, is_run_folder, read_run
from pyfuncs.readers.channels import choose_name, offered_channels, with_ion_alone
from pyfuncs.readers.model import ForeignError
from pyfuncs.readers.paths import natural_key
from pyfuncs.similarity import is_same_recording
from pyfuncs.text import readable
from pyfuncs.typed import to_serial
from pyfuncs.units import parse_unit
from xladdin.book import Book, text_of
from xladdin.commands.signals.loading import LoadOptions, layers_of, on_one_clock

_MOST_FILES = 500
_SINGLE_RECORDINGS = 2  # a baseline and a trial run; with more signals than that, a table of results is redundant
_SMALL_BYTES = 2000  # a note or a list of samples; no chromatogram is so short


@dataclass(frozen=True)
class Recording:
    """One recording in the folder. `path` is relative to the folder, and readable.

    Two recordings are equal if their paths and signals are, whatever options they were read with.
    """

    path: Path
    digest: str
    layer: Layer = field(compare=False)

    def hour(self, reading: str = IF_DAY_FIRST) -> float | None:
        return hour_of(self.layer, reading)


Group = list[Recording]


def hour_of(layer: Layer, reading: str = IF_DAY_FIRST) -> float | None:
    """The injection's time in hours since the spreadsheet's epoch. `reading` settles an ambiguous date."""
    day = to_serial(layer.source.injected) if layer.source.injected else layer.properties.get(reading)
    return None if day is None else 24 * float(day)


@dataclass
class FolderContents:
    """What a folder holds for one detector.

    `passed` gives the reason for each file that is not a recording of this detector. The `unread` files could not be
    read, and may be recordings. `others` are the files of the workbook's other detectors.
    """

    recordings: Group = field(default_factory=list)
    passed: dict[Path, str] = field(default_factory=dict)
    unread: dict[Path, XlchromError] = field(default_factory=dict)
    others: list[Path] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    channel: str = ""
    warnings: dict[Path, list[str]] = field(default_factory=dict)


def _files(folder: Path) -> Iterator[Path]:
    for top, folders, files in os.walk(folder):
        runs = [name for name in folders if is_run_folder(Path(top, name))]
        folders[:] = [name for name in folders if name not in runs and name[0] != "."]
        yield from (Path(top, name) for name in (*runs, *files) if not name.startswith((".", "~$")))


class Folder:
    """A folder of instrument files. Each file is read once, however often the folder is surveyed."""

    def __init__(self, path: Path, progress: Callable[[int, int], None] = lambda _done, _count: None) -> None:
        if not path.is_dir():
            raise ReadError(_("{path}: there is no such folder. Check the path.").format(path=path))
        self.path, self._progress = path, progress
        self._files = [path] if is_run_folder(path) else sorted(_files(path), key=natural_key)
        if len(self._files) > _MOST_FILES:
            message = _("{path} holds over {most} files. Choose the folder of one verification.")
            raise ReadError(message.format(path=path, most=_MOST_FILES))
        self._runs: dict[tuple[Path, ReadOptions], DataFile] = {}
        self._layers: dict[tuple[Path, LoadOptions], tuple[list[Layer], list[str]]] = {}

    def survey(self, book: Book, options: LoadOptions) -> FolderContents:
        found = FolderContents()
        runs = self._read(options.reading, found)
        with_spectra = [name for run in runs.values() if run.has_spectra for name in run.signal_names]
        found.channels = list(
            dict.fromkeys([*(x for names in _simultaneous_channels(list(runs.values())) for x in names), *with_spectra])
        )
        found.channels += next(
            (offered_channels(run)[len(run.signal_names) :] for run in runs.values() if run.has_spectra), []
        )
        runs = self._with_ion_alone(runs, options, found)
        for path in [path for path, run in runs.items() if self._is_for_another_detector(path, run, options)]:
            found.others.append(self._relative(path))
            del runs[path]
        signals = sum(bool(run.channels) for run in runs.values())
        for path in [path for path, run in runs.items() if not run.has_signals]:
            if signals > _SINGLE_RECORDINGS or (signals and len(runs[path].injections) <= _SINGLE_RECORDINGS):
                found.passed[self._relative(path)] = _("a table of results; to use it, load it as a series")
                del runs[path]
        rivals = _simultaneous_channels(list(runs.values()))
        wanted = _chosen_channels(book, options, runs.values(), rivals, self.path)
        found.channel = next(iter(wanted), "")
        unwanted = {*(name for names in rivals for name in names), *_of_other_detectors(options, runs.values())} - set(
            wanted
        )
        loaded: list[tuple[Path, Layer]] = []
        for done, (path, run) in enumerate(runs.items()):
            self._progress(len(runs) + done, 2 * len(runs))
            names = {one.signal_name for one in run.channels}
            if names and names <= unwanted:
                found.passed[self._relative(path)] = _("another channel")
                continue
            fallback = "" if wanted else options.channel
            own = replace(options, channel=next((name for name in wanted if name in names), fallback))
            try:
                layers, found.warnings[self._relative(path)] = self._layers_of(run, path, own)
            except UnitError as error:
                found.unread[self._relative(path)] = error
            else:
                loaded += [(self._relative(path), layer) for layer in layers]
        layers = on_one_clock([layer for _path, layer in loaded])
        found.recordings = [Recording(path, x.signal_digest, x) for (path, _own), x in zip(loaded, layers, strict=True)]
        return found

    def _with_ion_alone(
        self, runs: dict[Path, DataFile], options: LoadOptions, found: FolderContents
    ) -> dict[Path, DataFile]:
        narrowed = {}
        for path, run in runs.items():
            try:
                narrowed[path] = with_ion_alone(
                    run, options.channel or (options.own.usual if run.has_spectra else ""), path
                )
            except UnsettledError:
                raise
            except ReadError as error:
                found.unread[self._relative(path)] = error
        return narrowed

    def _is_for_another_detector(self, path: Path, run: DataFile, options: LoadOptions) -> bool:
        unit, parts = run.channels[0].trace.unit if run.channels else "", (self.path.name, *self._relative(path).parts)
        return not options.channel and options.own.leaves_to_others(run.signal_names, unit, parts)

    def _layers_of(self, run: DataFile, path: Path, options: LoadOptions) -> tuple[list[Layer], list[str]]:
        if (path, options) not in self._layers:
            warnings = list(run.warnings)
            self._layers[path, options] = layers_of(run, path, options, warnings), warnings
        return self._layers[path, options]

    def _relative(self, path: Path) -> Path:
        return Path(readable(path.name if path == self.path else str(path.relative_to(self.path))))

    def _read(self, reading: ReadOptions, found: FolderContents) -> dict[Path, DataFile]:
        runs, faults = {}, {}
        for done, path in enumerate(self._files):
            self._progress(done, 2 * len(self._files))
            try:
                runs[path] = self._runs[path, reading] = self._runs.get((path, reading)) or read_run(path, reading)
            except ReadError as error:
                faults[path] = error
        for path, fault in faults.items():
            is_note = bool(runs) and path.is_file() and 0 < path.stat().st_size < _SMALL_BYTES
            if isinstance(fault, ForeignError) or is_note:
                found.passed[self._relative(path)] = _("not a chromatogram")
            else:
                found.unread[self._relative(path)] = fault
        return runs


def _simultaneous_channels(runs: Sequence[DataFile]) -> list[list[str]]:
    """Each set of channels that were recorded side by side: in one file, or in files of one injection."""
    names: dict[object, dict[str, None]] = {}
    for place, run in enumerate(runs):
        for moment, one in ((x.injected, one) for x in run.injections if run.has_signals for one in x.channels):
            if run.channels[1:] or one.name not in ("signal", Path(one.file).stem) or run.format != "table":
                names.setdefault((moment, run.format) if moment else place, {})[one.signal_name] = None
    return [list(one) for one in dict.fromkeys(tuple(together) for together in names.values() if len(together) > 1)]


def _of_other_detectors(options: LoadOptions, runs: Collection[DataFile]) -> list[str]:
    """The channels that are named after other detectors, provided that some channel is named after this one.

    A table's channel that merely has its file's name does not count.
    """
    names = {
        one.signal_name
        for run in runs
        for one in run.channels
        if run.format != "table" or one.name != Path(one.file).stem
    }
    has_ours = not options.channel and any(map(options.own.is_ours, names))
    return list(filter(options.own.is_anothers, names)) if has_ours else []


def _chosen_channels(
    book: Book, options: LoadOptions, runs: Collection[DataFile], rivals: list[list[str]], folder: Path
) -> list[str]:
    """The channel to use from each set of simultaneous channels.

    It is the one that the user named, last year's, or the only one that fits the detector's name or unit.
    """
    units = {one.signal_name: parse_unit(one.trace.unit) for run in runs for one in run.channels}

    def chosen(names: list[str]) -> str:
        with_unit = [
            name for name in names if (unit := units[name]) and unit.quantity == text_of(book, "preset_base_unit")
        ]
        unclaimed = [name for name in names if not options.own.leaves_to_others([name])]
        fitting = list(filter(options.own.is_ours, names)) or with_unit or unclaimed or names
        if options.channel:
            return names[choose_name(names, options.channel, folder)]
        if options.own.usual in fitting:
            return options.own.usual
        return fitting[0] if len(fitting) == 1 else names[choose_name(names, "", folder)]

    return list(dict.fromkeys(map(chosen, rivals)))


def without_copies(recordings: Sequence[Recording], taken: Sequence[Layer], passed: dict[Path, str]) -> list[Recording]:
    """The recordings without duplicates and without those `taken`. Of two exports, the vendor's own file is kept."""

    def is_twin(one: Layer, other: Layer) -> bool:
        ours, theirs = one.source, other.source
        if ours.injected and theirs.injected and ours.format == theirs.format and ours.injected != theirs.injected:
            return False
        is_export = ours.injected and ours.format != theirs.format and ours.injected == theirs.injected
        return bool(is_export and is_called(ours.channel, theirs.channel)) or is_same_recording(one, other)

    def rank(one: Recording) -> tuple[bool, bool, bool, int]:
        is_alone = not any(letter.isdigit() for letter in one.path.stem)
        return one.layer.source.injected is None, one.layer.source.format == "table", is_alone, len(one.path.name)

    kept: list[Recording] = []
    for one in sorted(recordings, key=rank):
        if twin := next((other for other in kept if is_twin(one.layer, other.layer)), None):
            passed[one.path] = _("the same injection as {file}").format(file=twin.path)
        elif not any(is_twin(one.layer, other) for other in taken):
            kept.append(one)
    return [one for one in recordings if one in kept]
