"""«Загрузить папку»: ask what the folder leaves unclear, then show one summary to confirm or correct."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from pyfuncs.errors import MissingDataError
from pyfuncs.i18n import _
from pyfuncs.layers import Layer
from pyfuncs.peaks.naming import PeakName, peak_near
from pyfuncs.plots import side_by_side
from pyfuncs.typed import NO
from xladdin.book import Book
from xladdin.book.record import read_record
from xladdin.buttons import loading, procedures
from xladdin.buttons.desk import Bench, CancelledError
from xladdin.buttons.reopening import point_at_what_remains
from xladdin.commands.filling import Filling, fill_or_undo
from xladdin.commands.folder.contents import Folder, Group, Recording
from xladdin.commands.folder.kinds import peak_at
from xladdin.commands.folder.matching import Matching
from xladdin.commands.folder.questions import Answers, PeakError, PlaceError, RoleError, group_words
from xladdin.commands.folder.sorting import (
    Sorted,
    model_run,
    moved_peaks,
    passed_words,
    peaks_words,
    sort_folder,
    sure_peaks,
)
from xladdin.commands.listings.procedure_sheet import is_procedure_edited
from xladdin.commands.signals import control_peak
from xladdin.commands.signals.loading import LoadOptions, in_order
from xladdin.commands.structure.detectors import about, detectors_in, label_of, named_messages
from xladdin.commands.structure.plan import Plan, Role
from xladdin.commands.verdict.results import read_results

Line = tuple[str, Callable[[], None] | None]
"""A line of the summary, and what choosing it does."""


@dataclass(eq=False)
class _DetectorChoices:
    """The user's answers so far about one detector. With no `folder`, nothing is loaded for that detector.

    `unticked` are the runs that the user took out of a series, each with that series' role. `taken` are the recordings
    that other detectors have got.
    """

    bench: Bench
    book: Book
    folder: Folder | None
    options: LoadOptions = field(default_factory=LoadOptions)
    answers: Answers = field(default_factory=Answers)
    peaks: list[PeakName] = field(default_factory=list)
    unticked: dict[Recording, Role] = field(default_factory=dict)

    taken: list[Layer] = field(default_factory=list)

    def sorted(self, folder: Folder) -> Sorted:
        def read(options: LoadOptions, _warnings: list[str]) -> list[Layer]:
            return [
                layer for layers in self._sort_with_questions(folder, options).layers().values() for layer in layers
            ]

        every = [number for numbers in Plan.of(self.book).layers.values() for number in numbers]
        self.options = loading.settled(self.bench, self.book, self.options, every, read)[2]
        return self._sort_with_questions(folder, self.options)

    def _sort_with_questions(self, folder: Folder, options: LoadOptions) -> Sorted:
        while True:
            try:
                return sort_folder(
                    self.book, folder, Filling(options=options), read_record(self.book), self.answers, self.taken
                )
            except RoleError as error:
                self._ask_role(error.role, error.question, list(error.choices))
            except PlaceError as error:
                self._ask_place(error.recording, error.question, error.role)

    def _ask_role(self, role: Role, question: str, choices: list[Group]) -> None:
        chosen = self.bench.choose(question, [*map(group_words, choices), _("none of these")])
        self.answers.give(role, [*choices, []][chosen])

    def _ask_place(self, one: Recording, question: str, offered: Role | None) -> None:
        places: list[Role | None] = [None, *(role for role, own in Plan.of(self.book).layers.items() if own)]
        labels = [role.title.capitalize() if role else _("Leave it out") for role in places]
        picture = loading.picture_of(one.layer, [], [])
        self.answers.move(one, places[self.bench.choose(question, labels, places.index(offered), picture)])

    def _ask_peaks(self, model: Layer) -> None:
        self.peaks = control_peak.named(*loading.pointed_peaks(self.bench, self.book, model), model.file_peaks)

    def _ask_channel(self, names: list[str]) -> None:
        channel = loading.ask_channel(self.bench, names)
        self.options, self.answers, self.peaks = replace(self.options, channel=channel), Answers(), []

    def _find_peaks(self, model: Layer | None) -> None:
        try:
            if model and not self.peaks:
                self.peaks = sure_peaks(self.book, model, Filling(), read_record(self.book))
        except PeakError as error:
            self._ask_peaks(error.layer)

    def _role_line(self, role: Role, found: Matching) -> Line:
        is_loaded, group = any(not one.stand_in for one in found.loaded[role]), found.roles.get(role)
        words = group_words(group) if group else _("as loaded") if is_loaded else "—"
        if group and is_loaded:
            words += " " + _("(replaces what is loaded)")
        in_series = [one for series in found.series for one in series[1:]]
        singles = [[one] for one in found.recordings if one not in in_series]
        choices = found.series if role.is_replicates else found.ladders + found.series if role.is_series else singles
        title = f"{role.title.capitalize()}:"
        return f"{title} {words}", partial(self._ask_role, role, title, choices)

    def _run_line(self, one: Recording, found: Matching) -> Line:
        role = next((role for role, group in found.roles.items() if one in group), None)
        name = group_words([one]) if one.layer.has_signal else f"{one.path}, {one.layer.source.channel}"
        words = (
            f"☑ {name} — {role.title}{self._area_deviation_words(one, found.roles[role])}"
            if role
            else f"☐ {name} — {found.passed[one]}"
        )
        question = _("Where does {file} belong?").format(file=one.path)
        return words, partial(self._move, one, question, role)

    def _move(self, one: Recording, question: str, role: Role | None) -> None:
        self._ask_place(one, question, role)
        if role and role.is_replicates:
            self.unticked[one] = role

    def filling(self, found: Sorted) -> Filling:
        """The change that loads what was found.

        A run that was unticked in its series is loaded with the mark «нет», if there is room. The protocol then lists
        that run, and a reason is asked for if it would have turned the verdict.
        """
        matching, plan, marks = found.matching, Plan.of(self.book), dict[str, str]()
        roles = found.layers()
        for role in roles if plan.procedure else ():
            left_out = [one for one in matching.passed if self.unticked.get(one) is role]
            left_out = left_out[: matching.wanted.room[role] - len(roles[role])]
            roles[role] = in_order([x.layer for x in matching.recordings if x in matching.roles[role] + left_out])
            marks |= {f"run_{plan.layers[role][roles[role].index(one.layer)]}": NO for one in left_out}
        record = read_record(self.book)
        has_runs = Role.TRIAL in roles or Role.SERIES in roles
        keeps_peaks = not has_runs and record.names and plan.trial in record.layers
        return Filling(roles, peaks=[] if keeps_peaks else self.peaks, settings=marks)

    def _area_deviation_words(self, one: Recording, group: Group) -> str:
        """In words, how far a run's control peak area is from the median of its series."""
        if not (group[1:] and self.peaks):
            return ""
        areas = {run: peak.area for run in group if (peak := peak_at(run.layer, self.peaks[0].time_s))}
        if one not in areas or not (usual := statistics.median(areas.values())):
            return ", " + _("it has no peak")
        return ", " + _("area {percent:+.1f} %").format(percent=round(100 * (areas[one] / usual - 1), 1) or 0.0)

    def _ask_folder(self, usual: Folder) -> None:
        options = [_("From {name}").format(name=usual.path.name), _("From another folder…"), _("Load nothing")]
        choice = self.bench.choose(_("Where are this detector's files?"), options)
        self.folder = usual if choice == 0 else _pick_folder(self.bench) if choice == 1 else None
        self.options, self.answers, self.peaks = LoadOptions(), Answers(), []

    def heading(self, usual: Folder) -> Line:
        """The summary's line that names this detector and its folder, where the workbook has several detectors."""
        where = self.folder.path.name if self.folder else _("Load nothing").lower()
        return _("Detector {name}: {words}").format(name=label_of(self.book), words=where), partial(
            self._ask_folder, usual
        )

    def lines(self, found: Sorted) -> tuple[list[Line], list[Line]]:
        """The summary's lines: those for the roles, the peak and the channel; and those for single files.

        Correcting one line leaves all other files in the roles that they have.
        """
        model, matching, channels = model_run(found.layers()), found.matching, found.survey.channels
        self._find_peaks(model)
        channel = found.survey.channel or (model.source.channel if model else "")
        roles = [role for role in matching.wanted.room if role is not Role.REFERENCE or role in matching.roles]
        main: list[Line] = [
            *(self._role_line(role, matching) for role in roles),
            (peaks_words(self.peaks), partial(self._ask_peaks, model) if model else None),
            (
                _("Channel: {name}").format(name=channel or "—"),
                partial(self._ask_channel, channels) if channels else None,
            ),
        ]
        files: list[Line] = [
            *(self._run_line(one, matching) for one in matching.passed),
            *(self._run_line(one, matching) for group in matching.roles.values() for one in group),
            *((passed_words(file, why), None) for file, why in found.survey.passed.items()),
        ]

        def summary_line(line: Line, lead: str) -> Line:
            return lead + line[0], partial(self._correct, matching, line[1]) if line[1] else None

        lead = about(self.book, "")
        indent = "      " if lead else ""
        return [summary_line(line, indent) for line in main], [summary_line(line, lead) for line in files]

    def _correct(self, matching: Matching, correction: Callable[[], None]) -> None:
        placed = {one: role for role, group in matching.roles.items() for one in group}
        self.answers = Answers({one: placed.get(one) for one in matching.recordings}, set(matching.wanted.room))
        correction()

    def picture(self, found: Sorted, share: float) -> bytes:
        if (model := model_run(found.layers())) is None:
            return b""
        peaks = [model.peaks[at] for one in self.peaks if (at := peak_near(model.peaks, one.time_s)) is not None]
        return loading.picture_of(model, peaks, [one.name for one in self.peaks], share)


