"""A folder sorted for one workbook: the roles, the control peak, and what was passed over."""

import math
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, MissingDataError, ReadError, UnitError, UnsettledError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer, Record
from pyfuncs.peaks.naming import PeakName
from pyfuncs.rules.copies import is_one_detectors
from pyfuncs.text import readable
from xladdin.book import Book
from xladdin.book.detectors import is_one_of_several
from xladdin.commands.entries.peak_names import needed_peaks
from xladdin.commands.filling import Filling, by_detector, remembered
from xladdin.commands.folder import names
from xladdin.commands.folder.contents import Folder, FolderContents, without_copies
from xladdin.commands.folder.matching import Matching
from xladdin.commands.folder.questions import Answers, PeakError, RoleError, group_words
from xladdin.commands.folder.wanted import Wanted
from xladdin.commands.signals import control_peak
from xladdin.commands.signals.loading import in_order, read_layers
from xladdin.commands.structure.detectors import about, detectors_in, named_messages
from xladdin.commands.structure.plan import Plan, Role

__all__ = [
    "PeakError", "RoleError", "Sorted", "completed", "completed_for_all", "model_run", "moved_peaks",
    "peaks_words", "sort_folder", "sure_peaks",
]  # fmt: skip


@dataclass(frozen=True)
class Sorted:
    """A sorted folder. `damaged` are the unreadable files that may belong to the verification, with the reasons."""

    matching: Matching
    survey: FolderContents
    damaged: Mapping[Path, str]

    @property
    def warnings(self) -> list[str]:
        roles = self.matching.roles
        paths = dict.fromkeys(one.path for group in roles.values() for one in group)
        message = _("{file} is named unlike the other runs, but was injected with them and counts in {role}. Check it.")
        odd = ((role, one) for role, group in roles.items() for one in names.strangers(group))
        return [
            *dict.fromkeys(text for path in paths for text in self.survey.warnings[path]),
            *(message.format(file=x.path, role=role.title) for role, x in odd if x not in self.matching.answers.placed),
            *self.matching.warnings,
        ]

    @property
    def passed(self) -> list[str]:
        """A line for each file or run that has no role."""
        runs = {one.path: why for one, why in self.matching.passed.items()}
        return [passed_words(file, why) for file, why in (self.survey.passed | runs).items()]

    @property
    def overfull(self) -> str:
        """A message for each role that has got more runs than it has room for; empty if there is none."""
        message = _(
            "{runs}: these were injected in a row, but {role} holds {most}. Name each series' files with "
            "--series and --repeat, or leave some out in the summary of «Загрузить папку»."
        )
        room = self.matching.wanted.room
        over = ((role, group) for role, group in self.matching.roles.items() if len(group) > room[role])
        return "\n".join(message.format(runs=group_words(x), role=role.title, most=room[role]) for role, x in over)

    def layers(self) -> dict[Role, list[Layer]]:
        return {role: in_order([one.layer for one in group]) for role, group in self.matching.roles.items()}


def passed_words(file: Path, reason: str) -> str:
    return _("Passed over: {file} ({reason})").format(file=file, reason=reason)


def sort_folder(
    book: Book, folder: Folder, filling: Filling, record: Record, answers: Answers, taken: Sequence[Layer] = ()
) -> Sorted:
    """Find in the folder the roles that `filling` does not give. They will be loaded into `record`.

    `taken` are the recordings that other detectors have got. One of several detectors may well get nothing.
    """
    options = remembered(book, record, filling.options)
    survey = folder.survey(book, options)
    own = replace(options, channel=options.channel or survey.channel)
    named = {role: read_layers(map(str, paths), own, []) for role, paths in filling.roles.items() if paths}
    free = [one for one in survey.recordings if not any(is_one_detectors(one.layer, other) for other in taken)]
    recordings = without_copies(free, [one for layers in named.values() for one in layers], survey.passed)
    loaded = {
        role: [record.layers[n] for n in numbers if n in record.layers]
        for role, numbers in Plan.of(book).layers.items()
    }
    matching = Matching(folder.path, recordings, Wanted.of(book), answers, named, loaded)
    matching.match()
    damaged = {}
    for path, error in survey.unread.items():
        why = readable(str(error)).removeprefix(f"{readable(str(folder.path / path))}: ")
        if not _may_be_needed(path, matching):
            survey.passed[path] = why
        elif isinstance(error, UnsettledError | UnitError):
            raise error
        else:
            survey.passed[path] = damaged[path] = why
    if not (recordings or named or (is_one_of_several(book) and (survey.others or survey.recordings))):
        lines = (f"{folder.path / path}: {why}" for path, why in damaged.items())
        nothing = _("{path}: this folder holds no chromatogram. Check the path.").format(path=folder.path)
        unread = _("{path}: none of this folder's files could be used.").format(path=folder.path)
        raise ReadError("\n".join([unread if damaged else nothing, *lines]))
    return Sorted(matching, survey, damaged)