def _pick_folder(bench: Bench) -> Folder:
    path = bench.folder(_("The folder with the verification's chromatograms"))
    return Folder(path, lambda done, count: bench.progress(_("Reading the files…"), 0.7 * done / count))


def _sort_for_each(detectors: Sequence[_DetectorChoices]) -> dict[_DetectorChoices, Sorted]:
    """Sort each detector's folder. A recording that an earlier detector has got is not offered to a later one."""
    found: dict[_DetectorChoices, Sorted] = {}
    for detector in detectors:
        detector.taken = [layer for one in found.values() for layers in one.layers().values() for layer in layers]
        if detector.folder:
            with named_messages(detector.book):
                found[detector] = detector.sorted(detector.folder)
    return found


def _is_confirmed(
    bench: Bench, folder: Folder, detectors: Sequence[_DetectorChoices], found: Mapping[_DetectorChoices, Sorted]
) -> bool:
    """Show the summary. Returns True if the user accepts it, and False if it must be shown again."""
    lines: list[Line] = [(_("Load as shown below"), None)]
    files: list[Line] = []
    for detector in detectors:
        main, own = detector.lines(found[detector]) if detector in found else ([], [])
        lines += [*([detector.heading(folder)] if detectors[1:] else []), *main]
        files += own
    lines += files
    prompt = _("Found in {name}. Press OK to load it, or choose a line to correct it.").format(name=folder.path.name)
    picture = side_by_side([detector.picture(one, 1 / min(2, len(found))) for detector, one in found.items()])
    chosen = bench.choose(prompt, [words for words, _correction in lines], 0, picture)
    overfull = "\n".join(about(detector.book, one.overfull) for detector, one in found.items() if one.overfull)
    if chosen == 0 and overfull:
        bench.tell(overfull)
    if correct := lines[chosen][1]:
        with suppress(CancelledError):  # back to the summary
            correct()
    return chosen == 0 and not overfull