def _may_be_needed(path: Path, matching: Matching) -> bool:
    """Whether a file that could not be read may be one that the verification needs."""
    wanted, roles = matching.wanted, matching.roles
    open_roles = [role for role in wanted.room if role not in matching.named]
    kinds = {one.path.suffix.lower() for one in matching.recordings}
    if names.path_says(path, f"{names.BLANK}|{names.OTHER_WORK}") or (kinds and path.suffix.lower() not in kinds):
        return not roles and not matching.named
    series = [group for role, group in roles.items() if role.is_series]
    is_kin = any(names.usual_name(group) is None or names.is_named_like(path, group) for group in series)
    needed = (role for role in open_roles if (role.is_replicates or role.is_flat) and role not in wanted.spare)
    lacks = any(len(roles.get(role, ())) < (wanted.least if role.is_series else 1) for role in needed)
    return is_kin or lacks or any(names.path_says(Path(path.name), role.hints) for role in open_roles)


def model_run(roles: Mapping[Role, Sequence[Layer]]) -> Layer | None:
    """The run in which the control peak is looked for: the first usual one of a series, or else the trial run."""
    for role in sorted(
        (role for role in roles if role.has_control_peak), key=lambda role: (not role.is_replicates, -role.layer)
    ):
        sizes = [sum(sorted(abs(peak.area) for peak in one.peaks)[-3:]) for one in roles[role]]
        counts = [len(control_peak.notable(one)) for one in roles[role]]
        for one, size, count in zip(roles[role], sizes, counts, strict=True):
            if size and size >= statistics.median(sizes) / 2 and count >= statistics.median_low(counts):
                return one
    return None


def sure_peaks(book: Book, layer: Layer, filling: Filling, record: Record) -> list[PeakName]:
    wanted = control_peak.wanted_names(book, filling.settings, record.names)
    peaks, is_sure = control_peak.likely(
        layer, wanted, record.names, record.peak_window_percent, len(wanted) <= needed_peaks(book)
    )
    if not is_sure:
        raise PeakError(layer)
    return control_peak.named(wanted, peaks, layer.file_peaks)


def peaks_words(peaks: Sequence[PeakName]) -> str:
    timed = _("«{name}» at {time:.1f} s")
    each = (f"«{x.name}»" if math.isnan(x.time_s) else timed.format(name=x.name, time=x.time_s) for x in peaks)
    return _("Control peak: {peaks}").format(peaks="; ".join(each) or "—")


def moved_peaks(record: Record, peaks: Sequence[PeakName]) -> list[str]:
    message = _("«{name}» came out at {old:.1f} s before, and the peak now taken for it is at {new:.1f} s. Check it.")
    return [
        message.format(name=new.name, old=old.time_s, new=new.time_s)
        for old, new in zip(record.names, peaks, strict=False)
        if abs(new.time_s - old.time_s) > old.time_s * record.peak_window_percent / 100
    ]


def completed(
    book: Book, folder: Folder, filling: Filling, record: Record, taken: Sequence[Layer] = ()
) -> tuple[Filling, list[str], list[str]]:
    """Complete `filling` from the folder, without asking. Returns it, a summary of what was found, and the warnings."""
    found = sort_folder(book, folder, filling, record, Answers(), taken)
    if found.damaged:
        lines = [f"{folder.path / path}: {why}" for path, why in found.damaged.items()]
        raise ReadError("\n".join([*lines, _("Export these files again, or take them out of the folder.")]))
    if found.overfull:
        raise ArgumentError(found.overfull)
    options = remembered(book, record, filling.options)
    options = replace(options, channel=options.channel or found.survey.channel)
    named = {role: paths for role, paths in filling.roles.items() if paths}
    filling, said = replace(filling, roles={**named, **found.layers()}, options=options), found.warnings
    if not filling.roles and is_one_of_several(book):
        return filling, [], [_("{path} holds nothing for this detector.").format(path=folder.path)]
    needs_runs = Plan.of(book).runs and Role.SERIES not in found.matching.wanted.spare
    if not filling.peaks and (needs_runs or any(x.has_control_peak for x in filling.roles if x is not Role.REFERENCE)):
        if (model := model_run({**found.matching.named, **found.layers()})) is None:
            message = _("{path}: no run in it has a peak. Check the folder and the channel.")
            raise MissingDataError(message.format(path=folder.path))
        filling = replace(filling, peaks=sure_peaks(book, model, filling, record))
        said += moved_peaks(record, filling.peaks)
    summary = [f"{role.title.capitalize()}: {group_words(group)}" for role, group in found.matching.roles.items()]
    return filling, [*summary, peaks_words(filling.peaks)], said + found.passed


def completed_for_all(
    book: Book, folders: Mapping[int, Path | None], filling: Filling
) -> tuple[Filling, list[str], list[str]]:
    """`completed` for each detector that has a folder in `folders`, by its index.

    No recording goes to two detectors.
    """
    read = {path: Folder(path) for path in folders.values() if path}
    fillings, summary, said, taken = by_detector(book, filling), list[str](), list[str](), list[Layer]()
    for index, (detector, own) in enumerate(zip(detectors_in(book), fillings, strict=True)):
        if path := folders.get(index):
            with named_messages(detector, said):
                fillings[index], found, warnings = completed(detector, read[path], own, own.start or Record(), taken)
                said += warnings
            summary += [about(detector, line) for line in found]
            taken += [one for layers in fillings[index].roles.values() for one in layers if isinstance(one, Layer)]
    given = [filling, *(filling.others.get(index, Filling()) for index in range(1, len(fillings)))]
    first, *others = (
        replace(one, roles=x.roles, peaks=x.peaks, options=x.options) for one, x in zip(given, fillings, strict=True)
    )
    return replace(first, others=dict(enumerate(others, 1))), summary, said