def load_folder(bench: Bench) -> None:
    if is_procedure_edited(bench.book()):
        procedures.apply_sheet(bench)
    book, folder = bench.book(), _pick_folder(bench)
    detectors = [_DetectorChoices(bench.about(one), one, folder) for one in detectors_in(book)]
    while not _is_confirmed(bench, folder, detectors, found := _sort_for_each(detectors)):
        pass
    if not (count := sum(len(layers) for one in found.values() for layers in one.layers().values())):
        raise MissingDataError(_("{path}: this folder holds no chromatogram. Check the path.").format(path=folder.path))
    if damaged := {f"{file}: {why}": None for one in found.values() for file, why in one.damaged.items()}:
        bench.agree("\n".join([*list(damaged)[:8], _("Load the rest without these files?")]))
    bench.progress(_("Integrating and calculating…"), 0.75)
    moved = [
        about(detector.book, text)
        for detector in found
        for text in moved_peaks(read_record(detector.book), detector.peaks)
    ]
    first, *others = (detector.filling(found[detector]) if detector in found else Filling() for detector in detectors)
    warnings = [about(detector.book, text) for detector, one in found.items() for text in one.warnings]
    warnings += fill_or_undo(book, replace(first, others=dict(enumerate(others, 1)))) + moved
    warnings += [
        about(detector.book, text) for detector in found for text in loading.settle_unit(detector.bench, detector.book)
    ]
    point_at_what_remains(book)
    loaded = _("Chromatograms loaded: {count}.").format(count=count)
    bench.done(f"{loaded} " + _("Conclusion: {words}.").format(words=read_results(book).words or "—"), *warnings)
